"""Data with known modules."""

import numpy as np
import pandas as pd

SIZES = [60, 20, 10, 10]
TRUTH = np.repeat([1, 2, 3, 4, 0], [*SIZES, 100])


def cohort(seed, n=120, broken=()):
    """Four modules that each follow a factor, unless broken, and 100 variables of noise."""
    random = np.random.default_rng(seed)
    factors = random.standard_normal((n, 5))
    factors[:, [0, *broken]] = 0
    values = (1.3 * factors[:, TRUTH] + random.standard_normal((n, 200))) * np.arange(1, 201) / 99
    names = [f"gene_{j}" for j in range(200)]
    return pd.DataFrame(values, [f"sample_{i}" for i in range(n)], names)
