"""The fused ridge against plain sweeps with full matrices."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ragsnet
from ragsnet.estimation import fit_groups
from ragsnet.reporting.methods import estimation as methods
from tests import plain
from tests.estimation.memory import peak_bytes
from tests.support import frame


def study(sizes=(7, 9, 11), p=30):
    """Groups with means and scales of their own."""
    parts = [frame(n, p, seed).to_numpy() * (1 + seed) for seed, n in enumerate(sizes)]
    return in_groups(parts)


def in_groups(parts):
    labels = np.repeat(range(len(parts)), [len(part) for part in parts])
    members = {f"group {g}": np.flatnonzero(labels == g) for g in range(len(parts))}
    return ragsnet.prepare(np.vstack(parts)), members


def chains(*strengths, n=40, p=20):
    draws = [
        ragsnet.simulate("chain", n_samples=n, n_variables=p, strength=strength, seed=seed)
        for seed, strength in enumerate(strengths)
    ]
    return in_groups([draw.data.values for draw in draws])


def assert_as_plain(result, groups, targets, folds=None, designs=None):
    folds = folds or [np.arange(len(rows)) % 3 for rows in groups]
    weights = np.array([len(rows) for rows in groups]) * len(groups) / sum(map(len, groups))
    penalties = result.penalty, result.fusion
    expected = plain.fused(list(map(plain.covariance, groups)), weights, targets, *penalties)
    for fit, rows, precision in zip(result.fits.values(), groups, expected, strict=True):
        assert_allclose(fit.precision(), precision, atol=1e-8)
        assert_allclose(fit.sample_covariance, plain.covariance(rows), atol=1e-10)
    score = plain.fused_cv_score(groups, folds, targets, *penalties, designs)
    assert result.cv_score == pytest.approx(score, rel=1e-8)


def standardized(dataset, members):
    return [plain.standardized(dataset.subset(rows).residuals()) for rows in members.values()]


@pytest.mark.parametrize("kind", ["identity", "zero", "a matrix", "a fit"])
@pytest.mark.parametrize("p", [4, 24, 25, 40])
def test_equal_to_plain_sweeps(p, kind):
    dataset, members = study(p=p)
    earlier = ragsnet.estimate(frame(6, p, 9).to_numpy())
    matrix = earlier.precision().to_numpy()
    given, target = {
        "identity": ("identity", np.eye(p)),
        "zero": ("zero", np.zeros((p, p))),
        "a matrix": (matrix, matrix),
        "a fit": (earlier, matrix),
    }[kind]
    result = fit_groups(dataset, members, target=given, penalty=0.8, fusion=0.5, cv=3)
    assert_as_plain(result, standardized(dataset, members), [target] * 3)


def test_without_standardizing_each_group_has_its_own_target():
    dataset, members = study(p=8)
    result = fit_groups(dataset, members, penalty=8, fusion=5, cv=3, standardize=False)
    groups = [dataset.values[rows] for rows in members.values()]
    assert_as_plain(result, groups, [np.diag(1 / rows.var(axis=0)) for rows in groups])


def test_covariates_are_refitted_and_subjects_left_out_whole():
    dataset, members = study((12, 12))
    design = np.column_stack([np.ones(24), np.cos(np.arange(24))])
    subjects = np.concatenate([np.arange(12) // 2, np.arange(12)[::-1] // 2])
    dataset = replace(dataset, design=design, groups=subjects)
    result = fit_groups(dataset, members, penalty=0.8, fusion=0.5, cv=3)
    folds, designs = np.split(subjects % 3, 2), np.split(design, 2)
    assert_as_plain(result, standardized(dataset, members), [np.eye(30)] * 2, folds, designs)
    assert [fit.degrees_of_freedom for fit in result.fits.values()] == [10, 10]


def test_no_fusion_gives_each_group_its_own_estimate():
    dataset, members = study((9, 9))
    for name, fit in fit_groups(dataset, members, penalty=0.3, fusion=0).fits.items():
        alone = ragsnet.estimate(dataset.subset(members[name]), penalty=0.3)
        assert fit.precision().equals(alone.precision())


@pytest.mark.parametrize("penalty", [1e-4, 1, 1e4])
def test_total_fusion_gives_the_pooled_estimate(penalty):
    dataset, members = study()
    pooled = plain.covariance(np.vstack(standardized(dataset, members)))
    expected = plain.precision(pooled, penalty, np.eye(30))
    for fit in fit_groups(dataset, members, penalty=penalty, fusion=1e10).fits.values():
        assert_allclose(fit.precision(), expected, atol=1e-6 * expected.max())


def test_a_groups_means_and_scales_change_nothing():
    dataset, members = chains(0.45, 0.2)
    moved = dataset.values.copy()
    moved[members["group 1"]] = moved[members["group 1"]] * 7 + np.arange(20)
    before, after = (fit_groups(d, members) for d in (dataset, replace(dataset, values=moved)))
    assert (after.penalty, after.fusion) == pytest.approx((before.penalty, before.fusion), 1e-6)
    assert_allclose(
        after.fits["group 0"].precision(), before.fits["group 0"].precision(), atol=1e-6
    )


@pytest.mark.parametrize("fixed", [{}, {"penalty": 0.05}, {"fusion": 0}, {"fusion": 30}])
def test_the_search_finds_the_minimum(fixed):
    dataset, members = chains(0.48, 0.3, 0.1)
    best = fit_groups(dataset, members, **fixed)
    chosen = {"penalty": best.penalty, "fusion": best.fusion}
    assert chosen | fixed == chosen
    for name in chosen.keys() - fixed.keys():
        for factor in (0.8, 1.25):
            nearby = fit_groups(dataset, members, **chosen | {name: factor * chosen[name]})
            assert nearby.cv_score > best.cv_score


def test_the_search_reaches_both_ends_of_fusion():
    first, second = np.split(chains(0.48, 0.48, n=100)[0].values, 2)
    assert fit_groups(*in_groups([first, second * (-1) ** np.arange(20)])).fusion == 0
    alike = fit_groups(*chains(0.45, 0.45, 0.45))
    assert alike.fusion == 1e6
    assert "one matrix for all groups" in alike.fits["group 0"].provenance.notes[-1]


def test_a_groups_fit_is_an_ordinary_one(tmp_path):
    fit = fit_groups(*study(), penalty=0.8, fusion=0.5).fits["group 1"]
    fit.save(tmp_path / "fit.npz")
    loaded = ragsnet.load(tmp_path / "fit.npz")
    assert loaded.precision().equals(fit.precision())
    assert loaded.summary() == fit.summary()
    network = ragsnet.select(loaded, top=435)
    expected = fit.partial_correlations().to_numpy()[network.sources, network.targets]
    assert_allclose(network.pcor, expected, atol=1e-12)
    assert "of group group 1 was estimated together" in next(methods.sentences(network.summary()))


def test_no_full_matrix_is_formed():
    dataset, members = in_groups(np.random.default_rng(0).standard_normal((2, 6, 8000)))
    assert peak_bytes(lambda: fit_groups(dataset, members, penalty=1, fusion=1)) < 8000**2 / 5


def test_groups_that_cannot_be_fitted_are_named():
    dataset, members = study()
    constant = dataset.values.copy()
    constant[members["group 1"], 2] = 5
    one_subject = np.maximum(np.arange(27), 6)
    for changed, groups, message in (
        (dataset, members | {"tiny": np.arange(2)}, "group tiny has 2 samples"),
        (replace(dataset, values=constant), members, "within group group 1: variable_3"),
        (replace(dataset, groups=one_subject), members, "group group 0 fall in one fold"),
    ):
        with pytest.raises(ragsnet.DataError, match=message):
            fit_groups(changed, groups)


@pytest.mark.parametrize("options", [{"fusion": -1}, {"fusion": np.nan}, {"cv": "loo"}])
def test_wrong_usage(options):
    with pytest.raises(ragsnet.UsageError, match=f"--{next(iter(options))} must be"):
        fit_groups(*study(), **options)
