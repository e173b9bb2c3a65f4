import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ragsnet
from tests import plain
from tests.estimation.memory import peak_bytes
from tests.support import AWKWARD_NAMES, frame


def expected(table, target):
    sample = plain.covariance(plain.standardized(table.to_numpy()))
    return plain.precision(sample, 0.7, np.asarray(target))


@pytest.mark.parametrize("file", ["fit.npz", "precision.csv", "precision.parquet", None])
@pytest.mark.parametrize("names", [AWKWARD_NAMES, [str(7000 + j) for j in range(11)]])
def test_updating_matches_variables_by_name(tmp_path, file, names):
    earlier = ragsnet.estimate(frame(20, 11).set_axis(names, axis=1))
    target = tmp_path / file if file else earlier
    if file == "fit.npz":
        earlier.save(target)
    elif file:
        ragsnet.export(earlier, target, what="precision")
    new = frame(8, 11, seed=1).set_axis(names[::-1], axis=1)
    updated = ragsnet.estimate(new, target=target, penalty=0.7)
    assert_allclose(
        updated.precision(), expected(new, earlier.precision().iloc[::-1, ::-1]), atol=1e-9
    )


@pytest.mark.parametrize("as_matrix", [False, True])
def test_a_larger_target_is_marginalised(as_matrix):
    earlier, new = ragsnet.estimate(frame(20, 6)), frame(8, 4, seed=1)
    marginal = np.linalg.inv(earlier.covariance().iloc[:4, :4])
    updated = ragsnet.estimate(
        new, target=earlier.precision() if as_matrix else earlier, penalty=0.7
    )
    assert_allclose(updated.precision(), expected(new, marginal), atol=1e-9)


@pytest.mark.parametrize("estimator", ["ridge", "archetype-1"])
@pytest.mark.parametrize("cv", ["loo", 3])
@pytest.mark.parametrize("kept", [slice(None), slice(None, None, -1), slice(25), slice(12)])
def test_a_wide_fit_as_target_stays_in_factors(kept, cv, estimator):
    earlier, new = ragsnet.estimate(frame(9, 30)), frame(8, 30, seed=1).iloc[:, kept]
    fit = ragsnet.estimate(new, target=earlier, penalty=0.7, cv=cv, estimator=estimator)
    target = np.linalg.inv(earlier.covariance().iloc[kept, kept])
    values, folds = plain.standardized(new.to_numpy()), np.arange(8) % (8 if cv == "loo" else cv)
    assert not fit.is_dense
    assert_allclose(fit.target, target, atol=1e-10)
    precision = plain.precision(plain.covariance(values), 0.7, target, estimator)
    assert_allclose(fit.precision(), precision, atol=1e-10)
    assert fit.cv_score == pytest.approx(
        plain.cv_score(values, folds, 0.7, target, estimator), 1e-9
    )


def test_updates_can_be_saved_and_chained_on_the_same_samples(tmp_path):
    table, target = frame(9, 30), np.eye(30)
    ragsnet.estimate(table, penalty=0.7).save(path := tmp_path / "fit.npz")
    for _ in range(2):
        ragsnet.estimate(table, target=path, penalty=0.7).save(path)
        target = expected(table, target)
    assert_allclose(ragsnet.load(path).precision(), expected(table, target), atol=1e-10)
    assert ragsnet.load(path).spectrum.vectors.shape == (30, 8)


def test_a_fit_as_target_needs_no_full_matrix():
    old, new = np.random.default_rng(0).standard_normal((2, 6, 8000))
    earlier, new = ragsnet.estimate(old), ragsnet.prepare(new)
    assert peak_bytes(lambda: ragsnet.estimate(new, target=earlier)) < 8000**2 / 5


@pytest.mark.parametrize("p", [12, 30])
def test_a_path_is_traced_without_expanding_the_estimate(p):
    earlier, new = ragsnet.estimate(frame(9, p)), frame(8, p, seed=1)
    glimpse = ragsnet.estimate(new, target=earlier).precision_at(0.7)
    precision = expected(new, earlier.precision())
    assert_allclose(glimpse.dense([7, 2, 3]), precision[np.ix_([7, 2, 3], [7, 2, 3])], atol=1e-10)
    assert glimpse.condition_number() == pytest.approx(np.linalg.cond(precision))


def test_an_earlier_fit_on_another_scale_is_converted():
    table = frame() * [1, 2, 3, 4, 5]
    earlier = ragsnet.estimate(table)
    updated = ragsnet.estimate(table, target=earlier, penalty=1e12, standardize=False)
    in_own_units = earlier.precision() / np.outer(earlier.scales, earlier.scales)
    assert_allclose(updated.precision(), in_own_units, atol=1e-8)


@pytest.mark.parametrize("form", ["names last", "trailing separator", "no row names"])
def test_a_target_file_is_read_like_any_table(write, form):
    matrix = ragsnet.estimate(frame(seed=1)).precision()
    text = {
        "names last": matrix.assign(id=matrix.index).to_csv(index=False),
        "trailing separator": matrix.to_csv().replace("\n", ",\n"),
        "no row names": matrix.to_csv(index=False),
    }[form]
    fit = ragsnet.estimate(frame(), target=write(text), penalty=0.7)
    assert_allclose(fit.precision(), expected(frame(), matrix), atol=1e-9)


def test_a_number_is_a_multiple_of_the_identity():
    fit = ragsnet.estimate(frame(), target="2.5", penalty=0.7)
    assert_allclose(fit.precision(), expected(frame(), 2.5 * np.eye(5)), atol=1e-10)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (np.eye(5) + 0.2 * np.eye(5, k=1), "not symmetric"),
        (np.diag([1, 1, 1, 1, -1]), "not positive definite"),
        (np.eye(4), "lacks 1 variable: gene_4"),
        (np.diag([1, 1, 1, 1, np.nan]), "not finite"),
    ],
)
def test_a_bad_target_is_refused(write, matrix, message):
    names = frame().columns[: len(matrix)]
    with pytest.raises(ragsnet.DataError, match=message):
        ragsnet.estimate(frame(), target=write(pd.DataFrame(matrix, names, names).to_csv()))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"target": "identiy"}, "Did you mean identity"),
        ({"target": -1}, "0 or more"),
        ({"estimator": "archetype-1", "target": "zero"}, "cannot be zero"),
        ({"estimator": "archetype-2", "target": "identity"}, "takes no --target"),
        ({"estimator": "archetype-1", "penalty": 2}, "at most 1"),
        ({"penalty": float("nan")}, "positive number"),
        ({"penalty": 1, "penalty_min": 0.1}, "cannot go with"),
        ({"penalty_min": 2, "penalty_max": 1}, "must be below"),
        ({"cv": 1}, "from 2 up"),
    ],
)
def test_wrong_usage(options, message):
    with pytest.raises(ragsnet.UsageError, match=message):
        ragsnet.estimate(frame(), **options)
