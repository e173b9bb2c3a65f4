"""A methods paragraph for a paper, with its references."""

from collections.abc import Iterator, Mapping
from typing import Any

from ragsnet.descriptions import penalty_choice, selection_rule

_REFERENCES = {
    "van Wieringen and Peeters 2016": "van Wieringen WN, Peeters CFW (2016). Ridge estimation of "
    "inverse covariance matrices from high-dimensional data. Computational Statistics & Data "
    "Analysis 103:284–303.",
    "Schäfer and Strimmer 2005": "Schäfer J, Strimmer K (2005). A shrinkage approach to "
    "large-scale covariance matrix estimation and implications for functional genomics. "
    "Statistical Applications in Genetics and Molecular Biology 4:32.",
    "Strimmer 2008": "Strimmer K (2008). A unified approach to false discovery rate estimation. "
    "BMC Bioinformatics 9:303.",
    "Benjamini and Hochberg 1995": "Benjamini Y, Hochberg Y (1995). Controlling the false "
    "discovery rate: a practical and powerful approach to multiple testing. Journal of the Royal "
    "Statistical Society B 57:289–300.",
}
_TRANSFORMS = {
    "log2": "log2-transformed",
    "log-cpm": "converted to log2 counts per million (plus 1)",
    "rank": "converted to normal scores",
}
_ESTIMATORS = {
    "ridge": "the ridge estimator",
    "archetype-1": "the archetypal type I ridge estimator",
    "archetype-2": "the archetypal type II ridge estimator",
}


def methods(summary: Mapping[str, Any]) -> tuple[str, list[str]]:
    paragraph = " ".join(_sentences(summary))
    return paragraph, [entry for key, entry in _REFERENCES.items() if key in paragraph]


def _sentences(summary: Mapping[str, Any]) -> Iterator[str]:
    options = summary["input"]["options"]
    subset = " and ".join(
        f"{column} {' or '.join(values)}" for column, values in options.get("where", {}).items()
    )
    is_ranked = options.get("most_variable") == summary["n_variables"]
    yield (
        f"A Gaussian graphical model of {'the ' * is_ranked}{summary['n_variables']:,} variables"
        f"{' of largest variance' * is_ranked} in {summary['n_samples']:,} samples"
        f"{f' with {subset}' if subset else ''} was estimated with ragsnet {summary['version']}."
    )
    if imputed := options.get("imputed"):
        yield f"Missing values ({imputed['count']:,}) were replaced by {imputed['by']}."
    steps = [_TRANSFORMS[options["transform"]]] if options.get("transform") in _TRANSFORMS else []
    if terms := options.get("adjust_for"):
        steps.append(f"adjusted for {', '.join(terms)} by linear regression")
    steps.append("centred and scaled to unit variance" if summary["standardized"] else "centred")
    yield f"Values were {', then '.join(steps)}."
    yield (
        f"The precision matrix was estimated with {_ESTIMATORS[summary['estimator']]} "
        f"(van Wieringen and Peeters 2016; target: {summary['target']}), at a penalty of "
        f"λ = {summary['lambda']:.4g}, {penalty_choice(summary)}."
    )
    if summary["method"] == "lfdr" and summary["kappa"]:
        yield (
            "The partial correlations were modelled as a mixture with a scaled beta null "
            f"(κ = {summary['kappa']:.4g}, η₀ = {summary['eta0']:.3f}; Schäfer and Strimmer 2005; "
            "Strimmer 2008)."
        )
    if summary["method"] == "direct":
        yield (
            "The strongest pairs were tested again by unpenalised regression on stepwise-selected "
            "neighbours, and adjusted over all pairs by a conservative form of the procedure of "
            "Benjamini and Hochberg 1995."
        )
    yield f"Pairs {selection_rule(summary)} were kept as edges (n = {summary['n_edges']:,})."
