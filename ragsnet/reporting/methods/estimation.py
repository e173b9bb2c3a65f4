"""What the methods paragraph says of the precision matrix."""

from collections.abc import Iterator, Mapping
from typing import Any

from ragsnet.descriptions import penalty_choice

REFERENCES = {
    "van Wieringen and Peeters 2016": "van Wieringen WN, Peeters CFW (2016). Ridge estimation of "
    "inverse covariance matrices from high-dimensional data. Computational Statistics & Data "
    "Analysis 103:284–303.",
}
_ESTIMATORS = {
    "ridge": "the ridge estimator",
    "archetype-1": "the archetypal type I ridge estimator",
    "archetype-2": "the archetypal type II ridge estimator",
}


def sentences(summary: Mapping[str, Any]) -> Iterator[str]:
    yield (
        f"The precision matrix was estimated with {_ESTIMATORS[summary['estimator']]} "
        f"(van Wieringen and Peeters 2016; target: {summary['target']}), at a penalty of "
        f"λ = {summary['lambda']:.4g}, {penalty_choice(summary)}."
    )
