"""The plots of a scheme with a budget."""

from labledger import plots
from labledger.certification import Entry, Exclusion, certify
from tests.labledger.plots.drawn import marked, texts

ENTRIES = [Entry(f"L{value}", value=value) for value in (1, 2, 3, 9)]
RESULT = certify(ENTRIES, "mean-of-means", sigma_h=1, excluded=[Exclusion("L9")])


def test_the_budget_shows_each_share_and_what_is_not_assessed():
    assert {"25.0 %", "75.0 %", "not assessed", "Transport, u_sts"} <= texts(
        plots.uncertainty_budget_plot(RESULT)
    )


def test_an_excluded_entry_has_a_degree_of_equivalence():
    plot = plots.equivalence_plot(RESULT)
    assert "excluded by the experts" in texts(plot)
    assert [row["x"] for row in marked(plot, "circle")] == [-1, 0, 1]
