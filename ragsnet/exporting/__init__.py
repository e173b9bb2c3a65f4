"""Results in the formats that other programs read."""

from ragsnet.exporting.graphml import write_graph

__all__ = ["write_graph"]
