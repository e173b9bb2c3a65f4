"""Merging, against the plain rule: all pairs anew in each round, and all eigenvalues."""

import numpy as np
import pytest

import ragsnet
from ragsnet.modules.cluster_tests import ClusterTests
from ragsnet.modules.cluster_trees import trees_of
from ragsnet.modules.merge_clusters import merged


def members(tree):
    return tree if isinstance(tree, list) else members(tree[0]) + members(tree[1])


def nested(branch):
    return tuple(map(nested, branch.parts)) or branch.members.tolist()


def plain_trees(trees, correlations, tests):
    while len(trees) > 1:
        m = np.array([len(members(tree)) for tree in trees])
        holds = np.array([np.isin(range(len(correlations)), members(tree)) for tree in trees])
        sums = holds @ correlations @ holds.T
        within, between = (sums.diagonal() - m) / (m * (m - 1)), sums / np.outer(m, m)
        own = (np.sqrt(np.outer(within, within)) - between) / (1 - between)
        shares = tests.evidence(own, m) / np.add.outer(tests.needed[m], tests.needed[m])
        shares = shares + shares.T + np.diag(np.full(len(m), np.inf))
        closest = shares.argmin(axis=1)
        pairs = [
            (i, j) for i, j in enumerate(closest) if i < j and closest[j] == i and shares[i, j] < 1
        ]
        if not pairs:
            break
        rest = [tree for i, tree in enumerate(trees) if i not in np.ravel(pairs)]
        trees = rest + [(trees[i], trees[j]) for i, j in pairs]
    return trees


def plain_cut(tree, correlations, freedom):
    if isinstance(tree, tuple):
        among = correlations[np.ix_(members(tree), members(tree))]
        left = among - np.outer(among.sum(axis=0), among.sum(axis=0)) / among.sum()
        left /= np.sqrt(np.outer(left.diagonal(), left.diagonal()))
        m = len(left)
        edge = m / (m - 1) * (1 + np.sqrt((m - 1) / (freedom - 1))) ** 2
        if np.linalg.eigvalsh(left)[-1] > 1.1 * edge:
            return [whole for part in tree for whole in plain_cut(part, correlations, freedom)]
    return [members(tree)]


@pytest.mark.parametrize("seed", range(3))
def test_trees_and_merges_equal_the_plain_rule(seed):
    random = np.random.default_rng(seed)
    families = np.repeat(random.standard_normal((50, 5)), 4, axis=1)
    factors = families + random.uniform(0.2, 0.9, 20) * random.standard_normal((50, 20))
    values = np.repeat(factors, 20, axis=1) + random.standard_normal((50, 400))
    clusters = np.split(np.arange(400), np.cumsum([3, 5, 8, 4] * 20)[:-1])
    tests = ClusterTests.of(ragsnet.estimate(values, penalty=1))
    correlations = np.corrcoef(values.T)

    trees = plain_trees([cluster.tolist() for cluster in clusters], correlations, tests)
    assert list(map(nested, trees_of(clusters, tests))) == trees
    wholes = [whole for tree in trees for whole in plain_cut(tree, correlations, tests.freedom)]
    assert sorted(whole.tolist() for whole in merged(clusters, tests)) == sorted(wholes)
    assert len(trees) < len(wholes) < len(clusters)
