"""Groups of samples that nothing known explains."""

import numpy as np

from ragsnet.messages import Advice, listed
from ragsnet.preparing.checks.evidence import Evidence, Finding, ways_with_groups
from ragsnet.preparing.components import Split

NAME, KINDS = "hidden-groups", "kinds-of-sample"
_MOST_NAMED = 2
_FEWEST_VARIABLES = 20  # With fewer, a component is as much the network as anything hidden.
_SMALL_EXPERIMENT = 24  # In so few samples, groups are most likely the conditions.


def check(evidence: Evidence, *, is_drifting: bool, has_biology: bool) -> Finding | None:
    """`has_biology` says that advice on the groups of a column has come before."""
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
    seen = "; ".join(_describe(evidence, split) for split in splits[:_MOST_NAMED])
    if has_biology:
        message = f"Beyond that, {seen}. If these are batches,"
    else:
        message = (
            f"{seen[0].upper()}{seen[1:]}. Variables that differ between groups get linked. If "
            f"these are tissues, subtypes or conditions, that is no fault: "
            f"{ways_with_groups(evidence, 'COLUMN')}. If they are batches,"
        )
    message += " name them in the sample sheet"
    name = KINDS if has_biology or _may_be_biology(evidence) else NAME
    if evidence.panel.n_variables < _FEWEST_VARIABLES:
        return Finding([Advice(name, f"{message} and adjust for them.")], evidence)
    message += ", or else use --adjust-hidden auto, which costs true edges too."
    return Finding([Advice(name, message, ("--adjust-hidden", "auto"))], evidence)


def _may_be_biology(evidence: Evidence) -> bool:
    """Among other strong components, removing the groups does about as much harm as good."""
    is_small = evidence.panel.n_samples <= _SMALL_EXPERIMENT
    return is_small or not evidence.components.are_all_groups()


def _describe(evidence: Evidence, split: Split) -> str:
    *larger, smallest = np.bincount(split.labels).tolist()
    members = listed(evidence.names(split.labels == len(larger)), 3)
    return (
        f"{evidence.components.name(split.axis)} "
        f"({evidence.components.share_along(split.axis):.0%} of the variance) splits the samples "
        f"into groups of {listed(larger)} and {smallest} ({members})"
    )
