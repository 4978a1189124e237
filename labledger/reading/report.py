"""What the reader did with a file."""

from dataclasses import dataclass, field


@dataclass
class Report:
    """`mapping` takes the file's headers to columns; `supplied` came from options or a title block.

    `warnings` are the notes that call for a look at the file. `unmatched` are a profile's options that name
    what this file does not have, each with that name.
    """

    format: str
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    rows: int = 0
    mapping: dict[str, str] = field(default_factory=dict)
    supplied: dict[str, str] = field(default_factory=dict)
    present: set[str] = field(default_factory=set)
    unused: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unmatched: list[tuple[str, str]] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)
