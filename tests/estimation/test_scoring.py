"""Losses, new samples, and the scikit-learn estimator."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.utils.estimator_checks import parametrize_with_checks

import ragsnet
from ragsnet.sklearn import RidgeCovariance
from tests.support import chain, frame


def test_losses_follow_their_definitions():
    fit, reference = ragsnet.estimate(frame()), ragsnet.estimate(frame(seed=1)).precision()
    ratio = fit.precision().to_numpy() @ np.linalg.inv(reference)
    expected = {
        ragsnet.frobenius_loss: np.linalg.norm(fit.precision() - reference) ** 2,
        ragsnet.quadratic_loss: np.linalg.norm(ratio - np.eye(5)) ** 2,
        ragsnet.kullback_leibler_loss: (np.trace(ratio) - np.log(np.linalg.det(ratio)) - 5) / 2,
    }
    for loss, value in expected.items():
        assert loss(fit, reference.iloc[::-1, ::-1]) == pytest.approx(value)
    with pytest.raises(ragsnet.DataError, match="positive definite"):
        ragsnet.kullback_leibler_loss(fit, -reference)


@pytest.mark.parametrize("shape", [(20, 5), (6, 15)])
def test_log_likelihood_is_the_gaussian_density(shape):
    fit, new = ragsnet.estimate(frame(*shape)), frame(4, shape[1], seed=1)
    covariance = fit.covariance() * np.outer(fit.scales, fit.scales)
    expected = stats.multivariate_normal(fit.means, covariance).logpdf(new)
    assert_allclose(fit.log_likelihood(new.iloc[:, ::-1]), expected)
    assert_allclose(fit.log_likelihood(new.to_numpy()), expected)
    with pytest.raises(ragsnet.DataError, match="lacks 1 variable: gene_0"):
        fit.log_likelihood(new.iloc[:, 1:])


@parametrize_with_checks([RidgeCovariance()])
def test_scikit_learn_conventions(estimator, check):
    check(estimator)


def test_covariance_is_in_the_units_of_the_features():
    table = (frame(2000, 3) * [1, 10, 100]).assign(constant=1.0)
    fitted = RidgeCovariance().fit(table)
    assert_allclose(fitted.covariance_[:3, :3], table.cov().iloc[:3, :3], rtol=0.01)
    assert_allclose(fitted.covariance_ @ fitted.precision_, np.eye(4), atol=1e-9)


def test_discriminant_analysis_gains_with_more_features_than_samples():
    labels = np.arange(1060) % 2
    values = chain(1060, 80).to_numpy() + 0.3 * labels[:, None]

    def accuracy(**options):
        model = LinearDiscriminantAnalysis(solver="lsqr", **options).fit(values[:60], labels[:60])
        return model.score(values[60:], labels[60:])

    assert accuracy(covariance_estimator=RidgeCovariance()) > accuracy() + 0.1
