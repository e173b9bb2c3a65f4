"""Ways to rank pairs. Each sees all variables, and gives the strengths among some of them."""

import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import ragsnet
from benchmarks.peers import r
from ragsnet.arrays import Floats, Indices
from ragsnet.selection import scores_of
from ragsnet.settings.selection import NullName

Ranking = Callable[[Floats, Indices], Floats]

PER_VARIABLE, POOLED, MUTUAL_RANK = "per-variable", "pooled", "Mutual rank"
N_TREES = 100


def by_score(null: NullName, values: Floats, among: Indices) -> Floats:
    return np.abs(scores_of(ragsnet.estimate(values), null).block(among, among))


def by_pearson(values: Floats, among: Indices) -> Floats:
    return np.abs(np.corrcoef(values[:, among].T))


def by_mutual_rank(values: Floats, among: Indices) -> Floats:
    """The geometric mean of each variable's rank in the other's list of |r|, negated."""
    scaled = _standardized(values)
    order = np.argsort(-np.abs(scaled[:, among].T @ scaled), axis=1)
    ranks = np.empty(order.shape, np.float32)
    np.put_along_axis(ranks, order, np.arange(order.shape[1])[None], axis=1)
    return -np.sqrt(ranks[:, among] * ranks[:, among].T)


def by_genenet(values: Floats, among: Indices) -> Floats:
    order = np.r_[among, np.setdiff1d(np.arange(values.shape[1]), among)]
    with tempfile.TemporaryDirectory() as name:
        output = Path(name) / "result.bin"
        command = r.command("shrunken_pcor", values[:, order], Path(name))
        subprocess.run([*command, str(len(among)), str(output)], capture_output=True, check=True)
        return np.abs(np.fromfile(output).reshape(len(among), -1))


def by_forests(values: Floats, among: Indices) -> Floats:
    """As GENIE3 with extra trees: importances in predicting each variable, both ways summed."""
    from sklearn.tree import ExtraTreeRegressor

    scaled, random = _standardized(values), np.random.RandomState(0)
    importances = np.zeros((len(among), values.shape[1]))
    for row, variable in zip(importances, among, strict=True):
        others = np.arange(values.shape[1]) != variable
        predictors = np.asfortranarray(scaled[:, others])
        for _ in range(N_TREES):
            tree = ExtraTreeRegressor(max_features="sqrt", random_state=random)
            tree.fit(predictors, scaled[:, variable], check_input=False)
            row[others] += tree.tree_.compute_feature_importances(normalize=False)
    return importances[:, among] + importances[:, among].T


def rankings(with_r: bool) -> dict[str, Ranking]:
    own = {null: partial(by_score, null) for null in (PER_VARIABLE, POOLED)}
    peers = {"Pearson": by_pearson, MUTUAL_RANK: by_mutual_rank}
    return own | peers | ({"GeneNet": by_genenet} if with_r else {})


def _standardized(values: Floats) -> Floats:
    return ((values - values.mean(axis=0)) / values.std(axis=0)).astype(np.float32)
