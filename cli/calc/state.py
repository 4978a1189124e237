"""`labledger calc state`: a result in one of the forms of MI 1317."""

from dataclasses import asdict
from decimal import Decimal
from typing import Any

import click

from cli.calc.bounds import probability_option
from cli.calc.rounding import NEGATIVE_ARGUMENTS, digits_option, rounding_option, unit_option
from cli.command import Command
from cli.numbers import DECIMAL, FLOAT
from cli.output import answer, say, warn
from labledger import reporting
from labledger.errors import InputError
from labledger.reporting import (
    BoundedParts,
    Bounds,
    Characteristic,
    CharacteristicKind,
    Observations,
    Parts,
    Sd,
)
from labledger.translations import N_, _

_FORMS = ("error", "bounds", "sd", "parts", "attestation")
_NEED_FIGURES = (
    "relative",
    "slope",
    "range",
    "conditions",
    "interval",
    "norm",
    "relative_norm",
    "probability",
    "theta",
    "df",
)
_PAIR = (FLOAT, FLOAT)


@click.command(cls=Command, context_settings=NEGATIVE_ARGUMENTS)
@click.argument("value", type=DECIMAL)
@click.option("--error", type=FLOAT, help=N_("Symmetric bounds of the error, ±Δ."))
@click.option("--bounds", type=_PAIR, metavar="LOWER UPPER", help=N_("Bounds of result less true value."))
@click.option("--sd", type=FLOAT, help=N_("The SD of the measurement error."))
@click.option("--parts", type=_PAIR, metavar="RANDOM SYSTEMATIC", help=N_("The SDs of the error's parts."))
@click.option(
    "--theta", type=FLOAT, help=N_("Bounds ±θ of the systematic part; --sd is then the random part.")
)
@click.option(
    "--df",
    type=click.IntRange(1),
    help=N_("Degrees of freedom of an estimated SD, for its confidence bounds."),
)
@click.option("--attestation", metavar="DOCUMENT", help=N_("Refer to the attestation in place of figures."))
@probability_option
@click.option("--interval", is_flag=True, help=N_("State the interval that holds the true value."))
@click.option(
    "--kind",
    type=click.Choice([kind.value for kind in CharacteristicKind]),
    default="estimate",
    help=N_("The kind of error characteristic. Default: estimate."),
)
@click.option("--relative", is_flag=True, help=N_("The error is given in % of the value."))
@click.option("--slope", type=FLOAT, help=N_("The error grows by this much for each unit of the value."))
@click.option("--range", type=_PAIR, metavar="MIN MAX", help=N_("The range in which the error holds."))
@click.option("--conditions", help=N_("The conditions in which the error holds."))
@click.option("--norm", type=FLOAT, help=N_("The norm: an SD for an SD, ±Δ at the same P for bounds."))
@click.option("--relative-norm", type=FLOAT, help=N_("The same norm, in % of the value."))
@click.option("--observations", type=click.IntRange(1), help=N_("For a mean: the number of observations."))
@click.option("--period", help=N_("For a mean: the period over which they were made."))
@unit_option
@rounding_option
@digits_option
def state(value: Decimal, unit: str | None, **given: Any) -> None:
    _require_one_form(given)
    observations = _observations(given["observations"], given["period"])
    if given["attestation"] is not None:
        stated = reporting.state_by_attestation(value, given["attestation"], observations=observations)
    else:
        characteristic = _characteristic(given)
        stated = reporting.state_result(
            value,
            characteristic,
            interval=given["interval"],
            norm=_norm(characteristic, given["norm"], given["relative_norm"]),
            observations=observations,
            rounding=given["rounding"],
            digits=given["digits"],
            df=given["df"],
        )
    if given["interval"] and stated.form is reporting.Form.BOUNDS:
        warn(_("Only an estimate of the error is stated as an interval (MI 1317, 4.3)."))
    text = reporting.format_stated(stated, unit)
    digits = {"value": f"{stated.value:f}", "figures": [f"{figure:f}" for figure in stated.figures]}
    bounds = {"sd_bounds": stated.sd_bounds and [f"{end:f}" for end in stated.sd_bounds]}
    answer(asdict(stated) | digits | bounds | {"unit": unit, "text": text}, lambda: say(text))


def _require_one_form(given: dict[str, Any]) -> None:
    named = [name for name, figure in given.items() if figure is not None and figure is not False]
    forms = [form for form in _FORMS if form in named]
    if len(forms) != 1:
        raise InputError(_("Give exactly one of: {options}.", options=", ".join(f"--{f}" for f in _FORMS)))
    unusable = {
        "attestation": _NEED_FIGURES,
        "sd": () if "theta" in named else ("probability",),
        "parts": ("probability", "theta"),
    }
    for name in unusable.get(forms[0], ("theta",)):
        if name in named:
            options = f"--{forms[0]}, --{name.replace('_', '-')}"
            raise InputError(_("Give at most one of: {options}.", options=options))


def _observations(count: int | None, period: str | None) -> Observations | None:
    if count is not None and period:
        return Observations(count, period)
    if count is not None or period:
        raise InputError(_("A mean is stated with both --observations and --period."))
    return None


def _characteristic(given: dict[str, Any]) -> Characteristic:
    probability = 0.95 if given["probability"] is None else given["probability"]
    figures: Sd | Parts | BoundedParts | Bounds
    if given["error"] is not None:
        figures = Bounds.symmetric(given["error"], probability)
    elif given["bounds"]:
        figures = Bounds(given["bounds"][0], given["bounds"][1], probability)
    elif given["theta"] is not None:
        figures = BoundedParts(given["sd"], given["theta"], probability)
    else:
        figures = Parts(*given["parts"]) if given["parts"] else Sd(given["sd"])
    lowest, highest = given["range"] or (None, None)
    kind = CharacteristicKind(given["kind"])
    return Characteristic(
        kind, figures, given["relative"], given["slope"] or 0.0, lowest, highest, given["conditions"]
    )


def _norm(own: Characteristic, absolute: float | None, relative: float | None) -> Characteristic | None:
    if absolute is not None and relative is not None:
        raise InputError(_("Give at most one of: {options}.", options="--norm, --relative-norm"))
    size = relative if absolute is None else absolute
    if size is None:
        return None
    figures = Bounds.symmetric(size, own.figures.probability) if isinstance(own.figures, Bounds) else Sd(size)
    return Characteristic(CharacteristicKind.NORM, figures, relative=relative is not None)
