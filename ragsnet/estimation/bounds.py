"""What it means when the best penalty lies at an end of the search."""

from ragsnet.arrays import Floats
from ragsnet.messages import Remarks
from ragsnet.preparing import Dataset
from ragsnet.settings.estimation import EstimateSettings


def remark_on_penalty(
    remarks: Remarks,
    penalty: float,
    bounds: tuple[float, float],
    settings: EstimateSettings,
    dataset: Dataset,
) -> None:
    if penalty not in bounds:
        return
    is_upper = penalty == bounds[1]
    finding = f"λ = {penalty:.3g} is the {'upper' if is_upper else 'lower'} end of the search."
    if not is_upper:
        remarks.warnings.append(f"{finding} {_cause_of_lowest(settings, dataset)}")
    elif settings.penalty_max:
        remarks.warnings.append(f"{finding} Raise --lambda-max.")
    else:
        remarks.notes.append(
            f"{finding} The data depart too little from the target to improve prediction, so "
            "the estimate stays close to it. Single edges can still be found."
        )


def remark_on_rounding(remarks: Remarks, penalty: float, variances: Floats) -> None:
    remarks.warnings.append(
        f"λ = {penalty:.3g} is the least that rounding allows: some variables are all but "
        f"determined by others, and the variances differ {variances.max() / variances.min():.0e}"
        "-fold. Leave out --no-standardize, or use --transform."
    )


def _cause_of_lowest(settings: EstimateSettings, dataset: Dataset) -> str:
    is_wide = dataset.n_variables >= dataset.n_samples
    if settings.cv == "approx" and is_wide:
        return "The approximate score often fails with more variables than samples: use --cv loo."
    if settings.penalty_min:
        return "Lower --lambda-min."
    if not is_wide:
        return "The data need almost no shrinkage, or some variables are determined by others."
    if dataset.groups is None:
        return (
            "Suspect repeated samples: merge them with --average-replicates, or keep each "
            "subject's together with --group-by."
        )
    return "Suspect repeated samples that --group-by puts in different groups."
