from .choosing import RecordedChoices as RecordedChoices, choices_of as choices_of, choose as choose
from .desk import Desk as Desk, desk_of as desk_of, methods_of as methods_of, names_used as names_used
from .listing import RUNS as RUNS
from .runs import read_runs as read_runs, runs_of_imports as runs_of_imports
