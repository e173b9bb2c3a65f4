"""Fitting a precision matrix."""

import numpy as np

from ragsnet.errors import about
from ragsnet.estimation import cross_validation
from ragsnet.estimation.conditioning import within_range
from ragsnet.estimation.estimators import ESTIMATORS
from ragsnet.estimation.fit import Fit
from ragsnet.estimation.folds import assign_folds
from ragsnet.estimation.penalty_search import least_resolved, minimize_score, search_range
from ragsnet.estimation.penalty_warnings import remark_on_penalty, remark_on_rounding
from ragsnet.estimation.scaled import ScaledData
from ragsnet.estimation.shrinkage import Shrinkage
from ragsnet.estimation.spectrum import Spectrum
from ragsnet.estimation.targets import Target, TargetLike
from ragsnet.messages import Progress, Remarks, logger, no_progress
from ragsnet.preparing import Dataset, as_dataset
from ragsnet.reading import Data
from ragsnet.settings.estimation import CrossValidation, EstimateSettings, EstimatorName
from ragsnet.settings.validation import require
from ragsnet.system.threads import blas_threads, thread_count

# From about here on, the decomposition for each λ takes more time than all else.
_LARGE_SPAN = 300
# From about here on, leaving out each sample takes a hundredth of a second for each λ.
_MANY_SAMPLES = 2000


def estimate(
    data: Data,
    *,
    estimator: EstimatorName = "ridge",
    target: TargetLike = None,
    penalty: float | None = None,
    cv: CrossValidation = "loo",
    penalty_min: float | None = None,
    penalty_max: float | None = None,
    standardize: bool = True,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> Fit:
    """Estimate the precision matrix (van Wieringen and Peeters 2016).

    Args:
        data: The result of `prepare`, or anything that it takes: a `Matrix`, a file, or a data
            frame or array with samples in rows.
        estimator: "ridge", "archetype-1" or "archetype-2".
        target: What to shrink towards: a name (by default "inverse-variance"), a number c for
            c·I, a positive definite matrix, an earlier `Fit`, or a file that holds either.
        penalty: A fixed λ > 0. By default cross-validation chooses it.
        cv: "loo" for exact leave-one-out, "approx" for the paper's approximation, or a number
            of folds.
        penalty_min: The lower end of the search. By default it follows the data's scale.
        penalty_max: Its upper end.
        standardize: Scale each variable to unit variance.
        seed: Shuffle the samples before dealing them into folds.
        threads: The most cores to use.
        progress: Called with a task's name, its steps done and its steps in all.
    """
    settings = EstimateSettings(
        estimator=estimator,
        penalty=penalty,
        cv=cv,
        penalty_min=penalty_min,
        penalty_max=penalty_max,
        standardize=standardize,
        seed=seed,
    )
    shrink_to = Target(target, settings)
    dataset = as_dataset(data)
    threads = thread_count(threads)
    with blas_threads(threads), about(dataset.provenance.name):
        fit = fit_dataset(dataset, shrink_to, settings, progress, threads)
        fit.condition_number()  # A fit that cannot be used is refused now, before anyone saves it.
    for note in fit.provenance.notes[len(dataset.provenance.notes) :]:
        logger.info(note)
    for warning in fit.warnings[len(dataset.provenance.warnings) :]:
        logger.warning(warning)
    return fit


def fit_dataset(
    dataset: Dataset,
    target: Target,
    settings: EstimateSettings,
    progress: Progress = no_progress,
    threads: int = 1,
) -> Fit:
    """The work of `estimate`, in silence."""
    target.check_against(dataset.variable_names)
    is_large = dataset.n_samples > _MANY_SAMPLES
    # Rough coordinates will do to place λ, but not to give each cohort its covariance.
    is_one_cohort = len(dataset.cohorts) < 2
    is_rough = is_large and settings.standardize and settings.penalty is None and is_one_cohort
    data = ScaledData.of(dataset, settings.standardize, is_rough)
    shrinkage = Shrinkage(ESTIMATORS[settings.estimator], data.covariance, target.resolve(data))
    problem = cross_validation.Problem.of(data, shrinkage)
    unguarded_score = _scorer(problem, dataset, settings, progress, threads)

    def score(penalty: float) -> float:
        with within_range(penalty):
            return unguarded_score(penalty)

    remarks = Remarks()
    if settings.penalty is None:
        lower, upper = search_range(settings, data.variances, float(problem.largest_target))
        least = lower
        if not (settings.standardize or settings.penalty_min):
            least = least_resolved(shrinkage, lower, upper)
        is_costly = is_large or (
            isinstance(shrinkage.target, Spectrum) and len(problem.target) > _LARGE_SPAN
        )
        penalty, scores = minimize_score(score, least, upper, progress, is_costly)
        if penalty == least > lower:
            remark_on_rounding(remarks, penalty, settings, data)
        else:
            remark_on_penalty(remarks, penalty, (lower, upper), settings, dataset)
    else:
        penalty = float(settings.penalty)
        scores = {penalty: score(penalty)}
    return Fit.of(data, shrinkage, target.name, penalty, scores, settings, remarks)


def _scorer(
    problem: cross_validation.Problem,
    dataset: Dataset,
    settings: EstimateSettings,
    progress: Progress,
    threads: int,
) -> cross_validation.Score:
    folds = np.arange(dataset.n_samples) if dataset.groups is None else dataset.groups
    if settings.cv == "approx":
        require(
            len(np.unique(folds)) == len(folds),
            "--cv approx leaves out single samples, so it cannot --group-by.",
        )
        return cross_validation.approximate_leave_one_out(problem)
    if settings.cv != "loo":
        folds = assign_folds(folds, settings.cv, settings.seed)
    return cross_validation.exact(problem, folds, progress, threads)
