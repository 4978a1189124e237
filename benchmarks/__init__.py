"""Benchmarks and simulations, run by `make bench`."""

from cli.processor import choose_polars

choose_polars()  # as the command does
