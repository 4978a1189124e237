"""Renaming and merging, on the record."""

from datetime import date

import pytest

from db.alerts import acknowledge
from db.imports import ImportOptions, import_files
from db.merging import merge
from db.monitoring import set_limits
from db.monitoring.limits import limits_history
from db.names import release, rename
from db.results import trace, withdraw_import, withdraw_results
from db.upkeep import verify
from labledger.errors import InputError
from labledger.monitoring import Baseline
from tests.imported import as_analyst, column, listed, load, one_day, results, table
from tests.jobs.controls import add_controls, alerts, quiet, run, with_spike


def test_a_former_name_still_imports(warehouse):
    load(warehouse, one_day("5.1"), one_day("5.1", lab="Lab 2"))
    rename(warehouse, "lab", "lab 1", "Central", reason="reorganised")
    assert load(warehouse, one_day("5.1")) == (0, 1, 0)
    assert column(warehouse, "lab") == ["Central", "Lab 2"]
    with pytest.raises(InputError, match="name merge"):
        rename(warehouse, "lab", "Central", "LAB 2", reason="slip")
    rename(warehouse, "lab", "Central", "LAB 1", reason="back again")
    assert column(warehouse, "lab", lab="Central") == ["LAB 1"]
    assert verify(warehouse).valid


def test_a_former_spelling_is_pointed_out_and_can_be_released(cli, warehouse):
    load(warehouse, one_day("5.1", lab="A"))
    rename(warehouse, "lab", "A", "B", reason="a slip")
    rename(warehouse, "lab", "B", "A", reason="back again")
    real = one_day("7.0", lab="B", date="2025-01-03")
    trial = import_files(warehouse, [real], options=ImportOptions(strict=True, dry_run=True))
    assert "“B” is a former spelling, and was taken as “A”" in str(trial.messages())
    assert cli("name", "release", "lab", "A", "--reason", "in use").code == 2
    assert cli("name", "release", "lab", "b", "--reason", "another laboratory").code == 0
    assert "former" not in str(import_files(warehouse, [real]).messages())
    assert [(row["lab"], row["value"]) for row in listed(warehouse)] == [("A", 5.1), ("B", 7)]
    assert verify(warehouse).valid


def test_a_wrong_merge_is_mended_by_releasing_the_name_and_importing_again(local):
    second = one_day("7.0", lab="Lab 2")
    load(local, one_day("5.1"), second)
    merge(local, "lab", "Lab 2", "Lab 1", reason="a slip")
    release(local, "lab", "Lab 2", reason="they are two")
    withdraw_import(local, 2, reason="merged by mistake")
    assert load(local, second) == (1, 0, 0)
    assert [(row["lab"], row["value"]) for row in listed(local)] == [("Lab 1", 5.1), ("Lab 2", 7)]


def test_a_study_is_renamed_with_its_results_but_not_onto_another(cli, warehouse):
    load(warehouse, table("study,material,analyte,scheme", "S-1,RM-1,Cu,single", "S-2,RM-1,Cu,single"))
    load(warehouse, one_day("5.1", study="S-1"))
    assert cli("name", "rename", "study", "S-1", "s-2", "--reason", "a slip").code == 2
    assert cli("name", "rename", "study", "S-1", "CU-1", "--reason", "a slip").code == 0
    assert column(warehouse, "study") == ["CU-1"]
    assert verify(warehouse).valid


def test_a_merge_carries_over_results_records_studies_and_accounts(warehouse):
    slip = results("date,value", "2025-01-03,0.00052", "2025-01-04,0.00099", lab="Lab One", unit="%")
    load(warehouse, one_day("5.1"), slip, one_day("7", lab="Lab One", analyte="Zn"))
    load(warehouse, table("lab,method,analyte,valid_from,theta", "Lab One,ICP,Cu,2024-01-01,0.1"))
    load(warehouse, table("study,material,analyte,scheme,certifying_lab", "S-1,RM-1,Cu,single,Lab One"))
    withdraw_results(warehouse, [3], reason="spilt")
    analyst, warehouse = as_analyst(warehouse, "Lab One"), warehouse.as_service()
    merge(warehouse, "lab", "Lab One", "Lab 1", reason="one laboratory")
    assert [(row["lab"], row["value"]) for row in listed(warehouse)] == [
        ("Lab 1", 5.1),
        ("Lab 1", 5.2),
        ("Lab 1", 7),
    ]
    assert column(warehouse, "lab", "attestations") == column(warehouse, "lab", "laboratories") == ["Lab 1"]
    assert (
        load(warehouse, table("study,material,analyte,scheme,certifying_lab", "S-1,RM-1,Cu,single,Lab 1"))[1]
        == 1
    )
    assert load(analyst, slip) == (0, 2, 0)
    with warehouse.read() as connection:
        assert trace(connection, column(warehouse, "id")[1]).row == 2
    assert withdraw_import(warehouse, 2, reason="another lot").withdrawn == 1
    assert verify(warehouse).valid


@pytest.mark.parametrize(("duplicates", "left"), [("withdraw", [5.1, 5.2]), ("keep", [5.1, 5.1, 5.2])])
def test_a_file_imported_under_both_names_is_not_counted_twice_unasked(local, duplicates, left):
    load(local, one_day("5.1"), one_day("5.1", "5.2", method="ICP-"))
    with pytest.raises(InputError, match="both names hold: 1"):
        merge(local, "method", "ICP-", "ICP", reason="slip")
    merge(local, "method", "ICP-", "ICP", reason="slip", duplicates=duplicates)
    assert column(local) == left


def test_operators_merge_and_aliases_follow(warehouse):
    load(warehouse, results("operator,value", "A,5.1", "B,5.2", "C,5.3", date="2025-01-02"))
    merge(warehouse, "operator", "A", "B", reason="one person")
    merge(warehouse, "operator", "B", "C", reason="one person")
    assert column(warehouse, "operator") == ["C"] * 3
    assert load(warehouse, one_day("5.1", operator="A")) == (0, 1, 0)


def test_a_merge_is_refused_where_units_or_attestations_clash(local):
    header = "lab,method,analyte,valid_from,theta"
    load(local, one_day("5.1"), one_day("5.1", lab="Lab 2", unit="mg/L"))
    load(local, table(header, "Lab 1,ICP,Cu,2024-01-01,0.1", "Lab 3,ICP,Cu,2025-01-01,0.2"))
    for source, cause in (("Lab 2", "cannot be converted"), ("Lab 3", "would overlap"), ("lab1", "one name")):
        with pytest.raises(InputError, match=cause):
            merge(local, "lab", source, "Lab 1", reason="slip")


def test_chart_limits_survive_a_merge_in_the_unit_of_the_series_that_stays(local):
    days = [f"2025-01-{day:02},0.000{50 + day % 2 * 2}" for day in range(1, 25)]
    load(local, results("date,value", *days, lab="Lab One", unit="%"), one_day("5.0"))
    baseline = Baseline(date(2025, 1, 1), date(2025, 1, 24))
    set_limits(local, 1, reason="first month", today=date(2025, 2, 1), baseline=baseline)
    merge(local, "lab", "Lab One", "Lab 1", reason="one laboratory", duplicates="keep")
    with local.read() as connection:
        assert [version.centre for version in limits_history(connection, 2)] == [pytest.approx(5.1)]


def test_an_acknowledgement_stands_when_its_series_is_merged_into_another(local):
    with_spike(local)
    add_controls(local, quiet(4), until=200, lab="Lab B")
    run(local)
    (raised,) = alerts(local, "control_rule")
    acknowledge(local, raised.id, cause="Blocked nebuliser", action_taken="Cleaned it")
    merge(local, "lab", "Lab A", "Lab B", reason="one laboratory")
    run(local)
    assert [(it.id, it.lab, it.state) for it in alerts(local, "control_rule")] == [
        (raised.id, "Lab B", "acknowledged")
    ]
