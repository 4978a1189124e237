"""Alerts on broken control rules. A million results hold tens of thousands, so history goes by frames."""

from datetime import date
from typing import NamedTuple

import polars as pl

from labledger.alerts.episodes import About, Episode, Horizon
from labledger.alerts.kinds import AlertRule, AlertState

LINKS = About._fields[:5]
# The columns in which an episode and its stored alert are the same.
SAME = ("series_id", "subject", "since", "until", "wording", *LINKS[1:])
CHANGE_DAYS = ("operator_day", "instrument_day", "calibration_day", "lot_day")

_TOLD = ("rules", "direction", "onset", "operator", "instrument", "calibration", "lot")


class SignalChanges(NamedTuple):
    """`history` is stored as it is. `episodes` are still to be paired with the alerts of `alert_ids`."""

    history: pl.DataFrame
    episodes: list[Episode]
    alert_ids: list[int]


def signal_changes(signals: pl.DataFrame, stored: pl.DataFrame, horizon: Horizon) -> SignalChanges:
    """History that is stored as it stands drops out on both sides, and only the rest is paired up."""
    at_rest = (pl.col("state") == AlertState.RESOLVED.value) & ~pl.col("ongoing")
    keys = [*SAME, "quiet", "twin"]
    found, stored = (
        frame.with_columns(twin=pl.int_range(pl.len()).over(*SAME, "quiet"))
        for frame in (_worded(signals, horizon), stored.with_columns(quiet=at_rest))
    )
    new = found.join(stored.filter("quiet"), keys, how="anti", maintain_order="left")
    rest = stored.join(found.filter("quiet"), keys, how="anti")

    days = rest.group_by("series_id").agg(first=pl.col("since").min(), last=pl.col("until").max())
    apart = (pl.col("until") < pl.col("first")) | (pl.col("since") > pl.col("last"))
    new = new.join(days, "series_id", how="left", maintain_order="left")
    history = pl.col("quiet") & apart.fill_null(True)
    news = new.filter(~history).select(*SAME, "ongoing", "quiet", "results")
    return SignalChanges(
        new.filter(history).select(*SAME, rule=pl.lit(AlertRule.CONTROL_RULE.value)),
        [_episode(**row) for row in news.iter_rows(named=True)],
        rest["id"].to_list(),
    )


def _worded(signals: pl.DataFrame, horizon: Horizon) -> pl.DataFrame:
    # A lot that was used up in mid-excursion has no quiet runs to end it.
    ongoing = pl.col("ongoing") & (pl.col("until") >= horizon.dormant)
    told = pl.struct(*_TOLD, *CHANGE_DAYS).struct.json_encode().str.replace_all(r',"\w+":null', "")
    return signals.sort("since", "series_id", "subject", "ordinal").with_columns(
        ongoing=ongoing,
        quiet=~ongoing & (pl.col("until") < horizon.recent),
        wording=pl.concat_str(pl.lit('[{"signals":'), told, pl.lit("}]")),
    )


def _episode(
    *,
    subject: str,
    since: date,
    until: date,
    wording: str,
    ongoing: bool,
    quiet: bool,
    results: int | None,
    **links: int,
) -> Episode:
    return Episode(
        AlertRule.CONTROL_RULE,
        About(**links),
        since,
        wording,
        until=until,
        subject=subject,
        ongoing=ongoing,
        newsworthy=not quiet,
        signalled=until,
        evidence=results,
    )
