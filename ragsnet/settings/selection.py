"""The choices of selecting edges."""

import math
from dataclasses import dataclass

from ragsnet.settings.rules import FDR, MAX_LFDR, RULES, Direct, LocalFdr, Method, NullName, Rule
from ragsnet.settings.validation import require, require_choice, require_count, unwrap_numpy

__all__ = ["FDR", "MAX_LFDR", "Method", "NullName", "SelectSettings"]

POOLED_UP_TO = 1000
"""Variables. Above that, the default null is per-variable."""
MIN_PAIRS = 200
"""Fewer cannot fix the null of lfdr. fdrtool warns at the same number."""
DECOYS = 3
TOLERATED_CHANCE = 0.05
"""The share of chance edges that goes without a warning: the field's usual false discovery rate."""


@dataclass(frozen=True, kw_only=True)
class SelectSettings:
    """Which edges to keep; `ragsnet.select` explains the fields."""

    method: Method | None = None
    max_lfdr: float | None = None
    fdr: float | None = None
    top: int | None = None
    min_pcor: float | None = None
    null: NullName | None = None
    decoys: int | None = None

    def __post_init__(self) -> None:
        unwrap_numpy(self)
        if self.method is not None:
            require_choice("--method", self.method, Method)
        if self.null is not None:
            require_choice("--null", self.null, NullName)
        for option, level in (("--max-lfdr", self.max_lfdr), ("--fdr", self.fdr)):
            require(level is None or 0 < level <= 1, f"{option} must be above 0 and at most 1.")
        require(self.min_pcor is None or 0 <= self.min_pcor <= 1, "--min-pcor must be from 0 to 1.")
        require_count("--top", self.top, 1)
        require_count("--decoys", self.decoys, 0)
        requests = self._requests()
        require(
            len(set(requests.values())) <= 1,
            f"{' and '.join(requests)} ask for different methods. Give one of them.",
        )
        if (rule := self.requested_rule) is not None:
            require(self._cutoff(rule) is not None, f"--method {rule.method} needs {rule.flag()}.")
            require(
                self.null != "per-variable" or rule.takes_scores,
                f"--null per-variable ranks by a score, but --method {rule.method} cuts the "
                "partial correlations themselves. Leave out --null, or use --top N.",
            )

    @property
    def requested_rule(self) -> type[Rule] | None:
        """The one that was named, or that a cutoff implies."""
        return next(iter(self._requests().values()), None)

    def rule(self, n_variables: int) -> Rule:
        """With the defaults for this many variables."""
        n_pairs = math.comb(n_variables, 2)
        rule = self.requested_rule or (LocalFdr if n_pairs >= MIN_PAIRS else Direct)
        is_large = n_variables > POOLED_UP_TO and rule.takes_scores
        null = self.null or ("per-variable" if is_large else "pooled")
        return rule(null, self._cutoff(rule) or 0)

    def _cutoff(self, rule: type[Rule]) -> float | None:
        given: float | None = getattr(self, rule.keyword) if rule.keyword else None
        return rule.default if given is None else given

    def _requests(self) -> dict[str, type[Rule]]:
        named = {f"--method {self.method}": RULES[self.method]} if self.method else {}
        return named | {
            rule.flag(): rule
            for rule in RULES.values()
            if rule.keyword and getattr(self, rule.keyword) is not None
        }
