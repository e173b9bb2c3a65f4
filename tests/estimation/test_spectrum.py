"""Matrices in factored form, and the subspaces that hold them."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

from ragsnet.estimation import Spectrum, minimize_bounded, sample_covariance
from ragsnet.estimation.estimators import Ridge
from ragsnet.estimation.shrinkage import Shrinkage
from tests import plain


def test_offsets_of_both_signs():
    random = np.random.default_rng(0)
    vectors, offsets = np.linalg.qr(random.standard_normal((7, 3)))[0], np.array([-1.5, 0.5, 3])
    spectrum = Spectrum(vectors, 2 + offsets, 2.0, offsets)
    matrix, rows = 2 * np.eye(7) + (vectors * offsets) @ vectors.T, random.standard_normal((2, 7))
    assert_allclose(spectrum, matrix)
    assert_allclose(spectrum.inverse().dense([4, 1]), np.linalg.inv(matrix)[np.ix_([4, 1], [4, 1])])
    assert_allclose(spectrum.multiply(rows), rows @ matrix)
    assert_allclose(
        spectrum.partial_correlations(slice(1, 4), [5, 2]),
        plain.partial_correlations(matrix)[1:4, [5, 2]],
    )


@pytest.mark.parametrize("noise", [0, 1e-9, 1e-7, 1e-6, 1e-5, 1e-3])
@pytest.mark.parametrize("rank", [2, 6])
def test_a_target_from_nearly_the_same_rows(rank, noise):
    random = np.random.default_rng(0)
    rows = random.standard_normal((6, rank)) @ random.standard_normal((rank, 40))
    old, new = (sample_covariance(rows + noise * random.standard_normal((6, 40)))[0] for _ in "ab")
    target = Shrinkage(Ridge(), old, np.array(1.0)).at(0.5)
    found = Shrinkage(Ridge(), new, target).at(0.5).expanded()
    expected = plain.precision(new.dense(), 0.5, target.dense())
    assert_allclose(found, expected, atol=1e-6)
    assert_allclose(found.inverse().dense() @ expected, np.eye(40), atol=1e-5)


@pytest.mark.parametrize(
    "function",
    [lambda x: math.cosh(x - 0.7), lambda x: abs(x + 1.3), lambda x: (x - 1) ** 4, math.exp],
)
def test_brent_is_as_close_and_as_quick_as_scipy(function):
    calls = []
    found = minimize_bounded(lambda x: calls.append(x) or function(x), -2, 3, 1e-6)
    theirs = minimize_scalar(function, bounds=(-2, 3), options={"xatol": 1e-6})
    assert found == pytest.approx(theirs.x, abs=2e-6)
    assert len(calls) <= theirs.nfev + 2
