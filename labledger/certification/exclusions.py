"""Which exclusions the standard leaves to the expert group (7.4 and section 8)."""

from labledger.certification.inputs import Exclusion, Scheme
from labledger.certification.results import Certification, Outcome, Role
from labledger.errors import InputError
from labledger.translations import N_, _

# Confirming laboratories, or pooled entries, that there must be before one may go.
FEWEST_TO_EXCLUDE_FROM = 3
# A scheme with a budget needs this many. Down to that, the experts may exclude any for a technical reason.
FEWEST_DATA_SETS = 3


def permitted_exclusions(result: Certification) -> tuple[Exclusion, ...]:
    """Each exclusion that the experts may choose now: a confirming laboratory, or a pooled entry."""
    if result.inputs.scheme.has_budget:
        each = (Exclusion(*entry.key) for entry in result.entries)
        return tuple(one for one in each if not refusal(result, one))
    if _why_none(result):
        return ()
    if result.inputs.scheme is Scheme.CONFIRMED:
        return tuple(Exclusion(without.lab) for without in result.confirmation_without)
    return tuple(Exclusion(*entry.key) for entry in result.entries)


def check_exclusion(result: Certification, exclusion: Exclusion) -> None:
    """Raise `InputError`, with the reason, unless the standard permits this exclusion now."""
    if reason := refusal(result, exclusion):
        raise InputError(_(reason, entry=exclusion.name))


def refusal(result: Certification, exclusion: Exclusion) -> str | None:
    covered = [entry for entry in result.entries if exclusion.covers(entry)]
    if not covered:
        return N_("The study has no entry of {entry}.")
    if result.inputs.scheme.has_budget:
        kept = [entry for entry in result.entries if entry.role is Role.POOLED]
        left = sum(not exclusion.covers(entry) for entry in kept)
        if left == len(kept):
            return N_("{entry} is excluded already.")
        return (
            N_("Without {entry}, fewer than three data sets are left.") if left < FEWEST_DATA_SETS else None
        )
    if reason := _why_none(result):
        return reason
    if result.inputs.scheme is Scheme.POOLED:
        return N_("Only one entry may be excluded. Name the method of {entry}.") if len(covered) > 1 else None
    if covered[0].role is not Role.CONFIRMING:
        return N_("The certifying laboratory cannot be excluded. Start again with another one.")
    return None


def _why_none(result: Certification) -> str | None:
    if result.outcome is None:
        return N_("Nothing can be excluded while the study is still collecting results.")
    if any(entry.role is Role.EXCLUDED for entry in result.entries):
        return N_("One exclusion has been made already, and the standard permits no second.")
    methods_agree = result.methods is None or not result.methods.failed
    if result.outcome in (Outcome.COMPUTED, Outcome.CONFIRMED, Outcome.CONSISTENT) and methods_agree:
        return N_("No test of agreement has failed, so there is no ground for an exclusion.")
    if result.inputs.scheme is Scheme.CONFIRMED and len(result.confirmation_without) < FEWEST_TO_EXCLUDE_FROM:
        return N_(
            "With fewer than three confirming laboratories none may be excluded (7.4). "
            "Run a further confirming round."
        )
    if len(result.entries) < FEWEST_TO_EXCLUDE_FROM:
        return N_("Neither of only two entries may be excluded (4.4.1).")
    return None
