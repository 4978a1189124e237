"""Stored sentences read in today's words."""

import json

import pytest

from labledger.alerts import wording
from labledger.findings import Finding, of_studies, sentences
from labledger.serialisation import from_json, to_json
from tests.labledger.test_translations import fields

RELEASED_FINDING = {
    "code": "not_reported",
    "severity": "collecting",
    "clause": "5.2.2",
    "text": "{entry} has not reported yet.",
    "details": {"entry": "A"},
}
RELEASED_ALERT = [{"text": "The last control result is of {day}.", "details": {"day": {"day": "2025-03-01"}}}]


def test_every_sentence_of_the_first_release_still_has_its_key_and_needs_no_new_detail():
    for text, key in sentences.released_keys().items():
        assert fields(sentences.declared()[key]) <= fields(text), key


def test_a_reworded_finding_changes_in_what_was_stored_before(monkeypatch):
    stored = [to_json(of_studies.AWAITED(entry="A")), json.dumps(RELEASED_FINDING)]
    monkeypatch.setitem(sentences.declared(), of_studies.AWAITED.key, "Waiting for {entry}.")
    assert [from_json(Finding, one).message for one in stored] == ["Waiting for A."] * 2


def test_a_reworded_alert_changes_in_what_was_stored_before(monkeypatch):
    stored = [
        wording.stored_wording(wording.phrase(wording.LAST_CONTROL, day="2025-03-01")),
        json.dumps(RELEASED_ALERT),
    ]
    monkeypatch.setitem(sentences.declared(), wording.LAST_CONTROL, "Nothing since {day}.")
    assert [wording.read_wording(one) for one in stored] == ["Nothing since 2025-03-01."] * 2


def test_two_sentences_cannot_share_a_key():
    with pytest.raises(ValueError, match="two sentences"):
        sentences.declare(wording.LAST_CONTROL, "Something else.")
