"""Overview, Laboratory, Precision and Control chart, without a browser."""

import html
import re
from datetime import date, timedelta
from urllib.parse import parse_qsl, urlsplit

import pytest

from dashboard.pages.alerts import address_of
from dashboard.places import Place
from db.alerts import list_alerts
from db.imports import import_files
from db.monitoring import find_series
from db.monitoring.limits import limits_history
from jobs.runner import run_jobs
from jobs.settings import Settings
from labledger.reading import Pasted

TODAY = date.today()
VIEWS = [
    (Place.OVERVIEW, {}),
    (Place.OVERVIEW, {"alerts": "resolved"}),
    *((Place.LABORATORY, {"view": view}) for view in ("time", "months", "studies", "attestations", "alerts")),
    (Place.PRECISION, {"span": "month"}),
    (Place.PRECISION, {"view": "all"}),
    (Place.CHART, {"chart": "range", "view": "alerts"}),
    (Place.CHART, {"chart": "moving-range", "view": "runs"}),
    (Place.CHART, {"chart": "ewma", "view": "limits"}),
    (Place.CHART, {"chart": "cusum", "period": "dates", "from": "1999-01-01", "to": "1999-02-01"}),
    (Place.CHART, {"chart": "lots", "period": "all", "result": 1}),
    *((Place.OPERATIONS, {"view": view}) for view in ("jobs", "audit", "accounts")),
    (Place.ACCOUNT, {}),
]


def results(warehouse, values, *, kind="control", ago=0):
    """One a day, up to `ago` days ago."""
    days = [TODAY - timedelta(ago + back) for back in reversed(range(len(values)))]
    rows = [
        f"L,M,RM,Cu,{value},g,{day},{kind},S{day.day // 2}" for value, day in zip(values, days, strict=True)
    ]
    import_files(
        warehouse, [Pasted("\n".join(["lab,method,material,analyte,value,unit,date,kind,sample", *rows]))]
    )


def follow(screen, warehouse, address):
    parts = urlsplit(html.unescape(address))
    place = next(place for place in Place if f"./{place.path}" == parts.path)
    return screen(warehouse, place, **dict(parse_qsl(parts.query)))


def test_every_view_of_the_demo_in_russian(screen, demo, caplog):
    for place, filters in VIEWS:
        assert "ll-end" in screen(demo, place, lang="ru", **filters).html
        assert [one.message for one in caplog.records if one.name == "labledger.dashboard"] == [], filters


def test_an_empty_warehouse_leads_to_the_import(screen, local):
    for place in (Place.OVERVIEW, Place.LABORATORY, Place.PRECISION, Place.CHART):
        assert '<a href="./data?tab=import&amp;lang=en">Import results</a>' in screen(local, place).html


def test_a_single_result(screen, warehouse):
    results(warehouse, [5])
    assert "This series has no figures yet." in screen(warehouse, Place.PRECISION).text
    run_jobs(warehouse, Settings())
    assert "There are too few results for a verdict." in screen(warehouse, Place.PRECISION).text
    assert "needs watching" in screen(warehouse, Place.OVERVIEW).text
    assert "need a reference value" in screen(warehouse, Place.LABORATORY).text
    assert "The last run cannot be judged." in screen(warehouse, Place.CHART).text


@pytest.mark.parametrize(
    ("values", "options", "chart_says"),
    [
        ([100] * 6, {"ago": 800}, "The last run cannot be judged."),
        (["<0.2", "<0.2"], {}, "Left out: censored 2, withdrawn 0."),
        ([1.1, 1.2, 5.3, 5.1, 9.0, 9.4], {"kind": "routine"}, "Only control results are charted."),
    ],
)
def test_awkward_series(screen, local, caplog, values, options, chart_says):
    results(local, values, **options)
    run_jobs(local, Settings())
    assert chart_says in screen(local, Place.CHART).text
    for place in (Place.OVERVIEW, Place.LABORATORY, Place.PRECISION):
        assert not re.search(r"Internal error|\bNone\b", screen(local, place).text), caplog.text


def test_a_reference_value_is_offered_only_where_one_is_missing(screen, local):
    results(local, ["<11"] * 8)
    run_jobs(local, Settings())
    assert "Add a reference value" in screen(local, Place.LABORATORY).text
    import_files(local, [Pasted("material,analyte,value,error,unit\nRM,Cu,10,0.1,g")])
    run_jobs(local, Settings())
    assert "Add a reference value" not in screen(local, Place.LABORATORY).text


def test_an_attested_method_without_a_reference_value_still_has_its_chart(screen, local):
    results(local, [9, 11, 10])
    attested = "lab,method,analyte,valid_from,unit,intermediate_sd\nL,M,Cu,2000-01-01,g,1"
    import_files(local, [Pasted(attested)])
    shown = screen(local, Place.CHART)
    assert "The means have no centre line" in shown.text
    assert "Click a point" in shown.text
    (address,) = re.findall(r'href="([^"]+)">Add a reference value', shown.html)
    assert "RM" in [box.value for box in follow(screen, local, address).app.selectbox]


def test_routine_samples_show_the_outliers_of_example_d1(screen, demo):
    # ISO 5725-3, D.1: without samples 20 and 24, s_I(TO) = 2.87e-3.
    shown = screen(demo, Place.PRECISION, lab="D.1 laboratory")
    assert "Outlying samples: 20, 24. The others drawn here give an SD of 0.0029 %." in shown.text
    # The levels of the samples are no part of the method's variance.
    assert '"sample"' not in shown.app.get("vega_lite_chart")[-1].proto.spec


def test_figures_are_never_stale_in_silence(screen, local):
    results(local, [5, 6])
    assert "have not been computed yet" in screen(local, Place.OVERVIEW).text
    run_jobs(local, Settings())
    assert "The figures are up to date" in screen(local, Place.OVERVIEW).text
    results(local, [7], ago=5)
    assert "may be behind the records" in screen(local, Place.OVERVIEW).text
    run_jobs(local, Settings(), as_of=TODAY - timedelta(1))
    assert "not today" in screen(local, Place.OVERVIEW).text


def test_the_overview_tells_the_planted_stories(screen, demo):
    shown = screen(demo, Place.OVERVIEW)
    assert re.search(r"term ended\s+Attestation\s+Simulated lab G · ICP-MS · Pb", shown.text)
    assert re.search(r"days left: 20\s+Attestation\s+Simulated lab H · Flame AAS · Zn", shown.text)
    poor = re.findall(
        r'<a class="ll-quiet-link" href="([^"]+)"[^>]*><span class="ll-badge ll-bad">', shown.html
    )
    labs = [dict(parse_qsl(urlsplit(html.unescape(address)).query))["lab"] for address in poor]
    assert sorted(labs) == [f"Simulated lab {letter}" for letter in "CEG"]
    assert "The attestation has lapsed." in follow(screen, demo, poor[labs.index("Simulated lab G")]).text


def test_each_kind_of_alert_opens_on_its_page(screen, demo):
    with demo.read() as connection:
        alerts = {alert.rule: alert for alert in list_alerts(connection, states=["open"])}
    assert len(alerts) >= 5
    for alert in alerts.values():
        for shown in (follow(screen, demo, address_of(alert)), screen(demo, Place.CHART, alert=alert.id)):
            assert f"{alert.title}: " in shown.text and alert.place in shown.text


def test_a_wrong_address_says_so(screen, demo):
    assert "no control results for Nobody" in screen(demo, Place.CHART, lab="Nobody").text
    assert "“Nobody” from the address" in screen(demo, Place.LABORATORY, lab="Nobody").text
    assert "There is no alert 999999." in screen(demo, Place.CHART, alert=999999).text
    assert (
        "Internal" not in screen(demo, Place.CHART, alert="9" * 30, result="²", period="dates", to="x").text
    )


def test_a_table_turns_its_pages(screen, demo):
    shown = screen(demo, Place.CHART, lab="Simulated lab A", view="runs", period="all")
    assert "1–20 of 219" in shown.text
    shown.press("Next")
    assert "21–40 of 219" in shown.text
    assert f"{TODAY - timedelta(5 * 20)}" in shown.text


def test_precision_figures_are_rounded_by_the_rules(screen, local):
    # s = 1 on 6 degrees of freedom; tables of χ² give the interval 0.644 to 2.202.
    results(local, [9, 11, 9, 11, 9, 11, 10])
    run_jobs(local, Settings())
    assert re.search(r"1,0 г\s+95 %: 0,64 … 2,3", screen(local, Place.PRECISION, lang="ru").text)


def test_a_report_for_a_period(screen, local):
    results(local, [9, 11, 10])
    run_jobs(local, Settings())
    shown = screen(local, Place.PRECISION)
    shown.widget("date_input", "To").set_value(TODAY - timedelta(9))
    shown.press("Make the report")
    assert "There is nothing to report" in shown.text
    shown.widget("date_input", "To").set_value(TODAY)
    shown.press("Make the report")
    assert "Download the PDF" in [button.label for button in shown.app.get("download_button")]


def test_limits_from_a_baseline(screen, local):
    results(local, [9, 11, 9, 11, 9, 11, 10, 30])
    shown = screen(local, Place.CHART, view="limits")
    shown.widget("text_input", "Reason").set_value("First week")
    shown.press("Record the limits")
    assert "Give the first and the last day of the baseline." in shown.text
    shown.widget("date_input", "First day of the baseline").set_value(TODAY - timedelta(7))
    shown.widget("date_input", "Last day of the baseline").set_value(TODAY - timedelta(1))
    shown.press("Record the limits")
    assert "Limits from fewer than 20 runs are rough." in shown.text
    assert f"Out of control since {TODAY}." in shown.text
    with local.read() as connection:
        (limits,) = limits_history(connection, find_series(connection).series_id)
    assert (limits.centre, limits.intermediate_sd) == pytest.approx((10, 1))


def test_controls_follow_the_role(screen, demo, add_accounts):
    with demo.read() as connection:
        alert = next(one for one in list_alerts(connection) if one.lab == "Simulated lab C" and one.series_id)
    add_accounts(demo, lab="Simulated lab C")
    acts = {"Acknowledge", "Resolve", "Record the limits"}
    for account, allowed in {"viewer": set(), "analyst": {"Acknowledge"}, "expert": acts}.items():
        shown = screen(demo, Place.CHART, account=account, alert=alert.id, view="limits")
        assert {button.label for button in shown.app.button} & acts == allowed


def test_an_unforeseen_error_is_a_message(screen, local, monkeypatch):
    monkeypatch.setattr("dashboard.pages.overview.page.list_studies", lambda *_, **__: {}["a secret"])
    text = screen(local, Place.OVERVIEW).text
    assert "Internal error: KeyError." in text
    assert "a secret" not in text


def test_a_russian_quarter_is_worded_on_the_page_and_coded_in_its_download(screen, local, downloads):
    results(local, [10.0, 10.2, 9.9, 10.1], ago=(TODAY - date(2025, 11, 20)).days)
    run_jobs(local, Settings())
    assert "IV кв. 2025" in " ".join(screen(local, Place.PRECISION, lang="ru").text.split())
    assert "2025-Q4," in downloads["precision.csv"]().decode()


def test_an_incident_leads_to_its_mistyped_result(screen, local):
    results(local, [*[10.1, 9.9, 10.0, 10.2, 9.8] * 5, 101, 10.0])
    run_jobs(local, Settings())
    with local.read() as connection:
        alerts = [one for one in list_alerts(connection) if one.incident]
    assert alerts
    for alert in alerts:
        shown = follow(screen, local, address_of(alert)).html
        (address,) = re.findall(r'href="([^"]+)">Result 26 looks mistyped', shown)
    assert "Result 26, written as 101" in follow(screen, local, address).text


def test_precision_opens_on_a_series_that_exceeds_it_over_the_year(screen, demo):
    assert "The attested precision is exceeded." in screen(demo, Place.PRECISION).text
