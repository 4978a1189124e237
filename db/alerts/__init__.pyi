from .acts import Act as Act, acknowledge as acknowledge, acts_on as acts_on, resolve as resolve
from .evidence import (
    biased_windows as biased_windows,
    certificate_flags as certificate_flags,
    ending_attestations as ending_attestations,
    exceeded_windows as exceeded_windows,
    last_attestation as last_attestation,
    last_controls as last_controls,
    mistyped_results as mistyped_results,
    signals_and_alerts as signals_and_alerts,
    study_courses as study_courses,
)
from .listing import ALERTS as ALERTS
from .outbox import (
    Channel as Channel,
    Notice as Notice,
    discard_notices as discard_notices,
    enqueue as enqueue,
    mark_failed as mark_failed,
    mark_sent as mark_sent,
    unannounced as unannounced,
    unsent as unsent,
    waiting_notices as waiting_notices,
)
from .progress import (
    Progress as Progress,
    Scope as Scope,
    last_stamp as last_stamp,
    names_changed as names_changed,
    read_progress as read_progress,
    rewritten_series as rewritten_series,
    store_progress as store_progress,
)
from .queries import (
    Alert as Alert,
    alert_query as alert_query,
    count_alerts as count_alerts,
    find_alert as find_alert,
    list_alerts as list_alerts,
)
from .storing import (
    alerts_by_id as alerts_by_id,
    alerts_of_methods as alerts_of_methods,
    alerts_of_rules as alerts_of_rules,
    alerts_of_series as alerts_of_series,
    failing_jobs as failing_jobs,
    store_changes as store_changes,
)
