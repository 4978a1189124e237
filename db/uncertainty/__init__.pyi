from .budgets import (
    budget_course as budget_course,
    budget_sheets as budget_sheets,
    detection_of as detection_of,
)
from .current import (
    UNCERTAINTY as UNCERTAINTY,
    budgeted_subjects as budgeted_subjects,
    forget_others as forget_others,
    store_budgets as store_budgets,
    subjects_due as subjects_due,
)
from .records import (
    Subject as Subject,
    find_subjects as find_subjects,
    read_records as read_records,
    read_subjects as read_subjects,
    subjects_of as subjects_of,
)
from .reviewing import (
    adopt_indices as adopt_indices,
    adopt_limits as adopt_limits,
    indices_proposals as indices_proposals,
    limits_reviews as limits_reviews,
)
from .signing import (
    Signing as Signing,
    find_signing as find_signing,
    sign_budget as sign_budget,
    signings_of as signings_of,
)
