"""Certificates in the warehouse: issuing, withdrawing, verifying and tracing them."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
