"""Turning a fit into a network."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ragsnet.errors import DataError
from ragsnet.estimation.fit import Fit
from ragsnet.messages import Progress, Remarks, no_progress
from ragsnet.network.network import Network
from ragsnet.selection.direct import n_candidates, select_direct
from ragsnet.selection.lfdr import MIN_PAIRS, select_by_lfdr
from ragsnet.selection.links import connecting_threshold
from ragsnet.selection.outcome import Outcome
from ragsnet.selection.pairs import Pairs
from ragsnet.selection.survey import Survey
from ragsnet.settings.selection import FDR, MAX_LFDR, Method, SelectSettings
from ragsnet.system.threads import blas_threads, thread_count

_FEW_SAMPLES = 20
_HISTOGRAM_BINS = 120


def select(
    fit: Fit,
    *,
    method: Method | None = None,
    max_lfdr: float | None = None,
    fdr: float | None = None,
    top: int | None = None,
    min_pcor: float | None = None,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> Network:
    """Keep the edges of a fit that a rule supports. A cutoff implies its method.

    Args:
        fit: The result of `estimate`.
        method: "lfdr" (the default, but "direct" under 200 pairs), "direct", "top", "threshold",
            or "connected" for the largest threshold that keeps the graph in one piece.
        max_lfdr: The largest local false discovery rate, by default 0.01. rags2ridges and GeneNet
            state this as 1 − lfdr.
        fdr: The false discovery rate that "direct" aims at, by default 0.05.
        top: The number of strongest pairs to keep.
        min_pcor: The smallest magnitude of partial correlation to keep.
        threads: The most cores to use.
        progress: Called with a task's name, its steps done and its steps in all.
    """
    settings = SelectSettings(method=method, max_lfdr=max_lfdr, fdr=fdr, top=top, min_pcor=min_pcor)
    if not isinstance(fit, Fit):
        raise DataError(f"select takes a fit, not a {type(fit).__name__}. Call estimate first.")
    threads = thread_count(threads)
    with blas_threads(threads):
        network, remarks = select_network(fit, settings, threads, progress)
    remarks.log()
    return network


def select_network(
    fit: Fit, settings: SelectSettings, threads: int = 1, progress: Progress = no_progress
) -> tuple[Network, Remarks]:
    """The work of `select`, in silence."""
    pairs = Pairs(fit.spectrum, threads, progress)
    remarks = Remarks()
    method = _method(settings, pairs)
    if method == "direct" and not settings.requested_method:
        remarks.notes.append(
            f"Used --method direct, as lfdr needs {MIN_PAIRS} pairs (21 variables) to fit its null."
        )
    survey, outcome, cutoff = _apply(method, settings, fit, pairs)
    remarks.warnings += [*outcome.warnings, *_doubts(fit, method, cutoff, len(outcome.edges))]

    null, edges = outcome.null, outcome.edges
    summary = fit.summary()
    summary |= {
        "kind": "network",
        "method": method,
        "cutoff": cutoff,
        "kappa": null and null.kappa,
        "eta0": null and null.eta0,
        "warnings": summary["warnings"] + remarks.warnings,
        "notes": summary["notes"] + remarks.notes,
    }
    network = Network(
        variable_names=fit.variable_names,
        sources=edges.first,
        targets=edges.second,
        statistics={"pcor": edges.values, **outcome.statistics},
        precision_diagonal=fit.spectrum.diagonal(),
        variances=fit.spectrum.inverse().diagonal(),
        details=summary,
        annotation=fit.annotation,
        curves={
            "penalties": fit.tried_penalties.tolist(),
            "scores": fit.tried_scores.tolist(),
            **_histogram(survey),
        },
    )
    return network, remarks


def select_edges(fit: Fit, settings: SelectSettings) -> Outcome:
    """The edges alone, on one thread."""
    pairs = Pairs(fit.spectrum)
    return _apply(_method(settings, pairs), settings, fit, pairs)[1]


def _method(settings: SelectSettings, pairs: Pairs) -> Method:
    return settings.requested_method or ("lfdr" if pairs.count >= MIN_PAIRS else "direct")


def _apply(
    method: Method, settings: SelectSettings, fit: Fit, pairs: Pairs
) -> tuple[Survey, Outcome, float]:
    if method == "lfdr":
        survey, level = Survey(pairs), float(settings.max_lfdr or MAX_LFDR)
        return survey, select_by_lfdr(survey, level), level
    if method == "direct":
        survey, level = Survey(pairs, n_candidates(fit)), float(settings.fdr or FDR)
        return survey, select_direct(fit, survey, level), level
    if settings.top is not None:
        survey = Survey(pairs, settings.top)
        return survey, Outcome(survey.strongest(settings.top)), int(settings.top)
    threshold = connecting_threshold(pairs) if settings.min_pcor is None else settings.min_pcor
    survey = Survey(pairs, threshold=threshold)
    return survey, Outcome(survey.above(threshold)), float(threshold)


def _doubts(fit: Fit, method: Method, cutoff: float, n_edges: int) -> Iterator[str]:
    is_test = method in ("lfdr", "direct")
    is_small = fit.n_samples < _FEW_SAMPLES
    if n_edges and is_small and is_test:
        yield (
            f"With only {fit.n_samples} samples, error rates are rough and edges change easily. "
            "Check them with ragsnet stability."
        )
    if n_edges and method == "lfdr" and not fit.settings.standardize:
        yield (
            "Without standardising, variables of large variance get larger partial correlations, "
            "which lfdr takes for edges even in noise. Leave out --no-standardize, or use "
            "--method direct."
        )
    if n_edges and method == "direct" and "group_by" in fit.provenance.options:
        yield (
            "The direct tests take every sample as independent, so repeats of a subject make them "
            "too liberal. Check the edges with ragsnet stability, which draws whole groups."
        )
    if n_edges:
        return
    if not is_test:
        yield "No edges: no partial correlation is that large. Try --top 50 to see their sizes."
        return
    if fit.settings.penalty is None and fit.penalty == fit.tried_penalties[-1]:
        reason = "cross-validation found no dependence in the data"
    elif is_small or fit.n_samples < 6 * np.log(fit.n_variables**2):
        reason = f"{fit.n_samples} samples are few for {fit.n_variables:,} variables"
    else:
        reason = "no pair stands out from chance, so any dependence is weak or spread thinly"
    looser = {"lfdr": "--method direct, --max-lfdr 0.2", "direct": "--fdr 0.2"}[method]
    options = looser if cutoff < 0.2 else "more samples"
    yield f"No edges: {reason}. Try {options}, fewer variables, or --top 50 for a bare ranking."


def _histogram(survey: Survey) -> dict[str, Any]:
    """A coarse histogram of all ρ, for plots."""
    signed = survey.signed()
    reach = max(-signed.lows[0], signed.highs[-1], 1e-300) * (1 + 1e-9)
    counts = np.diff(signed.share_up_to(np.linspace(-reach, reach, _HISTOGRAM_BINS + 1)))
    return {"pcor_range": [-reach, reach], "pcor_counts": np.rint(counts * signed.total).tolist()}
