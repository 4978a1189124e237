"""A confidential study as an analyst may see it: other laboratories only as codes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from labledger.certification.inputs import Identified
from labledger.serialisation import from_json, to_json
from labledger.studies.certificate import Certificate
from labledger.studies.definition import Definition, Programme
from labledger.studies.disclosure import WITHHELD, disclose
from labledger.studies.evaluation import evaluate
from labledger.studies.inputs import Decision, EntryStanding, StudyInputs, StudyResult
from labledger.studies.results import StudyEvaluation

_PRIVATE = ("operator", "instrument", "calibration", "run", "sample", "note")
_PROSE = (
    "responsible",
    "statistician",
    "aim",
    "samples",
    "calendar",
    "reporting",
    "expert_order",
    "producer",
)

Entry = TypeVar("Entry", bound=Identified)


@dataclass(frozen=True)
class Concealment:
    """`codes` maps the name of each laboratory to hide to its code. The reader's own is not among them."""

    codes: Mapping[str, str]

    def lab(self, name: str) -> str:
        return self.codes.get(name, name)

    def definition(self, definition: Definition) -> Definition:
        certifying = definition.certifying_lab
        return replace(definition, certifying_lab=certifying and self.lab(certifying))

    def programme(self, programme: Programme) -> Programme:
        """The laboratories are sent the programme, so its texts stay, with codes for the names in them."""
        experts = tuple(replace(one, position=self._prose(one.position)) for one in programme.experts)
        texts = {name: self._prose(getattr(programme, name)) for name in _PROSE}
        return replace(programme, experts=experts, **texts)  # type: ignore[arg-type]

    def evaluation(self, evaluation: StudyEvaluation) -> StudyEvaluation:
        """Computed again under the codes, so that no name survives in a finding, a label or an order."""
        coded = evaluate(self._inputs(evaluation.inputs))
        if (coded.used, coded.statement) == (evaluation.used, evaluation.statement):
            return coded
        # A tie between outliers is settled by name: repeat it with stand-ins that sort as the names do.
        names = sorted({one.lab for one in evaluation.progress})
        stand_ins = {name: f"\ue000{place:04}\ue001" for place, name in enumerate(names)}
        text = to_json(evaluate(self._inputs(evaluation.inputs, stand_ins)), exact=True)
        for name, stand_in in stand_ins.items():
            text = text.replace(stand_in, to_json(self.lab(name))[1:-1])
        return from_json(StudyEvaluation, text)

    def certificate(self, certificate: Certificate) -> Certificate:
        evaluation = self.evaluation(certificate.evaluation)
        return replace(
            certificate,
            programme=self.programme(certificate.programme),
            evaluation=evaluation,
            disclosure=certificate.disclosure
            and replace(disclose(evaluation), linked=certificate.disclosure.linked),
            extension=certificate.extension and replace(certificate.extension, reason=WITHHELD),
            ending=certificate.ending and replace(certificate.ending, reason=WITHHELD),
        )

    def _inputs(self, inputs: StudyInputs, stand_ins: Mapping[str, str] | None = None) -> StudyInputs:
        def shown(name: str) -> str:
            return (stand_ins or {}).get(name) or self.lab(name)

        def coded(entries: list[Entry] | tuple[Entry, ...]) -> tuple[Entry, ...]:
            ordered = sorted(entries, key=lambda one: (self.lab(one.lab), one.method))
            return tuple(replace(one, lab=shown(one.lab)) for one in ordered)

        def decision(one: Decision) -> Decision:
            return replace(one, lab=one.lab and shown(one.lab), reason=WITHHELD)

        certifying = inputs.definition.certifying_lab
        # A unit of the material that the reader's laboratory measured too must remain one unit.
        own = (one.sample for one in inputs.results if one.lab not in self.codes)
        labels = {("sample", sample): sample for sample in own if sample}
        return replace(
            inputs,
            definition=replace(inputs.definition, certifying_lab=certifying and shown(certifying)),
            results=coded([self._result(one, labels) for one in inputs.results]),
            participants=coded(inputs.participants),
            released=coded(inputs.released),
            standings=coded([self._standing(one) for one in inputs.standings]),
            references=coded(inputs.references),
            decisions=tuple(map(decision, inputs.decisions)),
        )

    def _result(self, result: StudyResult, labels: dict[tuple[str, str], str]) -> StudyResult:
        """Equal labels stay equal, since the statistics count and group by them."""
        if result.lab not in self.codes:
            return result
        hidden = {
            name: labels.setdefault((name, label), f"{WITHHELD}{len(labels) + 1}")
            for name in _PRIVATE
            if (label := getattr(result, name)) is not None
        }
        return replace(result, **hidden)  # type: ignore[arg-type]

    def _standing(self, standing: EntryStanding) -> EntryStanding:
        return replace(standing, documents=()) if standing.lab in self.codes else standing

    def _prose(self, text: str | None) -> str | None:
        for name in sorted(self.codes, key=len, reverse=True):
            text = text and re.sub(rf"(?<![\w-]){re.escape(name)}(?!\w)", self.codes[name], text, flags=re.I)
        return text
