"""Leaving out several rows at a time."""

from dataclasses import replace

import numpy as np
import pytest

import ragsnet
from ragsnet.estimation import cross_validation
from ragsnet.estimation.folds import assign_folds
from tests import plain
from tests.support import frame

SUBJECTS = np.random.default_rng(0).permutation(np.repeat(range(8), [1, 1, 2, 2, 2, 3, 3, 4]))


@pytest.fixture(params=["downdated", "refitted", "some of each"])
def either_way(request, monkeypatch):
    largest = {"downdated": 4, "refitted": 0, "some of each": 2}[request.param]
    monkeypatch.setattr(
        cross_validation, "_is_cheaper_to_downdate", lambda _, __, size: size <= largest
    )


def study(p, covariate):
    dataset = ragsnet.prepare(frame(18, p))
    design = np.column_stack([np.ones(18), covariate])
    dataset = replace(dataset, design=design, groups=SUBJECTS)
    return dataset, plain.standardized(dataset.residuals())


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("estimator", ["ridge", "archetype-1"])
@pytest.mark.parametrize("p", [5, 30])
def test_leaving_out_subjects_equals_refitting(p, estimator):
    dataset, values = study(p, np.cos(np.arange(18)))
    banded = np.eye(p) + 0.3 * (np.eye(p, k=1) + np.eye(p, k=-1))
    for penalty in (1e-5, 0.3, 1e5 if estimator == "ridge" else 1):
        for given, target in ((1, np.eye(p)), (banded, banded)):
            fit = ragsnet.estimate(dataset, estimator=estimator, target=given, penalty=penalty)
            expected = plain.cv_score(values, SUBJECTS, penalty, target, estimator, dataset.design)
            assert fit.cv_score == pytest.approx(expected, rel=1e-8)


@pytest.mark.usefixtures("either_way")
def test_rows_whose_batch_leaves_with_them_are_not_scored():
    in_batch = np.isin(np.arange(18), np.flatnonzero(SUBJECTS == 7)[:2])
    dataset, values = study(6, in_batch)
    losses = []
    for row in np.flatnonzero(~in_batch):
        training = np.flatnonzero(SUBJECTS[row] != SUBJECTS)
        rows = (
            values - dataset.design @ np.linalg.lstsq(dataset.design[training], values[training])[0]
        )
        estimate = plain.precision(plain.covariance(rows[training]), 0.3, np.eye(6))
        losses.append(rows[row] @ estimate @ rows[row] - np.linalg.slogdet(estimate)[1])
    assert ragsnet.estimate(dataset, penalty=0.3).cv_score == pytest.approx(np.mean(losses), 1e-9)


def test_many_pairs_cost_one_decomposition(monkeypatch):
    dataset = ragsnet.prepare(np.random.default_rng(0).standard_normal((200, 120)))
    eigh, sizes = np.linalg.eigh, []
    monkeypatch.setattr(np.linalg, "eigh", lambda a: sizes.append(a.shape[-1]) or eigh(a))
    ragsnet.estimate(replace(dataset, groups=np.arange(200) // 2), penalty=1)
    assert sizes.count(120) == 1


@pytest.mark.parametrize("seed", [None, 1])
def test_folds_keep_subjects_whole_and_share_out_each_stratum(seed):
    # Seven subjects are in both strata, and five and three in just one.
    units = np.array([*range(12), *range(7), 12, 13, 14])
    strata = np.repeat([0, 1], [12, 10])
    folds = assign_folds(units, 4, seed, strata)
    assert np.array_equal(folds[:7], folds[12:19])
    assert sorted(np.bincount(folds[:12])) == [3, 3, 3, 3]
    assert sorted(np.bincount(folds[12:])) == [2, 2, 3, 3]
