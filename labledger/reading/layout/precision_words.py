"""Headers that name a kind of precision, but not whether the figure is its SD or its limit."""

from collections.abc import Sequence

from labledger.reading.columns import header_key
from labledger.reading.layout.asking import Asker
from labledger.reading.layout.column_matching import split_unit
from labledger.reading.layout.headings import Heading
from labledger.reading.questions import Question
from labledger.translations import N_, _

_LABELS = (N_("a standard deviation"), N_("a limit for two results"))
_WORDS = {
    ("repeatability_sd", "repeatability_limit"): ("repeatability", "повторяемость", "сходимость"),
    ("intermediate_sd",): (
        "intermediate precision",
        "внутрилабораторная прецизионность",
        "промежуточная прецизионность",
    ),
    ("reproducibility_sd", "reproducibility_limit"): ("reproducibility", "воспроизводимость"),
}
_COLUMNS = {header_key(word): columns for columns, words in _WORDS.items() for word in words}

PRECISION_COLUMNS = frozenset(name for columns in _WORDS for name in columns)


def undecided(unused: Sequence[Heading]) -> dict[Heading, tuple[str, ...]]:
    """Each with the columns that it may be. A limit taken for an SD would widen every check 2.8 times."""
    found = {item: _COLUMNS.get(header_key(split_unit(item.title)[0])) for item in unused}
    return {item: names for item, names in found.items() if names and item.told is None and any(item.cells)}


def sd_or_limit(asker: Asker, heading: Heading, columns: Sequence[str]) -> Question:
    answers = [asker.mapping(_(label), heading, name) for label, name in zip(_LABELS, columns, strict=False)]
    text = _("Is “{header}” a standard deviation or a limit?", header=heading.shown)
    return asker.of_columns(text, [heading], [*answers, asker.leave_out(heading)])
