"""Making samples comparable that were loaded, diluted or sequenced unequally."""

from dataclasses import replace

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.messages import Remarks, listed
from ragsnet.preparing.scale import is_logged, known_moments
from ragsnet.preparing.transforms import mean_ranks
from ragsnet.reading import Matrix

_NARROW = 0.5  # Of the spread of the samples' levels, which loading adds to every variable's.
_STRAY_NARROW = 0.02  # A few variables, such as spiked-in standards, may be narrow on any scale.


def normalize(matrix: Matrix, remarks: Remarks) -> Matrix:
    """Gaps stay gaps. Zeros stay zeros too, unless there are negative values."""
    if (method := matrix.provenance.settings.normalize) == "none":
        return matrix
    values = matrix.values
    is_signed = (values < 0).any()
    is_measured = ~np.isnan(values) if is_signed else values > 0
    measured = np.where(is_measured, values, np.nan)
    if method == "quantile":
        normalized = _on_common_quantiles(measured)
        description = "mapping its values onto the mean of all samples' quantiles"
    elif is_signed or is_logged(matrix):
        normalized = measured - _median_deviations(measured)
        if len(narrow := too_narrow_to_shift(measured)):
            remarks.warnings.append(
                "The variables seem to be on scales of their own, so --normalize median makes "
                f"false links between {listed([matrix.variable_names[c] for c in narrow])}. "
                "Leave that option out."
            )
        description = "subtracting its median difference from the variables' means"
    else:
        normalized = measured / np.exp(_median_deviations(np.log(measured)))
        description = "dividing by its median ratio to the variables' geometric means"
    remarks.notes.append(f"Normalised each sample by {description}.")
    remarks.details["normalized_by"] = description
    return replace(matrix, values=np.where(is_measured, normalized, values))


def too_narrow_to_shift(logs: Floats) -> Indices:
    """The variables that vary far less than the samples' levels, if there are more than a few.

    Unequal loading shifts all logarithms alike, so it leaves no such variable.
    """
    is_complete = ~(np.isnan(logs) | (logs == 0)).any(axis=0)
    spreads = logs.std(axis=0)
    is_narrow = is_complete & (spreads > 0) & (spreads < _NARROW * _median_deviations(logs).std())
    return np.flatnonzero(is_narrow & (is_narrow.mean() > _STRAY_NARROW))


def _median_deviations(logs: Floats) -> Floats:
    """Unlike a sample's own median, this does not rise when its faintest variables go missing."""
    means, _, counts = known_moments(logs)
    is_common = counts >= np.median(counts[counts > 0]) if counts.any() else counts > 0
    deviations = logs[:, is_common] - means[is_common]
    known = (row[~np.isnan(row)] for row in deviations)
    return np.array([[np.median(row) if len(row) else 0.0] for row in known])


def _on_common_quantiles(values: Floats) -> Floats:
    """Samples with gaps are interpolated, and ties share the quantile of their mean rank."""
    grid, normalized = np.linspace(0, 1, values.shape[1]), values.copy()
    rows = [(row, known) for row in normalized if (known := ~np.isnan(row)).sum() > 1]
    reference = sum(
        np.interp(grid, np.linspace(0, 1, known.sum()), np.sort(row[known])) / len(rows)
        for row, known in rows
    )
    for row, known in rows:
        ranks = mean_ranks(row[known, None])[:, 0]
        row[known] = np.interp(ranks / (len(ranks) - 1), grid, reference)
    return normalized
