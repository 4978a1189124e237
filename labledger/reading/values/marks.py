"""What a cell's text may carry beside its value: the marks that formats and layouts leave for the values."""

from datetime import date

# Marks a cell that the file stores as a number, so that its point is never read as a grouping mark.
STORED_NUMBER = "\x02"

EPOCH_1900, EPOCH_1904 = date(1899, 12, 30), date(1904, 1, 1)

# Stands for a formula that no spreadsheet program has calculated yet.
UNCALCULATED = "#FORMULA!"

DITTO = r"""(?i)^(?:[-–— ]*(?://|["″〃„“”«»]{1,2}|'')[-–— ]*|то же|тот же|та же|ditto)$"""
