"""Choosing the build of Polars that this processor can run."""

import os
import sys
from pathlib import Path

_NEEDED = {"avx2", "fma", "bmi1", "bmi2", "abm", "movbe", "pclmulqdq"}
_PF_AVX2_INSTRUCTIONS_AVAILABLE = 40


def choose_polars() -> None:
    """Both builds are installed, and Polars takes the one for old processors unless it is told otherwise."""
    if _is_modern():
        os.environ.setdefault("POLARS_PREFER_PKG", "32")


def _is_modern() -> bool:
    """False when in doubt."""
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.IsProcessorFeaturePresent(_PF_AVX2_INSTRUCTIONS_AVAILABLE))
    try:
        with Path("/proc/cpuinfo").open(encoding="ascii", errors="replace") as lines:
            return set(next((line for line in lines if line.startswith("flags")), "").split()) >= _NEEDED
    except OSError:
        return False
