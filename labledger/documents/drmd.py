"""A material's certificate as DRMD 1.0.0, BAM's digital reference material document, in all its languages."""

import re
from collections.abc import Callable, Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from labledger.documents.certificate import ending_notice
from labledger.documents.typesetting import UNPRINTABLE
from labledger.studies.coverage import Coverage
from labledger.studies.material_certificate import (
    Line,
    MaterialCertificate,
    ValueKind,
)
from labledger.studies.material_texts import Wording
from labledger.translations import LANGUAGES, _, use_language
from labledger.units import is_known, unit_key

# BAM calls the first of these temporary.
_NAMESPACES = {"drmd": "urn:drmd:schema", "dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
# In the schema's order. It requires those marked, so a draft that lacks one gets a dash.
_STATEMENTS = (
    ("intendedUse", "intended_use", True),
    ("commutability", "commutability", False),
    ("storageInformation", "storage", True),
    ("instructionsForHandlingAndUse", "handling", True),
    ("metrologicalTraceability", "traceability", False),
    ("healthAndSafetyInformation", "safety", False),
)
_PREFIXES = {"": "", "p": "pico", "n": "nano", "μ": "micro", "m": "milli", "c": "centi", "d": "deci"}
_PREFIXES |= {"k": "kilo", "M": "mega", "G": "giga"}
_BASES = {"g": "gram", "t": "tonne", "L": "litre", "mol": "mole", "Bq": "becquerel", "m": "metre"}
_BASES |= {"Sv": "sievert", "Gy": "gray", "Pa": "pascal", "S": "siemens", "V": "volt", "J": "joule"}
_BASES |= {"s": "second", "h": "hour", "°C": "degreecelsius", "%": "percent"}
_SAME = {"vol%": "%", "g/100g": "%", "‰": "g/kg", "ppm": "mg/kg", "ppb": "μg/kg"}
_SYMBOL = re.compile(f"({'|'.join(_PREFIXES)})({'|'.join(_BASES)})([23]?)")


def drmd_xml(certificate: MaterialCertificate, notices: Sequence[str] = ()) -> bytes:
    """The figures are those of the PDF. That it is a draft or has ended is said in a statement."""
    texts = certificate.texts
    blocks = (
        _properties(certificate.lines(ValueKind.CERTIFIED), lambda: _("Certified values"), certified=True),
        _properties(
            certificate.lines(ValueKind.INDICATIVE, ValueKind.LIMIT),
            lambda: _("Indicative values and limits"),
            certified=False,
        ),
    )
    ending = certificate.ending
    root = _node(
        "drmd:digitalReferenceMaterialDocument",
        _administration(certificate),
        _node("drmd:materials", _material(certificate)),
        _node("drmd:propertiesList", *blocks),
        _node(
            "drmd:statements",
            *(
                _text(f"drmd:{tag}", texts.get(name))
                for tag, name, must in _STATEMENTS
                if must or name in texts
            ),
            _text("drmd:statement", _said(lambda: _("Draft, not valid"))) if certificate.draft else None,
            _text("drmd:statement", _said(lambda: certificate.review_notice or ""))
            if certificate.review_notice
            else None,
            _text("drmd:statement", _said(lambda: ending_notice(ending).text)) if ending else None,
        ),
        _leaf("drmd:comment", " ".join(notices)) if notices else None,
        schemaVersion="1.0.0",
        **{f"xmlns:{prefix}": name for prefix, name in _NAMESPACES.items()},
    )
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


def dsi_unit(unit: str | None) -> str:
    """In D-SI's notation, where a bar marks a unit that is not the SI's."""
    if not unit:
        return r"\one"
    key = unit_key(unit)
    matches = [_SYMBOL.fullmatch(part) for part in _SAME.get(key, key).split("/")]
    if not (is_known(unit) and all(matches)):
        return f"|{unit}"
    written = ""
    for sign, match in zip((1, -1), filter(None, matches), strict=False):
        prefix, base, power = match.groups()
        words = ["kilogram"] if prefix + base == "kg" else [_PREFIXES[prefix], _BASES[base]]
        exponent = sign * int(power or 1)
        written += "".join(f"\\{word}" for word in words if word)
        written += "" if exponent == 1 else f"\\tothe{{{exponent}}}"
    return written


def _administration(certificate: MaterialCertificate) -> Element:
    producer, address = map(certificate.texts.get, ("producer", "producer_address"))
    people = [_signer(one, main=place == 0) for place, one in enumerate(certificate.signers)]
    return _node(
        "drmd:administrativeData",
        _node(
            "drmd:coreData",
            _leaf("drmd:titleOfTheDocument", "referenceMaterialCertificate"),
            _leaf("drmd:uniqueIdentifier", certificate.number),
            _leaf("drmd:documentVersion", str(certificate.version)),
            _node("drmd:validity", _leaf("drmd:specificTime", certificate.valid_to.isoformat())),
        ),
        _node(
            "drmd:referenceMaterialProducer",
            _text("drmd:name", producer),
            _node(
                "drmd:contact",
                _text("dcc:name", producer),
                _node("dcc:location", _text("dcc:further", address)),
            ),
        ),
        _node("drmd:respPersons", *people) if people else None,
    )


def _signer(text: str, *, main: bool) -> Element:
    """The function is what follows the first comma."""
    name, _comma, function = text.partition(",")
    return _node(
        "dcc:respPerson",
        _node("dcc:person", _node("dcc:name", _leaf("dcc:content", name.strip() or text))),
        _leaf("dcc:role", function.strip() or "Approving officer"),
        _leaf("dcc:mainSigner", str(main).lower()),
    )


def _material(certificate: MaterialCertificate) -> Element:
    texts = certificate.texts
    codes = [("ProductCode", certificate.material)]
    codes += [("Batch", one) for one in dict.fromkeys(texts.get("batch", {}).values())]
    sample = _node("dcc:itemQuantity", _text("dcc:noQuantity", texts.get("minimum_sample")))
    identifiers = (
        _node("drmd:materialIdentifier", _leaf("drmd:scheme", scheme), _leaf("drmd:value", value))
        for scheme, value in codes
    )
    return _node(
        "drmd:material",
        _text("drmd:name", texts.get("title")),
        _text("drmd:description", texts.get("description")),
        _node("drmd:minimumSampleSize", sample),
        _node("drmd:materialIdentifiers", *identifiers),
    )


def _properties(lines: Sequence[Line], name: Callable[[], str], *, certified: bool) -> Element | None:
    if not lines:
        return None
    data = _node("drmd:data", _node("drmd:list", *map(_quantity, lines)))
    results = _node("drmd:results", _node("drmd:result", _text("drmd:name", _said(name)), data))
    return _node(
        "drmd:properties", _text("drmd:name", _said(name)), results, isCertified=str(certified).lower()
    )


def _quantity(line: Line) -> Element:
    if line.kind is ValueKind.LIMIT:
        figure = _node("dcc:noQuantity", _leaf("dcc:content", f"< {line.value:f} {line.unit or ''}"))
    else:
        figure = _node(
            "si:real",
            _leaf("si:value", f"{line.value:f}"),
            _leaf("si:unit", dsi_unit(line.unit)),
            _node("si:measurementUncertaintyUnivariate", _expanded(line, line.coverage))
            if line.coverage
            else None,
        )
    code = _node(
        "drmd:propertyIdentifier", _leaf("drmd:scheme", "Analyte"), _leaf("drmd:value", line.analyte)
    )
    return _node(
        "drmd:quantity", _text("dcc:name", line.words), figure, _node("drmd:propertyIdentifiers", code)
    )


def _expanded(line: Line, coverage: Coverage) -> Element:
    return _node(
        "si:expandedMU",
        _leaf("si:valueExpandedMU", f"{line.error:f}"),
        _leaf("si:coverageFactor", str(coverage.factor)),
        _leaf("si:coverageProbability", str(coverage.probability)),
    )


def _said(say: Callable[[], str]) -> Wording:
    wording = {}
    for language in LANGUAGES:
        with use_language(language):
            wording[language] = say()
    return wording


def _text(tag: str, wording: Wording | None) -> Element:
    contents = [_leaf("dcc:content", text, lang=language) for language, text in (wording or {}).items()]
    return _node(tag, *(contents or [_leaf("dcc:content", "—")]))


def _node(tag: str, *children: Element | None, **attributes: str) -> Element:
    node = Element(tag, attributes)
    node.extend([one for one in children if one is not None])
    return node


def _leaf(tag: str, text: str, **attributes: str) -> Element:
    node = Element(tag, attributes)
    node.text = UNPRINTABLE.sub("\ufffd", text).strip()
    return node
