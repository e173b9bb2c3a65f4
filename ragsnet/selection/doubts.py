"""Notes and warnings about a selection, each with the option that helps."""

from collections.abc import Iterator

import numpy as np

from ragsnet.estimation import Fit
from ragsnet.messages import Advice
from ragsnet.selection.pairs import PairList
from ragsnet.selection.rules import Rule
from ragsnet.settings.selection import TOLERATED_CHANCE

_FEW_SAMPLES = 20
_LITTLE_FREEDOM = 55  # A score cannot lie more than about √freedom deviations from 0.
_HEAVY_KURTOSIS = 7
_DECISIVE_KURTOSIS = 19  # Two such outliers in one sample add 4 deviations to a correlation.
_MANY = 0.1


def notes(fit: Fit, rule: Rule, n_edges: int) -> Iterator[str]:
    is_short = 0 < n_edges < fit.n_variables / 10
    if is_short and rule.null == "per-variable" and _starves_lfdr(fit, rule):
        yield (
            f"With {fit.n_samples} samples, only nearly perfect pairs pass lfdr. "
            "--method direct usually finds many more."
        )


def about_old_fit(fit: Fit, rule: Rule, share: float | None) -> Iterator[str]:
    if fit.kurtosis is None and (rule.null == "per-variable" or share is not None):
        yield (
            "This fit, from release 1.0, does not say which variables have outliers, so neither "
            "the null nor the decoys allow for them. If there are many, as in counts, most edges "
            "can be chance, whatever the decoys say. Run ragsnet estimate again."
        )


def about_edges(fit: Fit, rule: Rule, edges: PairList) -> Iterator[str]:
    if not rule.is_test and _found_no_dependence(fit):
        yield (
            "Cross-validation found no dependence in the data, so these untested edges may all "
            "be chance. Test them with --method lfdr or --method direct."
        )
    if rule.is_test and fit.n_samples < _FEW_SAMPLES:
        yield (
            f"With only {fit.n_samples} samples, error rates are rough and edges change easily. "
            "Check them with ragsnet stability."
        )
    if rule.method == "lfdr" and rule.null == "pooled" and not fit.settings.standardize:
        yield (
            "Without standardising, variables of large variance get larger partial correlations, "
            "which lfdr takes for edges even in noise. Leave out --no-standardize, or use "
            "--method direct."
        )
    if rule.method == "direct" and "group_by" in fit.provenance.options:
        yield (
            "The direct tests take every sample as independent, so any repeats of a subject make "
            "them too liberal. Check the edges with ragsnet stability, which draws whole groups."
        )
    if rule.method == "direct" and rule.null == "pooled" and fit.kurtosis is not None:
        is_extreme = fit.kurtosis > _DECISIVE_KURTOSIS
        if (share := np.mean(is_extreme[edges.first] & is_extreme[edges.second])) > _MANY:
            yield (
                f"{share:.0%} of the edges join two variables with far outliers, and may rest on "
                "a single sample. The decoys of the direct tests cannot see that. Allow for "
                "outliers with --null per-variable."
            )


def why_no_edges(fit: Fit, rule: Rule, cutoff: float) -> str:
    if not rule.is_test:
        return "No edges: no partial correlation is that large. Try --top 50 to see their sizes."
    if _found_no_dependence(fit):
        reason = "cross-validation found no dependence in the data"
    elif fit.n_samples < max(_FEW_SAMPLES, 6 * np.log(fit.n_variables**2)):
        reason = f"{fit.n_samples} samples are few for {fit.n_variables:,} variables"
    else:
        reason = "no pair stands out from chance, so any dependence is weak or spread thinly"
    looser = {"lfdr": "--method direct, --max-lfdr 0.2", "direct": "--fdr 0.2"}[rule.method]
    options = looser if cutoff < 0.2 else "more samples"
    return f"No edges: {reason}. Try {options}, fewer variables, or --top 50 for a bare ranking."


def about_chance(fit: Fit, rule: Rule, cutoff: float, share: float | None) -> Advice | None:
    """Nothing if the share is small, or no more than the rate that was asked for."""
    if share is None or share <= max(TOLERATED_CHANCE, cutoff * (rule.method == "direct")):
        return None
    remedy, options = _remedy(fit, rule, cutoff)
    return Advice(
        "chance-edges",
        f"In decoys of these data, about {share:.0%} of the edges that this rule selects are "
        f"chance. {remedy}" + (f" with {' '.join(options)}." if options else "."),
        options,
    )


def _remedy(fit: Fit, rule: Rule, cutoff: float) -> tuple[str, tuple[str, ...]]:
    if rule.method == "top":
        return "Keep fewer", ("--top", str(max(1, int(cutoff) // 2)))
    if rule.method == "threshold":
        return "Keep fewer", ("--min-pcor", f"{min(1.0, 1.5 * cutoff or 0.1):.2g}")
    if rule.method == "connected":
        return "A graph in one piece needs weak pairs; the default method leaves them out", ()
    if rule.null == "pooled" and _starves_lfdr(fit, rule):
        remedy = "With so few samples, test the pairs one by one"
        return remedy, ("--method", "direct", "--null", "per-variable")
    if rule.null == "pooled":
        return "Give each variable its own null", ("--null", "per-variable")
    if fit.kurtosis is not None and np.mean(fit.kurtosis > _HEAVY_KURTOSIS) > _MANY:
        return "Many variables have outliers, so estimate again", ("--transform", "rank")
    option = "--max-lfdr" if rule.method == "lfdr" else "--fdr"
    return "Ask for stronger evidence", (option, f"{cutoff / 5:.2g}")


def _starves_lfdr(fit: Fit, rule: Rule) -> bool:
    """Whether the samples are so few that lfdr keeps next to nothing under a per-variable null."""
    return rule.method == "lfdr" and fit.degrees_of_freedom < _LITTLE_FREEDOM


def _found_no_dependence(fit: Fit) -> bool:
    was_free = fit.settings.penalty is None and fit.settings.penalty_max is None
    was_searched = was_free and len(fit.tried_penalties) > 1
    return was_searched and fit.target.ndim < 2 and fit.penalty == fit.tried_penalties[-1]
