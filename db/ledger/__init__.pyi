from .batches import (
    AMENDMENT as AMENDMENT,
    INBOX as INBOX,
    LARGEST_ID as LARGEST_ID,
    MERGE as MERGE,
    REINSTATEMENT as REINSTATEMENT,
    UNIT_CHANGE as UNIT_CHANGE,
    WITHDRAWAL as WITHDRAWAL,
    find_import as find_import,
    is_own as is_own,
    open_batch as open_batch,
    stated as stated,
)
from .permissions import (
    ROLE_NAMES as ROLE_NAMES,
    Action as Action,
    Actor as Actor,
    Role as Role,
    accounts_exist as accounts_exist,
    local_actor as local_actor,
)
from .seals import (
    FIRST_LINK as FIRST_LINK,
    entry_hash as entry_hash,
    results_hash as results_hash,
    row_hash as row_hash,
)
from .timekeeping import Calendar as Calendar, calendar_of as calendar_of
from .warehouse import Warehouse as Warehouse, reader as reader
from .watching import (
    WATCHED_TABLES as WATCHED_TABLES,
    seals_add_up as seals_add_up,
    stored_seals as stored_seals,
)
from .writing import Ledger as Ledger
