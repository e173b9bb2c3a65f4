"""Modules are what was planted, and noise has none."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ragsnet
from ragsnet.estimation import fit_groups
from ragsnet.modules import find, nearest_neighbors
from ragsnet.modules.cluster_tests import ClusterTests
from ragsnet.selection import scores_of
from tests.modules.planted import SIZES, TRUTH
from tests.support import LEUKEMIA


def test_planted_modules_are_numbered_by_size_and_noise_gets_zero(modules):
    assert_array_equal(modules.labels, TRUTH)
    assert modules.sizes == dict(enumerate(SIZES, 1))
    assert np.isnan(modules.membership[TRUTH == 0]).all()


def test_a_module_of_one_factor_is_not_cut_along_noise(fit):
    graph = nearest_neighbors.nearest_graph(scores_of(fit))
    assert sum((TRUTH[cluster] == 1).any() for cluster in graph.clusters(4)) > 2
    found = find(fit, resolution=4)
    assert set(found.labels[TRUTH == 1]) <= {0, 1}
    assert found.sizes[1] >= 55


def test_modules_that_correlate_stay_apart(data):
    shared = np.random.default_rng(1).standard_normal((len(data), 1))
    found = find(ragsnet.estimate(data / data.std() + shared * np.isin(TRUTH, [3, 4])))
    assert_array_equal(found.labels, TRUTH)


@pytest.mark.parametrize("n", [120, 40])
def test_memberships_loadings_and_scores_equal_a_plain_pca(data, n):
    data = data[:n]
    found = find(fit := ragsnet.estimate(data, standardize=n == 40))
    scores = ragsnet.modules.scores(found, data).values
    assert found.n_modules == 4
    for module in found.sizes:
        members = found.members(module)
        values = data.iloc[:, members]
        left, _, right = np.linalg.svd((values - values.mean()) / values.std())
        sign = np.sign(right[0].sum())
        assert_allclose(found.loading[members], sign * right[0], atol=1e-10)
        assert_allclose(scores[:, module - 1], sign * left[:, 0] * np.sqrt(n - 1), atol=1e-10)
        correlations = np.corrcoef(scores[:, module - 1], values.T)[0, 1:]
        assert_allclose(found.membership[members], correlations)
        assert found.hubs(module, 1) == (values.columns[correlations.argmax()],)
    assert_allclose(found.links(fit), np.corrcoef(scores.T), atol=1e-10)


@pytest.mark.parametrize(
    "draw",
    [
        lambda random: random.standard_normal((60, 300)),
        lambda random: random.standard_normal((8, 300)),
        lambda random: random.standard_normal((200, 30)),
        lambda random: random.standard_t(3, (40, 300)),
        lambda random: random.poisson(0.2, (60, 300)) * 1.0,
    ],
)
def test_noise_has_no_modules(draw):
    for seed in range(3):
        assert find(ragsnet.estimate(draw(np.random.default_rng(seed)))).n_modules == 0


@pytest.mark.parametrize("seed", [501, 511])
def test_sparse_counts_that_meet_in_two_samples_are_no_module(seed):
    counts = np.random.default_rng(seed).poisson(0.2, (20, 1000)) * 1.0
    assert find(ragsnet.estimate(counts[:, counts.any(axis=0)], penalty=5)).n_modules == 0


def test_genes_that_are_seen_in_one_sample_are_no_module():
    values = np.random.default_rng(0).standard_normal((12, 300))
    values[:, :20] = np.outer(np.arange(12) == 3, np.arange(1, 21))
    assert find(ragsnet.estimate(values)).n_modules == 0


def test_outliers_that_meet_in_one_sample_are_no_module():
    random = np.random.default_rng(0)
    values = random.standard_normal((40, 600))
    values[random.integers(40, size=600), np.arange(600)] += 15
    fit = ragsnet.estimate(values)
    assert find(fit).n_modules == 0
    assert find(replace(fit, kurtosis=None)).n_modules > 30


@pytest.mark.parametrize(("size", "freedom", "r"), [(2, 10, 0.7), (5, 30, 0.2), (30, 8, 0.08)])
def test_the_evidence_bounds_the_chance_of_a_correlation(size, freedom, r):
    vectors = np.random.default_rng(0).standard_normal((20_000, size, freedom))
    vectors /= np.linalg.norm(vectors, axis=2, keepdims=True)
    means = (np.square(vectors.sum(axis=1)).sum(axis=1) - size) / (size * (size - 1))
    bound = np.exp(-ClusterTests(vectors[0], freedom, np.zeros(size)).evidence(r, size))
    assert bound / 30 < np.mean(means >= r) < bound


@pytest.mark.parametrize(  # The last is scanned in single precision, and keeps only the strongest.
    ("p", "threads", "rounding"), [(6, 1, 1e-12), (512, 2, 1e-12), (900, 2, 1e-5)]
)
def test_the_nearest_graph_equals_that_of_a_full_sort(p, threads, rounding):
    values = np.random.default_rng(0).standard_normal((30, p))
    values[0, ::3] += 9  # An outlier lowers a variable's scores, so the strongest pairs miss it.
    scores = scores_of(ragsnet.estimate(values, penalty=1), threads=threads)
    full = np.maximum(scores.block(slice(None), slice(None)), 0) * (1 - np.eye(p))
    ranks = np.argsort(np.argsort(-full))
    chosen = np.where(ranks < 10, full / full.max(), 0) ** 3
    assert_allclose(
        nearest_neighbors.nearest_graph(scores).dense(), chosen + chosen.T, atol=rounding
    )


def test_options_steer_and_threads_do_not():
    fit = ragsnet.estimate(LEUKEMIA)
    counts = [find(fit, resolution=resolution).n_modules for resolution in (0.2, 1, 4)]
    assert counts[0] < counts[1] < counts[2]
    assert min(find(fit, min_size=15).sizes.values()) >= 15
    assert find(fit, threads=1).to_pandas().equals(find(fit, threads=2).to_pandas())


def test_a_fused_fit_gives_its_own_groups_modules(data):
    halves = {"a": np.arange(60), "b": np.arange(60, 120)}
    fit = fit_groups(ragsnet.prepare(data), halves, penalty=1, fusion=5).fits["a"]
    assert np.mean(find(fit).labels == TRUTH) > 0.97


def test_degenerate_data(data):
    assert find(ragsnet.estimate(data.iloc[:, :3])).n_modules == 0
    assert find(ragsnet.estimate(data[:4], penalty=1)).n_modules == 0
    assert find(ragsnet.estimate(data, penalty=1e12)).sizes == dict(enumerate(SIZES, 1))
    opposed = data[["gene_0"]].assign(other=-data["gene_1"])
    assert find(ragsnet.estimate(opposed), min_size=2).n_modules == 0
    twins = data.assign(**{f"twin_{j}": data["gene_199"] * j + j for j in range(1, 7)})
    found = find(ragsnet.estimate(twins, penalty=1))
    assert_allclose(found.membership[found.labels == 5], np.ones(7))


def test_wrong_arguments(fit, csf_network):
    for options in ({"resolution": 0}, {"resolution": np.nan}, {"min_size": 1}, {"seed": -1}):
        with pytest.raises(ragsnet.UsageError):
            find(fit, **options)
    with pytest.raises(ragsnet.DataError, match="from a fit"):
        find(csf_network)
