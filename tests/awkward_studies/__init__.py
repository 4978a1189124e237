"""Simulated studies with data as laboratories have them, each named for what is awkward in it."""

from pathlib import Path

FOLDER = Path(__file__).parent
FILES = [FOLDER / f"{name}.csv" for name in ("methods", "attestations", "studies", "results")]
