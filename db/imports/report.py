"""What an import did, or would do."""

from dataclasses import dataclass
from itertools import groupby

from db.names import NAME_LABELS, NewName
from labledger.translations import N_, _

KIND_NAMES = {
    "laboratories": N_("laboratories"),
    "methods": N_("methods"),
    "materials": N_("materials"),
    "standards": N_("measurement standards"),
    "norms": N_("norms"),
    "attestations": N_("attestations"),
    "references": N_("reference values"),
    "proficiency": N_("proficiency tests"),
    "studies": N_("studies"),
    "results": N_("results"),
}

_NAMES_LISTED = 20


@dataclass(frozen=True)
class FileReport:
    """`import_id` is None where nothing was stored. Every row is added, unchanged or amended."""

    name: str
    kind: str
    import_id: int | None
    added: int
    unchanged: int
    amended: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    # The profile in which this file's answers were newly kept.
    profile: str | None = None


@dataclass(frozen=True)
class ImportReport:
    added: int
    unchanged: int
    amended: int
    dry_run: bool
    files: tuple[FileReport, ...]
    new_names: tuple[NewName, ...]

    @property
    def result_imports(self) -> list[int]:
        """The numbers of the imports that stored results."""
        return [file.import_id for file in self.files if file.kind == "results" and file.import_id]

    def messages(self) -> list[str]:
        """Everything that the person who imported should read."""
        notes = [f"{file.name}: {note}" for file in self.files for note in file.notes]
        return [*notes, *self.name_messages(), *(warning for file in self.files for warning in file.warnings)]

    def name_messages(self) -> list[str]:
        lines = []
        for kind, new in groupby(sorted(self.new_names, key=lambda new: new.kind), lambda new: new.kind):
            names = [name.name for name in new]
            listed = ", ".join(names[:_NAMES_LISTED]) + (", …" if len(names) > _NAMES_LISTED else "")
            lines.append(
                _("{kind}, new names ({n}): {names}", kind=_(NAME_LABELS[kind]), n=len(names), names=listed)
            )
        lines += [
            _(
                "“{name}” is new, and close to “{near}”. If they are one, `labledger name merge` joins them.",
                name=new.name,
                near=new.near,
            )
            for new in self.new_names
            if new.near
        ]
        return lines
