"""Listings: filters, pages, what an analyst sees, and exports that import again."""

from datetime import date

import pytest

from db.imports.files import IMPORT_ORDER
from db.ledger import Warehouse
from db.listing import Filters
from db.register import listing
from db.results import history
from labledger.errors import InputError
from labledger.translations import use_language
from tests.conftest import ROOT
from tests.imported import as_analyst, column, listed, load, one_day, results, table

AWKWARD = results(
    "date,value,error,unit,kind,sample,note",
    "2025-01-02T09:30:00+03:00,5.10,,mg/kg,routine,007,=SUM(A1)",
    '2025-01-02,<0.000050,,%,control,,"two, ""quoted""\nlines"',
    "2025-01-03,n.d.,,mg/kg,blank,,-",
    "2025-01-04,-0.1234567890123456789,1.2e-12,mg/kg,control,1e3,Проба",
)


def test_filters_narrow_and_pages_join_up(warehouse):
    rows = [f"Lab {lab},2025-01-{day:02},{lab}.{day}" for day in (3, 1, 2) for lab in range(1, 8)]
    load(warehouse, results("lab,date,value", *rows))
    assert column(warehouse, lab="LAB 2", since=date(2025, 1, 2), until=date(2025, 1, 3)) == [2.2, 2.3]
    with warehouse.read() as connection:
        pages = [
            listing("results").page(connection, Filters(), offset=start, size=7) for start in (0, 7, 14, 21)
        ]
    assert [page.more for page in pages] == [True, True, False, False]
    assert [value for page in pages for value in page.rows["value"]] == sorted(float(r[-3:]) for r in rows)
    with pytest.raises(InputError, match="Did you mean “RM-1”"):
        listed(warehouse, material="RM1")
    with pytest.raises(InputError, match="--from"):
        listed(warehouse, "methods", since=date(2025, 1, 2))


def test_a_readable_page_is_in_the_readers_language(local):
    load(local, one_day("0.1", kind="blank"))
    with local.read() as connection, use_language("ru"):
        rows = listing("results").readable(listing("results").page(connection, Filters()).rows)
    assert rows["Лаборатория"].to_list() == ["Lab 1"]
    assert "blank" not in rows.row(0)


def test_an_analyst_sees_other_laboratories_of_a_confidential_study_as_codes(warehouse):
    study = table("study,material,analyte,scheme,confidential", "S-1,RM-1,Cu,pooled,yes")
    rows = ["Lab 1,S-1,5.1", "Lab 2,S-1,5.2", "Lab 2,,5.3"]
    load(warehouse, study, results("lab,study,value", *rows, date="2025-01-02", operator="OP-1", note="ours"))
    analyst = as_analyst(warehouse, "Lab 1")
    *named, coded = listed(analyst)
    assert [(row["lab"], row["value"]) for row in named] == [("Lab 1", 5.1), ("Lab 2", 5.3)]
    assert coded["value"] == 5.2 and "Lab" not in coded["lab"]
    assert [coded[key] for key in ("id", "import_id", "operator", "note")] == [None] * 4
    assert column(analyst, lab="Lab 2") == [5.3]
    assert column(analyst, lab="Lab 2", study="S-1") == []
    assert column(analyst, lab=coded["lab"]) == [5.2]
    with analyst.read() as connection, pytest.raises(InputError, match="no result"):
        history(connection, 2)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_an_export_of_every_kind_imports_into_an_empty_warehouse_as_the_same_data(
    local, new_location, tmp_path, suffix
):
    def exported(warehouse, suffix):
        files = [tmp_path / f"{kind}.{suffix}" for kind in IMPORT_ORDER]
        with warehouse.read() as connection:
            assert all(listing(file.stem).export(connection, Filters(), file) for file in files)
        return files

    def data(warehouse):
        own = ("id", "import_id", "written_value", "written_unit")
        rows = [{k: v for k, v in row.items() if k not in own} for row in listed(warehouse)]
        return rows, [file.read_bytes() for file in exported(warehouse, "csv")]

    load(local, AWKWARD, *sorted((ROOT / "examples").glob("*.csv")))
    files = exported(local, suffix)
    assert load(local, *files)[::2] == (0, 0)
    with Warehouse.open(new_location("sqlite")) as copy:
        load(copy, *files)
        assert data(copy) == data(local)
    text = (tmp_path / "results.csv").read_text(encoding="utf-8-sig")
    assert all(digits in text for digits in ("5.10", "<0.50", "-0.1234567890123456789"))
