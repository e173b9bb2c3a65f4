"""Missing values: dropping what has too many, and filling the rest."""

from dataclasses import replace

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted
from ragsnet.preparing.cleaning import drop_samples, drop_variables, first_cell
from ragsnet.preparing.detection_limit import fill_below_limit
from ragsnet.preparing.panel import panel_columns
from ragsnet.preparing.scale import is_logged
from ragsnet.reading import Matrix
from ragsnet.settings.preparing import MissingPolicy, PrepareSettings


def zeros_as_gaps(matrix: Matrix, remarks: Remarks) -> Matrix:
    """Among negative values a zero is an ordinary one, and stays."""
    is_zero = matrix.values == 0
    if not is_zero.any() or (matrix.values < 0).any():
        return matrix
    remarks.notes.append(f"Took {counted(int(is_zero.sum()), 'zero')} to mean not detected.")
    return replace(matrix, values=np.where(is_zero, np.nan, matrix.values))


def drop_rare(matrix: Matrix, min_present: float, remarks: Remarks) -> Matrix:
    present = (~np.isnan(matrix.values) & (matrix.values != 0)).mean(axis=0)
    reason = f"present in under {100 * min_present:g}% of the samples"
    return drop_variables(matrix, present < min_present, reason, remarks)


def fill_missing(matrix: Matrix, settings: PrepareSettings, remarks: Remarks) -> Matrix:
    """Drop what is empty or mostly missing, then deal with the gaps that remain."""
    missing = np.isnan(matrix.values)
    if not missing.any():
        return matrix
    if settings.missing == "error":
        raise DataError(f"{first_cell(matrix, missing)}. Choose a remedy with --missing.")

    def share(axis: int) -> Floats:
        shares: Floats = np.isnan(matrix.values).mean(axis=axis)
        return shares

    matrix = drop_variables(matrix, share(0) == 1, "with no values", remarks)
    matrix = drop_samples(matrix, share(1) == 1, "with no values", remarks)
    if settings.min_present is None:
        matrix = drop_variables(matrix, share(0) > 0.5, "missing in most samples", remarks)
    # Variables that --min-present lets in although most samples lack them count against no sample.
    usual = np.isnan(matrix.values[:, share(0) <= 0.5])
    is_sparse = 2 * usual.sum(axis=1) > usual.shape[1]
    matrix = drop_samples(matrix, is_sparse, "missing most variables", remarks)
    if settings.missing == "drop-variables":
        return drop_variables(matrix, share(0) > 0, "with missing values", remarks)
    if settings.missing == "drop-samples":
        return drop_samples(matrix, share(1) > 0, "with missing values", remarks)
    matrix = drop_variables(matrix, share(0) == 1, "with no values", remarks)
    return _impute(matrix, settings.missing, settings.takes_logarithms, remarks)


def _impute(matrix: Matrix, policy: MissingPolicy, will_log: bool, remarks: Remarks) -> Matrix:
    missing = np.isnan(matrix.values)
    incomplete = np.flatnonzero(missing.any(axis=0))
    if not len(incomplete):
        return matrix
    if policy == "detection-limit":
        filled = _below_limit(matrix, will_log)
        description = "their expectation below each sample's detection limit, on the log scale"
    else:
        fill = np.zeros(matrix.n_variables)
        fill[incomplete], description = _constants(matrix, matrix.values[:, incomplete], policy)
        filled = np.where(missing, fill, matrix.values)
    remarks.notes.append(
        f"Filled {counted(int(missing.sum()), 'missing value')} ({missing.mean():.1%}) in "
        f"{counted(len(incomplete), 'variable')} with {description}."
    )
    remarks.details["imputed"] = {"count": int(missing.sum()), "by": description}
    return replace(matrix, values=filled)


def _constants(matrix: Matrix, known: Floats, policy: MissingPolicy) -> tuple[Floats, str]:
    if policy == "impute":
        return np.nanmedian(known, axis=0), "the variable's median"
    if np.any(known < 0):
        raise DataError(
            f"--missing half-minimum is for unlogged intensities, but "
            f"{first_cell(matrix, matrix.values < 0)}. --missing detection-limit takes either."
        )
    return np.nanmin(known, axis=0) / 2, "half the variable's minimum"


def _below_limit(matrix: Matrix, will_log: bool) -> Floats:
    values, panel = matrix.values, panel_columns(matrix.variable_names, matrix.n_samples)
    if (values <= 0).any() or (not will_log and is_logged(matrix)):
        return fill_below_limit(values, panel)
    return np.where(np.isnan(values), np.exp(fill_below_limit(np.log(values), panel)), values)
