"""One unknown quantity, such as the quality of the RNA, that moves most variables."""

import numpy as np

from ragsnet.messages import Advice
from ragsnet.preparing.checks.evidence import Evidence, Finding

NAME = "hidden-factor"
_FEWEST_VARIABLES = 50
_LEAST_SHARE, _LEAST_SHARE_BESIDE_BIOLOGY = 0.1, 0.3
_LEAD = 3


def check(evidence: Evidence) -> Finding | None:
    """The components of a network, however strong, fall off gradually. This one stands alone."""
    components, scaled = evidence.components, evidence.scaled
    if evidence.settings.adjust_hidden or scaled.shape[1] < _FEWEST_VARIABLES:
        return None
    if not components.n_notable or len(components.shares) < 2:
        return None
    first, second = components.shares[:2]
    least = _LEAST_SHARE if components.n_notable == 1 else _LEAST_SHARE_BESIDE_BIOLOGY
    if first < max(least, _LEAD * second):
        return None
    scores = components.directions[:, 0]
    breadth = np.mean(np.abs(scores @ scaled) > 0.3 * np.sqrt(len(scaled)))
    if breadth < 0.4:
        return None
    lowest, highest = evidence.names([int(scores.argmin()), int(scores.argmax())])
    advice = Advice(
        NAME,
        f"Component 1 holds {first:.0%} of the variance and the next only {second:.0%}. It runs "
        f"from sample {lowest} to {highest}, and {breadth:.0%} of the variables follow it, which "
        "links them. If it is technical, such as sample quality or the mix of cells, use "
        "--adjust-hidden auto. If it is the biology that you study, you may leave it in.",
        ("--adjust-hidden", "auto"),
    )
    return Finding([advice], evidence)
