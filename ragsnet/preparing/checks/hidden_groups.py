"""Groups of samples that nothing known explains."""

import numpy as np

from ragsnet.messages import Advice, listed
from ragsnet.preparing.checks.evidence import Evidence, Finding, ways_with_groups
from ragsnet.preparing.components import Split

_MOST_NAMED = 3
_FEWEST_VARIABLES = 20  # With fewer, a component is as much the network as anything hidden.


def check(evidence: Evidence, is_drifting: bool) -> Finding | None:
    if evidence.settings.adjust_hidden == "auto":
        return None
    # A slow wave lingers at its extremes, which makes groups of neighbours that are none.
    splits = [
        split
        for split in evidence.components.splits
        if not is_drifting or np.mean(np.diff(split.labels) != 0) > 0.3
    ]
    if not splits:
        return None
    seen = " ".join(_describe(evidence, split) for split in splits[:_MOST_NAMED])
    seen += " Variables that differ between the groups get linked."
    choice = (
        "If they are kinds of sample, such as tissues or subtypes, that is no fault: you may "
        f"{ways_with_groups(evidence, 'COLUMN')}."
    )
    if evidence.panel.n_variables < _FEWEST_VARIABLES:
        remedy = "If they are batches, name them in a --sample-sheet and adjust for them."
        return Finding([Advice("hidden-groups", f"{seen} {remedy} {choice}")], evidence)
    remedy = (
        "If they are batches, name them in a --sample-sheet, or else use --adjust-hidden auto, "
        "which costs some true edges too."
    )
    advice = Advice("hidden-groups", f"{seen} {remedy} {choice}", ("--adjust-hidden", "auto"))
    return Finding([advice], evidence)


def _describe(evidence: Evidence, split: Split) -> str:
    *larger, smallest = np.bincount(split.labels).tolist()
    members = listed(evidence.names(split.labels == len(larger)))
    return (
        f"{evidence.components.describe(split.axis).capitalize()} splits the samples into groups "
        f"of {listed(larger)} and {smallest}; the last holds {members}."
    )
