from .audit_listing import AUDIT as AUDIT
from .backups import back_up as back_up, restore as restore
from .demonstration import (
    BUILDER as BUILDER,
    clear_for_demonstration as clear_for_demonstration,
    is_demonstration as is_demonstration,
    warehouse_notices as warehouse_notices,
)
from .job_listing import JOBS as JOBS
from .job_runs import (
    CAUSE_NAMES as CAUSE_NAMES,
    FIGURE_JOBS as FIGURE_JOBS,
    RUN_STATUS_NAMES as RUN_STATUS_NAMES,
    SERIES_JOBS as SERIES_JOBS,
    Cause as Cause,
    JobRun as JobRun,
    RunRequest as RunRequest,
    RunStatus as RunStatus,
    finish_run as finish_run,
    forget_idle_runs as forget_idle_runs,
    hidden_failures as hidden_failures,
    last_change as last_change,
    latest_runs as latest_runs,
    start_runs as start_runs,
)
from .run_lock import try_run_lock as try_run_lock
from .up_to_date import (
    FigureState as FigureState,
    Freshness as Freshness,
    freshness as freshness,
    is_empty as is_empty,
    last_visible_act as last_visible_act,
)
from .verification import Verification as Verification, verify as verify
