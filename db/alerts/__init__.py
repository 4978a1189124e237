"""Alerts: the figures that they rest on, the stored alerts, what people record about them, and the outbox."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
