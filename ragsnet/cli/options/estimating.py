"""The options of estimating."""

from dataclasses import dataclass
from typing import Annotated, Any, get_args

from ragsnet.cli.options.common import (
    OptionGroup,
    panel,
)
from ragsnet.settings.estimation import EstimateSettings, EstimatorName, TargetName

_estimating = panel("Estimating")


@dataclass(frozen=True)
class Estimating(OptionGroup):
    penalty: Annotated[float | None, _estimating("--lambda", "Fix λ; do not search.", "X")] = None
    cv: Annotated[
        str, _estimating("--cv", "Exact or approximate leave-one-out, or K folds.", "loo|approx|K")
    ] = "loo"
    target: Annotated[
        str | None,
        _estimating(
            "--target",
            f"What to shrink towards: {', '.join(get_args(TargetName))} (the first is the "
            "default); a number; or a file with a matrix or an earlier fit.",
            "TARGET",
        ),
    ] = None
    no_standardize: Annotated[
        bool, _estimating("--no-standardize", "Do not scale variables to unit variance.")
    ] = False
    estimator: Annotated[
        EstimatorName, _estimating("--estimator", "ridge, archetype-1 or archetype-2.", "NAME")
    ] = "ridge"
    penalty_min: Annotated[
        float | None, _estimating("--lambda-min", "The lower end of the search.", "X")
    ] = None
    penalty_max: Annotated[
        float | None, _estimating("--lambda-max", "The upper end of the search.", "X")
    ] = None

    def keywords(self) -> dict[str, Any]:
        keywords = super().keywords()
        keywords["standardize"] = not keywords.pop("no_standardize")
        return keywords | {"cv": int(self.cv) if self.cv.isdecimal() else self.cv}

    def check(self) -> None:
        EstimateSettings(**{name: v for name, v in self.keywords().items() if name != "target"})
