"""Following the advice mends each trap, and clean studies get none."""

from typing import get_args

import numpy as np
import pytest

import ragsnet
from benchmarks.accuracy import _traps as traps
from ragsnet.settings.simulation import Topology


def names(dataset):
    return [advice.check for advice in dataset.provenance.advice]


@pytest.mark.parametrize("trap", traps.TRAPS)
def test_following_the_advice_recovers_the_network(trap):
    generator, start, cause = traps.TRAPS[trap]
    datasets = traps.follow_advice(traps.draw(generator, seed=0), start)
    given = [name for dataset in datasets for name in names(dataset)]
    assert cause in given
    assert len(given) == len(set(given))
    assert names(datasets[-1]) == []
    for true, false in traps.true_and_false(datasets[-1]):
        assert true >= traps.N_PAIRS / 2
        assert false <= 0.2 * (true + false)


@pytest.mark.parametrize("trap", traps.WITHOUT_REMEDY)
def test_a_trap_without_a_remedy_is_named_and_nothing_else(trap):
    generator, _, cause = traps.WITHOUT_REMEDY[trap]
    for seed in range(5):
        (advice,) = ragsnet.prepare(traps.draw(generator, seed)).provenance.advice
        assert (advice.check, advice.options) == (cause, ())


@pytest.mark.parametrize("topology", get_args(Topology))
def test_clean_simulations_get_no_advice(topology):
    shapes = [(25, 20), (25, 150), (60, 60), (100, 10)] * 5 + [(1000, 50)]
    advised = [
        names(ragsnet.prepare(ragsnet.simulate(topology, n_samples=n, n_variables=p, seed=s).data))
        for s, (n, p) in enumerate(shapes)
    ]
    assert sum(map(bool, advised)) <= 0.05 * len(shapes), advised


def test_strong_gaussian_components_are_no_batch():
    random = np.random.default_rng(0)
    factors = random.standard_normal((80, 3)) @ random.standard_normal((3, traps.N_VARIABLES))
    assert names(ragsnet.prepare(traps.clean(random, 80) + 0.5 * factors)) == []


@pytest.mark.parametrize("size", [6, 15, 30])
def test_samples_sorted_by_batch_are_no_time_series(size):
    random = np.random.default_rng(0)
    shifts = random.normal(0, 0.5, (60 // size, traps.N_VARIABLES)).repeat(size, axis=0)
    assert "time-series" not in names(ragsnet.prepare(traps.clean(random) + shifts))


def test_nothing_is_changed_unless_asked():
    for generator in (traps.outlier, traps.triplicates, traps.hidden_batch, traps.unequal_depth):
        matrix = traps.draw(generator, seed=1)
        dataset = ragsnet.prepare(matrix)
        assert names(dataset)
        assert np.array_equal(dataset.residuals(), matrix.values - matrix.values.mean(axis=0))
