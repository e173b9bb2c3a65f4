"""Direct edges and the simulations that measure them. `make accuracy` is the full study."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ragsnet
from ragsnet.selection import p_values, select_edges
from ragsnet.selection.stepwise import stepwise
from ragsnet.settings.selection import SelectSettings
from tests import plain
from tests.support import frame, pairs


def outcomes(topology, n, p, methods, n_draws):
    """For each draw and method, the true edges and the share of false ones."""
    strength = 0.4 if topology == "chain" else None
    for seed in range(5000, 5000 + n_draws):
        simulation = ragsnet.simulate(
            topology, n_samples=n, n_variables=p, strength=strength, seed=seed
        )
        fit, is_edge = ragsnet.estimate(simulation.data), simulation.precision().to_numpy() != 0
        found = (select_edges(fit, SelectSettings(method=method)).edges for method in methods)
        verdicts = (is_edge[edges.first, edges.second] for edges in found)
        yield [(true.sum(), (~true).sum() / max(1, len(true))) for true in verdicts]


@pytest.mark.parametrize(
    "setting",
    [
        ("chain", 100, 100),
        ("sparse-random", 300, 200),
        ("scale-free", 100, 200),
        ("scale-free", 25, 100),
    ],
)
def test_few_false_edges_and_no_fewer_true_ones_than_lfdr(setting):
    direct, lfdr = np.mean(list(outcomes(*setting, ["direct", "lfdr"], 20)), axis=0)
    assert direct[1] <= 0.07
    assert direct[0] >= lfdr[0]


@pytest.mark.parametrize("p", [3, 5, 20, 100])
def test_noise_rarely_gives_an_edge(p):
    assert np.mean(list(outcomes("empty", 30, p, ["direct"], 60)), axis=0)[0, 1] <= 0.1


def test_stepwise_drops_a_proxy_and_tests_as_least_squares_does():
    a, b, noise, e, f = np.random.default_rng(0).standard_normal((5, 200))
    values = np.column_stack([a + b + 0.6 * e, a, b, noise, a + b + 0.5 * f])
    squares, freedom = stepwise(np.corrcoef(values.T)[None], 199, threshold=10)
    ones = np.ones((200, 1))
    expected = [plain.direct_test(values, 4, k, sorted({1, 2} - {k}), ones) for k in range(4)]
    assert_allclose(p_values(np.sqrt(squares), freedom)[0], expected, rtol=1e-6)


def test_covariates_use_degrees_of_freedom():
    table = frame(20, 2)
    sheet = pd.DataFrame(np.random.default_rng(1).normal(size=(20, 6)), table.index, list("abcdef"))
    dataset = ragsnet.prepare(table, sample_sheet=sheet, adjust_for=sheet.columns)
    edge = ragsnet.select(ragsnet.estimate(dataset), fdr=1).edges
    assert_allclose(edge["pvalue"], plain.direct_test(table.to_numpy(), 0, 1, [], dataset.design))
    assert edge["lfdr"].isna().all()


def test_two_causes_of_one_sum_get_a_negative_edge():
    a, b, noise = np.random.default_rng(0).standard_normal((3, 200))
    network = ragsnet.select(
        ragsnet.estimate(pd.DataFrame({"a": a, "b": b, "sum": a + b + noise / 3}))
    )
    assert network.to_networkx().edges["a", "b"]["sign"] == -1
    assert "Used --method direct" in network.summary()["notes"][-1]


def test_twins_and_hubs_beyond_the_limit_of_candidates():
    random = np.random.default_rng(0)
    hub = random.standard_normal((600, 1))
    values = np.hstack([hub, hub + 0.5 * random.standard_normal((600, 200))])
    network = ragsnet.select(ragsnet.estimate(np.hstack([values, values[:, -1:]])), method="direct")
    assert network.edges.iloc[0, :2].tolist() == ["variable_201", "variable_202"]
    assert np.sum(network.sources == 0) >= 199
    assert np.mean(network.sources != 0) <= 0.07


@pytest.mark.parametrize(
    ("topology", "n_edges"),
    [
        ("chain", 19),
        ("star", 19),
        ("clique", 30),
        ("random", 190),
        ("sparse-random", 30),
        ("scale-free", 19),
        ("empty", 0),
    ],
)
def test_simulated_data_has_the_stated_precision(topology, n_edges):
    simulation = ragsnet.simulate(topology, n_samples=100_000, n_variables=20, seed=1)
    found = np.linalg.inv(plain.covariance(simulation.data.values))
    assert len(pairs(simulation)) == simulation.n_edges == n_edges
    assert_allclose(found, simulation.precision(), rtol=0.03, atol=0.05)


def test_the_papers_topologies():
    chain, star = (
        ragsnet.simulate(name, n_variables=4).precision().to_numpy() for name in ("chain", "star")
    )
    assert_allclose(chain[1], [0.25, 1, 0.25, 0])
    assert_allclose(star[0], [1, 1 / 2, 1 / 3, 1 / 4])


def test_simulation_follows_its_seed():
    first, again, other = (ragsnet.simulate("scale-free", seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first.data.values, again.data.values)
    assert pairs(first) != pairs(other)
