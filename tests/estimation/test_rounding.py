"""What double precision cannot hold is refused, and what it can is right."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ragsnet
from ragsnet.reporting.penalty_plots import PenaltyPath
from tests.support import frame


def test_variances_too_far_apart_are_named_unless_standardized():
    table = frame(12, 5, 0)
    stretched = table * [1e9, 1, 1, 1, 1]
    with pytest.raises(ragsnet.DataError, match=f"variance of {table.columns[0]} is .*standardize"):
        ragsnet.estimate(stretched, standardize=False)
    assert ragsnet.estimate(stretched).penalty == pytest.approx(ragsnet.estimate(table).penalty)


@pytest.mark.parametrize("cv", ["loo", "approx", 3])
@pytest.mark.parametrize(
    "options",
    [
        {"penalty": 1e300},
        {"penalty": 1e200, "target": 1e200},
        {"penalty": 1e120, "estimator": "archetype-2"},
    ],
)
def test_absurd_penalties_are_refused(options, cv):
    with pytest.raises(ragsnet.DataError, match="lost in rounding"):
        ragsnet.estimate(frame(6, 12, 0), cv=cv, **options)


def collinear_fit(penalty):
    table = frame(30, 4, 0)
    table.iloc[:, 0] = table.iloc[:, 1] + table.iloc[:, 2]
    return table, ragsnet.estimate(table, estimator="archetype-2", penalty=penalty)


def test_a_diagonal_that_cancels_is_refused():
    with pytest.raises(ragsnet.DataError, match="lost in rounding"):
        collinear_fit(1e-18)
    table, fit = collinear_fit(1e-6)
    expected = np.linalg.inv(table.corr() + 1e-6 * np.eye(4))
    assert_allclose(fit.precision().to_numpy().diagonal(), expected.diagonal(), rtol=1e-8)


def test_paths_end_where_rounding_takes_over():
    path = PenaltyPath.trace(collinear_fit(1e-10)[1], [(0, 1)])
    assert np.isnan(path.condition_numbers[0])
    assert np.isfinite(path.condition_numbers[path.penalties >= path.chosen]).all()
