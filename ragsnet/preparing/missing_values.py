"""Missing values: dropping what has too many, and filling the rest."""

from dataclasses import replace

import numpy as np

from ragsnet.arrays import Floats, Mask
from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted
from ragsnet.preparing import cleaning
from ragsnet.preparing.cleaning import drop_samples, drop_variables, first_cell, mostly
from ragsnet.preparing.detection_limit import fill_below_limit
from ragsnet.preparing.sample_sheet import SampleSheet
from ragsnet.preparing.scale import is_logged, representative_columns
from ragsnet.provenance import Imputation
from ragsnet.reading import Matrix

_FEWEST_TO_TELL_SCALE = 20  # A few small concentrations look just like logarithms.


def zeros_as_gaps(matrix: Matrix, remarks: Remarks) -> Matrix:
    """Among negative values a zero is an ordinary one, and stays."""
    is_zero = matrix.values == 0
    if not is_zero.any() or (matrix.values < 0).any():
        return matrix
    remarks.notes.append(f"Took {counted(int(is_zero.sum()), 'zero')} to mean not detected.")
    return replace(matrix, values=np.where(is_zero, np.nan, matrix.values))


def drop_rare(matrix: Matrix, min_present: float, remarks: Remarks) -> Matrix:
    """Keep the variables that are measured, and not zero, in this share of the samples."""
    present = (~np.isnan(matrix.values) & (matrix.values != 0)).mean(axis=0)
    reason = f"present in under {100 * min_present:g}% of the samples"
    return drop_variables(matrix, present < min_present, reason, remarks)


def drop_incomplete(matrix: Matrix, remarks: Remarks) -> Matrix:
    """Drop what is empty or mostly missing, and what the policy for gaps says."""

    def gaps() -> Mask:
        return np.isnan(matrix.values)

    def share(axis: int) -> Floats:
        return np.asarray(gaps().mean(axis=axis))

    settings = matrix.provenance.settings
    if not gaps().any():
        return matrix
    if settings.missing == "error":
        raise DataError(f"{first_cell(matrix, gaps())}. Choose a remedy with --missing.")
    matrix = drop_variables(matrix, share(0) == 1, "with no values", remarks)
    matrix = drop_samples(matrix, share(1) == 1, "with no values", remarks)
    if settings.min_present is None:
        matrix = drop_variables(matrix, mostly(gaps(), 0), "missing in most samples", remarks)
    # Variables that --min-present lets in although most samples lack them count against no sample.
    is_sparse = mostly(gaps()[:, ~mostly(gaps(), 0)], 1)
    matrix = drop_samples(matrix, is_sparse, "missing most variables", remarks)
    if settings.missing == "drop-variables":
        return drop_variables(matrix, share(0) > 0, "with missing values", remarks)
    if settings.missing == "drop-samples":
        return drop_samples(matrix, share(1) > 0, "with missing values", remarks)
    return drop_variables(matrix, share(0) == 1, "with no values", remarks)


def impute(matrix: Matrix, remarks: Remarks) -> Matrix:
    """Fill the gaps that remain."""
    settings, missing = matrix.provenance.settings, np.isnan(matrix.values)
    if not missing.any():
        return matrix
    are_logs, description = _scale_and_description(matrix, missing)
    filled = _filled(matrix, are_logs)
    if settings.compare_by and settings.missing != "half-minimum":
        # A value from all samples would carry the groups' difference in mean into their wiring.
        description += f", within each {settings.compare_by}"
        column = SampleSheet.of(matrix).levels(settings.compare_by)
        for rows in (column.values == level for level in range(len(column.levels))):
            is_known = ~missing[rows].all(axis=0)
            if rows.sum() >= cleaning.MIN_SAMPLES and is_known.any():
                group = cleaning.keep_variables(cleaning.keep_samples(matrix, rows), is_known)
                filled[np.ix_(rows, is_known)] = _filled(group, are_logs)
    remarks.notes.append(
        f"Filled {counted(int(missing.sum()), 'missing value')} ({missing.mean():.1%}) in "
        f"{counted(int(missing.any(axis=0).sum()), 'variable')} with {description}."
    )
    imputed = Imputation(int(missing.sum()), description)
    return replace(matrix, values=filled, provenance=replace(matrix.provenance, imputed=imputed))


def _scale_and_description(matrix: Matrix, missing: Mask) -> tuple[bool, str]:
    """Whether the policy takes the values for logarithms, and what it fills the gaps with."""
    policy, values = matrix.provenance.settings.missing, matrix.values
    if policy == "impute":
        return False, "the variable's median"
    if policy == "detection-limit":
        description = "their expectation below each sample's detection limit, on the log scale"
        return bool((values <= 0).any()) or is_logged(matrix), description
    if (values[:, missing.any(axis=0)] < 0).any():
        raise DataError(
            f"--missing half-minimum is for unlogged intensities, but "
            f"{first_cell(matrix, values < 0)}. --missing detection-limit takes either."
        )
    is_telling = matrix.n_variables >= _FEWEST_TO_TELL_SCALE or matrix.provenance.scale
    if is_telling and is_logged(matrix):
        return True, "the logarithm of half the variable's minimum, taking the base to be 2"
    return False, "half the variable's minimum"


def _filled(matrix: Matrix, are_logs: bool) -> Floats:
    policy, values = matrix.provenance.settings.missing, matrix.values
    missing = np.isnan(values)
    if policy == "detection-limit":
        sampled = representative_columns(matrix)
        logs = fill_below_limit(values if are_logs else np.log(values), sampled)
        return logs if are_logs else np.where(missing, np.exp(logs), values)
    if policy == "impute":
        incomplete, fill = missing.any(axis=0), np.zeros(matrix.n_variables)
        fill[incomplete] = np.nanmedian(values[:, incomplete], axis=0)
        return np.where(missing, fill, values)
    lowest = np.nanmin(values, axis=0)
    # Halving takes 1 off a logarithm; but near zero, log₂(x + 1) is proportional to x.
    return np.where(missing, np.maximum(lowest - 1, lowest / 2) if are_logs else lowest / 2, values)
