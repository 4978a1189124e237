import pytest

from dashboard.places import Place
from labledger.certification import Scheme
from labledger.reporting import Measure
from tests.dashboard.forms import change

PAGE = Place.CALCULATORS
TABLE = "The table, with its header"


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize(
    ("tab", "figures"),
    [
        ("certify", ["84.782 ± 0.015"]),  # annex B
        ("plan", ["0.0163"]),  # √((2.145 · 0.02 / √15)² + 0.012²)
        ("nested", ["0.001739", "0.002305", "0.00265"]),  # ISO 5725-3, table D.5
        ("risk", ["0.0912", "1.325"]),  # Φ(−0.2 / 0.15), and 0.8 + 3.5 · 0.15
    ],
)
def test_each_calculator_opens_with_its_worked_example(local, screen, tab, figures, language):
    text = screen(local, PAGE, tab=tab, lang=language).text
    for figure in figures:
        assert (figure.replace(".", ",") if language == "ru" else figure) in text


def test_the_example_is_confirmed_as_annex_b_says(local, screen):
    page = screen(local, PAGE, tab="certify")
    change(page, {"Scheme": Scheme.CONFIRMED})
    assert "84.784 ± 0.016 % — confirmed" in page.text


def test_cells_pasted_from_a_spreadsheet_take_decimal_commas(local, screen):
    page = screen(local, PAGE, tab="certify")
    change(page, {TABLE: "lab\tvalue\terror\nA\t10,0\t0,4\nB\t10,2\t0,4\n"})
    assert "10.10 ± 0.29" in page.text  # 0.4 / √2, rounded up
    change(page, {"Allowed error": "0,2"})
    assert "A requirement is not met." in page.text


def test_replicates_need_theta_and_one_quantity(local, screen):
    page = screen(local, PAGE, tab="certify")
    change(page, {"Scheme": Scheme.SINGLE, TABLE: "analyte,value\nCu,5.0\nCu,5.2\nCu,5.4\nZn,9.0\n"})
    assert "Pick one with “Use only”" in page.text
    change(page, {"Use only": "analyte=Cu"})
    assert "give “θ where the table has none”" in page.text
    change(page, {"θ where the table has none": "0"})
    assert "5.20 ± 0.50" in page.text  # 4.303 · 0.2 / √3


def test_factors_and_data_sets_are_picked_from_the_headers(local, screen):
    rows = [
        f"{level};{shift};{value * level}"
        for level in (1, 10)
        for shift, value in zip("aabb", (1, 3, 5, 7), strict=True)
    ]
    page = screen(local, PAGE, tab="nested")
    change(page, {TABLE: "\n".join(["level;shift;value", *rows])})
    assert "Fill in “Factors, outermost first”." in page.text
    change(page, {"Factors, outermost first": ["shift"], "Analyse separately by": "level", "Data set": "10"})
    assert "shift 1 1600 1600 700" in " ".join(page.text.split())  # (1600 − 200) / 2


def test_russian_headers_get_the_standards_symbols(local, screen):
    text = screen(local, PAGE, tab="nested", lang="ru").text
    assert "Лаборатория, День: s_R" in text
    assert "День: s_I(T)" in text


def test_a_required_risk_gives_the_guard_band(local, screen):
    page = screen(local, PAGE, tab="risk")
    change(page, {"Required risk, such as 0.01": "0,025"})
    assert "Guard band, with this error 0.294" in page.text  # 1.96 · 0.15
    change(page, {"That error is": Measure.LIMITS, "Measurement error": "0,4"})
    assert "Greatest chance of accepting a bad item 0.25 " in page.text  # (0.4 − 0.2) / 0.8


@pytest.mark.parametrize(
    ("tab", "values", "expected"),
    [
        ("certify", {TABLE: ""}, "pasted text"),
        ("certify", {TABLE: "lab,value,error\nA,1.0,0.1\n"}, "at least two entries"),
        ("plan", {"Allowed error": "−1"}, "greater than zero"),
        ("risk", {"Tolerance G": ""}, "Fill in “Tolerance G”."),
        ("risk", {"Acceptance limit Gᵧ": "2"}, "cannot exceed the tolerance"),
    ],
)
def test_bad_input_is_a_message_and_leaves_no_figure(local, screen, tab, values, expected):
    page = screen(local, PAGE, tab=tab)
    change(page, values)
    assert expected in page.text
    assert "ll-figure" not in page.html
    assert "Internal error" not in page.text


def test_a_calculator_asks_the_readers_questions_in_place_of_an_error(local, screen):
    page = screen(local, Place.CALCULATORS)
    change(page, {TABLE: "Who\tvalue\terror\nA\t10,0\t0,4\nB\t10,2\t0,4\n"})
    assert "ll-bad" not in page.html
    assert "ll-cells" in page.html
    change(page, {"Which laboratory is this from?": "the column “Who”"})
    assert "10.1" in page.text


def test_the_mean_of_means_shows_its_budget(local, screen):
    page = screen(local, PAGE, tab="certify")
    change(page, {"Scheme": Scheme.MEAN_OF_MEANS, TABLE: "lab,value\nA,1\nB,2\nC,3\n"})
    assert "2.0 ± 2.5" in page.text  # 4.303 / √3
    assert "not assessed" in page.text
    change(page, {"Uncertainty from transport": "1", "Fixed coverage factor": "3"})
    assert "2.0 ± 3.5" in page.text  # 3 √(1/3 + 1)
