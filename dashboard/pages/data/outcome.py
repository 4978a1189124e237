"""What an import did or would do, and where to go from there."""

from collections.abc import Iterator
from contextlib import contextmanager

from dashboard.pages.data.fields import column_labels
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import Html, joined, link
from dashboard.widgets.terms import in_page_terms
from db.imports import KIND_NAMES, FileReport, ImportReport, destinations
from labledger.errors import FileError, InputError
from labledger.translations import _

_LINKS_SHOWN = 6


def counts(report: ImportReport) -> str:
    return _(
        "Added: {added}. Amended: {amended}. Already stored: {unchanged}.",
        added=report.added,
        amended=report.amended,
        unchanged=report.unchanged,
    )


def warnings(report: ImportReport) -> list[str]:
    return [in_page_terms(warning) for file in report.files for warning in file.warnings]


def new_names(report: ImportReport) -> list[str]:
    return [in_page_terms(line) for line in report.name_messages()]


def onward(visit: Visit, report: ImportReport) -> list[Html]:
    return list(dict.fromkeys(line for file in report.files for line in _onward(visit, file)))


def result_links(visit: Visit, import_id: int) -> list[Html]:
    with visit.warehouse.read() as connection:
        went = destinations(connection, import_id, most=_LINKS_SHOWN + 1)
    charts = [
        link(
            one,
            Place.CHART.address(lab=one.lab, method=one.method, material=one.material, analyte=one.analyte),
        )
        for one in went.charted
    ]
    studies = [link(name, Place.CERTIFICATION.address(study=name)) for name in went.studies]
    return [*_listed(_("Control chart"), charts), *_listed(_("Study"), studies)]


@contextmanager
def typed_faults(kind: str) -> Iterator[None]:
    """A typed record is read as a file of one row, but its faults belong to the form's fields."""
    try:
        yield
    except FileError as error:
        labels = column_labels(kind)
        lines = (": ".join(filter(None, (labels.get(one.column or ""), one.cause))) for one in error.problems)
        raise InputError("\n".join(lines)) from None


def _onward(visit: Visit, file: FileReport) -> list[Html]:
    if file.kind != "results":
        return [
            link(_(KIND_NAMES[file.kind]).capitalize(), Place.DATA.address(tab="records", kind=file.kind))
        ]
    return result_links(visit, file.import_id) if file.import_id else []


def _listed(label: str, links: list[Html]) -> list[Html]:
    lines = [joined([label, one], ": ") for one in links[:_LINKS_SHOWN]]
    if len(links) > _LINKS_SHOWN:
        lines[-1] = joined([lines[-1], _("and others")])
    return lines
