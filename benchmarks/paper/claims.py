"""A claim of the paper, and the one rule by which all are judged."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from benchmarks import harness
from benchmarks.harness import Item, Result

Claim = dict[str, object]


def judge(claim: str, outcomes: ArrayLike, unit: str, detail: str = "") -> Claim:
    """A claim holds if it is true in at least 95% of the comparisons, which allows for noise."""
    outcomes = np.ravel(outcomes)
    if not len(outcomes):
        return {"Claim": claim, "Measured": "no comparison was possible", "Verdict": "untested"}
    measured = f"true in {outcomes.sum():,} of {len(outcomes):,} {unit}"
    return {
        "Claim": claim,
        "Measured": f"{measured}; {detail}" if detail else measured,
        "Verdict": "held" if outcomes.mean() >= 0.95 else "**failed**",
    }


def run_all(work: Callable[[Item], Result], items: Iterable[Item], small: bool) -> list[Result]:
    """A small study is over before workers would have started."""
    return list(map(work, items)) if small else harness.on_all_cores(work, items)


def archetype_penalty(penalty: float, is_type_two: bool) -> float:
    """The archetype's penalty that the paper puts on one scale with the ridge penalty."""
    return np.sqrt(penalty) if is_type_two else 1 - 1 / (penalty + 1)
