"""The kinds of file that ragsnet knows. Most are a declaration; a few need a short reader."""

from ragsnet.reading.formats import metabolomics, proteomics, sequencing
from ragsnet.reading.layouts.declarations import Long, Wide

# The first that fits is taken.
TABLES: tuple[Wide | Long, ...] = (*proteomics.TABLES, *metabolomics.TABLES, *sequencing.TABLES)
PER_SAMPLE = sequencing.PER_SAMPLE
