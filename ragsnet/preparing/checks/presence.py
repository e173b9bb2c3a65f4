"""Tables of presence and absence."""

from collections.abc import Iterator

import numpy as np

from ragsnet.messages import Advice
from ragsnet.preparing.checks.measurements import Measurements

NAME = "presence-absence"


def check(measured: Measurements) -> Iterator[Advice]:
    values = measured.values
    lowest, highest = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
    if not ((values > lowest) & (values < highest)).any():
        yield Advice(
            NAME,
            f"The values are all {lowest:g} or {highest:g}: presence and absence, not amounts. A "
            "Gaussian model does not fit binary data, and variables that share a few samples by "
            "chance make false edges. No option mends this: give the abundances, or use a method "
            "for binary data, such as an Ising model.",
        )
