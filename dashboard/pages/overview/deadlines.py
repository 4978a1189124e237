"""Attestations and certificates that are about to lapse, or have lapsed."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

import sqlalchemy as sa

from dashboard.places import Place
from dashboard.widgets import Tone, badge, link, table_of
from db.attention import lapsing_attestations
from db.certificates import list_certificates
from labledger.findings.of_certificates import EXPIRY_CODES
from labledger.translations import _


@dataclass(frozen=True)
class Deadline:
    kind: str
    about: str
    address: str
    last_day: date
    passed: bool


def read_deadlines(connection: sa.Connection, today: date) -> list[Deadline]:
    attestations = [
        (
            _("Attestation"),
            f"{one.lab} · {one.method} · {one.analyte}",
            Place.LABORATORY.address(lab=one.lab, alert=one.alert_id, view="attestations"),
            one.last_day,
        )
        for one in lapsing_attestations(connection)
    ]
    certificates = [
        (
            _("Certificate"),
            " · ".join((one.number, one.material, ", ".join(each.analyte for each in (one, *others)))),
            Place.CERTIFICATION.address(tab="certificates", number=one.number),
            one.valid_to,
        )
        for _number, (one, *others) in groupby(
            list_certificates(connection, today=today), lambda one: one.number
        )
        if any(flag.code in EXPIRY_CODES for flag in one.flags)
    ]
    found = [Deadline(*one, passed=one[-1] < today) for one in (*attestations, *certificates)]
    return sorted(found, key=lambda one: abs(one.last_day - today))


def show_deadlines(deadlines: Sequence[Deadline], today: date) -> None:
    def row(one: Deadline) -> list[object]:
        left = _("days left: {n}", n=(one.last_day - today).days)
        state = badge(Tone.BAD, _("term ended")) if one.passed else badge(Tone.WATCH, left)
        return [state, one.kind, link(one.about, one.address), one.last_day]

    headers = [_("State"), _("Document"), _("Subject"), _("Valid to")]
    table_of(deadlines, headers, row, name="lapsing", empty=_("Nothing is about to lapse."), size=8)
