"""Variables that are copies of each other, or whose names were damaged."""

from collections.abc import Iterator

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.messages import Advice, counted, listed
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.replicates import listed_sets
from ragsnet.reading import is_date

_PROBES = 4  # Unrelated variables agree in all of these with a chance of about 10⁻²⁰.
_SAME_FINGERPRINT = 1e-7  # The rounding of single precision.


def check_names(dataset: Dataset) -> Iterator[Advice]:
    """Gene symbols that a spreadsheet has turned into dates."""
    if dates := [name for name in dataset.variable_names if "-" in name and is_date(name)]:
        yield Advice(
            "damaged-names",
            f"A spreadsheet seems to have turned gene symbols into dates: {listed(dates)}. "
            "Correct them in the file (1-Mar was MARCH1 or MARC1, 2-Sep was SEPT2).",
        )


def check_twins(dataset: Dataset) -> Iterator[Advice]:
    """Variables that are identical up to scale."""
    names = dataset.variable_names
    if twins := [(names[a], names[b]) for a, b in _twins(dataset.values)]:
        yield Advice(
            "twin-variables",
            f"Found {counted(len(twins), 'pair')} of variables that are identical up to scale: "
            f"{listed_sets(twins)}. Ignore their edges, or leave one out with --exclude.",
        )


def _twins(values: Floats) -> list[list[int]]:
    """Twins have proportional products with any vectors that sum to zero."""
    probes = np.random.default_rng(0).standard_normal((_PROBES, len(values)))
    products = (probes - probes.mean(axis=1, keepdims=True)) @ values
    fingerprints = np.abs(products) / np.linalg.norm(products, axis=0)
    order = np.argsort(fingerprints[0], kind="stable")
    is_alike = np.all(np.abs(np.diff(fingerprints[:, order])) < _SAME_FINGERPRINT, axis=0)
    return sorted(np.sort([order[:-1], order[1:]], axis=0).T[is_alike].tolist())
