"""From a fit to the edges worth keeping."""

from ragsnet.selection.decoys import Decoy, decoy_of
from ragsnet.selection.effects import Effects, effects_of, most_neighbors, neighbors_of_ends
from ragsnet.selection.null import p_values
from ragsnet.selection.pairs import PairList, Pairs
from ragsnet.selection.scores import scores_of
from ragsnet.selection.select import select_edges, select_network

__all__ = [
    "Decoy",
    "Effects",
    "PairList",
    "Pairs",
    "decoy_of",
    "effects_of",
    "most_neighbors",
    "neighbors_of_ends",
    "p_values",
    "scores_of",
    "select_edges",
    "select_network",
]
