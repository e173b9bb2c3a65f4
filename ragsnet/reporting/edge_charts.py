"""The histogram behind a selection, and the heat map of its strongest edges."""

import math
from collections.abc import Sequence

import numpy as np

from ragsnet.descriptions import rule_of
from ragsnet.messages import counted
from ragsnet.network.graph import Graph
from ragsnet.network.network import Network
from ragsnet.reporting.charts import Axis, Chart, Heatmap, Series
from ragsnet.reporting.dendrogram import average_linkage
from ragsnet.reporting.palette import MUTED, NEGATIVE, POSITIVE
from ragsnet.selection import p_values

_HEATMAP_VARIABLES = 50


def score_symbol(network: Network) -> str:
    """What the edges are ranked by."""
    return "score" if network.details["null"] == "per-variable" else "ρ"


def histogram(network: Network) -> Chart:
    """All pairs' scores, with the fitted null and the cutoff."""
    details = network.details
    symbol, p = score_symbol(network), network.n_variables
    counts = np.array(network.curves["pcor_counts"])
    lowest, highest = network.curves["pcor_range"]
    bounds = np.linspace(lowest, highest, len(counts) + 1)
    series = [Series("bars", bounds, counts, MUTED, counted(math.comb(p, 2), "pair"))]
    caption = "All pairs, most of which are noise around zero."
    if kappa := details["kappa"]:
        shares = (
            np.abs(np.diff(p_values(bounds / (details.get("null_bound") or 1), kappa))) / 2
        )  # No bin straddles zero.
        expected = shares * details["eta0"] * counts.sum()
        label = f"null: κ = {kappa:.4g}, η₀ = {details['eta0']:.3f}"
        series.append(Series("line", (bounds[:-1] + bounds[1:]) / 2, expected, NEGATIVE, label))
        caption = (
            "Most pairs should follow the null curve, and edges lie in the tails beyond it. A "
            "curve that misses the middle of the histogram makes the error rates doubtful."
        )
    if network.n_edges:
        weakest = float(np.abs(network.scores).min())
        is_cutoff = not rule_of(details).regresses and "stability" not in details
        label = f"{'cutoff' if is_cutoff else 'weakest edge'}: |{symbol}| = {weakest:.3g}"
        series.append(Series("rule", [-weakest, weakest], None, POSITIVE, label))
    pairs = Axis("Pairs (log scale)", is_log=True, limits=(0.6, 2.0 * max(counts.max(), 5)))
    across = Axis("Partial correlation ρ" if symbol == "ρ" else "Score: ρ over its ends' scales")
    return Chart("Partial correlations", caption, across, pairs, series)


def edge_heatmap(network: Network, labels: Sequence[str]) -> Heatmap:
    """For a network that has edges."""
    ends = np.column_stack([network.sources, network.targets]).ravel()
    shown = np.sort(ends[np.sort(np.unique(ends, return_index=True)[1])[:_HEATMAP_VARIABLES]])
    inner = network.among(shown)
    block = Graph.of(len(shown), inner.sources, inner.targets, inner.pcor).dense()
    reach = float(np.abs(block).max()) or 1.0
    _, order = average_linkage(1 - np.abs(block) / reach)
    np.fill_diagonal(block, np.nan)
    names = [labels[node] for node in shown[order]]
    return Heatmap(
        title=f"Edges among the {len(shown)} variables of the strongest edges, clustered",
        rows=names,
        columns=names,
        row_numbers=shown[order],
        values=block[np.ix_(order, order)],
        reach=reach,
        scale_label="Partial correlation (0: no edge)",
    )
