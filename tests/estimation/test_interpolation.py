"""Leave-one-out with the eigenvalues gathered onto nodes, as large studies have it."""

from dataclasses import replace

import numpy as np
import pytest

import ragsnet
from ragsnet.estimation import interpolation
from ragsnet.estimation.interpolation import Interpolation


@pytest.mark.parametrize(
    ("shape", "subjects", "options"),
    [
        ((600, 90), None, {}),
        ((200, 260), None, {}),
        ((600, 90), np.arange(600) // 2, {}),
        ((600, 90), None, {"estimator": "archetype-1"}),
        ((600, 90), None, {"target": 100}),  # The estimate then bends sharply among them.
    ],
)
def test_gathering_changes_no_score(shape, subjects, options, monkeypatch):
    dataset = ragsnet.prepare(np.random.default_rng(0).standard_normal(shape))
    dataset = replace(dataset, groups=subjects)
    plain = ragsnet.estimate(dataset, **options)
    monkeypatch.setattr(interpolation, "_WORTHWHILE", 0)
    eigenvalues = plain.sample_covariance.eigenvalues
    assert len(Interpolation.of(eigenvalues, 1, shape[0]).nodes) < len(eigenvalues) - 10
    for penalty, score in zip(plain.tried_penalties[::3], plain.tried_scores[::3], strict=True):
        gathered = ragsnet.estimate(dataset, penalty=penalty, **options)
        assert gathered.cv_score == pytest.approx(score, rel=1e-10)


def test_equal_eigenvalues_keep_their_sum():
    gathered = Interpolation.of(np.ones(600), 1, 600)
    assert gathered.gather(np.ones(600)) @ (1 / gathered.nodes) == pytest.approx(600)
