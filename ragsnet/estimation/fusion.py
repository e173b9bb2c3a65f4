"""What a fit remembers of the fused ridge."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fusion:
    """What makes a fit one group's part of a fused ridge.

    Such a fit is the ridge estimate from the group's own data, with a target that the other groups
    have drawn towards themselves and a penalty of `stiffness` times λ.
    """

    group: str
    penalty: float
    stiffness: float
