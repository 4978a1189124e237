"""Numbers, censored results and the decimal mark."""

from decimal import Decimal

import pytest
from hypothesis import given, strategies as st

from labledger.errors import InputError
from labledger.reading import Pasted, ReadOptions, column, read_file
from labledger.reading.values.numbers import Quantity, parse_quantity

VALUE = [column("value", required=True), column("error"), column("unit")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5,470", Quantity("5.470")),
        ("−0,02", Quantity("-0.02")),
        ("+.5", Quantity("0.5")),
        ("1 234,5", Quantity("1234.5")),
        ("1\u202f234\xa0567", Quantity("1234567")),
        ("1'234.5", Quantity("1234.5")),
        ("1,234.5", Quantity("1234.5")),
        ("1.234.567,8", Quantity("1234567.8")),
        ("0,000 123", Quantity("0.000123")),
        ("1,2Е-3", Quantity("1.2e-3")),
        ("1.2×10⁻³", Quantity("1.2e-3")),
        ("1,2·10^5", Quantity("1.2e5")),
        ("１２．５", Quantity("12.5")),
        ("<0,05", Quantity("0.05", "<")),
        ("менее 0,05", Quantity("0.05", "<")),
        ("≥ 100", Quantity("100", ">")),
        ("n.d.", Quantity(None, "nd")),
        ("н/о", Quantity(None, "nd")),
        ("не обнаружено", Quantity(None, "nd")),
        ("<LOD", Quantity(None, "nd")),
        ("84,784 ± 0,016", Quantity("84.784", error="0.016")),
        ("(84.784 +/- 0.016) %", Quantity("84.784", error="0.016", unit="%")),
        ("5 мг/дм³", Quantity("5", unit="мг/дм^3")),
        ("—", Quantity(None)),
    ],
)
def test_a_cell_is_read_with_all_its_digits(text, expected):
    assert parse_quantity(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        *("abc", "1.2.3", "01.02.2024", "5 6", "12 34", "1,23,4", "5²", "1-2", "(0.02)", "84.784(16)", "inf"),
        *("1e999", "5 apples", "5 ± 0", "5 ± -1", "<5 ± 1", "1.20 ± 0.05e-3", "1_000", "0x10", "9" * 500),
    ],
)
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(InputError):
        parse_quantity(text)


numbers = st.builds(
    lambda digits, places: Decimal(digits).scaleb(-places), st.integers(-(10**22), 10**22), st.integers(0, 12)
).filter(lambda number: not str(number).startswith("-999"))  # the reader asks about such a placeholder
styles = st.sampled_from(
    [(".", ""), (",", ""), (".", ","), (",", "."), (",", " "), (",", "\xa0"), (".", "'")]
)


def written(number, mark, group, minus="-"):
    return f"{number:,f}".translate(str.maketrans({".": mark, ",": group, "-": minus}))


@given(st.lists(numbers, min_size=1, max_size=8), styles, st.sampled_from("-−"))
def test_any_numbers_in_any_style_come_back_digit_for_digit(values, style, minus):
    text = "\n".join(["run;value", *(f"1;{written(value, *style, minus)}" for value in values)])
    options = ReadOptions(decimal="point" if style[0] == "." else "comma")
    rows = read_file(Pasted(text), VALUE, options=options).rows()
    assert [row.number("value").as_tuple() for row in rows] == [value.as_tuple() for value in values]
    assert [row.cells["value"] for row in rows] == [float(value) for value in values]


@given(
    st.lists(numbers, min_size=1, max_size=8), st.sampled_from([(".", ""), (",", ""), (".", ","), (",", " ")])
)
def test_without_an_option_numbers_are_read_rightly_or_the_option_is_named(values, style):
    text = "\n".join(["run\tvalue", *(f"1\t{written(value, *style)}" for value in values)])
    try:
        assert [row.number("value") for row in read_file(Pasted(text), VALUE).rows()] == values
    except InputError as error:
        assert "--decimal" in str(error)


@given(st.text("0123456789.,-+eE <±%'×^⁻²", max_size=12) | st.text(max_size=12))
def test_any_text_gives_a_finite_number_or_a_refusal(text):
    try:
        exact = parse_quantity(text).exact
    except InputError:
        return
    assert exact is None or Decimal(exact).is_finite()


def test_a_censored_result_keeps_its_limit_and_its_text(cells):
    assert cells("value\n0.31\n<0.23\nn.d.\n", "value value_censored value_written", VALUE) == [
        (0.31, None, "0.31"),
        (0.23, "<", "<0.23"),
        (None, "nd", "n.d."),
    ]


def test_quoted_decimal_commas_are_settled_by_their_neighbours(cells):
    assert cells('analyte,value\nCu,"96,803"\nZn,"0,198"\n', "value", VALUE) == [96.803, 0.198]
    assert cells("analyte;value\nPb;<0,002\n", "value value_censored", VALUE) == [(0.002, "<")]


@pytest.mark.parametrize(
    "text", ['run,value\n1,"96,803"', 'run,value\n1,"1,250"\n2,0.5', "run;value\n1;1.002\n2;998"]
)
def test_a_mark_that_may_group_thousands_needs_the_option(refusal, text):
    (problem,) = refusal(text, VALUE).problems
    assert (problem.row, problem.column) == (2, "value")
    assert "--decimal" in problem.cause


@pytest.mark.parametrize(("decimal", "value"), [("point", 96803), ("comma", 96.803), ("either", 96.803)])
def test_the_option_settles_the_mark(cells, decimal, value):
    assert cells('run,value\n1,"96,803"', "value", VALUE, decimal=decimal) == [value]


def test_a_number_against_the_stated_mark_is_refused(refusal):
    assert refusal("run;value\n1;0,5", VALUE, decimal="point").problems[0].row == 2


def test_grouping_shown_elsewhere_in_the_file_settles_the_mark(cells):
    assert cells('run,value\n1,"1,250"\n2,"1,300.5"', "value", VALUE) == [1250, 1300.5]
    assert cells("run;value\n1;1.250\n2;1.300,5", "value", VALUE) == [1250, 1300.5]


def test_an_error_in_the_cell_fills_the_error_and_must_agree_with_its_column(cells, refusal):
    assert cells("run;value\n1;84,784 ± 0,016", "value_exact error_exact", VALUE) == [("84.784", "0.016")]
    assert refusal("value;error\n5 ± 0,1;0,2", VALUE).problems[0].column == "error"


@pytest.mark.parametrize(
    "text", ["value,unit\n5 %,mg/kg", "Value (mg/kg),Error (%)\n50,2", "value,unit\n5 ± 2%,g/t"]
)
def test_a_number_in_another_unit_than_its_row_is_refused(refusal, text):
    assert "%" in refusal(text, VALUE).problems[0].cause


def test_an_unquoted_decimal_comma_is_never_read_as_a_whole_number(refusal):
    assert refusal("run,value\n1,5.4\n2,5,47\n", VALUE).problems[0].row == 3
    assert refusal("run,value,unit\n1,5,47,\n", VALUE).problems[0].row == 2
