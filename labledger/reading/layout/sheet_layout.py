"""How one sheet holds the columns that are wanted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from labledger.reading.columns import Column
from labledger.reading.formats.grid import Grid, cell
from labledger.reading.kinds import TIME
from labledger.reading.layout.asking import Asker
from labledger.reading.layout.column_matching import ColumnMatcher
from labledger.reading.layout.directions import Direction
from labledger.reading.layout.headings import Header, Heading
from labledger.reading.layout.qualifiers import QUALIFIER, Qualifier, qualifiers
from labledger.reading.layout.wide import Part
from labledger.reading.options import RowSet


@dataclass(frozen=True)
class Layout:
    """`fields` are the plain columns, `parts` the columns of results, `stated` what the title block says.

    `companions` are the columns that complete a field. `skipped` and `kept` are the rows that options name.
    """

    grid: Grid
    header: Header
    matcher: ColumnMatcher
    fields: Mapping[str, Heading]
    parts: Sequence[Part]
    stated: Mapping[str, str]
    given: Mapping[str, str]
    asker: Asker
    skipped: RowSet
    kept: RowSet
    companions: Mapping[str, Heading] = field(default_factory=dict)
    directions: Sequence[Direction] = ()

    @property
    def holds_results(self) -> bool:
        """As opposed to another kind of record, or a calculator's table."""
        return self.matcher.columns.get(TIME.name) is TIME

    @property
    def has_analytes_across(self) -> bool:
        return any("analyte" in part.labels for part in self.parts)

    @cached_property
    def names(self) -> dict[int, str]:
        """For the place of each column, its name in a frame whose fields have their own names."""
        names = {heading.index: cell(heading.index) for heading in self.header.headings}
        return names | {heading.index: name for name, heading in self.fields.items()}

    @property
    def value(self) -> Column | None:
        return self.matcher.value

    @property
    def present(self) -> set[str]:
        names = {
            *self.fields,
            *self.stated,
            *self.given,
            *(name for part in self.parts for name in part.labels),
            *(name for direction in self.directions for name in direction.labels),
        }
        names |= {self.value.name} if self.value and self.parts else set()
        names |= {"error"} if any(part.error for part in self.parts) else set()
        return names & set(self.matcher.columns)

    @property
    def missing(self) -> list[str]:
        present = self.present
        names = [name for name, column in self.matcher.columns.items() if column.required]
        return [name for name in names if name not in present]

    @cached_property
    def used(self) -> list[tuple[Heading, str]]:
        """Each heading that is read, with its column."""
        used = [(heading, name) for name, heading in self.fields.items()]
        used += [(part.heading, self.value.name) for part in self.parts if self.value]
        used += [(part.error, "error") for part in self.parts if part.error]
        return sorted(used, key=lambda pair: pair[0].index)

    @property
    def cells(self) -> dict[str, Column]:
        """The columns that are read, by their names in a raw frame."""
        return {cell(heading.index): self.matcher.columns[name] for heading, name in self.used}

    @cached_property
    def unread(self) -> list[Heading]:
        taken = {heading.index for heading, _name in self.used}
        taken |= {heading.index for heading in self.companions.values()}
        return [item for item in self.header.headings if item.index not in taken]

    @property
    def spare(self) -> list[Heading]:
        """The columns that may qualify the results, since they mean nothing else."""
        return [item for item in self.unread if item.told is None or item.told.startswith(QUALIFIER)]

    @cached_property
    def qualifiers(self) -> list[Qualifier]:
        return (
            qualifiers([part.heading for part in self.parts], self.spare, self.unread) if self.parts else []
        )

    @property
    def unused(self) -> list[Heading]:
        taken = {heading.index for heading, _name in self.used}
        taken |= {heading.index for qualifier in self.qualifiers for heading in qualifier.headings}
        taken |= {item.index for item in self.companions.values()}
        taken |= {direction.heading.index for direction in self.directions}
        return [
            item
            for item in self.header.headings
            if item.index not in taken and (item.title or any(item.cells))
        ]
