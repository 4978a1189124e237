"""Runs with their verdicts, judged when they are read, and what a laboratory chooses for that."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
