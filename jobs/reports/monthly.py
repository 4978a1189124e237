"""The job that writes and mails each laboratory's report of last month, once to each place."""

import re
import tempfile
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from pathlib import Path

import sqlalchemy as sa

from db.alerts import Channel, Notice
from db.bench import delivered, laboratories_with_runs, note_delivery
from db.names import NAME_TABLES, require_name
from jobs.job import JobContext, JobReport
from jobs.notices import DeliveryError, send_mail
from jobs.reports.control import control_report, write_journal
from jobs.setting_values import Recipient
from jobs.settings import ReportSettings, Settings
from labledger.drafts import replacing
from labledger.errors import InputError, LabledgerError, describe
from labledger.monitoring.windows import last_month
from labledger.tables.monitoring import window_name
from labledger.translations import _, use_language
from labledger.waits import awaiting

_FOLDER = ""
_LONGEST_NAME = 60


def run(context: JobContext) -> JobReport:
    """What was not delivered is tried again at the next run. A run on request does not wait for the day."""
    settings, (first_day, last_day) = context.settings.reports, last_month(context.as_of)
    if settings.to and not context.settings.email.host:
        raise InputError(_("Reports cannot be mailed until {setting} is set.", setting="email.host"))
    if context.scheduled and context.as_of.day < settings.day:
        return JobReport()
    with context.warehouse.read() as connection:
        labs, done = laboratories_with_runs(connection, first_day, last_day), delivered(connection, first_day)
        wanted, failures = _wanted(connection, settings, labs)
    count = 0
    for laboratory_id, lab in labs.items():
        due = [
            place
            for place, ids in wanted.items()
            if laboratory_id in ids and (laboratory_id, place) not in done
        ]
        if not due:
            continue
        try:
            files = _files(context, laboratory_id, lab, first_day)
        except LabledgerError as error:
            failures.append(f"{lab}: {describe(error)}")
            continue
        for place in due:
            try:
                _deliver(context.settings, place, lab, first_day, files)
            except (LabledgerError, OSError) as error:
                failures.append(f"{lab}, {place or settings.folder}: {describe(error)}")
                if isinstance(error, DeliveryError) and error.unreachable:
                    wanted = {one: ids for one, ids in wanted.items() if one == _FOLDER}
                    break
            else:
                with context.warehouse.write_derived() as connection:
                    note_delivery(connection, laboratory_id, first_day, place)
                count += 1
    return JobReport(count, tuple(failures))


def _wanted(
    connection: sa.Connection, settings: ReportSettings, labs: Iterable[int]
) -> tuple[dict[str, set[int]], list[str]]:
    """The laboratories whose reports go to each place, and a complaint for each name that is not known."""
    wanted, unknown = {_FOLDER: set(labs)} if settings.folder else {}, []
    for recipient in (Recipient(one) if isinstance(one, str) else one for one in settings.to):
        ids = wanted.setdefault(recipient.address, set())
        ids.update(() if recipient.labs else labs)
        for name in recipient.labs:
            try:
                ids.add(require_name(connection, NAME_TABLES["lab"], name))
            except InputError as error:
                unknown.append(f"{recipient.address}: {error}")
    return wanted, unknown


def _files(context: JobContext, laboratory_id: int, lab: str, first_day: date) -> Sequence[tuple[str, bytes]]:
    """The number keeps apart two names that differ only in what a file's name cannot hold."""
    name = re.sub(r"\W+", "-", lab)[:_LONGEST_NAME].strip("-")
    stem = f"control-{first_day:%Y-%m}-{name}-{laboratory_id}"
    with (
        use_language(context.settings.notices.language),
        context.warehouse.read() as connection,
        tempfile.TemporaryDirectory() as folder,
    ):
        journal = Path(folder) / "journal.xlsx"
        write_journal(connection, lab, journal, today=context.as_of)
        report = control_report(connection, lab, today=context.as_of)
        return (f"{stem}.pdf", report), (f"{stem}.xlsx", journal.read_bytes())


def _deliver(
    settings: Settings, place: str, lab: str, first_day: date, files: Sequence[tuple[str, bytes]]
) -> None:
    if place == _FOLDER and (folder := settings.reports.folder):
        # Only the last level is made: a share that is not mounted must fail, not fill the local disk.
        folder.mkdir(exist_ok=True)
        for name, content in files:
            with replacing(folder / name) as draft:
                draft.write_bytes(content)
        return
    with use_language(settings.notices.language):
        month = window_name(f"{first_day:%Y-%m}")
        subject = " ".join(f"{_('Report of internal control')}: {lab}, {month}".split())
        body = _("The report and its journal of runs are attached.")
    notice = Notice(Channel.EMAIL, place, subject, body, datetime.now(settings.time_zone), Notice.new_key())
    with awaiting(_("Waiting for the server to take the notice for {place}.", place=place)):
        send_mail(notice, settings.email, files)
