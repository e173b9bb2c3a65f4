"""Against what rags2ridges and fdrtool give."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ragsnet
from tests.support import REFERENCE, pairs

VALUES = json.loads((REFERENCE / "values.json").read_text())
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


@pytest.mark.parametrize(("shape", "case"), CASES)
def test_precision_and_scores(shape, case):
    data = ragsnet.prepare(REFERENCE / f"{shape}.csv")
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
