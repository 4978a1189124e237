"""Where each campaign stands, as the reader may see it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import sqlalchemy as sa

from db.studies.membership import campaign_studies, require_campaign
from db.studies.queries import StudySummary, StudyView, study_views
from labledger.findings import Finding, Severity, Status
from labledger.materials import Stability
from labledger.studies import Programme, Purpose
from labledger.studies.campaign import FindingGroup, group_findings, joint_status, obstacles


@dataclass(frozen=True)
class AnalyteView:
    """An analyte's studies by purpose."""

    analyte: str
    studies: dict[Purpose, StudyView]

    @property
    def main(self) -> StudyView:
        """The study that gives its value, or else the first of the others."""
        return next(self.studies[one] for one in Purpose if one in self.studies)


@dataclass(frozen=True)
class CampaignView:
    id: int
    name: str
    analytes: tuple[AnalyteView, ...]

    @property
    def studies(self) -> list[StudyView]:
        return [view for one in self.analytes for view in one.studies.values()]

    @property
    def material(self) -> str:
        return self.studies[0].summary.material

    @property
    def programme(self) -> Programme:
        return self.studies[0].programme

    @property
    def status(self) -> Status:
        return campaign_status([one.summary for one in self.studies])

    @property
    def stabilities(self) -> dict[str, Stability]:
        """By analyte, for those whose stability study has results."""
        return {one.summary.analyte: found for one in self.studies if (found := one.evaluation.stability)}

    @property
    def stability_units(self) -> dict[str, str | None]:
        assessed = (one for one in self.studies if one.evaluation.stability)
        return {one.summary.analyte: one.evaluation.inputs.unit for one in assessed}

    @property
    def waits_for_theta(self) -> bool:
        """Whether any of its schemes needs the laboratories' attested errors."""
        return any(one.summary.scheme.follows_edition for one in self.studies)

    def finding_groups(self) -> list[FindingGroup]:
        """By the names of the studies. What the experts have accepted is left out."""
        return group_findings((view.summary.study, one) for view in self.studies for one in _open(view))


def campaign_view(
    connection: sa.Connection, name: str, *, today: date | None = None, most_renewed: int | None = None
) -> CampaignView:
    """If more than `most_renewed` evaluations are out of date, the stored ones are given, marked `stale`."""
    found = require_campaign(connection, name)
    rows = campaign_studies(connection, found.id)
    analytes: dict[str, dict[Purpose, StudyView]] = {}
    for view in study_views(connection, rows, today=today, most_renewed=most_renewed):
        analytes.setdefault(view.summary.analyte, {})[view.summary.scheme.purpose] = view
    return CampaignView(found.id, found.name, tuple(AnalyteView(*one) for one in analytes.items()))


def campaign_status(studies: Sequence[StudySummary]) -> Status:
    """That of the studies which give the values: they wait for those that they rest on."""
    return joint_status(one.status for one in [one for one in studies if one.scheme.certifies] or studies)


def _open(view: StudyView) -> list[Finding]:
    findings = view.summary.findings
    warnings = [one for one in findings if one.severity is Severity.WARNING]
    return [*obstacles(findings, view.evaluation.accepted), *warnings]
