"""What spares time with thousands of samples changes no result."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ragsnet
from ragsnet.estimation import estimating, sample_covariance
from tests import plain
from tests.estimation.memory import peak_bytes
from tests.support import chain


def awkward(kind):
    random, values = np.random.default_rng(0), chain(2100, 30).to_numpy(copy=True)
    if kind == "skewed":
        values = np.exp(2 * values)
    elif kind == "one strong factor":
        values += 30 * random.standard_normal((len(values), 1))
    elif kind == "seen in one sample":  # Whose leverage is then 1.
        values[:, :3] = np.eye(len(values), 3)
    elif kind == "nearly a sum":
        values[:, 0] = values[:, 1] + values[:, 2] + 1e-6 * values[:, 0]
    return replace(ragsnet.prepare(chain(*values.shape)), values=values)


@pytest.mark.parametrize("estimator", ["ridge", "archetype-2"])
@pytest.mark.parametrize(
    "kind", ["chain", "skewed", "one strong factor", "seen in one sample", "nearly a sum"]
)
def test_the_penalty_is_that_of_the_long_search_in_double_precision(kind, estimator, monkeypatch):
    dataset = awkward(kind)
    found = ragsnet.estimate(dataset, estimator=estimator)
    monkeypatch.setattr(estimating, "_MANY_SAMPLES", np.inf)
    expected = ragsnet.estimate(dataset, estimator=estimator)
    assert found.penalty == pytest.approx(expected.penalty, rel=2e-3)
    assert found.cv_score == pytest.approx(expected.cv_score, rel=1e-6)
    assert len(found.tried_penalties) < len(expected.tried_penalties)
    assert_array_equal(found.sample_covariance.vectors, expected.sample_covariance.vectors)


def test_leaving_out_on_threads_agrees_with_refitting():
    table = chain(1100, 4)
    one, two = (ragsnet.estimate(table, penalty=0.3, threads=count) for count in (1, 2))
    rows = ((table - table.mean()) / table.std(ddof=0)).to_numpy()
    assert one.cv_score == pytest.approx(plain.cv_score(rows, np.arange(1100), 0.3, np.eye(4)))
    assert two.cv_score == pytest.approx(one.cv_score, rel=1e-13)


def test_a_weak_direction_keeps_double_precision():
    rows = awkward("nearly a sum").residuals()
    covariance, coordinates = sample_covariance(rows, is_rough=True)
    assert_allclose(coordinates, rows @ covariance.vectors, rtol=0, atol=1e-12)


def test_cohorts_keep_double_precision():
    table = chain(2100, 6)
    dataset = ragsnet.prepare({"a": table[:1000], "b": table[1000:]}, join="cohorts")
    fit = ragsnet.estimate(dataset)
    profiles = fit.cohorts["a"].profiles(fit.sample_covariance.vectors)
    assert_allclose(profiles @ profiles.T, table[:1000].corr(), rtol=0, atol=1e-12)


def test_the_data_is_copied_once():
    dataset = ragsnet.prepare(np.random.default_rng(0).standard_normal((12_000, 300)))
    peak = peak_bytes(lambda: ragsnet.estimate(dataset, penalty=1, threads=1))
    assert peak < 1.7 * dataset.values.nbytes
