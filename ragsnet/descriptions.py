"""The settings of a result in words, for the terminal and the report alike."""

from collections.abc import Mapping
from typing import Any


def penalty_choice(summary: Mapping[str, Any]) -> str:
    if summary["lambda_fixed"]:
        return "fixed in advance"
    cv, is_grouped = summary["cv"], "group_by" in summary["input"]["options"]
    if cv == "loo":
        scheme = "leave-one-group-out" if is_grouped else "leave-one-out"
    else:
        scheme = "approximate leave-one-out" if cv == "approx" else f"{cv}-fold"
    return f"chosen by {scheme} cross-validation"


def selection_rule(summary: Mapping[str, Any]) -> str:
    """A phrase that can follow "edges"."""
    cutoff = summary["cutoff"]
    rule = {
        "lfdr": f"with a local false discovery rate of at most {cutoff:g}",
        "direct": f"found to be direct at a false discovery rate of {cutoff:g}",
        "top": f"among the {cutoff:,} strongest",
        "threshold": f"with a partial correlation of at least {cutoff:g} in magnitude",
        "connected": "above the largest threshold that keeps the graph connected",
    }[summary["method"]]
    if plan := summary.get("stability"):
        unit = "groups" if "group_by" in summary["input"]["options"] else "samples"
        rule += (
            f" in at least {plan['min_frequency']:.0%} of {plan['resamples']:,} subsamples of "
            f"{plan['subsample']:,} {unit}"
        )
    return rule
