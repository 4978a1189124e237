"""The kinds of value that a setting takes. Each reads a TOML value or the text of a variable.

No complaint repeats the value: it may be a password written on the wrong line.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from pathlib import Path
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from jobs.cron import Cron
from labledger.alerts.kinds import IncidentSeverity
from labledger.errors import InputError
from labledger.translations import _

_ADDRESS = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]+@[\w-]+(\.[\w-]+)*")


@dataclass(frozen=True)
class Secret:
    """A text that no repr, log or message shows."""

    revealed: str = field(repr=False)


@dataclass(frozen=True)
class Recipient:
    """Is sent the incidents of `labs`, or with none of all, from `severity` up. A webhook has no address."""

    address: str
    labs: tuple[str, ...] = ()
    severity: str = IncidentSeverity.MINOR


def needs(*names: str) -> tuple[str, ...]:
    """The settings of the same section without which this one is a mistake."""
    return names


def text(value: object) -> str:
    if not isinstance(value, str) or not value.isprintable():
        raise InputError(_("It must be one line of text, in quotes."))
    return value


def secret(value: object) -> Secret:
    return Secret(text(value))


def path(value: object) -> Path:
    return Path(text(value)).expanduser()


def whole(lowest: int, highest: int) -> Callable[[object], int]:
    def read(value: object) -> int:
        if isinstance(value, str) and re.fullmatch(r"[0-9]{1,9}", value.strip()):
            value = int(value)
        if type(value) is not int or not lowest <= value <= highest:
            raise InputError(
                _("It must be a whole number from {lowest} to {highest}.", lowest=lowest, highest=highest)
            )
        return value

    return read


def choice(*allowed: str) -> Callable[[object], str]:
    def read(value: object) -> str:
        if value not in allowed:
            raise InputError(_("It must be one of: {choices}.", choices=", ".join(allowed)))
        return str(value)

    return read


def schedule(value: object) -> Cron:
    return Cron.parse(text(value))


def zone(value: object) -> tzinfo:
    try:
        return ZoneInfo(text(value))
    except (KeyError, ValueError, OSError):
        raise InputError(_("It must be the name of a time zone, such as Europe/Moscow.")) from None


def local_zone() -> tzinfo:
    from tzlocal import get_localzone

    try:
        return get_localzone()
    except (KeyError, ValueError, OSError):  # a container may name no zone, or one that is not installed
        return UTC


def address(value: object) -> str:
    written = text(value).strip()
    if not _ADDRESS.fullmatch(written):
        raise InputError(_("It must be a plain e-mail address, such as quality@example.org."))
    return written


def severity(value: object) -> str:
    return choice(*IncidentSeverity)(value)


def names(value: object) -> tuple[str, ...]:
    return tuple(dict.fromkeys(text(item).strip() for item in _listed(value)))


def recipients(value: object) -> tuple[str | Recipient, ...]:
    return tuple(
        dict.fromkeys(_limited(it) if isinstance(it, dict) else address(it) for it in _listed(value))
    )


def _limited(table: dict[str, object]) -> Recipient:
    if not table.keys() <= {"address", "labs", "severity"} or table.get("labs") in ([], ""):
        raise InputError(_("A recipient has an address, and may have a list of labs and a severity."))
    labs = table.get("labs", [])
    return Recipient(
        address(table.get("address", "")),
        names(labs if isinstance(labs, list) else [labs]),
        severity(table.get("severity", Recipient.severity)),
    )


def _listed(value: object) -> list[object]:
    return value if isinstance(value, list) else [*text(value).split(",")]


def web_address(value: object) -> str:
    written = text(value)
    try:
        parts = urlsplit(written)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or " " in written or parts.username is not None:
        raise InputError(_("It must be an http:// or https:// address, without a user's name or password."))
    return written


def secret_web_address(value: object) -> Secret:
    return Secret(web_address(value))
