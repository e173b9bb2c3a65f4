"""scikit-learn's GraphicalLassoCV at its defaults. As a program, it fits one `.npy` file."""

import sys

import numpy as np
from sklearn.covariance import GraphicalLassoCV

from ragsnet.arrays import Floats


def graphical_lasso_cv(values: Floats) -> Floats:
    """The precision matrix of the standardised values."""
    return GraphicalLassoCV().fit((values - values.mean(axis=0)) / values.std(axis=0)).precision_


if __name__ == "__main__":
    graphical_lasso_cv(np.load(sys.argv[1]))
