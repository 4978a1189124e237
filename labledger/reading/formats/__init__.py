"""The first step: from the bytes of a file to grids of text cells."""
