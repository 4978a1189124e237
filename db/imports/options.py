"""What to do with rows that differ from the stored ones."""

from dataclasses import dataclass

from db.ledger import stated
from labledger.errors import InputError
from labledger.translations import _


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """Each field is the option of `labledger import` with the same name."""

    dry_run: bool = False
    amend: bool = False
    reason: str | None = None
    append: bool = False
    strict: bool = False

    def __post_init__(self) -> None:
        if self.amend and self.append:
            raise InputError(_("Give --amend or --append, not both."))
        if self.amend:
            stated(self.reason)
