"""A stability study's answer and evidence, on its own page and in the calculator."""

from collections.abc import Iterator, Mapping

from dashboard.pages.certification.evidence import in_unit
from dashboard.widgets import Figure, Tone, caption, figures, heading, message, plot
from dashboard.widgets.worded import worded_facts, worded_table
from labledger.materials import Stability, trends_by_chance
from labledger.materials.arrhenius import listed
from labledger.plots import materials as plots
from labledger.reporting import format_characteristic
from labledger.tables import stability as tables
from labledger.translations import _, format_number

_LIFE_DIGITS = 3


def show_stability_answer(result: Stability, unit: str | None, *, months: bool = True) -> None:
    if shown := list(_figures(result, unit, months)):
        figures(*shown)


def show_stability_evidence(result: Stability, unit: str | None, *, months: bool = True) -> None:
    if result.points:
        heading(_("Results over time, with the trend line"))
        plot(plots.stability_plot(result, unit, months=months))
    worded_table(
        tables.temperatures_table(result),
        name="temperatures",
        help=_(
            "The reference units are time 0 of every temperature. A significant slope forbids shipping at "
            "its temperature, and at any further from storage."
        ),
    )
    if drawn := plots.temperatures_plot(result, unit, months=months):
        plot(drawn)
    if drawn := plots.arrhenius_plot(result):
        heading(
            _("Arrhenius line"),
            help=_(
                "The rate of loss r is minus the slope of the value's logarithm. ln r is fitted "
                "against 1 / T."
            ),
        )
        plot(drawn)
        worded_facts(tables.arrhenius_figures(result.arrhenius))
    heading(in_unit(_("Steps"), unit))
    if months:
        caption(tables.time_note(result))
    worded_facts(tables.stability_figures(result, months=months))


def show_stabilities(studies: Mapping[str, Stability], units: Mapping[str, str | None]) -> None:
    chance = trends_by_chance(studies)
    real = chance.beyond_chance or chance.found > chance.most
    message(Tone.WATCH if real else Tone.NOTE, tables.chance_note(chance))
    worded_table(tables.analytes_table(studies, units, _("Analyte")), name="stability")


def _figures(result: Stability, unit: str | None, months: bool) -> Iterator[Figure]:
    if trend := result.trend:
        yield Figure(
            _("Trend"),
            tables.trend_verdict(result),
            _(
                "The slope is significant if |b| / s(b) exceeds Student's t for n − 2 degrees of "
                "freedom at 5 %."
            ),
            tone=Tone.BAD if result.unstable else Tone.WATCH if trend.significant else Tone.GOOD,
        )
        life = result.shelf_life if months else None
        yield Figure(
            _("Uncertainty from storage, u_lts"),
            format_characteristic(result.u_lts, unit),
            _(
                "The standard error of the slope times the shelf life T. With a significant trend it is "
                "given only once that is accepted, as T √(b² / 3 + s(b)²)."
            ),
            note=_("over a shelf life of {n} months", n=life) if life else "",
        )
    if result.transit:
        forbidden = listed(result.forbidden_temperatures)
        yield Figure(
            _("Uncertainty from transport, u_sts"),
            format_characteristic(result.u_sts, unit),
            _(
                "The standard error of the slope times the longest transit: the greatest of "
                "those fit for shipping."
            ),
            note=f"{_('Do not ship at')} {forbidden}" if forbidden else "",
        )
    if trend and result.allowed_change:
        supported = result.supported_life
        yield Figure(
            _("Shelf life that the data support"),
            format_number(supported, _LIFE_DIGITS) if supported else _("not estimable"),
            _("The time at which the line's 95 % band first departs from the starting value by L."),
            note=_("in months") if months and supported else "",
        )
