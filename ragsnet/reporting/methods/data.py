"""What the methods paragraph says of the data and its preparation."""

from collections.abc import Iterator, Mapping
from typing import Any

REFERENCES: dict[str, str] = {}
_TRANSFORMS = {
    "log2": "log2-transformed",
    "log-cpm": "converted to log2 counts per million (plus 1)",
    "rank": "converted to normal scores",
}


def sentences(summary: Mapping[str, Any]) -> Iterator[str]:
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
