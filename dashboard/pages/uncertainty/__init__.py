"""Uncertainty: what does a year of control data say of this method?"""

from dashboard.pages.uncertainty.page import show

__all__ = ["show"]
