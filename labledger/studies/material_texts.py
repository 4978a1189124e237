"""What a producer says of a material, in each language, and which of it a certificate cannot do without."""

import re
from collections.abc import Iterable, Mapping

from labledger.translations import N_, _, current_language

TEXT_NAMES = {
    "title": N_("Name of the material"),
    "batch": N_("Batch of the material"),
    "producer": N_("Name of the producer"),
    "producer_address": N_("Producer's address and contacts"),
    "description": N_("Description of the material"),
    "intended_use": N_("Intended use"),
    "minimum_sample": N_("Minimum sample size"),
    "traceability": N_("Metrological traceability"),
    "storage": N_("Storage conditions"),
    "handling": N_("Instructions for handling and use"),
    "commutability": N_("Commutability"),
    "safety": N_("Health and safety"),
    "normative_document": N_("Designation of the normative document"),
}
OPTIONAL_TEXTS = ("commutability", "safety", "normative_document")

# One text by its languages, and all of a material's by their names.
Wording = Mapping[str, str]
Texts = Mapping[str, Wording]


def worded(wording: Wording | None) -> str | None:
    """In the current language, or else in the one that it was given in."""
    return wording.get(current_language()) or next(iter(wording.values())) if wording else None


def missing_texts(texts: Texts) -> list[str]:
    """Each by its name for people and its column in a file."""
    needed = (name for name in TEXT_NAMES if name not in OPTIONAL_TEXTS)
    return [f"{_(TEXT_NAMES[name])} ({name})" for name in needed if not texts.get(name)]


def language_of(texts: Iterable[str]) -> str:
    """For texts that do not say: Russian if most of their letters are."""
    joined = "".join(texts).lower()
    return "ru" if len(re.findall("[а-яё]", joined)) > len(re.findall("[a-z]", joined)) else "en"
