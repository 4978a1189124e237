"""Planning the studies of a material together, and copying that plan for its next batch."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import sqlalchemy as sa

from db.ledger import Action, Ledger, Warehouse, stated
from db.names import Names, NewName, find_name, live_name
from db.schema.dimensions import analyte, laboratory, material, method
from db.schema.studies import participant, study
from db.studies.definitions import add_study, change_study
from db.studies.evaluations import evaluate_for_act, refresh_all
from db.studies.membership import (
    addressed,
    campaign_studies,
    check_free,
    find_campaign,
    of_analytes,
    purpose_of,
    require_campaign,
)
from db.studies.planning import release_participant, set_participant
from db.studies.presentation import copy_presentation
from db.studies.stored import StudyRow, definition_of, find_study, study_by_id
from labledger.errors import InputError
from labledger.names import analyte_key, tidy
from labledger.studies import SCHEME_NAMES, Definition, Purpose, StudyScheme
from labledger.studies.campaign import usual_scheme
from labledger.studies.definition import STABILITY_SETTINGS
from labledger.translations import _

MOST_ANALYTES = 200
# The settings that a homogeneity or stability study shares with the study that rests on it.
_SHARED = {
    Purpose.HOMOGENEITY: ("unit", "confidential"),
    Purpose.STABILITY: ("unit", "confidential", "shelf_life", *STABILITY_SETTINGS),
}


@dataclass(frozen=True)
class Planned:
    """The names of the studies that were added, changed, and taken out of the campaign."""

    added: list[str]
    amended: list[str]
    dropped: list[str]

    @property
    def message(self) -> str:
        counts = {name: len(studies) for name, studies in vars(self).items()}
        return _(
            "Studies added: {added}. Changed: {amended}. Taken out of the campaign: {dropped}.", **counts
        )


@dataclass(frozen=True)
class Participant:
    """With no `analytes` it measures them all."""

    lab: str
    method: str
    analytes: tuple[str, ...] = ()


def plan_campaign(
    warehouse: Warehouse,
    name: str,
    lines: Sequence[Mapping[str, Any]],
    *,
    material_name: str | None = None,
    supporting: Collection[Purpose] = (),
    whole: bool = False,
    new: bool = False,
    reason: str | None = None,
) -> Planned:
    """Each line holds fields of `Definition` for one analyte's value. Changing a study needs a `reason`.

    Each analyte gets the `supporting` studies that it lacks. If the lines are the `whole` campaign, any other
    analyte leaves it. A campaign that must be `new` is refused under a name in use.
    """
    _check_lines(lines)
    with warehouse.write(Action.PLAN_STUDY, tidy(name)) as ledger:
        connection = ledger.connection
        if new:
            check_free(connection, name)
        before = campaign_studies(connection, found.id) if (found := find_campaign(connection, name)) else []
        if not (material_name or before):
            raise InputError(_("A new campaign needs a material."))
        common = {
            "campaign": tidy(name),
            "material": material_name or live_name(connection, material, before[0].material_id),
        }
        planner = _Planner(ledger, {(row.analyte_id, purpose_of(row)): row for row in before})
        for line in lines:
            try:
                planner.plan({**line, **common}, supporting)
            except InputError as error:
                raise InputError(f"{line['analyte']}: {error}") from None
        if whole:
            planner.keep_only({find_name(connection, analyte, line["analyte"]) for line in lines})
        done = planner.done
        ledger.details |= {"studies": planner.changes}
        if done.amended or done.dropped:
            ledger.details["reason"] = stated(reason)
        if planner.changes:
            refresh_all(ledger, planner.touched)
        else:
            ledger.discard()
    return done


def _check_lines(lines: Sequence[Mapping[str, Any]]) -> None:
    if not 0 < len(lines) <= MOST_ANALYTES:
        raise InputError(_("A campaign has from 1 to {most} analytes.", most=MOST_ANALYTES))
    keys = [analyte_key(line["analyte"]) for line in lines]
    for line, key in zip(lines, keys, strict=True):
        if keys.count(key) > 1:
            raise InputError(_("“{name}” has two lines.", name=line["analyte"]))


class _Planner:
    def __init__(self, ledger: Ledger, before: Mapping[tuple[int | None, Purpose], StudyRow]) -> None:
        self._ledger, self._before = ledger, before
        self._usual = usual_scheme(StudyScheme(row.scheme) for row in before.values())
        self.done = Planned([], [], [])
        self.changes: dict[str, object] = {}
        self.touched: list[int] = []

    def plan(self, line: dict[str, Any], supporting: Collection[Purpose]) -> None:
        analyte_id = find_name(self._ledger.connection, analyte, line["analyte"])
        stored = self._before.get((analyte_id, Purpose.CHARACTERISATION))
        if "scheme" in line and not StudyScheme(line["scheme"]).certifies:
            raise InputError(_("Give a scheme that certifies a value."))
        known = vars(definition_of(self._ledger.connection, stored)) if stored else {}
        whole = known | line
        for purpose, shared in _SHARED.items():
            link, row = f"{purpose}_study", self._before.get((analyte_id, purpose))
            sigma_h_given = purpose is Purpose.HOMOGENEITY and whole.get("sigma_h") is not None
            if row or (purpose in supporting and not sigma_h_given and not whole.get(link)):
                source = line if row else whole
                fields = {
                    key: source[key] for key in ("campaign", "material", "analyte", *shared) if key in source
                }
                name = self._define(row, fields | {"scheme": purpose.value})
                if purpose is Purpose.STABILITY:
                    line = {key: one for key, one in line.items() if key not in STABILITY_SETTINGS}
                if whole.get(link) in (None, name):
                    line[link] = None if sigma_h_given else name
        self._define(stored, line if stored else {"scheme": self._usual} | line)

    def keep_only(self, analyte_ids: Collection[int | None]) -> None:
        valued = {key for key, purpose in self._before if purpose is Purpose.CHARACTERISATION}
        for row in self._before.values():
            if row.analyte_id in valued and row.analyte_id not in analyte_ids:
                self._ledger.update(study, row.id, campaign_id=None)
                self._note(self.done.dropped, row.id, row.name, {"after": {"campaign": None}})

    def _define(self, stored: StudyRow | None, fields: Mapping[str, Any]) -> str:
        if stored is None:
            name = _study_name(
                self._ledger.connection, fields["campaign"], fields["analyte"], fields["scheme"]
            )
            defined = add_study(self._ledger, Definition(name, **fields))
            self._note(self.done.added, defined.study_id, name, {"after": defined.after})
            return name
        defined = change_study(self._ledger, stored, fields, write=True)
        if defined.before:
            self._note(
                self.done.amended, stored.id, stored.name, {"before": defined.before, "after": defined.after}
            )
        return str(stored.name)

    def _note(self, names: list[str], study_id: int, name: str, change: object) -> None:
        names.append(name)
        self.touched.append(study_id)
        self.changes[name] = change


def _study_name(connection: sa.Connection, campaign_name: str, analyte_name: str, scheme: str) -> str:
    """Co and CO are two analytes, but would be one name."""
    stem = f"{campaign_name} {tidy(analyte_name)}"
    stem += "" if StudyScheme(scheme).certifies else f", {_(SCHEME_NAMES[scheme])}"
    names = (f"{stem} ({number})" if number > 1 else stem for number in count(1))
    return next(one for one in names if not (find_study(connection, one) or find_campaign(connection, one)))


def set_participants(
    warehouse: Warehouse, name: str, participants: Sequence[Participant], *, reason: str | None = None
) -> list[NewName]:
    """The whole list. To stop waiting for a laboratory needs a `reason`. Gives any new names."""
    with warehouse.write(Action.PLAN_STUDY, name) as ledger:
        connection, names = ledger.connection, Names(ledger)
        rows = addressed(connection, name)
        wanted = set()
        for one in participants:
            if not tidy(one.lab) or not tidy(one.method):
                raise InputError(_("A participant needs a laboratory and a method."))
            pair = names.id(laboratory, one.lab), names.id(method, one.method)
            wanted |= {(row.id, *pair) for row in of_analytes(connection, rows, one.analytes)}
        planned = sa.select(*participant.c["study_id", "laboratory_id", "method_id"]).where(
            participant.c.study_id.in_([row.id for row in rows]), ~participant.c.removed
        )
        stored = {(one[0], one[1], one[2]) for one in connection.execute(planned)}
        for key in sorted(wanted - stored):
            set_participant(ledger, *key, removed=False)
        for study_id, lab_id, method_id in sorted(stored - wanted):
            row = study_by_id(connection, study_id)
            release_participant(ledger, row, evaluate_for_act(ledger, row, None), lab_id, method_id)
            ledger.details["reason"] = stated(reason)
        ledger.details["participants"] = list(participants)
        if wanted == stored:
            ledger.discard()
        else:
            refresh_all(ledger, sorted({key[0] for key in wanted ^ stored}))
    return names.new


def copy_campaign(warehouse: Warehouse, name: str, new_name: str, material_name: str) -> None:
    """The plan, for another batch. What was found of the old one stays behind: results, decisions and σ_h."""
    with warehouse.write(Action.PLAN_STUDY, tidy(new_name)) as ledger:
        connection = ledger.connection
        source = require_campaign(connection, name)
        check_free(connection, new_name)
        rows = campaign_studies(connection, source.id)
        if find_name(connection, material, material_name) == rows[0].material_id:
            raise InputError(_("The next batch is another material: give it a name of its own."))
        copies: dict[int | None, str] = {}
        added = []
        for row in sorted(rows, key=lambda row: (_first_of(rows, row), StudyScheme(row.scheme).certifies)):
            old = definition_of(connection, row)
            copies[row.id] = _study_name(connection, tidy(new_name), old.analyte, old.scheme)
            stability = copies.get(row.stability_study_id)
            new = replace(
                old,
                study=copies[row.id],
                material=material_name,
                campaign=new_name,
                sigma_h=None,
                homogeneity_study=copies.get(row.homogeneity_study_id),
                stability_study=stability,
                include_stability=old.include_stability and bool(stability),
            )
            added.append(add_study(ledger, new, like=row).study_id)
        copy_presentation(ledger, source.id, require_campaign(connection, new_name).id)
        ledger.details |= {"copied_from": source.name, "studies": list(copies.values())}
        refresh_all(ledger, added)


def _first_of(rows: Sequence[StudyRow], row: StudyRow) -> int:
    return int(min(one.id for one in rows if one.analyte_id == row.analyte_id))
