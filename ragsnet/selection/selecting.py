"""Turning a fit into a network."""

from functools import cached_property
from typing import Any

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.errors import DataError
from ragsnet.estimation import Fit
from ragsnet.messages import Progress, Remarks, no_progress
from ragsnet.network.cohorts import cohort_columns
from ragsnet.network.network import Network
from ragsnet.selection import diagnostics
from ragsnet.selection.chance import Chance, measure_chance
from ragsnet.selection.effects import effects_in_network
from ragsnet.selection.marginal import marginal_p_values
from ragsnet.selection.outcome import Outcome
from ragsnet.selection.pairs import PairList
from ragsnet.selection.search import apply_rule
from ragsnet.settings.selection import Method, NullName, SelectSettings
from ragsnet.system.threads import blas_threads, thread_count

_HISTOGRAM_BINS = 120
_NEIGHBOR_PAIRS_PER_VARIABLE = 2


def select(
    fit: Fit,
    *,
    method: Method | None = None,
    max_lfdr: float | None = None,
    fdr: float | None = None,
    top: int | None = None,
    min_pcor: float | None = None,
    null: NullName | None = None,
    decoys: int | None = None,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> Network:
    """Keep the edges of a fit that a rule supports. A cutoff implies its method.

    Args:
        fit: The result of `estimate`.
        method: "lfdr" (the default, but "direct" under 200 pairs), "direct", "top", "threshold",
            or "connected" for the largest threshold that keeps the graph in one piece.
        max_lfdr: The largest local false discovery rate, by default 0.01. rags2ridges and GeneNet
            state this as 1 − lfdr. Under the per-variable null, the share of independent pairs
            among the edges is also held to twice this.
        fdr: The false discovery rate that "direct" aims at, by default 0.05.
        top: The number of strongest pairs to keep.
        min_pcor: The smallest magnitude of partial correlation to keep.
        null: How "lfdr", "direct" and "top" rank the pairs: "pooled", by ρ as in the paper (the
            default up to 1,000 variables), or "per-variable", with a scale for each variable.
        decoys: How many decoys measure the summary's `chance_share`; 0 for none. By default
            about 3 are drawn, unless the edges' plain correlations bound that share under 5%.
            They change no edge.
        threads: The most cores to use.
        progress: Called with a task's name, its steps done and its steps in all.
    """
    settings = SelectSettings(
        method=method,
        max_lfdr=max_lfdr,
        fdr=fdr,
        top=top,
        min_pcor=min_pcor,
        null=null,
        decoys=decoys,
    )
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
    return Selection(fit, settings, threads, progress).network()


def select_edges(fit: Fit, settings: SelectSettings, threads: int = 1) -> Outcome:
    """The edges and their scores alone."""
    return Selection(fit, settings, threads).outcome


class Selection:
    """A rule applied to a fit."""

    def __init__(
        self, fit: Fit, settings: SelectSettings, threads: int = 1, progress: Progress = no_progress
    ) -> None:
        self._fit, self._settings = fit, settings
        self._threads, self._progress = threads, progress
        self.rule = settings.rule(fit.n_variables)
        self.outcome = apply_rule(self.rule, fit, threads, progress)

    def network(self) -> tuple[Network, Remarks]:
        fit, rule, edges = self._fit, self.rule, self.outcome.edges
        remarks = Remarks(warnings=list(self.outcome.warnings))
        diagnostics.of_selection(fit, self._settings, edges, remarks)
        columns = self.columns(edges.first, edges.second, self.outcome.statistics)
        pvalues = marginal_p_values(fit, edges.first, edges.second, plain=columns["correlation"])
        chance = measure_chance(
            fit, rule, edges, pvalues, self._settings.decoys, remarks, self._threads, self._progress
        )
        diagnostics.of_chance(fit, rule, edges, pvalues, chance, remarks)
        network = Network(
            variable_names=fit.variable_names,
            sources=edges.first,
            targets=edges.second,
            statistics=columns,
            precision_diagonal=fit.spectrum.diagonal(),
            variances=fit.spectrum.inverse().diagonal(),
            details=self._summary(remarks, chance),
            annotation=fit.annotation,
            curves={
                "penalties": fit.tried_penalties.tolist(),
                "scores": fit.tried_scores.tolist(),
                **self._histogram(),
            },
        )
        return network, remarks

    def columns(
        self, first: Indices, second: Indices, tests: dict[str, Floats]
    ) -> dict[str, Floats]:
        """The edge columns of any pairs, selected or not. None depends on the other pairs."""
        pairs = self.outcome.scan.pairs
        effects = effects_in_network(
            self._fit, self._neighbors, first, second, self._threads, self._progress
        )
        pcor = pairs.partial_correlations(first, second)
        return {
            "pcor": pcor,
            **tests,
            "score": pairs.scored(first, second, pcor).values,
            "correlation": effects.correlation,
            "effect": effects.effect,
            "effect_low": effects.low,
            "effect_high": effects.high,
            **cohort_columns(self._fit, first, second, pcor),
        }

    @cached_property
    def _neighbors(self) -> PairList:
        """The edges, then further strong pairs: a strict rule leaves out true neighbours too."""
        wanted = _NEIGHBOR_PAIRS_PER_VARIABLE * self._fit.n_variables
        return PairList.joined([self.outcome.edges, self.outcome.scan.strongest(wanted)]).distinct()

    def _summary(self, remarks: Remarks, chance: Chance) -> dict[str, Any]:
        of_fit, null = self._fit.summary(), self.outcome.null
        advice = [item.to_json() for item in remarks.advice]
        # Programs may rely on the order of released keys, in which the cutoff follows the input.
        released = list(of_fit)[: list(of_fit).index("input") + 1]
        return {
            **dict.fromkeys([*released, "cutoff"]),
            **of_fit,
            "kind": "network",
            "method": self.rule.method,
            "cutoff": self.outcome.cutoff,
            "kappa": null and null.kappa,
            "eta0": null and null.eta0,
            "warnings": of_fit["warnings"] + remarks.warnings,
            "notes": of_fit["notes"] + remarks.notes,
            "advice": of_fit["advice"] + advice,
            "null": self.rule.null,
            "chance_share": chance.share,
            "decoys": chance.n_decoys,
            "chance_bound": chance.bound,
            "null_bound": null and null.bound,
        }

    def _histogram(self) -> dict[str, Any]:
        """A coarse histogram of all scores, for plots."""
        signed = self.outcome.scan.signed()
        reach = max(-signed.lows[0], signed.highs[-1], 1e-300) * (1 + 1e-9)
        shares = np.diff(signed.share_up_to(np.linspace(-reach, reach, _HISTOGRAM_BINS + 1)))
        counts = np.rint(shares * signed.total)
        return {"pcor_range": [-reach, reach], "pcor_counts": counts.tolist()}
