"""The software version, as printed on documents and frozen in certificates."""

__version__ = "1.1.0"
