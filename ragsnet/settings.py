"""The choices, defaults and valid ranges of every step.

Nothing numerical is imported here, so the command line can offer help and refuse a wrong
option before any data is read.
"""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from ragsnet.errors import UsageError

Orientation = Literal["rows", "columns"]
DecimalMark = Literal["point", "comma"]
Transform = Literal["none", "log2", "log-cpm", "rank"]
MissingPolicy = Literal["impute", "half-minimum", "drop-variables", "drop-samples", "error"]
DuplicatePolicy = Literal["most-variable", "mean", "sum", "first", "error"]
EstimatorName = Literal["ridge", "archetype-1", "archetype-2"]
TargetName = Literal[
    "inverse-variance",
    "identity",
    "zero",
    "mean-inverse-variance",
    "inverse-mean-eigenvalue",
    "mean-inverse-eigenvalue",
]
CrossValidation = Literal["loo", "approx"] | int
Method = Literal["lfdr", "direct", "top", "threshold", "connected"]
Content = Literal["edges", "nodes", "precision", "covariance", "pcor"]
ExportFormat = Literal["csv", "tsv", "parquet", "graphml"]
PlotKind = Literal["network", "histogram", "heatmap", "score", "condition", "ridge-paths"]
PlotFormat = Literal["png", "svg", "pdf"]
Topology = Literal["chain", "star", "clique", "random", "sparse-random", "scale-free", "empty"]

MAX_LFDR = 0.01
FDR = 0.05
RESAMPLES = 100
SUBSAMPLE = 0.5
MIN_FREQUENCY = 0.5
MAX_PATH_LENGTH = 4
MAX_PATHS = 20
MAX_DRAWN_EDGES = 100

RESULT_FILES = (
    "fit.npz",
    "network.parquet",
    "edges.csv",
    "nodes.csv",
    "network.graphml",
    "report.html",
    "summary.json",  # Last, so that its presence marks a finished run.
)


def require(condition: bool, message: str) -> None:
    if not condition:
        raise UsageError(message)


def require_choice(option: str, value: object, choices: object) -> None:
    allowed = get_args(choices)
    require(value in allowed, f"{option} must be one of {', '.join(allowed)}, not {value!r}.")


def require_count(option: str, value: int | None, least: int) -> None:
    require(
        value is None or (hasattr(value, "__index__") and value >= least),
        f"{option} must be a whole number of at least {least}, not {value!r}.",
    )


def require_sheet(sample_sheet: object, *uses: object) -> None:
    require(
        sample_sheet is not None or not any(uses),
        "--where, --adjust-for and --group-by name columns of a --sample-sheet. Give one.",
    )


def _unwrap_numpy(settings: object) -> None:
    """NumPy's scalars become Python's, which JSON can hold."""
    for name, value in vars(settings).items():
        object.__setattr__(settings, name, value.item() if hasattr(value, "item") else value)


@dataclass(frozen=True, kw_only=True)
class EstimateSettings:
    """How to estimate the precision matrix; `ragsnet.estimate` explains the fields."""

    estimator: EstimatorName = "ridge"
    penalty: float | None = None
    cv: CrossValidation = "loo"
    penalty_min: float | None = None
    penalty_max: float | None = None
    standardize: bool = True
    seed: int | None = None

    def __post_init__(self) -> None:
        _unwrap_numpy(self)
        require_choice("--estimator", self.estimator, EstimatorName)
        require(
            self.cv in ("loo", "approx") or (isinstance(self.cv, int) and self.cv >= 2),
            f"--cv must be loo, approx or a number of folds from 2 up, not {self.cv!r}.",
        )
        require_count("--seed", self.seed, 0)
        self._check_penalty("--lambda", self.penalty)
        self._check_penalty("--lambda-min", self.penalty_min)
        self._check_penalty("--lambda-max", self.penalty_max)
        require(
            self.penalty is None or (self.penalty_min is None and self.penalty_max is None),
            "--lambda fixes the penalty, so it cannot go with --lambda-min or --lambda-max.",
        )
        require(
            (self.penalty_min or 0) < (self.penalty_max or self.largest_penalty),
            "--lambda-min must be below --lambda-max.",
        )

    @property
    def largest_penalty(self) -> float:
        return 1.0 if self.estimator == "archetype-1" else math.inf

    def _check_penalty(self, option: str, value: float | None) -> None:
        if value is not None:
            require(0 < value < math.inf, f"{option} must be a positive number, not {value}.")
            require(value <= self.largest_penalty, f"{option} is at most 1 for archetype-1.")


@dataclass(frozen=True, kw_only=True)
class SelectSettings:
    """Which edges to keep; `ragsnet.select` explains the fields."""

    method: Method | None = None
    max_lfdr: float | None = None
    fdr: float | None = None
    top: int | None = None
    min_pcor: float | None = None

    def __post_init__(self) -> None:
        _unwrap_numpy(self)
        if self.method is not None:
            require_choice("--method", self.method, Method)
        for option, level in (("--max-lfdr", self.max_lfdr), ("--fdr", self.fdr)):
            require(level is None or 0 < level <= 1, f"{option} must be above 0 and at most 1.")
        require(self.min_pcor is None or 0 <= self.min_pcor <= 1, "--min-pcor must be from 0 to 1.")
        require_count("--top", self.top, 1)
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


@dataclass(frozen=True, kw_only=True)
class StabilitySettings:
    """How to resample; `ragsnet.stability` explains the fields."""

    resamples: int = RESAMPLES
    subsample: float = SUBSAMPLE
    min_frequency: float = MIN_FREQUENCY
    shard: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        _unwrap_numpy(self)
        require_count("--resamples", self.resamples, 1)
        require(
            0 < self.subsample < 1 or (self.subsample >= 3 and self.subsample % 1 == 0),
            "--subsample must be a share between 0 and 1, or a whole number from 3 up.",
        )
        require(0 <= self.min_frequency <= 1, "--min-frequency must be from 0 to 1.")
        index, count = self.shard or (1, 1)
        require(1 <= index <= count, f"--shard {index}/{count}: shards count from 1 to N.")
        require(count <= self.resamples, f"--shard: {count} shards are more than the resamples.")

    def own_resamples(self) -> range:
        index, count = self.shard or (1, 1)
        return range(index - 1, self.resamples, count)
