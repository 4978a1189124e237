"""From the rows of a file to the entries of a certification, or the candidates of a plan."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from labledger.calculators.selection import BASIS, refuse, refuse_relative
from labledger.certification.inputs import Entry, Identified, Scheme
from labledger.certification.planning import Candidate, check_replicates
from labledger.errors import InputError, Problem
from labledger.names import Spellings
from labledger.reading import Column, Row, Type, column, factor
from labledger.reading.layout.coverage import COVERAGE_FACTOR
from labledger.translations import _

# Dates are only counted, so they are read as labels and an ambiguous one stops nothing.
ENTRY_COLUMNS = (
    *(factor(name, required=False) for name in ("lab", "method", "date", "operator", "study")),
    *map(column, ("error", "theta", "primary")),
    COVERAGE_FACTOR,
    BASIS,
)
# Rows that differ in one of these are not of one certification.
ENTRY_SUBJECT = ("analyte", "material", "level", "study")
CANDIDATE_COLUMNS = (
    column("lab", required=True),
    *map(column, ("method", "repeatability_sd", "theta", "error", "unit", "primary")),
    BASIS,
    Column("replicates", Type.NUMBER, synonyms=("n", "число определений", "число повторов")),
)


def entries_of(rows: Sequence[Row], theta: float | None = None) -> list[Entry]:
    """A row with an error is a finished figure, and any other a replicate. `theta` fills empty cells."""
    refuse_relative(rows)
    groups = _by_entry(rows)
    problems = [problem for entry, own in groups.items() for problem in _conflicts(entry, own)]
    refuse(problems or [problem for entry, own in groups.items() for problem in _gaps(entry, own, theta)])
    return [_entry(entry, own, theta) for entry, own in groups.items()]


def data_sets_of(rows: Sequence[Row]) -> list[Entry]:
    """For the mean of means, which needs no error: every row is a result, and a single one may be a mean."""
    return [_data_set(entry, own) for entry, own in _by_entry(rows).items()]


def entries_for(scheme: Scheme | str, rows: Sequence[Row], theta: float | None = None) -> list[Entry]:
    return data_sets_of(rows) if scheme == Scheme.MEAN_OF_MEANS else entries_of(rows, theta)


def candidates_of(rows: Sequence[Row]) -> list[Candidate]:
    refuse_relative(rows)
    labs, unit = Spellings(row.text("lab") for row in rows), common_unit(rows)
    candidates: list[Candidate] = []
    problems: list[Problem] = []
    for row in rows:
        try:
            candidates.append(_candidate(labs.of(row.text("lab")), row, unit))
        except InputError as error:
            problems.append(Problem(row.file, str(error), row.row, sheet=row.sheet))
    refuse(problems)
    return candidates


def common_unit(rows: Sequence[Row]) -> str | None:
    return next(filter(None, (row.optional_text("unit") for row in rows)), None)


def _by_entry(rows: Sequence[Row]) -> dict[Identified, list[Row]]:
    labs = Spellings(row.optional_text("lab") for row in rows)
    methods = Spellings(row.optional_text("method") for row in rows)
    has_labs = any(row.optional_text("lab") for row in rows)
    groups: dict[Identified, list[Row]] = {}
    for row in rows:
        lab = labs.of(row.text("lab")) if has_labs else _("Laboratory")
        groups.setdefault(Identified(lab, methods.of(row.optional_text("method") or "")), []).append(row)
    return groups


def _data_set(entry: Identified, rows: Sequence[Row]) -> Entry:
    """The one row that has an error is the laboratory's own mean, as in the other schemes."""
    if len(finished := _filled(rows, "error")) != 1:
        return Entry(*entry.key, replicates=[row.number("value") for row in rows])
    refuse_relative(finished)
    return _entry(entry, rows, None)


def _optional_float(row: Row, name: str) -> float | None:
    number = row.optional_number(name)
    return None if number is None else float(number)


def _filled(rows: Sequence[Row], name: str) -> list[Row]:
    return [row for row in rows if row.optional_number(name) is not None]


def _conflicts(entry: Identified, rows: Sequence[Row]) -> Iterable[Problem]:
    finished, with_theta = _filled(rows, "error"), _filled(rows, "theta")
    for row in finished[1:]:
        cause = _(
            "{entry} has a finished figure in row {row} already. "
            "For replicates, leave the error empty and give theta.",
            entry=entry.name,
            row=finished[0].row,
        )
        yield row.problem("error", cause)
    for row in with_theta:
        if row.number("theta") != with_theta[0].number("theta"):
            yield row.problem(
                "theta", _("{entry} has another θ in row {row}.", entry=entry.name, row=with_theta[0].row)
            )


def _gaps(entry: Identified, rows: Sequence[Row], theta: float | None) -> Iterable[Problem]:
    if _filled(rows, "error"):
        return
    if len(rows) == 1:
        yield rows[0].problem(
            "error", _("{entry} has neither a value with its error nor two replicates.", entry=entry.name)
        )
    elif theta is None and not _filled(rows, "theta"):
        yield rows[0].problem(
            "theta",
            _("{entry} has replicates but no θ. Add a theta column, or give --theta.", entry=entry.name),
        )


def _entry(entry: Identified, rows: Sequence[Row], theta: float | None) -> Entry:
    finished, with_theta = _filled(rows, "error"), _filled(rows, "theta")
    replicates = [row for row in rows if row.optional_number("error") is None]
    value: Decimal | None = finished[0].number("value") if finished else None
    days = _distinct(replicates, "date")
    return Entry(
        *entry.key,
        value=value,
        error=_optional_float(finished[0], "error") if finished else None,
        replicates=[row.number("value") for row in replicates],
        theta=_optional_float(with_theta[0], "theta") if with_theta else theta,
        primary=any(row.cells["primary"] for row in rows) or None,
        days=days,
        replicate_days=[row.text("date") for row in replicates] if days else (),
        operators=_distinct(replicates, "operator"),
    )


def _distinct(rows: Sequence[Row], name: str) -> int | None:
    labels = {row.optional_text(name) for row in rows}
    return len(labels) if labels and None not in labels else None


def _candidate(lab: str, row: Row, unit: str | None) -> Candidate:
    sizes = ["repeatability_sd", "theta", "error"]
    if unit and row.optional_text("unit"):
        row = row.in_unit(unit, sizes)
    count = _optional_float(row, "replicates")
    check_replicates(count)
    return Candidate(
        lab,
        row.optional_text("method") or "",
        replicates=None if count is None else int(count),
        primary=bool(row.cells.get("primary")),
        **{name: _optional_float(row, name) for name in sizes},
    )
