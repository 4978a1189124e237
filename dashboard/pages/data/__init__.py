"""Data: bringing results and records in, finding and correcting them, and taking them out again."""

from dashboard.pages.data.entry import show_entry
from dashboard.pages.data.imports import show_imports
from dashboard.pages.data.names import show_names
from dashboard.pages.data.records import show_records
from dashboard.pages.data.results import show_results
from dashboard.pages.data.templates import show_templates
from dashboard.pages.data.upload import show_upload
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import sections, title
from db.ledger import Action
from labledger.translations import N_, _

# Each tab's label, its view, and what a role must be allowed for the tab to be of use.
_TABS = {
    "import": (N_("Import a file"), show_upload, Action.IMPORT),
    "enter": (N_("Type in a result"), show_entry, Action.IMPORT),
    "results": (N_("Stored results"), show_results, None),
    "imports": (N_("Imports"), show_imports, None),
    "records": (N_("Attestations and records"), show_records, None),
    "names": (N_("Names"), show_names, Action.RENAME),
    "templates": (N_("Templates"), show_templates, None),
}


def show(visit: Visit) -> None:
    title(_("Data"), _("Bring results in, find and correct them, and keep the records they are judged by."))
    labels = {tab: _(label) for tab, (label, _view, need) in _TABS.items() if need is None or visit.may(need)}
    tab = sections(Place.DATA, labels, "tab", resets=("result", "number", "record", "kind"))
    _TABS[tab][1](visit)
