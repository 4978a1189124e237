"""Method: how are all its analytes doing, and who does it better?"""

from dashboard.pages.method.page import show

__all__ = ["show"]
