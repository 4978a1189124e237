"""Kinds, headers, options and the checks on a row."""

from decimal import Decimal

import pytest

from labledger.calculators.table import read_for_calculation
from labledger.errors import InputError
from labledger.reading import Column, Pasted, ReadOptions, Type, column, factor, limits

HEADER = "lab,method,material,analyte,value,date"
VALUE = column("value", required=True)


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        (HEADER, "results"),
        ("lab,method,material,analyte,value,error,study", "results"),
        ("LABORATORY,Method name,Reference material,Element,Result (%),Analysis_Date", "results"),
        ("Наименование лаборатории,МВИ,Стандартный образец,Показатель,Значение,Дата измерения", "results"),
        ("lab,method,analyte,valid_from", "attestations"),
        ("material,analyte,value,error,comment", "references"),
        ("Материал,Компонент,Аттестованное значение,Погрешность", "references"),
        ("study,material,analyte,scheme", "studies"),
        ("lab,address", "laboratories"),
        ("method,primary", "methods"),
        ("standard,valid_from,theta,sd", "standards"),
        ("method,analyte,error,norm", "norms"),
    ],
)
def test_the_kind_follows_from_the_columns(read, header, kind):
    assert read(header).kind == kind


@pytest.mark.parametrize(
    ("header", "missing"),
    [
        ("method,material,analyte,value,error,date", "lab"),
        ("lab,method,material,analyte,value", "date"),
        ("method,analyte,valid_from,error", "lab"),
        ("lab,Pb,Cd", "method"),
    ],
)
def test_a_file_that_lacks_a_column_does_not_pass_for_another_kind(refusal, header, missing):
    assert f"Missing columns: {missing}" in str(refusal(header))


def test_every_bad_row_is_reported_at_once_under_the_users_own_headers(refusal):
    text = (
        "Lab,method,material,analyte,Result,date,error,kind\n"
        "A,M,RM,Pb,1,2024-03-01,,\nA,M,RM,Pb,abc,2024-03-01,,\n\nA,M,RM,Pb,1,2024-13-01,0,\n"
        ",M,RM,Pb,,,,\nA,#REF!,RM,Pb,1,2024-03-01,,spiked\n"
    )
    assert [(problem.row, problem.column) for problem in refusal(text).problems] == [
        *[(3, "Result"), (5, "date"), (5, "error"), (6, "Lab"), (6, "Result"), (6, "date")],
        *[(7, "method"), (7, "kind")],
    ]


def test_problems_past_the_listed_ones_are_counted(refusal):
    error = refusal("value\n" + "x\n" * (limits.LISTED_PROBLEMS + 5), [VALUE])
    assert (len(error.problems), error.more) == (limits.LISTED_PROBLEMS, 5)


def test_attestations_have_choices_and_ordered_ends(cells, refusal):
    header = "lab,method,analyte,valid_from,valid_to,basis,range_min,range_max\n"
    assert cells(header + "A,M,U,2024-01-01,бессрочно,отн.,,\nA,M,U,2024-01-01,,,,", "basis valid_to") == [
        ("relative", None),
        ("absolute", None),
    ]
    problems = refusal(header + "A,M,U,2024-01-02,2024-01-01,,5,1").problems
    assert [problem.column for problem in problems] == ["valid_to", "range_max"]


def test_an_error_in_percent_needs_its_basis(cells, refusal):
    text = "lab,method,analyte,valid_from,unit,error (%)\nA,M,U,2024-01-01,mg/kg,5"
    assert "--set basis" in str(refusal(text))
    assert cells(text, "error unit", set={"basis": "relative"}) == [(5, "mg/kg")]


def test_a_results_error_in_percent_may_be_relative(refusal):
    assert "--set unit=%" in str(refusal("value,error (%)\n50,2", [VALUE, column("error"), column("unit")]))


def test_a_remark_that_changes_a_numbers_meaning_is_not_passed_over(read):
    text = "Массовая доля урана (%),Value (x1000),Error (P = 0.95),Uncertainty (k=1)"
    assert read(text, [VALUE, column("error")]).report.unused == ["Value (x1000)", "Uncertainty (k=1)"]


def test_flags(cells):
    assert cells("method,primary\nA,да\nB,FALSE\nC,", "primary") == [True, False, None]


def test_two_headers_for_one_column_need_a_choice(cells, refusal):
    text = "value,Value\n1,2"
    assert "--map '#1=value'" in str(refusal(text, [VALUE]))
    assert cells(text, "value", [VALUE], map={"#2": "value"}) == [2]


def test_case_tells_declared_columns_apart(cells):
    columns = [Column("U", Type.NUMBER), Column("u", Type.NUMBER), VALUE]
    assert cells("value,u,U\n1,2,4", "U u", columns) == [(4, 2)]
    assert cells("value,U\n1,4", "U u", columns) == [(4, None)]


def test_factors_may_have_any_name(cells):
    columns = [factor("печь"), factor("row"), factor("a.*"), factor("day"), VALUE]
    assert cells("Печь,row,a.*,День,value\n01,2,x,3,5", "печь row day", columns) == [("01", "2", "3")]


def test_a_bad_supplied_value_is_reported_once(refusal):
    assert (
        len(refusal("lab,value\nA,1\nB,2", supply="method material analyte", set={"date": "soon"}).problems)
        == 1
    )


@pytest.mark.parametrize(
    "options", [{"set": {"labb": "A"}}, {"map": {"x": "vaule"}}, {"kind": "x"}, {"encoding": "hex"}]
)
def test_an_option_that_names_nothing_is_refused(read, options):
    with pytest.raises(InputError, match="--"):
        read(HEADER, **options)


def test_options_are_saved_and_overridden():
    profile = ReadOptions(set={"lab": "А", "unit": "%"}, sheet=("1",), separator="tab", fill_down=())
    assert ReadOptions.from_json(profile.to_json()) == profile
    merged = profile.overridden_by(ReadOptions(set={"lab": "B"}, decimal="comma"))
    assert (merged.set, merged.separator, merged.decimal) == ({"lab": "B", "unit": "%"}, "\t", "comma")


def test_a_calculator_gets_exact_numbers_in_one_unit_without_censored_results_or_blanks():
    text = "value,error,unit,kind\n1000000000000.4,1,ppm,\n<0.23,,ppm,\n0.07,0.01,%,\n0.1,,ppm,blank"
    table = read_for_calculation(Pasted(text), [VALUE, column("error")])
    assert [(row.number("value"), row.number("error")) for row in table.rows] == [
        (Decimal("1000000000000.4"), 1),
        (700, 100),
    ]
    assert table.notes == [
        "Blanks left out: 1.",
        "Censored results left out: 1.",
        "All results were converted to ppm.",
    ]


def test_a_calculator_refuses_units_that_do_not_convert():
    with pytest.raises(InputError, match="row 3"):
        read_for_calculation(Pasted("value,unit\n1,%\n2,mg/L"), [VALUE])
