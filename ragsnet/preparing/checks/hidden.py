"""Groups of samples, or one strong gradient, that nothing known explains."""

import numpy as np

from ragsnet.messages import Advice, in_words, listed
from ragsnet.preparing.checks.qc_data import FEWEST_VARIABLES, QcData

NAMES = _GROUPS, _KINDS, _FACTOR = "hidden-groups", "kinds-of-sample", "hidden-factor"
_REMEDY = {"adjust_hidden": "auto"}
_SMALL_EXPERIMENT = 24  # In so few samples, groups are most likely the conditions.
_FEWEST_FOR_A_FACTOR = 50  # Variables. Among fewer, one module can be the first component.
_LEAST_SHARE, _LEAST_SHARE_BESIDE_BIOLOGY = 0.1, 0.3  # Real cohorts' first components hold less.
_LEAD = 3  # Its share over the second's. The components of a network fall off gradually.
_FOLLOWING, _LEAST_BREADTH = 0.3, 0.4  # A correlation, and the share of variables that reach it.


def check(qc: QcData, *, has_biology: bool) -> Advice | None:
    """`has_biology` says that advice on the groups of a column has come before."""
    if qc.settings.adjust_hidden == "auto":
        return None
    return _groups(qc, has_biology) if qc.components.splits else _factor(qc, has_biology)


def _groups(qc: QcData, has_biology: bool) -> Advice:
    components = qc.components
    axis, labels = components.splits[0]
    sizes, share = np.bincount(labels), axis**2 @ components.shares[: len(axis)]
    members = listed(qc.names(labels == len(sizes) - 1), 2)
    message = (
        f"The {'other ' * (not qc.is_whole)}samples {'also ' * has_biology}fall into groups of "
        f"{in_words([*map(str, sizes)])} ({members}), which explain {share:.0%} of the variance"
        f"{' that is left' * has_biology}. "
    ) + (
        "They can pass for a difference in wiring, so add --adjust-hidden auto unless "
        "they are what you study."
        if qc.settings.compare_by
        else "If these are conditions or subtypes, there is nothing to do; if they are batches, "
        "name them in the sample sheet and adjust for them."
    )
    # Among other strong components, removing the groups does about as much harm as good.
    is_small = qc.data.n_samples <= _SMALL_EXPERIMENT
    has_others = components.n_notable > max(len(components.carriers), components.n_above_cliff())
    name = _KINDS if has_biology or is_small or has_others else _GROUPS
    return Advice(name, message, _REMEDY if qc.data.n_variables >= FEWEST_VARIABLES else {})


def _factor(qc: QcData, has_biology: bool) -> Advice | None:
    """One unknown quantity, such as the quality of the RNA, that moves most variables."""
    components, (n, p) = qc.components, qc.scaled.shape
    if qc.settings.adjust_hidden or p < _FEWEST_FOR_A_FACTOR or not components.n_notable:
        return None
    first, second = np.append(components.shares, 0)[:2]
    least = _LEAST_SHARE if components.n_notable == 1 else _LEAST_SHARE_BESIDE_BIOLOGY
    scores = components.directions[:, 0]
    breadth = np.mean(np.abs(scores @ qc.scaled) > _FOLLOWING * np.sqrt(n))
    if first < max(least, _LEAD * second) or breadth < _LEAST_BREADTH:
        return None
    lowest, highest = qc.names([int(scores.argmin()), int(scores.argmax())])
    message = (
        f"One trend, from sample {lowest} to {highest}, holds {first:.0%} of the variance"
        f"{' that is left' * has_biology}. If that is what you study, there is nothing to do; "
        "if it is technical, such as sample quality, add --adjust-hidden auto."
    )
    return Advice(_FACTOR, message, _REMEDY)
