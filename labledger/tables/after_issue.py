"""Monitoring after issue, and an extension of validity, in words."""

from collections import Counter
from datetime import date

from labledger.reporting import Statement
from labledger.studies.after_issue import Extension, Monitoring, MonitoringPoint, extension_obstacles
from labledger.studies.after_issue.points import SOURCE_NAMES, VERDICT_NAMES
from labledger.studies.after_issue.schedule import DUE_NAMES
from labledger.studies.extending import Lifetime, MonitoredValue
from labledger.tables.table import Facts, Table, shown_mean, titled
from labledger.translations import _, format_value


def standing_sentences(lifetime: Lifetime) -> list[str]:
    """The next point, and how the latest ones came out."""
    due = lifetime.next_due
    sentences = [
        _("Next monitoring point: {day}, {state}.", day=due.day, state=_(DUE_NAMES[due.state]))
        if due
        else _("No further monitoring point falls within the period of validity.")
    ]
    if not lifetime.judged:
        return [*sentences, _("No monitoring point has been judged yet.")]
    failing = lifetime.failing
    sentences.append(
        _(
            "Values whose latest point agrees: {n} of {total}.",
            n=lifetime.judged - len(failing),
            total=len(lifetime.values),
        )
    )
    if failing and lifetime.judged > 1:
        chance = _(
            "Not in agreement: {analytes}. Of so many points of a stable material, chance alone fails up to "
            "{most}.",
            analytes=", ".join(failing),
            most=lifetime.by_chance,
        )
        sentences.append(chance)
    return sentences


def values_table(lifetime: Lifetime) -> Table:
    headers = [
        _("Analyte"),
        _("Certified value"),
        _("Latest point"),
        _("Mean"),
        _("Difference"),
        _("Limit"),
        _("Verdict"),
        _("Significant trend"),
        _("Supported until"),
    ]
    return Table(None, headers, [_value_row(one) for one in lifetime.values], digits=3)


def _value_row(value: MonitoredValue) -> list[object]:
    monitoring = value.monitoring
    inputs, trend = monitoring.inputs, monitoring.trend
    point: list[object] = [None] * 5
    if monitoring.points:
        last = monitoring.points[-1]
        point = [last.day, _mean(monitoring, last), last.difference, last.limit, _verdict(last)]
    stated = Statement(inputs.value, inputs.error).text(inputs.unit)
    significant = format_value(trend.significant) if trend else _("not estimable")
    return [value.analyte, stated, *point, significant, value.supported_until]


def points_table(monitoring: Monitoring) -> Table:
    headers = [
        _("Date"),
        _("Laboratory"),
        "n",
        titled(_("Mean"), monitoring.inputs.unit),
        _("Error"),
        _("Error taken from"),
        _("Difference"),
        _("Limit"),
        _("Verdict"),
    ]
    rows = [
        [
            one.day,
            one.entry,
            one.n,
            _mean(monitoring, one),
            one.error,
            one.source and _(SOURCE_NAMES[one.source]),
            one.difference,
            one.limit,
            _verdict(one),
        ]
        for one in monitoring.points
    ]
    return Table(_("Monitoring points"), headers, rows, digits=3).filled()


def schedule_table(*monitorings: Monitoring) -> Table:
    """Of several values, each day and state stands once, with their number."""
    counts = Counter(due for one in monitorings for due in one.schedule)
    rows = [
        (due.day, _(DUE_NAMES[due.state]), due.measured, count if monitorings[1:] else None)
        for due, count in sorted(counts.items(), key=lambda one: one[0].day)
    ]
    headers = [_("Due on"), _("State"), _("Measured on"), _("Analytes")]
    return Table(_("Schedule of monitoring"), headers, rows).filled()


def prospect_sentences(monitoring: Monitoring, extend_to: date | None) -> list[str]:
    """A calculator's answer. It speaks of an extension only if it knows a last day of validity."""
    latest = monitoring.points[-1] if monitoring.points else None
    told = [_("The latest point: {verdict}.", verdict=_verdict(latest))] if latest else []
    if not (last := monitoring.inputs.valid_to or (extend_to and monitoring.inputs.start)):
        reasons = monitoring.flags if latest else extension_obstacles(monitoring)
        return [*told, *(one.message for one in reasons)]
    lifetime = Lifetime("", last, (MonitoredValue("", monitoring),))
    return [*told, lifetime.verdict, *lifetime.obstacles(extend_to)]


def trend_figures(monitoring: Monitoring, valid_to: date | None = None) -> Facts:
    """With the instability until `valid_to`, by default the present end of validity."""
    trend, inputs = monitoring.trend, monitoring.inputs
    if trend is None:
        return [(_("Slope"), _("not estimable"))]
    rows: list[tuple[str, object]] = [
        (_("Significant trend"), trend.significant),
        (_("Slope, for a month"), trend.slope),
        (_("Standard error of the slope"), trend.slope_error),
        (_("Degrees of freedom"), trend.df),
        (_("u_lts inside the stated error"), inputs.u_lts),
        (_("Largest u_lts that the stated error bears"), monitoring.allowed_u_lts),
    ]
    if day := valid_to or inputs.valid_to:
        rows.append((_("u_lts refitted, until {day}", day=day), monitoring.u_lts_until(day)))
    return rows


def extension_sentence(before: date, after: date, reason: str) -> str:
    return _(
        "Validity extended from {before} to {after} on the evidence of monitoring. The values and their "
        "errors are unchanged. Reason: {reason}",
        before=before,
        after=after,
        reason=reason,
    )


def extension_facts(extension: Extension) -> Facts:
    return [
        (_("Monitoring points judged"), extension.points),
        (_("Latest point"), format_value(extension.last_measured)),
    ]


def _mean(monitoring: Monitoring, point: MonitoringPoint) -> object:
    if point.mean is None:
        return None
    mean = shown_mean(point.mean, float(monitoring.inputs.error))
    return f"{point.censored}{format_value(mean)}" if point.censored else mean


def _verdict(point: MonitoringPoint) -> str:
    return _(VERDICT_NAMES[point.verdict])
