"""The databases themselves: engines, bulk paths, format versions, archives and kept files."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
