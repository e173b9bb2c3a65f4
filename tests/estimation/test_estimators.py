"""Properties that hold for any data."""

import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ragsnet
from tests import plain
from tests.support import chain, frame, pairs


def bare(n, p, seed=0):
    """A data set made without `prepare`, whose checks take longer than these fits."""
    table = frame(n, p, seed)
    names = {"sample_names": tuple(table.index), "variable_names": tuple(table.columns)}
    return ragsnet.Dataset(values=table.to_numpy(), design=np.ones((n, 1)), **names)


data = st.builds(bare, st.integers(3, 25), st.integers(2, 25), st.integers(0, 999))
penalties = st.floats(-6, 8).map(lambda exponent: 10**exponent)
targets = st.sampled_from(["zero", "identity", "dense"])


def target_matrix(kind, p):
    if kind == "dense":
        return np.eye(p) + 0.3 * (np.eye(p, k=1) + np.eye(p, k=-1))
    return np.eye(p) * (kind == "identity")


def fit_at(table, penalty, kind, **options):
    target = target_matrix(kind, table.n_variables) if kind == "dense" else kind
    return ragsnet.estimate(table, penalty=penalty, target=target, **options)


@given(data, penalties, targets)
def test_positive_definite_and_equal_to_the_plain_formula(table, penalty, kind):
    fit = fit_at(table, penalty, kind)
    precision = fit.precision().to_numpy()
    sample = plain.covariance(plain.standardized(table.values))
    expected = plain.precision(sample, penalty, target_matrix(kind, len(sample)))
    assert np.linalg.eigvalsh(precision).min() > 0
    assert np.array_equal(precision, precision.T)
    assert_allclose(precision, expected, rtol=0, atol=1e-9 * np.abs(expected).max())
    assert_allclose(fit.partial_correlations(), plain.partial_correlations(expected), atol=1e-8)
    assert fit.summary()["condition_number"] == pytest.approx(np.linalg.cond(expected), rel=1e-7)


@given(data, penalties, targets)
def test_the_papers_identity(table, penalty, kind):
    fit = fit_at(table, penalty, kind)
    sample = plain.covariance(plain.standardized(table.values))
    left = sample - penalty * target_matrix(kind, len(sample))
    assert_allclose(fit.covariance() - penalty * fit.precision(), left, atol=1e-10 * (1 + penalty))


@pytest.mark.parametrize("kind", ["zero", "identity", "dense"])
def test_limits(kind):
    table = bare(40, 6)
    inverse = np.linalg.inv(plain.covariance(plain.standardized(table.values)))
    assert_allclose(fit_at(table, 1e-12, kind).precision(), inverse, atol=1e-7)
    assert_allclose(fit_at(table, 1e16, kind).precision(), target_matrix(kind, 6), atol=1e-7)


@pytest.mark.parametrize("shape", [(40, 6), (6, 40)])
def test_huge_penalty_keeps_the_digits_of_partial_correlations(shape):
    table = frame(*shape)
    found = ragsnet.estimate(table, penalty=1e14).partial_correlations().to_numpy()
    off_diagonal = ~np.eye(shape[1], dtype=bool)
    assert_allclose(1e14 * found[off_diagonal], table.corr().to_numpy()[off_diagonal], atol=1e-9)


@given(data, st.floats(-3, 3).map(lambda exponent: 10**exponent))
def test_propositions_on_shrinkage(table, penalty):
    def spectrum(estimator, kind, value):
        return np.linalg.eigvalsh(fit_at(table, value, kind, estimator=estimator).precision())

    first = spectrum("archetype-1", "identity", 1 - 1 / (penalty + 1))
    assert np.all(spectrum("ridge", "identity", penalty) <= first * (1 + 1e-9))
    second = spectrum("archetype-2", "zero", np.sqrt(penalty))
    assert np.all(spectrum("ridge", "zero", penalty) >= second * (1 - 1e-9))


@given(data, st.floats(-3, 3).map(lambda exponent: 10**exponent))
def test_type_two_fits_better_than_its_archetype(table, penalty):
    ridge = fit_at(table, penalty**2, "zero").log_likelihood(table).sum()
    assert (
        ridge >= fit_at(table, penalty, "zero", estimator="archetype-2").log_likelihood(table).sum()
    )


@pytest.mark.parametrize("exponent", range(-6, 9, 2))
@pytest.mark.parametrize("kind", ["zero", "identity", "dense"])
@pytest.mark.parametrize("shape", [(3, 2), (8, 30), (12, 11), (30, 8)])
def test_leave_one_out_equals_refitting(shape, kind, exponent):
    table, penalty = bare(*shape), 10.0**exponent
    values = plain.standardized(table.values)
    expected = plain.cv_score(values, np.arange(shape[0]), penalty, target_matrix(kind, shape[1]))
    assert fit_at(table, penalty, kind).cv_score == pytest.approx(expected, rel=1e-8)


@given(
    data, st.floats(0.001, 1), st.sampled_from(["loo", 3]), st.sampled_from(["identity", "dense"])
)
def test_scores_of_the_archetypes(table, penalty, cv, kind):
    values, (n, p) = plain.standardized(table.values), table.values.shape
    folds = np.arange(n) % (n if cv == "loo" else cv)
    for estimator, target in (("archetype-1", kind), ("archetype-2", "zero")):
        expected = plain.cv_score(values, folds, penalty, target_matrix(target, p), estimator)
        fit = fit_at(table, penalty, target, estimator=estimator, cv=cv)
        assert fit.cv_score == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(("seed", "factor"), list(enumerate([1e-9, 1.0, 1e9] * 2)))
@pytest.mark.parametrize("shift", [0, 10])
def test_no_change_under_shifting_rescaling_or_shuffling(seed, factor, shift):
    table = chain(60, 25, seed)
    changed = ((table + shift) * factor).sample(frac=1, random_state=seed)
    changed = changed.sample(frac=1, axis=1, random_state=seed)
    before, after = ragsnet.estimate(table), ragsnet.estimate(changed)
    assert after.penalty == pytest.approx(before.penalty, rel=1e-4)
    for method in ("lfdr", "direct"):
        assert pairs(ragsnet.select(after, method=method, decoys=0)) == pairs(
            ragsnet.select(before, method=method, decoys=0)
        )


def test_the_search_range_follows_the_units():
    table = frame(20, 30)
    small, large = (ragsnet.estimate(table * unit, standardize=False) for unit in (1e-4, 1e4))
    assert large.penalty / small.penalty == pytest.approx(1e32, rel=1e-3)


def test_the_search_finds_the_minimum():
    table = frame(20, 30)
    fit = ragsnet.estimate(table)
    for factor in (0.99, 1.01):
        assert ragsnet.estimate(table, penalty=factor * fit.penalty).cv_score > fit.cv_score


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([*range(10)] * 2, {}, "Suspect repeated samples: merge them with --average-replicates"),
        (range(10), {"cv": "approx"}, "use --cv loo"),
        (range(10), {"penalty_max": 1e-4}, "Raise --lambda-max"),
        (range(10), {"penalty_min": 1e3}, "Lower --lambda-min"),
    ],
)
def test_an_optimum_at_a_bound_is_explained(rows, options, message):
    assert message in ragsnet.estimate(frame(10, 40).iloc[list(rows)], **options).warnings[-1]


def test_no_gain_over_the_target_is_a_note_and_no_warning():
    uncorrelated = np.linalg.qr(plain.standardized(frame(30, 10).to_numpy()))[0]
    fit = ragsnet.estimate(uncorrelated)
    assert fit.penalty == 1e6
    assert "may be noise. Single edges can still be real" in fit.provenance.notes[-1]
    assert not any("λ" in warning for warning in fit.warnings)


def test_grouping_is_not_advised_to_those_who_group():
    twice = ragsnet.prepare(frame(10, 40).iloc[[*range(10)] * 2])
    warning = ragsnet.estimate(replace(twice, groups=np.arange(20) // 2)).warnings[-1]
    assert "--group-by puts in different groups" in warning


def test_a_seed_shuffles_the_folds():
    scores = [ragsnet.estimate(frame(), cv=3, penalty=1, seed=s).cv_score for s in (None, 1, 1)]
    assert scores[0] != scores[1] == scores[2]


def test_results_are_immutable(csf_fit, csf_network):
    for array in (csf_fit.means, csf_fit.spectrum.vectors, csf_network.pcor, csf_network.sources):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    with pytest.raises(AttributeError):
        csf_fit.penalty = 1
    csf_network.summary()["warnings"].append("changed")
    assert "changed" not in csf_network.summary()["warnings"]


def test_a_saved_fit_holds_nothing_of_single_samples():
    fit = ragsnet.estimate(frame(13, 20))
    fit.save(stream := io.BytesIO())
    assert "sample_7" in fit.samples.names
    assert b"sample_7" not in stream.getvalue()
    assert all(13 not in array.shape for array in np.load(io.BytesIO(stream.getvalue())).values())
