"""Notes and warnings about a selection, each with the option that helps."""

import math
from collections.abc import Iterator

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.estimation import Fit
from ragsnet.messages import Advice, Remarks, as_options, counted, listed
from ragsnet.selection.chance import MANY_EDGES, Chance
from ragsnet.selection.marginal import chance_bound
from ragsnet.selection.pairs import PairList
from ragsnet.settings.rules import Rule
from ragsnet.settings.selection import MIN_PAIRS, TOLERATED_CHANCE, SelectSettings

_FEW_SAMPLES = 20  # From here up, docs/accuracy.md finds lists of a useful length.
_FEW_EDGES_PER_VARIABLE = 0.02
_DECISIVE_KURTOSIS = 19  # Two such outliers in one sample add 4 deviations to a correlation.
_MOSTLY = 0.5


def of_selection(fit: Fit, settings: SelectSettings, edges: PairList, remarks: Remarks) -> None:
    """What the user should know of these edges, or of their absence."""
    rule = settings.rule(fit.n_variables)
    if rule.regresses and not settings.requested_rule:
        remarks.notes.append(
            f"Used --method direct, as lfdr needs {MIN_PAIRS} pairs (21 variables) to fit its null."
        )
    if not len(edges):
        remarks.warnings.append(_why_no_edges(fit, rule))
        return
    if len(edges) < _FEW_EDGES_PER_VARIABLE * fit.n_variables and rule.looser():
        remarks.notes.append(f"Only {counted(len(edges), 'edge')} passed. {_next_step(rule)}")
    if conditions := fit.provenance.conditions:
        named = f" ({listed(conditions.columns)})" if conditions.columns else ""
        remarks.warnings.append(
            f"The experiment's conditions{named} explain {conditions.share:.0%} of the variance, "
            "so edges mostly join variables that respond alike. Read the modules, which show "
            "those responses."
        )
    remarks.warnings += _about_edges(fit, rule, edges)


def of_chance(
    fit: Fit, rule: Rule, edges: PairList, pvalues: Floats, chance: Chance, remarks: Remarks
) -> None:
    """Nothing if the share of chance edges is small, or no more than was asked for."""
    share = chance.share
    if share is not None and share > max(TOLERATED_CHANCE, rule.expected_chance):
        n_sound = _sound_head(pvalues, math.comb(fit.n_variables, 2))
        options = rule.stricter(n_sound, abs(float(edges.values[n_sound - 1])))
        remedy = (
            f"To keep fewer of them, use {' '.join(as_options(options))}."
            if options
            else f"To test each pair, use --method direct in place of {rule.flag()}."
        )
        seen = f"About {share:.0%} of these edges are chance."
        if share > _MOSTLY:
            seen = f"These edges are mostly chance (about {share:.0%})."
        if chance.is_of_rare_variables:
            options = {"min_present": 0.5}
            seen = f"Up to {share:.0%} of these edges are chance, as few samples detect their ends."
            remedy = f"Estimate again with {' '.join(as_options(options))}."
        remarks.advise(Advice("chance-edges", f"{seen} {remedy}", options))
    if fit.kurtosis is None and len(edges) and (rule.null == "per-variable" or share is not None):
        remarks.warnings.append(
            "This fit, from release 1.0, does not say which variables have outliers. If many do, "
            "as in counts, most edges can be chance. Run ragsnet estimate again."
        )


def _sound_head(pvalues: Floats, n_pairs: int) -> int:
    """How many of the first edges are bound to hold few by chance, to within a factor of 2."""
    count = len(pvalues) // 2
    while count and chance_bound(pvalues[:count], n_pairs) > TOLERATED_CHANCE:
        count //= 2
    return count


def _about_edges(fit: Fit, rule: Rule, edges: PairList) -> Iterator[str]:
    is_pooled_test = rule.is_test and rule.null == "pooled"
    if not rule.is_test and _found_no_dependence(fit):
        yield (
            "Cross-validation found no dependence in the data, so these untested edges may all "
            "be chance. Test them with --method lfdr or --method direct."
        )
    if rule.is_test and fit.n_samples < _FEW_SAMPLES:
        yield (
            f"With only {fit.n_samples} samples, edges change easily. "
            "Check them with ragsnet stability."
        )
    if is_pooled_test and not rule.regresses and not fit.settings.standardize:
        yield (
            "Without standardising, variables of large variance get larger partial correlations, "
            "which lfdr takes for edges even in noise. Leave out --no-standardize, or use "
            "--method direct."
        )
    if rule.regresses and fit.provenance.settings.group_by:
        yield (
            "The direct tests take every sample as independent, so any repeats of a subject make "
            "them too liberal. Check the edges with ragsnet stability, which draws whole groups."
        )
    if is_pooled_test and rule.regresses and fit.kurtosis is not None:
        is_extreme = fit.kurtosis > _DECISIVE_KURTOSIS
        share = np.mean(is_extreme[edges.first] & is_extreme[edges.second])
        if share > MANY_EDGES:
            yield (
                f"{share:.0%} of the edges join two variables with far outliers, and may rest on "
                "a single sample. Allow for outliers with --null per-variable."
            )


def _why_no_edges(fit: Fit, rule: Rule) -> str:
    if not rule.is_test:
        return "No edges: no partial correlation is that large. Try --top 50 to see their sizes."
    reason = f"with {fit.n_samples} samples, no pair stands out from chance"
    if _found_no_dependence(fit):
        reason = "cross-validation found no dependence in the data"
    return f"No edges: {reason}. {_next_step(rule)}"


def _next_step(rule: Rule) -> str:
    if options := rule.looser():
        return f"Try {' '.join(as_options(options))}, which finds more in most small studies."
    return "Read the modules, which need fewer samples than single edges do."


def _found_no_dependence(fit: Fit) -> bool:
    was_free = fit.settings.penalty is None and fit.settings.penalty_max is None
    was_searched = was_free and len(fit.tried_penalties) > 1
    return was_searched and fit.target.ndim < 2 and fit.penalty == fit.tried_penalties[-1]
