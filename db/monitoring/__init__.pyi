from .characteristics import (
    attestation_in_force as attestation_in_force,
    attestations_of as attestations_of,
    in_force_on as in_force_on,
    read_characteristics as read_characteristics,
)
from .charts import (
    MAX_POINTS as MAX_POINTS,
    Chart as Chart,
    read_chart as read_chart,
    read_joined_chart as read_joined_chart,
    run_results as run_results,
)
from .checks import (
    named_split as named_split,
    precision_test as precision_test,
    read_history as read_history,
    variance_split as variance_split,
)
from .evaluations import (
    Evaluation as Evaluation,
    SeriesJob as SeriesJob,
    is_stale as is_stale,
    note_many_evaluations as note_many_evaluations,
    read_revisions as read_revisions,
    series_due as series_due,
    stale_series as stale_series,
    store_evaluation as store_evaluation,
)
from .limits import (
    SOURCE_NAMES as SOURCE_NAMES,
    LimitsVersion as LimitsVersion,
    limits_history as limits_history,
    set_limits as set_limits,
)
from .listings import PERFORMANCE as PERFORMANCE, PRECISION as PRECISION, STANDING as STANDING
from .scores import ScoreRow as ScoreRow, store_scores as store_scores, study_scores as study_scores
from .series import (
    NAME_COLUMNS as NAME_COLUMNS,
    SeriesName as SeriesName,
    find_series as find_series,
    list_series as list_series,
    monitored as monitored,
    named_series as named_series,
    owners_named as owners_named,
    read_results as read_results,
    series_matching as series_matching,
    series_name as series_name,
)
from .signals import episodes as episodes, is_new_lot as is_new_lot
from .standing import (
    exceeding_beyond_chance as exceeding_beyond_chance,
    series_tested as series_tested,
    standing_between as standing_between,
    standings as standings,
)
from .windows import bias_frame as bias_frame, precision_frame as precision_frame
