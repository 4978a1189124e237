"""Building HTML and Markdown in which a user's text stays text."""

import re
from collections.abc import Iterable
from html import escape, unescape

from labledger.translations import format_value

_VOID = frozenset({"br", "input"})
# A screen reader is given a label with its backslashes, so "," and "?", which mean nothing, get none.
_PUNCTUATION = re.compile(r"(?![,?])[!-/:-@\[-`{-~]")
# Streamlit finds emoji codes, arrows, dashes and bare addresses after it has read the backslashes.
_STILL_READ = re.compile(r"(:(?=\S)|@|www(?=\.)|[-<>~](?=[-=>]))", re.IGNORECASE)
_WORD_JOINER = "\u2060"
_SUBSCRIPT = re.compile(r"(?<![^\W\d²])([A-Za-zΔσθνχ][′*]?)_([A-Za-zа-я0-9βγ]{1,4})(?![A-Za-zа-я0-9_])")
# Narrower, because a name such as B_12 may stand in the same sentence.
_SUBSCRIPT_IN_A_SENTENCE = re.compile(
    r"(?<![\w-])(s(?=_[rIR]|_bb)|[σΔ]|u(?=_[ls]ts|_bb|_char))_([A-Za-z]|bb|[ls]ts|char)(?![\w-])"
)


class Html(str):
    """Finished markup. Any other value is escaped on its way into a page."""

    @property
    def text(self) -> str:
        """The words alone, without a status's symbol."""
        spaced = self.replace("<small", " <small").replace("<sub>", "_")
        return unescape(re.sub(r"<i .*?</i>|<[^>]*>", "", spaced))


def html(value: object) -> Html:
    """Numbers and dates follow the language, and None is a dash."""
    return value if isinstance(value, Html) else Html(escape(format_value(value)))


def tag(element: str, /, *children: object, css: str | None = None, **attributes: object) -> Html:
    """`css` is the class. An underscore in an attribute's name is a hyphen; None leaves it out."""
    written = "".join(
        f' {name.replace("_", "-")}="{escape(str(value))}"'
        for name, value in {"class": css, **attributes}.items()
        if value is not None
    )
    closing = "" if element in _VOID else f"</{element}>"
    return Html(f"<{element}{written}>{joined(children, '')}{closing}")


def joined(parts: Iterable[object], separator: str = " ") -> Html:
    return Html(html(separator).join(html(part) for part in parts))


def link(label: object, address: str) -> Html:
    """`address` comes from `Place.address`."""
    return tag("a", label, href=address)


def with_detail(main: object, detail: object) -> Html:
    """A second, quieter line under the first."""
    return joined([main, tag("small", detail)], "") if detail else html(main)


def unbroken(value: object) -> Html:
    """A figure that must stay on one line with its error and unit."""
    return tag("span", value, css="ll-unbroken")


def symbols(text: str) -> Html:
    """The product's own wording, with s_I and σ_r set as subscripts."""
    return text if isinstance(text, Html) else Html(_SUBSCRIPT.sub(r"\1<sub>\2</sub>", escape(text)))


def sentence(text: str) -> Html:
    """A finding or an alert, in which the product's symbols stand beside users' names."""
    return Html(_SUBSCRIPT_IN_A_SENTENCE.sub(r"\1<sub>\2</sub>", escape(text)))


def hint(text: str) -> Html:
    """A question mark that shows `text` under the pointer, or when it is tapped or focused."""
    return (
        tag("span", tag("span", symbols(text), role="tooltip"), css="ll-hint", tabindex=0) if text else Html()
    )


def plain(text: str) -> str:
    """For wherever Streamlit reads Markdown: a widget's label or help, a tab, a radio button's option."""
    parted = _STILL_READ.sub(rf"\1{_WORD_JOINER}", " ".join(text.split()))
    return _PUNCTUATION.sub(r"\\\g<0>", parted)
