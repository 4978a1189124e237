"""Budgets of uncertainty and their signing, and the proposals of a yearly review with their adoption."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
