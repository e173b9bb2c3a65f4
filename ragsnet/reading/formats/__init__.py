"""The kinds of file that ragsnet knows. Most are a declaration; a few need a short reader."""

from ragsnet.reading.formats import metabolomics, proteomics, sequencing

# The first that fits is taken.
TABLES = (*proteomics.TABLES, *metabolomics.TABLES, *sequencing.TABLES)
PER_SAMPLE = sequencing.PER_SAMPLE
