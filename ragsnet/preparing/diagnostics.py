"""Warnings about data that can be fitted, but would mislead."""

from collections.abc import Iterator, Sequence

import numpy as np

from ragsnet.arrays import Floats, chunks, spread
from ragsnet.messages import counted, listed
from ragsnet.preparing.dataset import Dataset
from ragsnet.reading import vocabulary

_SAMPLED_VARIABLES = 500
_MOST_SAMPLES_COMPARED = 3000


def find_problems(dataset: Dataset, is_transformed: bool) -> Iterator[str]:
    block = dataset.values[:, spread(dataset.n_variables, _SAMPLED_VARIABLES)]
    scaled = (block - block.mean(axis=0)) / block.std(axis=0)
    if dates := list(filter(vocabulary.is_date, dataset.variable_names)):
        yield (
            f"A spreadsheet seems to have turned gene symbols into dates: {listed(dates)}. "
            "They are kept as they are (1-Mar was MARCH1 or MARC1, 2-Sep was SEPT2)."
        )
    if not is_transformed and block.min() >= 0:
        yield from _scale_problems(block, scaled)
    if twins := _pairs_named(_twin_variables(dataset.values), dataset.variable_names):
        yield (
            f"Found {counted(len(twins), 'pair')} of variables that are identical up to scale, "
            f"which makes a strong edge that means nothing: {listed(twins, 3)}. "
            "Use --exclude, or --most-variable if they are barely expressed."
        )
    if dataset.groups is None and (repeats := _repeated_samples(scaled, dataset.sample_names)):
        yield (
            f"Some samples look like repeats of each other: {listed(repeats, 3)}. That makes λ too "
            "small. Name their subjects with --sample-sheet and --group-by."
        )


def _scale_problems(block: Floats, scaled: Floats) -> Iterator[str]:
    if (
        block.max() > 30
        and np.mean(block % 1 == 0) > 0.5
        and np.mean(block[block > 0] % 1 == 0) > 0.5
    ):
        yield (
            "The values look like raw counts, in which sequencing depth links every gene. "
            "Use --transform log-cpm."
        )
    elif np.median(np.mean(scaled * scaled * scaled, axis=0)) > 1.5 or (
        np.quantile(block, 0.99) > 100 * np.median(block[block > 0]) and block.max() > 100
    ):
        yield (
            "The values are very skewed, so a few samples can decide an edge. "
            "Use --transform log2, or --transform rank."
        )


def _twin_variables(values: Floats) -> list[tuple[int, int]]:
    """Twins have the same correlation, up to sign, with any fixed vectors."""
    probes = np.random.default_rng(0).standard_normal((2, len(values)))
    fingerprints = np.empty((2, values.shape[1]))
    for columns in chunks(values.shape[1], 1024):
        centred = values[:, columns] - values[:, columns].mean(axis=0)
        norms = np.sqrt(np.einsum("ij,ij->j", centred, centred))
        fingerprints[:, columns] = np.abs(probes @ centred) / norms
    order = np.argsort(fingerprints[0], kind="stable")
    same = np.flatnonzero(np.all(np.abs(np.diff(fingerprints[:, order])) < 1e-10, axis=0))
    return list(zip(order[same].tolist(), order[same + 1].tolist(), strict=True))


def _repeated_samples(scaled: Floats, names: Sequence[str]) -> list[str]:
    """Samples that share a name, or lie far closer to each other than samples usually do."""
    first_seen: dict[str, int] = {}
    pairs = {(first_seen.setdefault(name, row), row) for row, name in enumerate(names)}
    scaled = scaled[:_MOST_SAMPLES_COMPARED]
    lengths = np.einsum("ij,ij->i", scaled, scaled)
    distances = lengths[:, None] + lengths - 2 * scaled @ scaled.T
    np.fill_diagonal(distances, np.inf)
    # With few variables, unrelated samples can be close by chance.
    closeness = 0.03 if scaled.shape[1] >= 30 else 1e-12
    usual = np.median(distances[:100])
    close = np.flatnonzero(distances.min(axis=1) < closeness * usual)
    pairs.update(zip(close.tolist(), distances[close].argmin(axis=1).tolist(), strict=True))
    return _pairs_named([(a, b) for a, b in pairs if a != b], names)


def _pairs_named(pairs: Sequence[tuple[int, int]], names: Sequence[str]) -> list[str]:
    ordered = sorted({(min(pair), max(pair)) for pair in pairs})
    return [f"{names[first]} = {names[second]}" for first, second in ordered]
