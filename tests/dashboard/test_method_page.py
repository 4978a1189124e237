"""A method's page: every analyte, and laboratories, operators and instruments side by side."""

import re
from html import unescape
from urllib.parse import parse_qsl

from dashboard.places import Place
from db.imports import import_files
from jobs.runner import run_jobs
from jobs.settings import Settings
from labledger.reading import Pasted
from tests.jobs.controls import SPIKE, add_controls, ago, attest, quiet

VIEWS = ("runs", "precision", "bias", "labs", "operator", "instrument")


def test_a_run_is_shown_in_sigmas_with_its_change_and_leads_to_its_chart(screen, warehouse):
    attest(warehouse)
    add_controls(warehouse, [*quiet(39), SPIKE], instrument=["ICP-1"] * 30 + ["<b>ICP-2"] * 10)
    add_controls(warehouse, quiet(40), lab="Lab B")
    run_jobs(warehouse, Settings())
    shown = screen(warehouse, Place.METHOD, lab="Lab A")
    assert f"◆\u00a0{ago(9)}: instrument <b>ICP-2" in shown.text
    assert "<b>ICP-2" not in shown.html
    assert f"until={ago(24)}" in shown.html
    (address,) = re.findall(r'href="./chart\?([^"]+)"[^>]*><i[^>]*>▲</i>\+3.3<', shown.html)
    chart = screen(warehouse, Place.CHART, **dict(parse_qsl(unescape(address))))
    assert f"Results of the run on {ago(0)}" in chart.text

    def rows(**filters):
        html = screen(warehouse, Place.METHOD, lab="Lab A", **filters).html
        return html.split('<th scope="row">')[1:]

    attested, unattested = rows(view="labs")
    assert "Lab A" in attested and "no excess shown" in attested
    precision_of_b = unattested.split("<td>")[1]
    assert "not judged" in precision_of_b and "no excess shown" not in precision_of_b
    assert [row.partition("<")[0] for row in rows(view="instrument")] == ["&lt;b&gt;ICP-2", "ICP-1"]


def test_every_view_bears_censored_routine_and_missing_results(screen, local, caplog):
    rows = [f"L,M,RM,Cu,{ago(day)},<0.2,control" for day in (1, 2)] + [f"L,N,Soil,Cu,{ago(900)},0,routine"]
    import_files(local, [Pasted("\n".join(["lab,method,material,analyte,date,value,kind", *rows]))])
    run_jobs(local, Settings())
    for filters in ({"method": "M"}, {"method": "N", "lang": "ru"}, {"method": "M", "until": "1900-01-01"}):
        for view in VIEWS:
            text = screen(local, Place.METHOD, view=view, **filters).text
            assert not re.search(r"\bNone\b|\bnan\b", text)
            assert not [one for one in caplog.records if one.name == "labledger.dashboard"], (view, filters)
