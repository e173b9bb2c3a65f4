"""What the methods paragraph says of the precision matrix."""

from collections.abc import Iterator, Mapping
from typing import Any

from ragsnet.descriptions import penalty_choice

REFERENCES = {
    "van Wieringen and Peeters 2016": "van Wieringen WN, Peeters CFW (2016). Ridge estimation of "
    "inverse covariance matrices from high-dimensional data. Computational Statistics & Data "
    "Analysis 103:284–303.",
    "Bilgrau et al. 2020": "Bilgrau AE, Peeters CFW, Eriksen PS, Bøgsted M, van Wieringen WN "
    "(2020). Targeted fused ridge estimation of inverse covariance matrices from multiple "
    "high-dimensional data classes. Journal of Machine Learning Research 21(26).",
}
_ESTIMATORS = {
    "ridge": "the ridge estimator",
    "archetype-1": "the archetypal type I ridge estimator",
    "archetype-2": "the archetypal type II ridge estimator",
}


def sentences(summary: Mapping[str, Any]) -> Iterator[str]:
    if "fusion" in summary:
        yield (
            f"The precision matrix of group {summary['group']} was estimated together with those "
            f"of the other groups by the fused ridge (Bilgrau et al. 2020; target: "
            f"{summary['target']}), at a fusion penalty of {summary['fusion']:.4g} and a ridge "
            f"penalty of λ = {summary['lambda']:.4g}, {penalty_choice(summary)}."
        )
        return
    yield (
        f"The precision matrix was estimated with {_ESTIMATORS[summary['estimator']]} "
        f"(van Wieringen and Peeters 2016; target: {summary['target']}), at a penalty of "
        f"λ = {summary['lambda']:.4g}, {penalty_choice(summary)}."
    )
