"""Groups of samples that nothing known explains."""

import numpy as np

from ragsnet.messages import Advice, listed
from ragsnet.preparing.checks.evidence import Evidence, Finding

_CLEARER_THAN_DRIFT = 0.5


def check(evidence: Evidence, is_drifting: bool) -> Finding | None:
    if evidence.settings.adjust_hidden == "auto":
        return None
    # A slow wave lingers at its two extremes, which then look a little like groups.
    least = _CLEARER_THAN_DRIFT if is_drifting else 0
    splits = [split for split in evidence.components.splits() if split.clarity > least]
    if not splits:
        return None
    split = splits[0]
    *larger, smallest = np.bincount(split.labels).tolist()
    members = evidence.names(split.labels == len(larger))
    advice = Advice(
        "hidden-groups",
        f"{evidence.components.describe(split.component).capitalize()} splits the samples into "
        f"groups of {listed(larger)} and {smallest}. The last holds "
        f"{listed(members)}. Variables that differ between the groups get linked. If they are "
        "batches, use --adjust-hidden auto, or name them in a --sample-sheet. If they are kinds of "
        "sample, such as tissues or subtypes, that is no fault: leave them in, take one with "
        "--where, or use ragsnet compare.",
        ("--adjust-hidden", "auto"),
    )
    return Finding([advice], evidence)
