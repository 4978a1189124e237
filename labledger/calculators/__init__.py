"""From the rows of a file to a calculation's arguments, so that the statistics know nothing of files."""
