"""A document as PDF. Typst gets it as JSON values, never as source, and uses only its own fonts."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import UTC, date, datetime, time
from pathlib import Path

from labledger.documents.blocks import Block, Document, Figure, Formula, Heading, Particulars
from labledger.errors import LabledgerError
from labledger.tables import Table
from labledger.tables.table import cell_text
from labledger.translations import _, current_language, format_number

_TEMPLATES = Path(__file__).with_name("typst")
_FORMULA_DIGITS = 5
# Control characters, and those that reverse the text after them.
UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def typeset(document: Document) -> bytes:
    content = {
        **vars(document),
        "day": None,
        "logo": list(document.logo) if document.logo else None,
        "blocks": list(_encoded(document.blocks)),
        "language": current_language(),
        "words": _words(document),
    }
    return compiled("document.typ", content, document.day)


def compiled(template: str, content: Mapping[str, object], day: date) -> bytes:
    import typst

    try:
        pdf = typst.compile(
            str(_TEMPLATES / template),
            ignore_system_fonts=True,
            sys_inputs={"document": json.dumps(_printable(content))},
            timestamp=datetime.combine(day, time(), UTC),
            pdf_tags=False,
        )
    except typst.TypstError as error:
        raise LabledgerError(_("The document could not be set: {cause}", cause=error.message)) from error
    assert isinstance(pdf, bytes)
    return pdf


def _words(document: Document) -> dict[str, object]:
    return {
        "page": _("Page {page} of {pages}", page="{page}", pages="{pages}"),
        "software": _("Made with labledger {version}", version=document.software),
        "table": _("Table"),
        "figure": _("Fig."),
        "signature": _("signature"),
        "name": _("full name"),
        "date": _("date of signing"),
        "in_formulas": {
            "k": format_number(1.96),
            "p": format_number(0.95),
            "conf": _("conf"),
            "cert": _("cert"),
        },
    }


def _encoded(blocks: Sequence[Block]) -> Iterator[dict[str, object]]:
    """Empty tables and plots are left out, and so is a heading with nothing under it."""
    kept = [block for block in blocks if (block.plot is not None if isinstance(block, Figure) else block)]
    for block, following in zip(kept, [*kept[1:], None], strict=True):
        if not (isinstance(block, Heading) and isinstance(following, Heading | None)):
            yield {"kind": type(block).__name__, **_fields(block)}


def _fields(block: Block) -> dict[str, object]:
    match block:
        case Table():
            return {**vars(block), "rows": block.texts(), "numeric": block.numeric}
        case Particulars():
            return {"rows": [(name, _number(value)) for name, value in block.rows if value is not None]}
        case Formula():
            return {**vars(block), "numbers": {name: _number(one) for name, one in block.numbers.items()}}
        case Figure(caption, plot) if plot is not None:
            from labledger.plots import plot_svg

            return {"caption": caption, "svg": plot_svg(plot)}
    return asdict(block)


def _number(value: object) -> object:
    return [_number(part) for part in value] if isinstance(value, list) else cell_text(value, _FORMULA_DIGITS)


def _printable(value: object) -> object:
    if isinstance(value, dict):
        return {name: _printable(part) for name, part in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(part) for part in value]
    return UNPRINTABLE.sub("\ufffd", value) if isinstance(value, str) else value
