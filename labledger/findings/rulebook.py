"""The versions of the rules by which a study is evaluated. A certificate replays by the one that it froze.

Each version adds one change to those before it, and code asks `rules >= Rulebook.NAME`. A number is never
reused, and what it stands for never changes. A new scheme needs no version: no older certificate has it.
"""

from enum import IntEnum


class Rulebook(IntEnum):
    RELEASE_1_0 = 1
    # Findings that only warn, and figures that only stand beside the result.
    CAUTIONS = 2
    CORRECTION_ERROR = 3
    ERROR_AT_LEAST_THETA = 4
    CENSORED_IN_REVIEW = 5
    FUTURE_DATES = 6
    NORMALITY_WITH_TIES = 7
    NORMALITY_REQUIRED = 8
    STABILITY_BY_DATES = 9
    STORAGE_TO_END_OF_VALIDITY = 10
    THETA_FROM_ERROR = 11
    ACCEPTED_TREND = 12
    FURTHER_CROSS_CHECKS = 13
    NORMALITY_OF_MANY = 14


PRESENT_RULES = int(max(Rulebook))
