"""Samples whose layers do not fit each other, judged by the variables that the layers share."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from ragsnet.arrays import EPSILON, Floats, Indices, chunks, spread
from ragsnet.messages import Advice, Remarks, counted, listed
from ragsnet.preparing import covariates
from ragsnet.preparing.dataset import Dataset

_FEWEST_SHARED, _MOST_SHARED = 20, 2000  # Fewer cannot tell samples apart, and more add only time.
# A sample's fit to itself is counted in standard deviations of the fits between strangers. It is
# typically 6 for metabolites in plasma and urine, and 12 for a tumour's RNA and protein.
_CLEAR, _UNRELATED = 4, 1
_LIKE_A_STRANGER = 1 / 3  # Of the typical fit. At `_CLEAR`, nine in ten swaps fall below it.
_LIKE_ITSELF = 1 / 2  # Of the typical fit: nearer to that than to a stranger's.
_LARGEST_SCORE = 3  # So that one wild value does not decide.


def check_swaps(layers: Mapping[str, Dataset], remarks: Remarks) -> list[int]:
    """Advise on every two layers that share names, and return the rows of the samples in doubt."""
    flagged: list[int] = []
    for first, second in combinations(layers, 2):
        if not (profiles := _shared_profiles(layers[first], layers[second])):
            continue
        own, best, partner = _fits(*profiles)
        typical, names = float(np.median(own)), layers[first].sample_names
        if typical >= _CLEAR:
            rows = np.flatnonzero((own < _LIKE_A_STRANGER * typical) & (best > own)).tolist()
            is_like = (best > _LIKE_ITSELF * typical).tolist()
            seen = [names[row] + f" (like {names[partner[row]]})" * is_like[row] for row in rows]
            message = (
                f"In {counted(len(rows), 'sample')}, {first} does not fit {second}: "
                f"{listed(seen)}. Check for a swap, and correct the names or use --exclude."
            )
        else:
            rows = np.flatnonzero(best - own > _CLEAR).tolist()
            rows = rows if 2 * len(rows) > len(names) and typical < _UNRELATED else []
            message = (
                f"Most samples of {first} fit another sample of {second} better than their "
                "namesake. Check that the names are not shifted."
            )
        if rows:
            remarks.advise(Advice("possible-swap", message))
            flagged += rows
    return flagged


def _shared_profiles(first: Dataset, second: Dataset) -> list[Floats]:
    """Each layer's samples in the variables that both have, as rows of length 1; or nothing."""
    places = [_places(layer) for layer in (first, second)]
    if len(shared := sorted(places[0].keys() & places[1].keys())) < _FEWEST_SHARED:
        return []
    profiles = []
    for layer, place in zip((first, second), places, strict=True):
        values = layer.values[:, [place[shared[i]] for i in spread(len(shared), _MOST_SHARED)]]
        scores = covariates.standardized(values, layer.design).clip(-_LARGEST_SCORE, _LARGEST_SCORE)
        # Strangers of one subtype are alike in the leading components, so those are cut to size.
        left, sizes, right = np.linalg.svd(scores, full_matrices=False)
        scores = (left * np.minimum(sizes, np.median(sizes))) @ right
        profiles.append(scores / np.linalg.norm(scores, axis=1, keepdims=True).clip(EPSILON))
    return profiles


def _places(layer: Dataset) -> dict[str, int]:
    """Where each label stands, so that a gene's ID and a protein's meet in its symbol."""
    labels = layer.annotation.labels(layer.variable_names)
    return {label: column for column, label in enumerate(labels)}


def _fits(a: Floats, b: Floats) -> tuple[Floats, Floats, Indices]:
    """Each sample's fit to itself, its best fit to another, and which one that is."""
    n = len(a)
    best, partner, squares = np.empty(n), np.empty(n, np.intp), EPSILON
    for rows in chunks(n, 512):
        fits = a[rows] @ b.T
        np.fill_diagonal(fits[:, rows], 0)
        best[rows], partner[rows] = fits.max(axis=1), fits.argmax(axis=1)
        squares += np.square(fits).sum()
    unit = np.sqrt(squares / n / (n - 1))
    return np.einsum("ij,ij->i", a, b) / unit, best / unit, partner
