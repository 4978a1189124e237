from .managing import (
    Account as Account,
    add_account as add_account,
    change_own_password as change_own_password,
    list_accounts as list_accounts,
    reset_password as reset_password,
    set_disabled as set_disabled,
    set_role as set_role,
)
from .recovery import (
    has_recovery_code as has_recovery_code,
    make_recovery_code as make_recovery_code,
    recover_account as recover_account,
)
from .sessions import (
    LOCK_MINUTES as LOCK_MINUTES,
    authenticate as authenticate,
    confirm_password as confirm_password,
    end_session as end_session,
    resume_session as resume_session,
    start_session as start_session,
)
