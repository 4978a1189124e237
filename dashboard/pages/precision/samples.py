"""Routine samples: which of them scatter more than the rest (ISO 5725-3, 8.2)."""

import polars as pl

from dashboard.pages.precision.windows import Window
from dashboard.visit import Visit
from dashboard.widgets import heading, paragraph, plot
from db.monitoring import read_history
from labledger import plots
from labledger.findings import of_precision
from labledger.precision import within_samples
from labledger.reporting import format_characteristic
from labledger.tables.precision import describe_interval
from labledger.translations import _

_MOST_SAMPLES = 100


def show_samples(visit: Visit, row: Window) -> None:
    results = _latest_repeats(visit, row)
    if results.is_empty():
        return
    screened = within_samples(
        results["value"].to_list(), results["sample"].to_list(), days=results["day"].to_list()
    )
    heading(
        _("Deviations by sample"),
        help=_(
            "Each result less its sample's mean, for up to {n} latest samples. Cochran's test at 1 % marks "
            "the outliers (ISO 5725-3, 8.2).",
            n=_MOST_SAMPLES,
        ),
    )
    if screened.outliers:
        paragraph(
            _(
                "Outlying samples: {samples}. The others drawn here give an SD of {sd}. The figures above "
                "include the outliers, unless their results are withdrawn.",
                samples=", ".join(screened.outliers),
                sd=format_characteristic(screened.sd.value, row["unit"]),
            )
        )
    for finding in screened.findings:
        if finding.code == of_precision.GROUP_OUTLIER.code:
            paragraph(finding.message)
    if screened.mean_interval:
        paragraph(describe_interval(screened.mean_interval))
    plot(plots.within_plot(screened, row["unit"]))


def _latest_repeats(visit: Visit, row: Window) -> pl.DataFrame:
    """The results of samples measured more than once, in the window and its attested range."""
    with visit.warehouse.read() as connection:
        history = read_history(connection, [row["series_id"]], row["first_day"], row["last_day"])
    level = pl.col("value").mean().over("sample")
    repeats = history.results.filter("routine", pl.col("sample").is_not_null()).filter(
        pl.len().over("sample") > 1,
        row["range_min"] is None or level >= row["range_min"],
        row["range_max"] is None or level <= row["range_max"],
    )
    latest = repeats.sort("day", "id")["sample"].unique(maintain_order=True).tail(_MOST_SAMPLES)
    return repeats.filter(pl.col("sample").is_in(latest.implode())).sort("day", "id")
