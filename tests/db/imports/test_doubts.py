from db.imports import ImportOptions, Upload, amend_result, enter_record, import_files
from tests.series_data import daily, day

NAMES = {"lab": "A", "method": "ICP", "material": "RM", "analyte": "Cu", "unit": "mg/kg"}
SOUND = [10.05, 9.95, 10.08, 9.92, 10.0, 10.12] * 15


def warnings(warehouse, values, first=0):
    lines = [",".join([*NAMES, "date", "value"])]
    lines += [",".join([*NAMES.values(), *map(str, row.values())]) for row in daily(values, first=first)]
    return import_files(warehouse, [Upload("\n".join(lines).encode(), "r.csv")]).files[0].warnings


def test_a_first_import_and_a_file_in_the_wrong_unit_are_warned_of(warehouse):
    (warning,) = warnings(warehouse, [*SOUND[:20], 100.5, *SOUND])
    assert warning.startswith("r.csv, row 22: 100.5 is far from the other results, which are near 10")
    assert warnings(warehouse, SOUND, first=200) == ()
    assert warnings(warehouse, [value / 10 for value in SOUND], first=300)[-1].endswith("not listed: 70.")


def test_typing_and_amending_warn_alike(warehouse):
    warnings(warehouse, SOUND)
    cells = NAMES | {"date": str(day(100)), "value": "11.05"}
    report = enter_record(warehouse, "results", cells, options=ImportOptions(append=True))
    assert "11.05 is far from" in report.messages()[0]
    told = []
    amend_result(warehouse, len(SOUND) + 1, {"value": "10.05"}, reason="misread", tell=told.append)
    assert told == []
    amend_result(warehouse, 60, {"value": "1.012"}, reason="misread", tell=told.append)
    amend_result(
        warehouse, 61, {"date": "2062-01-01", "operator": "OP-9"}, reason="misread", tell=told.append
    )
    assert told[0].startswith("Result 60: 1.012 is far from")
    assert "OP-9" in told[1]
    assert "is in the future" in told[2]
