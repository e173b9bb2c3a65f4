"""Networks whose edges are known: simulated ones, and published gold standards."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

import ragsnet
from benchmarks import harness
from ragsnet.arrays import Mask

SETTING = ["topology", "n", "p"]
FIRST_SEED = 1000  # The direct method was developed on lower seeds.
SPARSE = ("chain", "star", "sparse-random", "scale-free")
SAMPLES, VARIABLES = (25, 100, 300, 1000), (10, 100, 500, 2000)


class Draw(NamedTuple):
    topology: str
    n: int
    p: int
    number: int


def simulate(draw: Draw) -> ragsnet.Simulation:
    return ragsnet.simulate(
        draw.topology,
        n_samples=draw.n,
        n_variables=draw.p,
        strength=0.4 if draw.topology == "chain" else None,
        # Each setting has seeds of its own, so that the settings are independent.
        seed=FIRST_SEED + draw.number + 1000 * (draw.n + 10_000 * draw.p),
    )


def gold_standards() -> Iterator[tuple[str, ragsnet.Dataset, Mask]]:
    """A name, the data, and for each two variables whether they are linked."""
    sets = [(f"dream4_{i}.tsv", f"dream4_{i}_gold.tsv", "none") for i in (1, 2)]
    for name, gold_name, transform in (*sets, ("sachs.csv", "sachs_gold.csv", "log2")):
        if not (path := harness.real_file(f"truth/{name}")):
            continue
        dataset = ragsnet.prepare(path, transform=transform)
        if name.startswith("dream4"):
            gold = pd.read_table(path.with_name(gold_name), header=None)
            gold = gold[gold[2] == 1]
        else:
            gold = pd.read_csv(path.with_name(gold_name))
        first, second = (
            pd.Index(dataset.variable_names).get_indexer(gold.iloc[:, c]) for c in (0, 1)
        )
        assert min(first.min(), second.min()) >= 0, "the gold standard names an unknown variable"
        linked = np.zeros((dataset.n_variables,) * 2, bool)
        linked[first, second] = linked[second, first] = True
        yield path.stem, dataset, linked
