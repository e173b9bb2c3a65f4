"""Against what rags2ridges and fdrtool give."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ragsnet
from ragsnet.estimation import fit_groups
from ragsnet.estimation.estimators import Ridge
from ragsnet.estimation.fused.blocks import Blocks
from ragsnet.estimation.fused.equations import Penalties
from ragsnet.estimation.scaled import ScaledData
from ragsnet.estimation.shrinkage import Shrinkage
from tests.support import REFERENCE, pairs

VALUES = json.loads((REFERENCE / "values.json").read_text())
GROUP_VALUES = json.loads((REFERENCE / "group_values.json").read_text())
ESTIMATORS = {"Alt": "ridge", "ArchI": "archetype-1", "ArchII": "archetype-2"}
TARGETS = {
    "DUPV": "identity",
    "Null": "zero",
    "DEPV": "inverse-variance",
    "DAIE": "mean-inverse-eigenvalue",
    "DIAES": "inverse-mean-eigenvalue",
    "DAPV": "mean-inverse-variance",
}
CASES = [
    pytest.param(shape, case, id=f"{shape}-{case['estimator']}-{case['target']}-{case['lambda']}")
    for shape in ("wide", "tall")
    for case in VALUES[shape]["cases"]
]


@cache
def prepared(name):
    return ragsnet.prepare(REFERENCE / f"{name}.csv")


@pytest.mark.parametrize(("shape", "case"), CASES)
def test_precision_and_scores(shape, case):
    data = prepared(shape)
    target = TARGETS.get(case["target"]) or np.array(VALUES[shape]["targets"]["dense"])
    for cv, key in (("loo", "loocv"), (4, "fourfold"), ("approx", "approximate_loocv")):
        fit = ragsnet.estimate(
            data,
            estimator=ESTIMATORS[case["estimator"]],
            target=target,
            penalty=case["lambda"],
            cv=cv,
            standardize=False,
        )
        assert fit.cv_score == pytest.approx(case[key], rel=0, abs=1e-8)
    assert_allclose(fit.precision(), case["precision"], rtol=0, atol=1e-8)


def grouped(shape):
    """The data, each group's rows, and what rags2ridges' penalties are divided by."""
    labels = pd.read_csv(REFERENCE / f"groups_{shape}_samples.csv")["group"]
    members = {level: np.flatnonzero(labels == level) for level in GROUP_VALUES[shape]["groups"]}
    return prepared(f"groups_{shape}"), members, len(labels) / len(members)


def fit_case(shape, case):
    data, members, size = grouped(shape)
    penalties = {"penalty": case["ridge"] / size, "fusion": case["fusion"] / size}
    return fit_groups(data, members, target="identity", cv=3, standardize=False, **penalties)


def assert_as_recorded(precision, record):
    precision = np.asarray(precision)
    assert_allclose(precision[:10, :10], record["precision"], rtol=0, atol=1e-9)
    assert np.linalg.slogdet(precision)[1] == pytest.approx(record["logdet"], rel=0, abs=1e-8)
    assert np.trace(precision) == pytest.approx(record["trace"], rel=0, abs=1e-8)


@pytest.mark.parametrize("shape", ["wide", "tall"])
def test_fused_precisions(shape):
    for case in GROUP_VALUES[shape]["fused"][:-1]:
        for level, fit in fit_case(shape, case).fits.items():
            assert_as_recorded(fit.precision(), case["estimates"][level])


@pytest.mark.parametrize("shape", ["wide", "tall"])
def test_fused_precisions_with_a_target_for_each_group(shape):
    (data, members, size), case = grouped(shape), GROUP_VALUES[shape]["fused"][-1]
    groups = [ScaledData.of(data.subset(rows), standardize=False) for rows in members.values()]
    blocks = Blocks.of(groups, [np.array(float(target)) for target in case["targets"]])
    shared = blocks.shared_targets(Penalties(case["ridge"] / size, case["fusion"] / size))
    for level, group, (target, penalty) in zip(members, groups, shared, strict=True):
        precision = Shrinkage(Ridge(), group.covariance, target).at(penalty).dense(slice(None))
        assert_as_recorded(precision, case["estimates"][level])


@pytest.mark.parametrize("shape", ["wide", "tall"])
def test_fused_scores(shape):
    for case in GROUP_VALUES[shape]["kfold"]["cases"]:
        result = fit_case(shape, case)
        assert result.cv_score == pytest.approx(case["loss"], rel=0, abs=1e-9)
        scores = {level: fit.cv_score for level, fit in result.fits.items()}
        assert scores == pytest.approx(case["group_loss"], rel=0, abs=1e-9)


@pytest.mark.parametrize("shape", ["wide", "tall"])
def test_a_fit_as_target(shape):
    data, members, _ = grouped(shape)
    for case in GROUP_VALUES[shape]["matrix_target"]:
        old, new = (data.subset(members[case[key]]) for key in ("target_group", "group"))
        earlier = ragsnet.estimate(old, target=1, penalty=case["target_lambda"], standardize=False)
        fit = ragsnet.estimate(new, target=earlier, penalty=case["lambda"], standardize=False)
        assert_as_recorded(fit.target, case["target"])
        assert_as_recorded(fit.precision(), case["estimate"])


def test_null_and_lfdr():
    network = ragsnet.select(ragsnet.estimate(REFERENCE / "network.csv", penalty=0.5), max_lfdr=1)
    assert network.summary()["kappa"] == pytest.approx(VALUES["network"]["kappa"], rel=1e-4)
    assert network.summary()["eta0"] == pytest.approx(VALUES["network"]["eta0"], rel=1e-4)

    theirs = pd.read_csv(REFERENCE / "network_pairs.csv")
    both = network.edges.merge(theirs, on=["source", "target"], suffixes=("", "_r"))
    assert len(both) == len(theirs) == 1770
    assert_allclose(both["pcor"], both["pcor_r"], atol=1e-10)
    assert_allclose(both["pvalue"], both["pvalue_r"], rtol=1e-4, atol=1e-14)
    assert_allclose(both["qvalue"], both["qvalue_r"], rtol=1e-4, atol=1e-10)
    # At a knot fdrtool takes the slope on the right, which is that of the next pair.
    is_knot = both["lfdr"] != both["lfdr"].shift(-1)
    expected = both["lfdr"].where(~is_knot, both["lfdr"].shift(-1)).fillna(1)
    assert 0 < is_knot.sum() < 60
    assert_allclose(expected, both["lfdr_r"], rtol=1e-4, atol=1e-10)


def test_example_proteins(csf_fit, csf_network):
    assert csf_fit.penalty == pytest.approx(0.03803, rel=1e-3)
    assert csf_fit.cv_score == pytest.approx(35.63674, abs=1e-5)
    assert csf_network.summary()["kappa"] == pytest.approx(701.4, rel=1e-4)
    assert csf_network.n_edges == 50 + 1  # The one more is the knot.
    assert {"tau", "p_tau"} in pairs(csf_network.edges.head(10))


def test_metabolites(real):
    fit = ragsnet.estimate(real / "metabolites.csv")
    assert fit.penalty == pytest.approx(0.08161, rel=1e-3)
    assert fit.cv_score == pytest.approx(54.58292, abs=1e-5)
    ours, theirs = pairs(ragsnet.select(fit)), pairs(pd.read_csv(real / "metabolites_edges.csv"))
    assert len(ours & theirs) >= 0.98 * len(ours | theirs)
