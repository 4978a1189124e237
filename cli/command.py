"""What every command shares: the global options, translated help, and loading on demand."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import tzinfo
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

import click

from labledger.translations import LANGUAGES, N_, _

if TYPE_CHECKING:
    from labledger.reading import Row


@dataclass
class Invocation:
    """The global options, which may stand before or after the command's name.

    `censored` are the results that a calculator left out for that reason, once it has read a file.
    `zone` is the one in which times are printed, once a warehouse is open.
    """

    db: str | None = None
    config: Path | None = None
    user: str | None = None
    json: bool = False
    arguments: tuple[str, ...] = ()
    censored: "list[Row] | None" = None
    zone: tzinfo | None = None


def invocation() -> Invocation:
    return click.get_current_context().find_root().ensure_object(Invocation)


def _remember(context: click.Context, option: click.Parameter, value: Any) -> None:
    if value not in (None, False) and option.name:
        setattr(context.find_root().ensure_object(Invocation), option.name, value)


def _global_options() -> list[click.Parameter]:
    def option(name: str, **settings: Any) -> click.Option:
        return click.Option([name], expose_value=False, callback=_remember, **settings)

    return [
        option("--db", metavar="PATH_OR_URL", help=N_("The warehouse: a SQLite file or a PostgreSQL URL.")),
        option("--config", type=click.Path(path_type=Path), help=N_("The settings file.")),
        option("--user", metavar="NAME", help=N_("The account to act as, once accounts exist.")),
        option("--json", is_flag=True, help=N_("Print one JSON document and nothing else.")),
        # `main` reads the language first, so that Click's own complaints are translated too.
        click.Option(["--lang"], type=click.Choice(LANGUAGES), expose_value=False, help=N_("The language.")),
    ]


class Command(click.Command):
    """Help texts are catalogue keys (`N_`), translated when they are shown."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.global_options = _global_options()

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        return [*super().get_params(ctx), *self.global_options]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if ctx.parent is None:
            ctx.ensure_object(Invocation).arguments = tuple(args)
        return super().parse_args(ctx, args)

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        formatter.write_paragraph()
        with formatter.indentation():
            formatter.write_text(_(self.help or ""))

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records = []
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option):
                shown = copy.copy(parameter)
                shown.help = _(parameter.help or "")
                if record := shown.get_help_record(ctx):
                    records.append(record)
        with formatter.section(_("Options")):
            formatter.write_dl(records)


class Group(Command, click.Group):
    """`lazy` maps a command's name to its `module:attribute` and summary; only the one called is imported."""

    command_class = Command

    def __init__(self, *args: Any, lazy: Mapping[str, tuple[str, str]] | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lazy = lazy or {}

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*self.lazy, *self.commands]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.lazy:
            return super().get_command(ctx, cmd_name)
        target, summary = self.lazy[cmd_name]
        found: click.Command = resolve_name(target)
        found.help = found.help or summary
        return found

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        summaries = {name: summary for name, (_target, summary) in self.lazy.items()}
        summaries |= {name: command.help or "" for name, command in self.commands.items()}
        with formatter.section(_("Commands")):
            formatter.write_dl([(name, _(text).split("\n\n")[0]) for name, text in summaries.items()])
        super().format_options(ctx, formatter)


def command(help: str = "") -> Callable[[Callable[..., Any]], Command]:
    """A command that a lazy group names. Without `help` it shows the group's summary of it."""
    return click.command(cls=Command, help=help)
