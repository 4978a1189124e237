"""Several files of any kinds, as one audited write."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import sqlalchemy as sa

from db.imports.characteristics import import_characteristics
from db.imports.descriptions import import_descriptions
from db.imports.intake import Intake, OpenFile, Progress
from db.imports.materials import import_materials
from db.imports.options import ImportOptions
from db.imports.problems import Problems
from db.imports.recall import contradicts, recall_profiles, remember, surest
from db.imports.report import FileReport, ImportReport
from db.imports.results import import_results
from db.imports.studies import import_studies
from db.ledger import Action, Ledger, Warehouse
from db.names import Names, names_of
from db.schema.dimensions import analyte
from db.schema.facts import batch
from labledger.errors import FileError, Problem
from labledger.reading import ReadOptions
from labledger.reading.layout.account import matches_nothing
from labledger.reading.source import Input, Source

# In the order of import: a kind may refer to those above it.
_IMPORTERS: dict[str, Callable[[Intake], None]] = {
    "laboratories": import_descriptions,
    "methods": import_descriptions,
    "materials": import_materials,
    "standards": import_characteristics,
    "norms": import_characteristics,
    "attestations": import_characteristics,
    "references": import_characteristics,
    "proficiency": import_characteristics,
    "studies": import_studies,
    "results": import_results,
}
IMPORT_ORDER = tuple(_IMPORTERS)
_PROFILES_ADVISED = 3


@dataclass(frozen=True)
class Upload:
    """A file with a name, or reading options, of its own. No profile is sought for one that is `settled`."""

    content: Input
    name: str | None = None
    read: ReadOptions | None = None
    settled: bool = False


def import_files(
    warehouse: Warehouse,
    files: Sequence[Input | Upload],
    *,
    read: ReadOptions | None = None,
    options: ImportOptions | None = None,
    progress: Progress | None = None,
    typed: bool = False,
    use_profiles: bool = False,
) -> ImportReport:
    """Store all that is new in `files`, or raise a FileError with every fault and store nothing.

    With `use_profiles`, answers are found again by a file's headers, and new ones are kept.
    """
    options = options or ImportOptions()
    problems = Problems()
    with warehouse.read() as connection:
        analytes = tuple(names_of(connection, analyte).values())
    opened = _open(files, read or ReadOptions(), analytes, problems, warehouse if use_profiles else None)
    with warehouse.write(Action.IMPORT, ", ".join(file.source.name for file in opened)) as ledger:
        _require_rights(ledger, opened, options)
        names = Names(ledger, options.strict)
        first_batch = (ledger.connection.scalar(sa.select(sa.func.max(batch.c.id))) or 0) + 1
        reports = []
        for file in opened:
            intake = Intake(ledger, names, problems, options, file, progress, first_batch, typed)
            _IMPORTERS[file.kind](intake)
            if use_profiles and not problems:
                _keep_answers(intake)
            reports.append(intake.report())
        problems.raise_any()
        report = ImportReport(
            added=sum(file.added for file in reports),
            unchanged=sum(file.unchanged for file in reports),
            amended=sum(file.amended for file in reports),
            dry_run=options.dry_run,
            files=tuple(reports),
            new_names=tuple(names.new),
        )
        ledger.details |= {"files": [_summary(file) for file in reports], "reason": options.reason}
        if options.dry_run or not (report.added or report.amended or names.new):
            ledger.discard()
    return report


def _open(
    files: Sequence[Input | Upload],
    read: ReadOptions,
    analytes: tuple[str, ...],
    problems: Problems,
    profiles: Warehouse | None,
) -> list[OpenFile]:
    opened = []
    # Options that several files share need each fit only one of them.
    shared = read.lenient() if len(files) > 1 else read
    for file in files:
        upload = file if isinstance(file, Upload) else Upload(file)
        try:
            source = Source.of(upload.content, upload.name)
            given = replace(upload.read or shared, analytes=analytes)
            opened.append(
                _as_before(profiles, source, given)
                if profiles and not upload.settled
                else OpenFile.of(source, given)
            )
        except FileError as error:
            problems.add(*error.problems, more=error.more)
    if shared != read and not problems:
        for named in (named for named in read.naming() if named[1] not in read.remembered):
            if all(named in file.reading.report.unmatched for file in opened):
                problems.add(matches_nothing(", ".join(file.source.name for file in opened), *named))
    if not opened:
        problems.raise_any()
    return sorted(opened, key=lambda file: IMPORT_ORDER.index(file.kind))


def _as_before(warehouse: Warehouse, source: Source, given: ReadOptions) -> OpenFile:
    """Options that are enough by themselves are taken as they are; a profile only completes others."""
    if given != ReadOptions():
        with suppress(FileError):
            return OpenFile.of(source, given)
    with warehouse.read() as connection:
        found = recall_profiles(connection, warehouse.actor, source)
    found = [one for one in found if not contradicts(given, one.read)]
    profile = surest(found)
    notes = [profile.note()] if profile else [one.advice() for one in found[:_PROFILES_ADVISED]]
    try:
        file = OpenFile.of(source, profile.read.overridden_by(given) if profile else given)
    except FileError as error:
        said = [Problem(source.name, note) for note in notes]
        raise FileError([*error.problems, *said], error.more) from None
    file.reading.report.notes[:0] = notes
    return file


def _keep_answers(intake: Intake) -> None:
    file = intake.file
    if intake.options.dry_run or not (intake.added or intake.amended):
        return
    if kept := remember(intake.ledger, file.source, file.read, file.reading.report, intake.batch_id()):
        intake.profile = kept.name
        intake.note(kept.news())


def _require_rights(ledger: Ledger, files: Sequence[OpenFile], options: ImportOptions) -> None:
    if any(file.kind != "results" for file in files):
        ledger.actor.require(Action.KEEP_RECORDS)
    if options.amend:
        ledger.actor.require(Action.AMEND)


def _summary(file: FileReport) -> dict[str, object]:
    keys = ("name", "kind", "import_id", "added", "unchanged", "amended")
    return {key: getattr(file, key) for key in keys}
