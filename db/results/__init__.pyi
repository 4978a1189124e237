from .changing_units import change_unit as change_unit, unit_of as unit_of
from .former_units import in_present_unit as in_present_unit
from .listing import NEWEST_RESULTS as NEWEST_RESULTS, RESULT_KINDS as RESULT_KINDS, RESULTS as RESULTS
from .matching import COMPARED as COMPARED, LABELS as LABELS, NUMBER as NUMBER, match as match
from .moving import Duplicates as Duplicates, move_results as move_results
from .provenance import (
    ACT_NAMES as ACT_NAMES,
    STATE_NAMES as STATE_NAMES,
    Version as Version,
    history as history,
    origins as origins,
    source_file as source_file,
    trace as trace,
)
from .selection import select_results as select_results, with_their_series as with_their_series
from .series import in_series_unit as in_series_unit, unit_refusal as unit_refusal, with_series as with_series
from .texts import as_file as as_file
from .versions import (
    ancestry as ancestry,
    append_versions as append_versions,
    descent as descent,
    is_undone as is_undone,
    read_results as read_results,
    series_chunks as series_chunks,
    stored_columns as stored_columns,
    touch_places as touch_places,
)
from .withdrawing import (
    Withdrawal as Withdrawal,
    reinstate_results as reinstate_results,
    withdraw_import as withdraw_import,
    withdraw_record as withdraw_record,
    withdraw_results as withdraw_results,
)
