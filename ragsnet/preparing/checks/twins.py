"""Variables that are copies of each other."""

from collections.abc import Iterator

import numpy as np

from ragsnet.arrays import Floats, chunks
from ragsnet.messages import Advice, counted
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.replicates import listed_sets


def check(dataset: Dataset) -> Iterator[Advice]:
    names = dataset.variable_names
    if not (twins := [(names[a], names[b]) for a, b in sorted(_twins(dataset.values))]):
        return
    yield Advice(
        "twin-variables",
        f"Found {counted(len(twins), 'pair')} of variables that are identical up to scale, which "
        f"makes a strong edge that means nothing: {listed_sets(twins)}. "
        "Use --exclude, or --most-variable if they are barely expressed.",
    )


def _twins(values: Floats) -> list[tuple[int, int]]:
    """Twins have proportional products with any vectors that sum to zero."""
    probes = np.random.default_rng(0).standard_normal((4, len(values)))
    products = (probes - probes.mean(axis=1, keepdims=True)) @ values
    fingerprints = np.abs(products) / np.linalg.norm(products, axis=0)
    order = np.argsort(fingerprints[0], kind="stable")
    alike = np.flatnonzero(np.all(np.abs(np.diff(fingerprints[:, order])) < 1e-7, axis=0))
    pairs = np.sort(np.column_stack([order[alike], order[alike + 1]]))
    twins = []
    for block in chunks(len(pairs), 1024):
        first, second = (values[:, end] - values[:, end].mean(axis=0) for end in pairs[block].T)
        squares = np.square(first).sum(axis=0) * np.square(second).sum(axis=0)
        twins += pairs[block][(first * second).sum(axis=0) ** 2 > (1 - 1e-12) * squares].tolist()
    return [(first, second) for first, second in twins]
