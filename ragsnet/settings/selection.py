"""The choices of selecting edges."""

from dataclasses import dataclass
from typing import Literal

from ragsnet.settings.validation import require, require_choice, require_count, unwrap_numpy

Method = Literal["lfdr", "direct", "top", "threshold", "connected"]
NullName = Literal["pooled", "per-variable"]
MAX_LFDR = 0.01
FDR = 0.05
POOLED_UP_TO = 1000
"""Variables. Above that, the default null is per-variable."""
RANKING_METHODS = ("lfdr", "direct", "top")
"""Those that rank by a score. The others cut ρ itself."""
DECOYS = 3
TOLERATED_CHANCE = 0.05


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
        require(self.method != "top" or self.top is not None, "--method top needs --top N.")
        require(
            self.method != "threshold" or self.min_pcor is not None,
            "--method threshold needs --min-pcor X.",
        )
        require(
            self.null != "per-variable" or self.requested_method in (None, *RANKING_METHODS),
            f"--null per-variable ranks by a score, but --method {self.requested_method} cuts the "
            "partial correlations themselves. Leave out --null, or use --top N.",
        )

    @property
    def requested_method(self) -> Method | None:
        """The method that was named, or that a cutoff implies."""
        return next(iter(self._requests().values()), None)

    def _requests(self) -> dict[str, Method]:
        cutoffs: tuple[tuple[str, float | None, Method], ...] = (
            ("--max-lfdr", self.max_lfdr, "lfdr"),
            ("--fdr", self.fdr, "direct"),
            ("--top", self.top, "top"),
            ("--min-pcor", self.min_pcor, "threshold"),
        )
        named = {f"--method {self.method}": self.method} if self.method else {}
        return named | {option: method for option, value, method in cutoffs if value is not None}
