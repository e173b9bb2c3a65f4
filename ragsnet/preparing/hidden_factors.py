"""`--adjust-hidden`: leading components that no sheet explains, as further covariates."""

from dataclasses import replace

import numpy as np

from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted, in_words
from ragsnet.preparing import cleaning, covariates
from ragsnet.preparing.checks import sheet_columns
from ragsnet.preparing.checks.qc_data import QcData
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.pca import Components

_MOST_HIDDEN = 30  # Many batches take more components than the checks look at.
_LARGE_SHARE = 0.05  # A smaller component links too few variables to be worth true edges.
_LARGE_VARIANCE = 6  # In variables' worth: a few correlated variables are a network, not a factor.


def with_hidden_components(dataset: Dataset, remarks: Remarks) -> Dataset:
    """Those that the settings ask for join the design. The values stay as they are."""
    if not dataset.provenance.settings.adjust_hidden:
        return dataset
    qc = QcData.of(dataset)
    if count := _count(qc, dataset.n_variables):
        qc, spared = sheet_columns.without_conditions(qc, count)
        if spared:
            remarks.notes.append(f"Kept what {in_words(spared)} explains out of --adjust-hidden.")
    if not (count := _count(qc, dataset.n_variables)):
        remarks.notes.append("Found no hidden component to adjust for.")
        return dataset
    # They come from all variables, though `auto` counts them in those that the checks see.
    scaled = covariates.standardized(dataset.values, qc.data.design)
    components = Components(scaled, qc.degrees_of_freedom, count)
    count, share = len(components.variances), float(components.shares.sum())
    remarks.notes.append(
        f"Adjusted for {counted(count, 'hidden component')}, with {share:.0%} of the variance."
    )
    remarks.details["hidden_components"] = {"count": count, "variance_share": round(share, 4)}
    design = np.hstack([dataset.design, components.directions * np.sqrt(dataset.n_samples)])
    dataset = replace(dataset, design=design, n_hidden=count, is_constrained=True)
    explained = covariates.is_explained(dataset.values, design)
    return cleaning.drop_variables(dataset, explained, "fixed by the covariates", remarks)


def _count(qc: QcData, n_variables: int) -> int:
    count = qc.settings.adjust_hidden
    spare = covariates.spare_samples(qc.data.design), n_variables - cleaning.MIN_VARIABLES
    most = max(0, min(spare))
    if count == "auto":
        return min(_automatic_count(qc), qc.components.most_hidden, most)
    if count > most:
        raise DataError(
            f"--adjust-hidden {count} would leave nothing to fit: these data allow at most {most}."
        )
    return count


def _automatic_count(qc: QcData) -> int:
    """The components that hold the groups, or without groups the large ones."""
    components = qc.components
    if components.splits:
        longer = Components(qc.scaled, qc.degrees_of_freedom, _MOST_HIDDEN + 1)
        return max(longer.n_above_cliff(), max(components.carriers) + 1)
    is_large = (components.shares >= _LARGE_SHARE) & (components.variances >= _LARGE_VARIANCE)
    return min(int(is_large.sum()), components.n_notable)
