"""The second step: from a grid to the wanted columns, one row for each result or record."""
