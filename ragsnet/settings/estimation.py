"""The choices of estimating the precision matrix."""

import math
from dataclasses import dataclass
from typing import Literal

from ragsnet.settings.validation import require, require_choice, require_count, unwrap_numpy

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
        unwrap_numpy(self)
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
class FusedSettings:
    """How to estimate several groups together; `fit_groups` explains the fields."""

    penalty: float | None = None
    fusion: float | None = None
    cv: int = 5
    standardize: bool = True
    seed: int | None = None

    def __post_init__(self) -> None:
        unwrap_numpy(self)
        require(
            isinstance(self.cv, int) and self.cv >= 2,
            f"--cv must be a number of folds from 2 up, not {self.cv!r}.",
        )
        require(
            self.fusion is None or 0 <= self.fusion < math.inf,
            f"--fusion must be 0 or a positive number, not {self.fusion}.",
        )
        self.of_each_group()

    def of_each_group(self) -> EstimateSettings:
        return EstimateSettings(
            penalty=self.penalty, cv=self.cv, standardize=self.standardize, seed=self.seed
        )
