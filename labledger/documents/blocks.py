"""What a document is made of. Every text is final, and is printed as it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING

from labledger.tables import Facts, Table

if TYPE_CHECKING:
    from labledger.plots import Plot


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Chapter:
    """Begins a new page."""

    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Note:
    """Small print that explains what stands above it."""

    text: str


@dataclass(frozen=True)
class Notice:
    """What a reader must not miss."""

    text: str


@dataclass(frozen=True)
class Answer:
    """The document's main figure, in a frame."""

    label: str
    figure: str
    remark: str


@dataclass(frozen=True)
class Particulars:
    """A name and a value on each line. A line whose value is None is left out."""

    rows: Facts


@dataclass(frozen=True)
class Formula:
    """`name` is a key of formulas.typ, and `numbers` go into its places."""

    clause: str
    label: str
    name: str
    numbers: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
class Figure:
    caption: str
    plot: "Plot | None"


@dataclass(frozen=True)
class Signatures:
    """A position and a name for each line. An empty name is filled in by hand."""

    people: Sequence[tuple[str, str]]


Block = (
    Chapter
    | Heading
    | Paragraph
    | Note
    | Notice
    | Answer
    | Particulars
    | Table
    | Formula
    | Figure
    | Signatures
)


@dataclass(frozen=True, kw_only=True)
class Document:
    """`reference` runs along the top of every page, and `stamp` across it. `formal` is centred."""

    title: str
    subject: str
    reference: str
    day: date
    software: str
    blocks: Sequence[Block]
    issuer: str | None = None
    stamp: str | None = None
    formal: bool = False
    logo: bytes | None = None
