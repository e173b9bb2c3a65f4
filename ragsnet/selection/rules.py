"""The rules that choose edges. Real data and decoys take this one path."""

from dataclasses import dataclass
from typing import Self

from ragsnet.messages import Progress, no_progress
from ragsnet.selection.direct import n_candidates, select_direct
from ragsnet.selection.evidence import Evidence
from ragsnet.selection.lfdr import MIN_PAIRS, select_by_lfdr
from ragsnet.selection.links import connecting_threshold
from ragsnet.selection.outcome import Outcome
from ragsnet.selection.scales import scored_pairs
from ragsnet.selection.survey import Survey
from ragsnet.settings.selection import (
    FDR,
    MAX_LFDR,
    POOLED_UP_TO,
    RANKING_METHODS,
    Method,
    NullName,
    SelectSettings,
)


@dataclass(frozen=True)
class Rule:
    """Settings with every default filled in."""

    method: Method
    null: NullName
    cutoff: float | None
    """A rate, a count or a magnitude. `connected` finds its own."""

    @classmethod
    def of(cls, settings: SelectSettings, n_variables: int) -> Self:
        n_pairs = n_variables * (n_variables - 1) // 2
        method = settings.requested_method or ("lfdr" if n_pairs >= MIN_PAIRS else "direct")
        is_large = n_variables > POOLED_UP_TO and method in RANKING_METHODS
        cutoffs = {
            "lfdr": float(settings.max_lfdr or MAX_LFDR),
            "direct": float(settings.fdr or FDR),
            "top": settings.top,
            "threshold": settings.min_pcor,
        }
        null = settings.null or ("per-variable" if is_large else "pooled")
        return cls(method, null, cutoffs.get(method))

    @property
    def is_test(self) -> bool:
        return self.method in ("lfdr", "direct")

    def apply(
        self,
        evidence: Evidence,
        threads: int = 1,
        progress: Progress = no_progress,
        is_rough: bool = False,
    ) -> tuple[Survey, Outcome, float]:
        """The pass over all pairs, the edges, and the cutoff."""
        pairs = scored_pairs(evidence, self.null, threads, progress)
        cutoff = connecting_threshold(pairs) if self.cutoff is None else self.cutoff
        if self.method == "lfdr":
            survey = Survey(pairs, is_rough=is_rough)
            return survey, select_by_lfdr(survey, cutoff), cutoff
        if self.method == "direct":
            survey = Survey(pairs, n_candidates(evidence))
            return survey, select_direct(evidence, survey, cutoff), cutoff
        if self.method == "top":
            survey = Survey(pairs, int(cutoff))
            return survey, Outcome(survey.strongest(int(cutoff))), int(cutoff)
        survey = Survey(pairs, threshold=cutoff)
        return survey, Outcome(survey.above(cutoff)), float(cutoff)
