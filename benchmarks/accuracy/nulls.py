"""What the per-variable null costs where none is needed, and how true the effects are.

For docs/known-networks.md.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

import ragsnet
from benchmarks import harness
from benchmarks.accuracy._networks import (
    SAMPLES,
    SETTING,
    SPARSE,
    VARIABLES,
    Draw,
    gold_standards,
    simulate,
)
from ragsnet.selection import select_edges
from ragsnet.settings.selection import POOLED_UP_TO, SelectSettings

Row = dict[str, object]

NULLS = ("pooled", "per-variable")
DRAWS = {10: 20, 100: 10, 500: 2, 2000: 1}
ENOUGH_EDGES = 20  # Fewer true edges than this in a setting cannot show a loss of 5%.
ENOUGH_FOUND = 1 / 3


def counts(fit: ragsnet.Fit, is_edge: np.ndarray, method: str) -> Row:
    row: Row = {}
    for null in NULLS:
        edges = select_edges(fit, SelectSettings(method=method, null=null)).edges
        n_true = int(is_edge[edges.first, edges.second].sum())
        row |= {f"true {null}": n_true, f"false {null}": len(edges) - n_true}
    return row


def measure(draw: Draw) -> list[Row]:
    simulation = simulate(draw)
    precision = simulation.precision().to_numpy()
    truth = -precision / np.sqrt(np.outer(precision.diagonal(), precision.diagonal()))
    fit = ragsnet.estimate(simulation.data)
    network = ragsnet.select(fit, decoys=0)
    edges = network.edges.assign(truth=truth[network.sources, network.targets]).query("truth != 0")
    sums = {
        "edges": simulation.n_edges,
        "found": len(edges),
        "pcor": (edges["pcor"] - edges["truth"]).abs().sum(),
        "effect": (edges["effect"] - edges["truth"]).abs().sum(),
        "covered": edges["truth"].between(edges["effect_low"], edges["effect_high"]).sum(),
    }
    # lfdr needs 21 variables. Of direct, the smallest and the largest problems will do.
    methods = ["lfdr"] * (draw.p > 20) + ["direct"] * (not 20 < draw.p <= POOLED_UP_TO)
    return [draw._asdict() | {"method": m} | counts(fit, truth != 0, m) | sums for m in methods]


def true_and_false(totals: pd.Series) -> Row:
    return {null: f"{totals[f'true {null}']:,} / {totals[f'false {null}']:,}" for null in NULLS}


def null_rows(results: pd.DataFrame) -> Iterator[Row]:
    for (method, topology), own in results.groupby(["method", "topology"], sort=False):
        totals = own.groupby(["n", "p"]).sum(numeric_only=True)
        telling = totals[totals["true pooled"] >= ENOUGH_EDGES]
        changes = telling["true per-variable"] / telling["true pooled"] - 1
        row = {"Method": method, "Networks": topology} | true_and_false(totals.sum().astype(int))
        if len(changes):
            worst = "{:,} × {:,}".format(*changes.idxmin())
            row["Worst change in true edges"] = f"{changes.min():+.1%} at {worst}"
        yield row


def gold_rows() -> Iterator[Row]:
    for name, dataset, is_edge in gold_standards():
        if name.startswith("dream4"):
            fit = ragsnet.estimate(dataset)
            for method in ("lfdr", "direct"):
                found = true_and_false(pd.Series(counts(fit, is_edge, method)))
                yield {"Method": method, "Networks": name} | found


def effect_rows(results: pd.DataFrame) -> Iterator[Row]:
    sparse = results.drop_duplicates([*SETTING, "number"]).query("topology in @SPARSE")
    totals = sparse.groupby(SETTING).sum(numeric_only=True).query("found >= @ENOUGH_EDGES")
    means = totals[["pcor", "effect", "covered"]].div(totals["found"], axis=0)
    for is_enough, own in means.groupby(totals["found"] >= ENOUGH_FOUND * totals["edges"]):
        yield {
            "True edges found": "a third or more" if is_enough else "under a third",
            "Settings": len(own),
            "Error of `pcor`": "{:.3f} ({:.3f})".format(*own["pcor"].agg(["mean", "max"])),
            "Error of `effect`": "{:.3f} ({:.3f})".format(*own["effect"].agg(["mean", "max"])),
            "Coverage": "{:.0%} ({:.0%})".format(*own["covered"].agg(["mean", "min"])),
        }


def main() -> None:
    arguments = harness.parser(__doc__).parse_args()
    harness.silence()
    page = harness.Page("known-networks", arguments)
    settings = product((*SPARSE, "clique", "empty"), SAMPLES, VARIABLES)
    draws = [Draw(*setting, number) for setting in settings for number in range(DRAWS[setting[2]])]
    if arguments.small:
        results = pd.DataFrame(measure(Draw("chain", 100, 100, 0)))
    else:
        results = pd.DataFrame(
            [row for rows in harness.on_all_cores(measure, draws) for row in rows]
        )
    rows = [*null_rows(results), *([] if arguments.small else gold_rows())]
    page.table("nulls", sorted(rows, key=lambda row: row["Method"] != "lfdr"))
    page.table("effects", list(effect_rows(results))[::-1])


if __name__ == "__main__":
    main()
