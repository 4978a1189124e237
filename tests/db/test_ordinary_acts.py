"""Seeded random sequences of ordinary acts, against a plain model of what the warehouse should then hold.

After each act the results are the model's, every figure follows from them, no certificate has changed,
and the warehouse verifies. All data are simulated.
"""

import random
from contextlib import ExitStack
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import count
from pathlib import Path
from statistics import fmean, stdev

import pytest

from db.certificates import certificate_of, issue, verify as verify_certificate
from db.imports import amend_result, import_files
from db.ledger import Warehouse
from db.listing import Filters
from db.merging import merge
from db.names import rename
from db.register import listing
from db.results import change_unit, withdraw_import, withdraw_results
from db.upkeep import back_up, restore, verify
from labledger.serialisation import to_json
from tests.imported import listed, load_rows
from tests.jobs.controls import ago, run
from tests.studies import attest, evaluation

IN_MG_PER_KG = {"mg/kg": 1, "%": 10_000}
ERROR, SIGMA_H = Decimal("0.2"), 0.03


@dataclass(frozen=True)
class Held:
    """`value` is in mg/kg. A study's result is a finished figure, with the error ERROR."""

    lab: str
    study: str | None
    day: date
    value: Decimal


class Model:
    """Results are known by their `run`, which is never given twice."""

    def __init__(self, seed, new_warehouse):
        self.chance, self.serial, self.new_warehouse = random.Random(seed), count(1), new_warehouse
        self.warehouse = new_warehouse()
        self.labs, self.studies = ["Alpha", "Beta", "Gamma"], []
        self.results, self.certificates, self.live, self.errors = {}, {}, {}, {}
        attest(self.warehouse, self.labs)
        self.import_controls()
        self.import_study()

    def measured(self):
        return Decimal(self.chance.randint(9950, 10050)) / 1000

    def stored(self, held, unit):
        """Import these in that unit, and give their runs and the import's number."""
        new = {f"R{next(self.serial)}": one for one in held}
        rows = [
            {"lab": one.lab, "method": "ICP", "material": "RM", "analyte": "Cu", "run": name, "unit": unit}
            | {"study": one.study, "date": one.day, "value": f"{one.value / IN_MG_PER_KG[unit]:f}"}
            | {"error": one.study and f"{ERROR / IN_MG_PER_KG[unit]:f}"}
            for name, one in new.items()
        ]
        self.results |= new
        return list(new), load_rows(self.warehouse, rows).files[0].import_id

    def controls(self, *labs):
        held = [Held(lab, None, ago(next(self.serial)), self.measured()) for lab in labs for _ in range(3)]
        return self.stored(held, self.chance.choice(list(IN_MG_PER_KG)))

    def any_result(self, *, control=False):
        rows = [row for row in listed(self.warehouse) if not (control and row["study"])]
        return self.chance.choice(rows)

    def import_controls(self):
        self.controls(*self.labs)

    def import_study(self):
        """It names no unit, so its σ_h is in that of its results, whatever their series are kept in."""
        name = f"S{next(self.serial)}"
        row = {"study": name, "material": "RM", "analyte": "Cu", "scheme": "pooled", "sigma_h": SIGMA_H}
        load_rows(self.warehouse, [row])
        self.stored([Held(lab, name, ago(1), self.measured()) for lab in self.labs], "mg/kg")
        self.studies.append(name)

    def amend(self):
        row, value = self.any_result(), self.measured() + Decimal(next(self.serial)) / 1_000_000
        day = ago(next(self.serial))
        changes = {"value": str(value), "unit": "mg/kg", "date": str(day)}
        amend_result(self.warehouse, row["id"], changes, reason="misread")
        self.results[row["run"]] = replace(self.results[row["run"]], value=value, day=day)

    def withdraw(self):
        row = self.any_result(control=True)
        withdraw_results(self.warehouse, [row["id"]], reason="spilt")
        del self.results[row["run"]]

    def withdraw_an_import(self):
        runs, import_id = self.controls(self.chance.choice(self.labs))
        withdraw_import(self.warehouse, import_id, reason="another lot")
        self.results = {name: one for name, one in self.results.items() if name not in runs}

    def rename(self):
        old, new = self.chance.choice(self.labs), f"Site {next(self.serial)}"
        rename(self.warehouse, "lab", old, new, reason="reorganised")
        self.labs[self.labs.index(old)] = new
        self.called(old, new)

    def merge(self):
        slip, meant = f"Slip {next(self.serial)}", self.chance.choice(self.labs)
        self.controls(slip)
        merge(self.warehouse, "lab", slip, meant, reason="one laboratory")
        self.called(slip, meant)

    def called(self, old, new):
        self.results = {
            name: replace(one, lab=new) if one.lab == old else one for name, one in self.results.items()
        }

    def change_unit(self):
        row = self.any_result()
        (other,) = set(IN_MG_PER_KG) - {row["unit"]}
        change_unit(self.warehouse, row["unit"], other, reason="the usual unit", lab=row["lab"])

    def issue(self):
        self.import_study()
        self.certify(self.studies[-1])

    def supersede(self):
        if not self.live:
            self.issue()
        self.certify(self.chance.choice(list(self.live)), supersede_reason="reviewed")

    def certify(self, study, **options):
        issued = issue(self.warehouse, study, **options)
        self.certificates[issued.number], self.live[study] = to_json(issued, exact=True), issued.number

    def export_and_import(self):
        files = [
            Path(f"{kind}.{self.chance.choice(['csv', 'xlsx'])}")
            for kind in ("attestations", "studies", "results")
        ]
        with self.warehouse.read() as connection:
            for file in files:
                listing(file.stem).export(connection, Filters(), file)
        again = import_files(self.warehouse, files)
        assert (again.added, again.amended) == (0, 0)
        copy = self.new_warehouse()
        import_files(copy, files)
        self.check_figures(copy)

    def back_up_and_restore(self):
        back_up(self.warehouse, Path("moved.backup"), overwrite=True)
        self.warehouse = self.new_warehouse(Path("moved.backup"))

    def check(self):
        self.check_figures(self.warehouse)
        with self.warehouse.read() as connection:
            for number, frozen in self.certificates.items():
                assert to_json(replace(certificate_of(connection, number), ending=None), exact=True) == frozen
                assert verify_certificate(connection, number).valid == (number in self.live.values())
        assert verify(self.warehouse).problems == ()

    def check_figures(self, warehouse):
        run(warehouse)
        held = [
            (
                row["run"],
                Held(
                    row["lab"],
                    row["study"],
                    row["date"],
                    Decimal(str(row["value"])) * IN_MG_PER_KG[row["unit"]],
                ),
            )
            for row in listed(warehouse)
        ]
        assert sorted(held) == sorted(self.results.items())
        windows = {row["lab"]: row for row in listed(warehouse, "precision", window="all")}
        for lab in self.labs:
            values = [
                float(one.value) for one in self.results.values() if (one.lab, one.study) == (lab, None)
            ]
            if len(values) > 1:
                window = windows[lab]
                assert window["n"] == len(values)
                assert window["s_i"] * IN_MG_PER_KG[window["unit"]] == pytest.approx(stdev(values))
        for study in self.studies:
            # Equal errors give equal weights. No act here changes an error, so the first one seen must stay.
            value = fmean(float(one.value) for one in self.results.values() if one.study == study)
            found = evaluation(warehouse, study)
            error = self.errors.setdefault(study, found.error)
            assert (found.value, found.error) == pytest.approx((value, error), rel=1e-12)
            assert found.inputs.unit == "mg/kg"


ACTS = (
    *(
        Model.import_controls,
        Model.amend,
        Model.withdraw,
        Model.withdraw_an_import,
        Model.rename,
        Model.merge,
    ),
    *(Model.change_unit, Model.issue, Model.supersede, Model.export_and_import, Model.back_up_and_restore),
)


def test_no_ordinary_act_changes_a_figure_that_it_should_not(backend, new_location):
    def new_warehouse(backup=None):
        location = new_location(backend)
        if backup:
            restore(backup, location)
        return opened.enter_context(Warehouse.open(location))

    with ExitStack() as opened:
        model = Model(backend, new_warehouse)
        # Each act comes at least once, and some again.
        acts = [*ACTS, *model.chance.choices(ACTS, k=7)]
        model.chance.shuffle(acts)
        for act in acts:
            print(act.__name__)  # a failure shows the sequence that led to it
            act(model)
            model.check()
