"""Wide tables: results in several columns, whose headers are replicates, analytes, laboratories or days."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from labledger.errors import FileError, InputError
from labledger.reading.columns import Type, header_key
from labledger.reading.layout.analytes import FORMULA, is_analyte, is_beside_analytes, mentions_analyte
from labledger.reading.layout.asking import Asker
from labledger.reading.layout.column_matching import ColumnMatcher, split_unit, without_quantity
from labledger.reading.layout.headings import Heading
from labledger.reading.layout.qualifiers import holds_signs
from labledger.reading.layout.summaries import is_summary_header
from labledger.reading.options import ReadOptions
from labledger.reading.questions import Answer, Question
from labledger.reading.values.dates import parse_day, readings_of
from labledger.reading.values.numbers import looks_numeric
from labledger.reading.vocabulary import KNOWN
from labledger.translations import N_, _

_NUMBERED = re.compile(r"(?P<word>\D*?)[\s_.#№(-]*(?P<number>\d{1,3})\)?")
_ROMAN = re.compile("[IVX]+")
_ORDINAL = re.compile(r"(?P<number>\d{1,3})(?:st|nd|rd|th|-?[ейя])? (?P<word>\D+)")
_REPLICATE_WORDS = frozenset(
    map(header_key, ("", "x", "y", "r", "c", "trial", "test", "измерение", "опыт", "изм"))
)
_INDEX_HEADERS = ("No", "No.", "no", "№", "#", "id", "ID", "№ п/п", "п/п", "row", "index")
_CONDITIONS = re.compile(
    r"year|month|год|месяц|temp(erature)?|humidity|(sample )?(mass|weight|volume)|dilution( factor)?"
    r"|.*\bISTD\b.*|температура|масса.*|объ[её]м.*|(коэф\S* |кратность )?разбавлени[ея]"
    r"|навеска|аликвота|aliquot|duration|reading no\.?|seq\.",
    re.IGNORECASE,
)
_PROPER_NAMES = ("lab", "method", "material", "analyte", "operator", "instrument")
_ACROSS = {
    "replicate": N_("each column is a replicate"),
    "analyte": N_("each column is an analyte"),
    "lab": N_("each column is a laboratory"),
    "sample": N_("each column is a sample"),
}
_ALL_KNOWN = ColumnMatcher(KNOWN.values())


@dataclass(frozen=True)
class Part:
    """One column of results, the labels that its header gives them, and the column of their errors."""

    heading: Heading
    labels: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None
    error: Heading | None = None


def wide_parts(
    asker: Asker, taken: Collection[int], matcher: ColumnMatcher, missing: Sequence[str], across: str | None
) -> list[Part]:
    """The columns of results, or none if the table is not wide. `missing` are required and absent."""
    headings = asker.header.headings
    errors = {item.index - 1: item for item in headings if _is_error(item, matcher)}
    chosen = [item for item in headings if matcher.is_value(item.title if item.told is None else item.told)]
    if len(chosen) < 2:
        chosen = [item for item in headings if item.index not in taken and _may_hold_results(item, matcher)]
        if "analyte" in (across, *missing):
            chosen = [item for item in chosen if not is_beside_analytes(item.title)]
    chosen = [item for item in chosen if item.index - 1 not in errors]
    chosen = _without_neighbours(chosen, asker, across) if across else _regular(chosen, matcher) or chosen
    if not chosen:
        return []
    labels: list[dict[str, str]] = [{} for _item in chosen]
    told = all(item.told for item in chosen)
    groups, titles = [item.group for item in chosen], [item.title for item in chosen]
    for level in (groups, titles):
        texts = [analyte_in(text) or split_unit(text)[0] for text in level]
        # One header over all the columns that are said to be replicates is only their caption.
        caption = level is groups and across == "replicate" and not is_analyte(texts[0])
        if len(set(texts)) == 1 and (caption or all(not text or matcher.is_value(text) for text in level)):
            continue
        wanted = [name for name in missing if name not in labels[0]]
        said = across if across not in labels[0] else None
        if not said and not labels[0] and _are_roman(texts):
            text = _("What are the columns {headers}?", headers=", ".join(dict.fromkeys(texts)))
            raise FileError([asker.of_columns(text, chosen, across_answers(matcher.columns))])
        column = _meaning(texts, matcher, wanted, said, told=told)
        if column is None:
            return []
        if column == "analyte":
            asker.open.extend(_strangers(chosen, texts, asker, matcher, said=bool(said)))
        for own, text in zip(labels, texts, strict=True):
            own[column] = _label(text, column)
    if not labels[0] and across != "replicate" and not (told and len(chosen) > 1):
        return []
    return [
        Part(item, own or {"replicate": str(number)}, unit_of(item), errors.get(item.index))
        for number, (item, own) in enumerate(zip(chosen, labels, strict=True), 1)
    ]


def across_answers(columns: Collection[str]) -> list[Answer]:
    return [Answer(_(label), ReadOptions(across=name)) for name, label in _ACROSS.items() if name in columns]


def _without_neighbours(chosen: list[Heading], asker: Asker, across: str) -> list[Heading]:
    """Beside columns that share a header above their own, one that does not is something else."""
    grouped = [item for item in chosen if item.group]
    if len(grouped) < 2:
        return chosen
    for item in (item for item in chosen if not item.group):
        text = _("The column “{header}” stands beside the results. Is it one of them?", header=item.shown)
        more = asker.mapping(_("yes"), item, f"{across}:{item.title}")
        asker.open.append(asker.of_columns(text, [item], [asker.leave_out(item), more]))
    return grouped


def _strangers(
    chosen: Sequence[Heading], names: Sequence[str], asker: Asker, matcher: ColumnMatcher, *, said: bool
) -> Iterator[Question]:
    """Unknown names among known analytes, and whole numbers among decimals, may be anything."""
    among_known = not said and any(map(is_analyte, names))
    decimals = any(item.holds_fractions for item in chosen)
    for item, name in zip(chosen, names, strict=True):
        measured = unit_of(item) and not mentions_analyte(name)
        if item.told or not any(item.cells) or is_analyte(name) or matcher.knows(name) or measured:
            continue
        if among_known or (decimals and not said and not item.holds_fractions):
            answers = [asker.leave_out(item), asker.mapping(_("yes"), item, f"analyte:{name}")]
            yield asker.of_columns(_("Is “{header}” an analyte?", header=name), [item], answers)


def analyte_in(header: str) -> str | None:
    """The formula in `Массовая доля Cu, %`."""
    name = split_unit(header)[0]
    subject = without_quantity(name)
    return subject if subject != name and FORMULA.fullmatch(subject) else None


def replicates_among(headings: Sequence[Heading], matcher: ColumnMatcher) -> list[Heading]:
    """Those that are headed as replicates are: X1, X2, X3."""
    found = [item for item in headings if _pattern(split_unit(item.title)[0], matcher) == "replicate"]
    return found if len(found) > 1 else []


def counts_rows(title: str) -> bool:
    """Whether a column gives each row a number of its own."""
    match = _ALL_KNOWN.match(title)
    return title in _INDEX_HEADERS or (match is not None and match.column.name == "replicate")


def unit_of(heading: Heading) -> str | None:
    return heading.unit or split_unit(heading.title)[1] or split_unit(heading.group)[1]


def _is_error(heading: Heading, matcher: ColumnMatcher) -> bool:
    """`±`, `Error`, or `Pb error`."""
    words = re.split(r"[ _]", split_unit(heading.title)[0])
    matches = map(_ALL_KNOWN.match, (heading.title, words[0], words[-1]))
    return heading.told == "error" or (
        heading.told is None and any(match and match.column.name == "error" for match in matches)
    )


def _may_hold_results(heading: Heading, matcher: ColumnMatcher) -> bool:
    title = heading.title
    if not title or title in _INDEX_HEADERS or heading.told is not None or not heading.holds_numbers:
        return False
    if _CONDITIONS.fullmatch(split_unit(title)[0]) or holds_signs(heading):
        return False
    if heading.index == 0 and heading.cells[:3] == ("1", "2", "3"):
        return False
    if matcher.is_value(title):
        return True
    name = split_unit(title)[0]
    *subject, last = re.split(r"[ _]", name)
    # "Cu SD" is a summary of Cu; "Total Cu" and "Fe total" are analytes.
    of_analyte = bool(subject) and is_summary_header(last) and last.lower() not in ("total", "n", "s")
    return not is_summary_header(name) and not of_analyte and not _ALL_KNOWN.match(title)


def _regular(headings: Sequence[Heading], matcher: ColumnMatcher) -> list[Heading]:
    """Headers of one pattern, such as X1, X2, X3: any other column beside them is something else."""
    patterns: dict[str | None, list[Heading]] = {}
    for item in headings:
        patterns.setdefault(_pattern(split_unit(item.title)[0], matcher), []).append(item)
    patterns.pop(None, None)
    largest = max(patterns.values(), key=len, default=[])
    if largest is patterns.get("replicate"):
        largest = _one_symbol(largest)
    return largest if len(largest) > 1 else []


def _one_symbol(replicates: Sequence[Heading]) -> list[Heading]:
    """X1, X2 and C1, C2 are not four replicates."""
    symbols: dict[str, list[Heading]] = {}
    for item in replicates:
        symbols.setdefault(
            header_key(re.sub(r"\d+(st|nd|rd|th|-?[ейя])?", "", split_unit(item.title)[0])), []
        ).append(item)
    several = [group for group in symbols.values() if len(group) > 1]
    if len(several) > 1:
        raise _different_things([item.title for item in replicates])
    return several[0] if several else list(replicates)


def _different_things(headers: Sequence[str]) -> InputError:
    return InputError(
        _(
            "The columns {headers} hold different things. Choose one with --map 'HEADER=value'.",
            headers=", ".join(dict.fromkeys(headers)),
        )
    )


def _pattern(text: str, matcher: ColumnMatcher) -> str | None:
    """The column that a header such as `Lab 2`, `X1` or `15.02.2011` is a label of."""
    if is_day(text):
        return "date"
    numbered = _NUMBERED.fullmatch(text) or _ORDINAL.fullmatch(text)
    word = numbered["word"] if numbered else text.rpartition(" ")[0]
    match = matcher.match(word) or _ALL_KNOWN.match(word)
    if match and match.column.type is Type.NAME:
        return match.column.name
    counts = header_key(word) in _REPLICATE_WORDS or (match and match.column.type in (Type.VALUE, Type.DATE))
    if numbered and match and match.column.type is Type.DATE:
        return "run"
    return "replicate" if numbered and counts else None


def is_day(text: str) -> bool:
    try:
        day = re.split(r"[T ](?=\d\d?:\d\d)", text)[0]
        return bool(readings_of(day)) or (not looks_numeric(day) and parse_day(day)[0] is not None)
    except InputError:
        return False


def _are_roman(texts: Sequence[str]) -> bool:
    """I and V are also iodine and vanadium, but II is nothing else."""
    return "II" in texts and 2 * sum(bool(_ROMAN.fullmatch(text)) for text in texts) > len(texts)


def _meaning(
    texts: Sequence[str], matcher: ColumnMatcher, missing: Sequence[str], across: str | None, *, told: bool
) -> str | None:
    """`told` says that the user has mapped every one of the columns to the value."""
    patterns = {_pattern(text, matcher) for text in texts}
    pattern = patterns.pop() if len(patterns) == 1 and len(texts) > 1 else None
    if across and not (pattern == "replicate" and len(set(texts)) < len(texts)):
        return across
    if _are_roman(texts):
        return "replicate"
    analytes = sum(is_analyte(text) or matcher.knows(text) for text in texts)
    wanted = analytes and "analyte" in missing and "lab" not in missing
    column = pattern or ("analyte" if wanted or 2 * analytes > len(texts) else None)
    if column is None and len(texts) > 1:
        if told:
            return "replicate"
        sole = missing[0] if len(missing) == 1 and missing[0] in ("lab", "analyte") else None
        return None if any(map(matcher.is_value, texts)) else sole
    if column in _PROPER_NAMES and column not in matcher.columns:
        raise _different_things(texts)
    return column


def _label(text: str, column: str) -> str:
    numbered = _NUMBERED.fullmatch(text) or _ORDINAL.fullmatch(text)
    return numbered["number"] if numbered and column not in (*_PROPER_NAMES, "date") else text
