"""The settings of a result in words, for the terminal and the report alike."""

from collections.abc import Mapping
from typing import Any

DECOY_LIMITS = (
    "A decoy measures chance alone. It cannot see an indirect edge, or one that a batch or another "
    "confounder makes."
)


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
    if summary["null"] == "per-variable":
        rule += " under a null for each variable"
    if plan := summary.get("stability"):
        unit = "groups" if "group_by" in summary["input"]["options"] else "samples"
        rule += (
            f" in at least {plan['min_frequency']:.0%} of {plan['resamples']:,} subsamples of "
            f"{plan['subsample']:,} {unit}"
        )
    return rule


def chance(summary: Mapping[str, Any]) -> str | None:
    """A sentence on the share of chance edges, for `DECOY_LIMITS` to follow; None if not sought."""
    if not summary["decoys"] or "stability" in summary:
        return None
    if (share := summary["chance_share"]) is None:
        return "There are too few edges for decoys to tell what share of them is chance."
    amount = "under 1%" if share < 0.01 else f"about {share:.0%}"
    decoys = "1 decoy" if summary["decoys"] == 1 else f"{summary['decoys']} decoys"
    return f"Expect {amount} of the edges by chance, going by {decoys} of these data."
