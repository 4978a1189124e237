from .choosing import RecordedChoices as RecordedChoices, choices_of as choices_of, choose as choose
from .deliveries import (
    delivered as delivered,
    laboratories_with_runs as laboratories_with_runs,
    note_delivery as note_delivery,
)
from .desk import (
    Desk as Desk,
    desk_of as desk_of,
    methods_of as methods_of,
    names_used as names_used,
)
from .listing import RUNS as RUNS
from .reviews import record_review as record_review, reviews_of as reviews_of
from .runs import read_runs as read_runs, runs_of_imports as runs_of_imports
