from .acts import (
    acknowledge as acknowledge,
    acknowledge_incident as acknowledge_incident,
    resolve as resolve,
    resolve_incident as resolve_incident,
)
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
from .incident_storing import (
    analyte_names as analyte_names,
    store_incidents as store_incidents,
    stored_of_methods as stored_of_methods,
    stored_of_rules as stored_of_rules,
)
from .incidents import (
    Incident as Incident,
    count_incidents as count_incidents,
    find_incident as find_incident,
    incidents_between as incidents_between,
    list_incidents as list_incidents,
)
from .listing import ALERTS as ALERTS, INCIDENTS as INCIDENTS
from .methods import method_points as method_points, methods_to_judge as methods_to_judge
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
    Act as Act,
    Alert as Alert,
    acts_on as acts_on,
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
