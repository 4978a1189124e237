"""The calculation of the schemes `single`, `confirmed` and `pooled`: sections 6 to 8, formula by formula."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from labledger.certification import Certification, Confirmation, Edition, EntryResult, Pooling, Role, Scheme
from labledger.documents.blocks import Block, Figure, Formula, Heading, Note, Paragraph
from labledger.documents.particulars import sign, widening
from labledger.plots import entries_plot, weights_plot
from labledger.tables import Table, certification as tables, shown_mean, to_places
from labledger.translations import _


def entry_sections(result: Certification, unit: str | None) -> Iterator[Block]:
    yield Heading(_("The laboratories' results"))
    yield replace(tables.entries_table(result), title=_("Entries and their weights (annex B)"))
    if result.entries:
        yield Note(_("An entry is one laboratory with one method. Δ is its error at P = {p}.", p=0.95))
    yield Figure(_("The entries with their errors, against the result"), entries_plot(result, unit))
    yield Figure(_("The weight of each entry"), weights_plot(result))
    yield Heading(_("Calculation"))
    yield from _replicates(result)
    if result.statement:
        yield from _confirmation(result)
        yield from _pooling(result)
        yield widening(
            "6.7", result.error_of_measurement, result.error, result.inputs.sigma_h, result.inputs.u_lts
        )


def cross_check_section(result: Certification) -> Iterator[Block]:
    yield Heading(_("Cross-checks"))
    if result.cross_checks:
        yield tables.cross_checks_table(result)
        yield tables.retained_checks_table(result)
        yield Note(
            _(
                "The prescribed interval is only as good as the entries' errors. The last two estimates "
                "allow for an SD τ between laboratories; u is their standard uncertainty."
            )
        )
        yield tables.deviations_table(result)
        yield tables.leave_one_out_table(result)
    yield tables.two_laboratories_table(result)


def _replicates(result: Certification) -> Iterator[Block]:
    """One entry is worked through, the certifying one if it has replicates; the table has them all."""
    measured = [one for one in result.entries if one.series and one.series.error == one.error]
    entry = min(measured, key=lambda one: one.role is not Role.CERTIFYING, default=None)
    if entry and (series := entry.series) and series.error:
        yield Paragraph(_("From the replicates of {entry}:", entry=entry.name))
        mean = shown_mean(series.mean, series.error)
        yield Formula("6.2", _("Mean"), "mean", {"mean": mean, "count": series.n})
        yield Formula("6.3", _("SD"), "sd", {"sd": series.sd})
        numbers = {"t": series.student, "sd": series.sd, "count": series.n, "error": series.random_error}
        yield Formula("6.4", _("Bound of the random error"), "random_error", numbers)
        numbers = {"random": series.random_error, "theta": series.theta or 0.0, "error": series.error}
        yield Formula("6.5", _("Error of the entry"), "total_error", numbers)
    yield tables.replicates_table(result)
    if result.inputs.scheme is Scheme.SINGLE and result.statement and not measured:
        raised = any(one.error_used not in (None, one.error) for one in result.entries)
        yield Paragraph(
            _("The value is that which the laboratory reported, and the error is the θ of its method.")
            if raised
            else _("The value and its error are those that the laboratory reported.")
        )


def _confirmation(result: Certification) -> Iterator[Block]:
    if (test := result.confirmation) is None:
        return
    confirming = [one for one in result.entries if one.role is Role.CONFIRMING]
    if excluded := ", ".join(one.name for one in result.excluded):
        yield Paragraph(_("Without {entries}, by the experts' decision:", entries=excluded))
    mean = shown_mean(test.confirming_mean, min(test.confirming_error, test.certifying_error) / 10)
    yield from _weighted_mean(
        "7.1", _("Weighted mean of the confirming entries"), confirming, test.total_weight, mean
    )
    old = result.inputs.edition is Edition.OST_2005
    numbers = {
        "total": test.total_weight,
        "errors": [one.error_used for one in confirming],
        "error": test.confirming_error,
    }
    yield Formula("7.3", _("Its error"), "confirming_error_2005" if old else "confirming_error", numbers)
    yield from _test_of_confirmation(test, mean)
    yield tables.without_each_table(result)


def _test_of_confirmation(test: Confirmation, mean: object) -> Iterator[Block]:
    value = shown_mean(test.certifying_value, test.certifying_error / 10)
    numbers = {"mean": mean, "value": value, "difference": test.difference}
    yield Formula(
        "7.4", _("Its difference from the certifying laboratory's value"), "confirming_difference", numbers
    )
    numbers = {"confirming": test.confirming_error, "certifying": test.certifying_error, "limit": test.limit}
    yield Formula("7.4", _("The greatest difference allowed"), "confirming_limit", numbers)
    verdict = _("The value is confirmed") if test.confirmed else _("The value is not confirmed")
    numbers = {"figure": test.difference, "sign": sign(test.confirmed), "limit": test.limit}
    yield Formula("7.4", verdict, "comparison", numbers)
    yield Paragraph(_("The result is the certifying laboratory's own: confirming results never move it."))


def _pooling(result: Certification) -> Iterator[Block]:
    first, final = result.first_pass, result.pooling
    if first is None or final is None:
        return
    if result.inputs.sigma_h:
        label = _("Each entry's error is first widened for inhomogeneity")
        yield Formula("8.1", label, "entry_widened", {"sd": result.inputs.sigma_h})
    yield tables.methods_table(result)
    if any(one.correction for one in result.entries):
        yield Paragraph(_("The values below include the correction that the experts decided on (8.1)."))
    yield from _pass(result, first)
    if final.count < first.count:
        yield Paragraph(
            _("Again, without {entries}:", entries=", ".join(one.name for one in result.excluded))
        )
        yield from _pass(result, final)
    yield from _pooled_error(final)
    if result.error_of_corrections is not None:
        yield from _corrections(result, final)


def _corrections(result: Certification, pooling: Pooling) -> Iterator[Block]:
    rows = [(one.method, one.amount, one.error, to_places(one.share, 3)) for one in result.corrections]
    yield Table(_("Corrections (8.1)"), [_("Method"), _("Correction"), "Δ", "W/ΣW"], rows)
    numbers = {
        "pooled": pooling.error,
        "added": result.error_of_corrections,
        "error": result.error_of_measurement,
    }
    yield Formula("8.1", _("With the error that the corrections add"), "corrected_error", numbers)


def _pass(result: Certification, pooling: Pooling) -> Iterator[Block]:
    by_key = {one.key: one for one in result.entries}
    entries = [by_key[one.key] for one in pooling.weights]
    mean = shown_mean(pooling.mean, pooling.error_theoretical / 10)
    yield from _weighted_mean("8.2", _("Weighted mean"), entries, pooling.total_weight, mean)
    scatter = {"z": [to_places(one.z, 3) for one in pooling.weights], "f": pooling.f}
    yield Formula("8.4, 8.5", _("Weighted deviations, and the sum of their squares"), "scatter", scatter)
    verdict = _("The entries are consistent") if pooling.passed else _("The entries are not consistent")
    numbers = {
        "f": pooling.f,
        "sign": sign(pooling.passed),
        "df": pooling.count - 1,
        "limit": pooling.chi2_critical,
    }
    yield Formula("8.6", verdict, "consistency", numbers)


def _pooled_error(pooling: Pooling) -> Iterator[Block]:
    shared = {"f": pooling.f, "df": pooling.count - 1, "total": pooling.total_weight, "t": pooling.student}
    if not pooling.passed:
        yield Formula(
            "8.9", _("Error by Student"), "error_student", {**shared, "error": pooling.error_student}
        )
        return
    yield Formula(
        "8.7", _("Theoretical error"), "error_theoretical", {**shared, "error": pooling.error_theoretical}
    )
    yield Formula(
        "8.8", _("Experimental error"), "error_experimental", {**shared, "error": pooling.error_experimental}
    )
    yield Formula("", _("The greater of the two is taken"), "greater_error", {"error": pooling.error})


def _weighted_mean(
    clause: str, label: str, entries: Sequence[EntryResult], total: float, mean: object
) -> Iterator[Block]:
    numbers = {
        "weights": [one.weight for one in entries],
        "values": [tables.shown_value(one, one.correction) for one in entries],
        "total": total,
        "mean": mean,
    }
    yield Formula("", _("Weights"), "weights", numbers)
    yield Formula(clause, label, "weighted_mean", numbers)
