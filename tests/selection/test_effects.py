"""Effects, judged by regressions on the data and by the truth of simulations."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import ragsnet
from ragsnet.selection import Neighborhoods, PairList, effects, effects_of
from tests import plain
from tests.support import chain, frame


def test_an_effect_is_the_correlation_of_residuals_with_fishers_interval():
    table = frame(30, 50)
    sheet = pd.DataFrame({"age": np.random.default_rng(1).normal(size=30)}, table.index)
    dataset = ragsnet.prepare(table, sample_sheet=sheet, adjust_for="age")
    fit, values = ragsnet.estimate(dataset), dataset.values
    first, second = np.array([0, 7, 3]), np.array([1, 9, 40])
    given = np.array([[2, -1, 5], [-1, -1, -1], [4, 39, 41]])
    edges = PairList(np.array([0, 1, 3, 3, 40]), np.array([2, 5, 4, 39, 41]), np.ones(5))
    around = Neighborhoods.of(edges, 50, most=2)
    found = effects_of(fit.sample_covariance, fit.degrees_of_freedom, first, second, around)

    def partial(pair, others):
        regressors = np.column_stack([dataset.design, values[:, others]])
        left = values[:, pair] - regressors @ np.linalg.lstsq(regressors, values[:, pair])[0]
        return np.corrcoef(left.T)[0, 1], 30 - 3 - (regressors.shape[1] - 1)

    for index, pair in enumerate(np.column_stack([first, second])):
        effect, left = partial(pair, given[index][given[index] >= 0])
        limits = np.tanh(stats.norm.interval(0.95, np.arctanh(effect), left**-0.5))
        assert_allclose([found.low[index], found.high[index]], limits, rtol=1e-6)
        assert found.effect[index] == pytest.approx(effect)
        assert found.correlation[index] == pytest.approx(partial(pair, [])[0])


def test_neighbors_are_the_strongest_of_each_end_other_than_the_pair():
    edges = PairList(np.array([0, 0, 0, 0, 1, 1]), np.array([1, 2, 3, 4, 2, 5]), np.ones(6))
    given = Neighborhoods.of(edges, 8, most=2).given(np.array([0, 0, 6]), np.array([1, 4, 7]))
    assert [sorted(row[row >= 0]) for row in given] == [[2, 3, 5], [1, 2], []]


@pytest.mark.parametrize("first_only", [False, True])
@pytest.mark.parametrize("most", [0, 1, 4])
def test_effects_equal_the_inverse_of_each_pairs_own_block(most, first_only, monkeypatch):
    monkeypatch.setattr(effects, "_PAIRS_AT_ONCE", 70)
    table, random = frame(40, 25), np.random.default_rng(most)
    first, second = np.triu_indices(25, 1)
    # The first variables become hubs, and the last have no neighbours.
    chosen = random.permutation(np.flatnonzero(random.random(300) * (first + 1) < 0.7))
    edges = PairList(first[chosen], second[chosen], np.ones(len(chosen)))[second[chosen] < 22]
    around, covariance = (
        Neighborhoods.of(edges, 25, most),
        ragsnet.estimate(table).sample_covariance,
    )
    found = effects_of(covariance, 39, first, second, around, first_only=first_only, threads=2)

    def neighbors(end, partner):
        links = zip(edges.first, edges.second, strict=True)
        return [a + b - end for a, b in links if end in (a, b) and partner not in (a, b)][:most]

    correlations = table.corr().to_numpy()
    for index, (a, b) in enumerate(zip(first, second, strict=True)):
        block = [a, b, *{*neighbors(a, b), *([] if first_only else neighbors(b, a))}]
        expected = plain.partial_correlations(np.linalg.inv(correlations[np.ix_(block, block)]))
        assert found.effect[index] == pytest.approx(expected[0, 1], abs=1e-9)
        assert found.freedom[index] == 39 - (len(block) - 2)
    assert_allclose(found.correlation, correlations[first, second], atol=1e-12)


@pytest.mark.parametrize("topology", ["chain", "sparse-random", "scale-free"])
@pytest.mark.parametrize("options", [{}, {"method": "direct"}])
def test_effects_recover_what_shrinkage_hides(topology, options):
    strength = 0.4 if topology == "chain" else None
    simulation = ragsnet.simulate(topology, n_samples=150, n_variables=300, strength=strength)
    network = ragsnet.select(ragsnet.estimate(simulation.data), decoys=0, **options)
    truth = plain.partial_correlations(simulation.precision().to_numpy())
    edges = network.edges.assign(truth=truth[network.sources, network.targets]).query("truth != 0")
    assert len(edges) > simulation.n_edges / 3
    assert (edges["effect"] - edges["truth"]).abs().mean() < 0.1
    assert (edges["pcor"] - edges["truth"]).abs().mean() > 0.15
    assert edges["truth"].between(edges["effect_low"], edges["effect_high"]).mean() >= 0.85


def test_an_effect_does_not_depend_on_how_few_edges_are_kept(monkeypatch):
    fit = ragsnet.estimate(chain(200, 40))
    few = ragsnet.select(fit, top=3).edges
    monkeypatch.setattr(effects, "_PAIRS_AT_ONCE", 2)
    pd.testing.assert_frame_equal(ragsnet.select(fit, top=39).edges[:3], few)


def test_no_digit_of_an_effect_depends_on_the_other_pairs():
    fit = ragsnet.estimate(ragsnet.simulate("scale-free", n_samples=150, n_variables=90).data)
    network = ragsnet.select(fit, top=400, decoys=0)
    edges = PairList(network.sources, network.targets, np.ones(400))
    around = Neighborhoods.of(edges, 90, most=15)
    whole = effects_of(fit.sample_covariance, 149, edges.first, edges.second, around).effect
    for some in slice(1), slice(3, None, 7), slice(None, None, -2):
        part = effects_of(fit.sample_covariance, 149, edges.first[some], edges.second[some], around)
        assert part.effect.tolist() == whole[some].tolist()


def test_a_twin_leaves_the_effects_of_its_other_edges_empty():
    data = chain(100, 4).set_axis(list("abcd"), axis=1).assign(twin=lambda f: f["a"])
    edges = ragsnet.select(ragsnet.estimate(data), top=10).edges.set_index(["source", "target"])
    columns = ["effect", "effect_low", "effect_high"]
    assert_allclose(edges.loc[("a", "twin"), columns], 1)
    assert edges.loc[("a", "b"), columns].isna().all()
    assert edges.loc[("c", "d"), columns].notna().all()
    assert edges["correlation"].notna().all()


def test_three_samples_say_nothing_of_an_effect():
    edge = ragsnet.select(ragsnet.estimate(frame(3, 4), penalty=1), top=6).edges.iloc[-1]
    assert_allclose([edge["effect_low"], edge["effect_high"]], [-1, 1], atol=1e-6)
