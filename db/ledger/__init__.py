"""The open warehouse, and every write to it: permissions, the audit entry and its seals."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
