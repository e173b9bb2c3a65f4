"""From a fit to the edges worth keeping."""

from ragsnet.selection.effects import NORMAL_975, Effects, effects_of
from ragsnet.selection.marginal import chance_bound, marginal_p_values
from ragsnet.selection.neighborhoods import Neighborhoods, most_neighbors
from ragsnet.selection.null import magnitude_at, p_values
from ragsnet.selection.outcome import Outcome
from ragsnet.selection.outliers import outlier_shares
from ragsnet.selection.pair_scan import PairScan
from ragsnet.selection.pairs import PairList, Pairs, correlations, stripes
from ragsnet.selection.scales import scores_of
from ragsnet.selection.search import Search
from ragsnet.selection.selecting import Selection, select, select_edges, select_network

__all__ = [
    "NORMAL_975",
    "Effects",
    "Neighborhoods",
    "Outcome",
    "PairList",
    "PairScan",
    "Pairs",
    "Search",
    "Selection",
    "chance_bound",
    "correlations",
    "effects_of",
    "magnitude_at",
    "marginal_p_values",
    "most_neighbors",
    "outlier_shares",
    "p_values",
    "scores_of",
    "select",
    "select_edges",
    "select_network",
    "stripes",
]
