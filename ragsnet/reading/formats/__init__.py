"""Each kind of file, read as a table of numbers with labels."""
