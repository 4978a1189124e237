from .after_issue import is_monitoring as is_monitoring, monitoring_of as monitoring_of
from .campaign_plans import (
    Participant as Participant,
    Planned as Planned,
    copy_campaign as copy_campaign,
    plan_campaign as plan_campaign,
    set_participants as set_participants,
)
from .campaigns import (
    AnalyteView as AnalyteView,
    CampaignView as CampaignView,
    campaign_status as campaign_status,
    campaign_view as campaign_view,
)
from .candidates import (
    RankedCandidate as RankedCandidate,
    Ranking as Ranking,
    rank_candidates as rank_candidates,
    suitable_scheme as suitable_scheme,
)
from .certified import (
    IS_LIVE as IS_LIVE,
    CertificateRow as CertificateRow,
    ending_of as ending_of,
    find_certificate as find_certificate,
    find_whole as find_whole,
    frozen_certificate as frozen_certificate,
    live_certificate as live_certificate,
    require_certificate as require_certificate,
    stated as stated,
    value_rows as value_rows,
    whole_certificate as whole_certificate,
)
from .decisions import decide as decide, decide_together as decide_together, start_again as start_again
from .definitions import define_study as define_study, stored_definitions as stored_definitions
from .evaluations import (
    assess as assess,
    evaluate_as_seen as evaluate_as_seen,
    evaluate_for_act as evaluate_for_act,
    refresh as refresh,
    refresh_all as refresh_all,
    store as store,
)
from .flags import (
    flags_on_grounds as flags_on_grounds,
    review_flags as review_flags,
    store_expiry as store_expiry,
    stored_flags as stored_flags,
)
from .forms import campaign_forms as campaign_forms, result_forms as result_forms
from .listing import (
    FINDINGS as FINDINGS,
    STUDIES as STUDIES,
    chosen_studies as chosen_studies,
    stale_notice as stale_notice,
    summary_row as summary_row,
)
from .loading import load_inputs as load_inputs
from .materials import MATERIALS as MATERIALS
from .membership import (
    CampaignRow as CampaignRow,
    addressed as addressed,
    campaign_of as campaign_of,
    campaign_studies as campaign_studies,
    find_campaign as find_campaign,
    purpose_of as purpose_of,
    require_campaign as require_campaign,
    studies_named as studies_named,
)
from .planning import (
    add_expert as add_expert,
    add_participant as add_participant,
    amend_study as amend_study,
    create_study as create_study,
    remove_expert as remove_expert,
    remove_participant as remove_participant,
    set_experts as set_experts,
    set_programme as set_programme,
)
from .presentation import (
    campaign_lines as campaign_lines,
    campaign_texts as campaign_texts,
    lines_by_analyte as lines_by_analyte,
    set_lines as set_lines,
    set_logo as set_logo,
    set_texts as set_texts,
    store_texts as store_texts,
    texts_of as texts_of,
)
from .queries import (
    StudySummary as StudySummary,
    StudyView as StudyView,
    list_studies as list_studies,
    participants_standing as participants_standing,
    study_view as study_view,
    study_views as study_views,
)
from .staleness import revisions as revisions, stale_studies as stale_studies
from .stored import (
    StudyRow as StudyRow,
    addresses_of as addresses_of,
    programme_of as programme_of,
    require_study as require_study,
    study_by_id as study_by_id,
)
from .strays import Strays as Strays, find_strays as find_strays, move_to_study as move_to_study
from .thetas import (
    GivenTheta as GivenTheta,
    ThetaCell as ThetaCell,
    set_thetas as set_thetas,
    theta_cells as theta_cells,
)
