"""Either kind of certificate in each form that it is handed out in."""

from collections.abc import Sequence
from enum import StrEnum

from labledger.documents.certificate import certificate_pdf
from labledger.documents.drmd import drmd_xml
from labledger.documents.material_certificate import label_pdf, material_certificate_pdf
from labledger.errors import InputError
from labledger.studies import Certificate
from labledger.studies.material_certificate import MaterialCertificate, certificate_json
from labledger.translations import _


class Form(StrEnum):
    PDF = "pdf"
    JSON = "json"
    XML = "xml"
    LABEL = "label"


def certificate_file(
    issued: Certificate | MaterialCertificate, form: str, notices: Sequence[str] = ()
) -> bytes:
    if form == Form.JSON:
        return certificate_json(issued)
    if isinstance(issued, MaterialCertificate):
        if form == Form.LABEL:
            return label_pdf(issued)
        return (drmd_xml if form == Form.XML else material_certificate_pdf)(issued, notices)
    if form != Form.PDF:
        raise InputError(_("Only a campaign's certificate comes as XML and with a label."))
    return certificate_pdf(issued, notices)
