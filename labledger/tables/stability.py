"""The figures of a stability study. Without `months`, its times are in a unit of its own."""

from collections.abc import Mapping
from itertools import groupby

from labledger.materials import Arrhenius, ChanceTrends, Shipping, Stability, Trend
from labledger.materials.arrhenius import listed
from labledger.materials.stability import DAYS_IN_MONTH
from labledger.tables.table import Facts, Table, estimable, shown_mean
from labledger.translations import N_, _, format_value

SHIPPING_NAMES: Mapping[str, str] = {
    Shipping.ALLOWED: N_("may be shipped"),
    Shipping.FORBIDDEN: N_("must not be shipped"),
    Shipping.NOT_JUDGED: N_("not judged"),
}


def time_note(result: Stability) -> str:
    if result.isotherms:
        return _("Time is the exposure, in months.")
    return _("Time is in months since the first date.")


def stability_figures(result: Stability, *, months: bool = True) -> Facts:
    transit = result.transit
    asked = [
        (_("Storage temperature, °C"), result.storage_temperature),
        (_("Allowed change, L"), result.allowed_change),
        (_("Shelf life that the data support"), result.supported_life),
        (_("Longest transit, days"), round(transit * DAYS_IN_MONTH, 9))
        if months and transit
        else (_("The longest transit"), transit),
        (_("Uncertainty from transport, u_sts"), result.u_sts),
    ]
    return [
        *(_trend_figures(result.trend) if result.trend else [(_("Slope"), estimable(None))]),
        (_("Shelf life"), result.shelf_life),
        (_("Uncertainty from storage, u_lts"), result.u_lts),
        *(row for row in asked if row[1] is not None),
        (_("Results used"), result.n),
        (_("Mean"), shown_mean(result.mean, result.trend.residual_sd if result.trend else None)),
    ]


def temperatures_table(result: Stability) -> Table:
    rates = {one.temperature: one.rate for one in result.arrhenius.rates} if result.arrhenius else {}
    rows = [
        (
            None if line.temperature is None else listed([line.temperature]),
            _("units") if line.isochronous else _("means of each time"),
            *(
                (trend.df + 2, trend.slope, trend.slope_error, trend.t, trend.t_critical)
                if (trend := line.trend)
                else [None] * 5
            ),
            _(SHIPPING_NAMES[line.shipping]),
            line.u_sts,
            None if line.temperature is None else rates.get(line.temperature),
        )
        for line in result.isotherms
    ]
    headers = [_("Temperature"), _("Line through"), "n", _("Slope"), "s(b)", "t", _("Critical, 5 %")]
    headers += [_("Transport"), "u_sts", _("Rate of loss")]
    return Table(_("The line at each temperature"), headers, rows).filled()


def exposures_table(result: Stability) -> Table:
    """What each line rests on."""
    rows = [
        (line.temperature, time, "; ".join(format_value(shown_mean(one.value, None)) for one in points))
        for line in result.isotherms
        for time, points in groupby(line.points, key=lambda one: one.time)
    ]
    headers = [_("Temperature, °C"), _("Exposure, months"), _("Results")]
    return Table(_("The results by temperature and exposure"), headers, rows).filled()


def arrhenius_figures(result: Arrhenius | None) -> Facts:
    if result is None:
        return []
    rows = [
        (_("Activation energy, kJ/mol"), result.activation_energy),
        (_("Rate of loss in storage"), result.rate),
        (_("Standard error of its logarithm"), result.log_rate_error),
        (_("Time to lose L, estimated"), result.estimated_life),
        (_("Time to lose L, lower 95 % bound"), result.shelf_life),
    ]
    return [row for row in rows if row[1] is not None]


def trend_verdict(result: Stability) -> str:
    if result.trend is None:
        return _("not judged")
    if result.trend_accepted:
        return _("a trend is accepted")
    return _("a trend is found") if result.unstable else _("none is found")


def analytes_table(studies: Mapping[str, Stability], units: Mapping[str, str | None], label: str) -> Table:
    """One row for each study. `label` heads their names."""
    rows = [
        (
            name,
            units.get(name),
            trend_verdict(one),
            one.u_lts,
            one.u_sts,
            one.supported_life,
            listed(one.forbidden_temperatures),
        )
        for name, one in studies.items()
    ]
    headers = [label, _("Unit"), _("Trend in storage"), "u_lts", "u_sts"]
    headers += [_("Shelf life that the data support"), _("Do not ship at")]
    return Table(_("Stability of each analyte"), headers, rows).filled()


def chance_note(chance: ChanceTrends) -> str:
    counts = _(
        "Significant slopes: {found} of {tested}. With no real change, chance gives {expected} on average "
        "and seldom more than {most}.",
        found=chance.found,
        tested=chance.tested,
        expected=round(chance.expected, 1),
        most=chance.most,
    )
    if chance.beyond_chance:
        return f"{counts} {_('Too steep for chance: {names}.', names=', '.join(chance.beyond_chance))}"
    return f"{counts} {_('No single one is too steep for chance.')}" if chance.found else counts


def _trend_figures(trend: Trend) -> Facts:
    return [
        (_("Significant trend"), trend.significant),
        (_("Slope"), trend.slope),
        (_("Standard error of the slope"), trend.slope_error),
        (_("Their ratio, t"), trend.t),
        (_("Critical, 5 %"), trend.t_critical),
        (_("Value at time zero"), shown_mean(trend.intercept, trend.residual_sd)),
        (_("SD about the line"), trend.residual_sd),
    ]
