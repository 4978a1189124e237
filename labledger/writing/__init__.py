"""Files that labledger writes for a spreadsheet: exports, and forms to fill in."""

from labledger.writing.forms import (
    CampaignForm,
    MethodSheet,
    ResultForm,
    write_campaign_form,
    write_form,
    write_result_form,
)
from labledger.writing.tables import write_table

__all__ = [
    "CampaignForm",
    "MethodSheet",
    "ResultForm",
    "write_campaign_form",
    "write_form",
    "write_result_form",
    "write_table",
]
