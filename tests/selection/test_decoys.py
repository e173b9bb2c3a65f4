"""The share of chance edges, judged by shuffling the data themselves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ragsnet
from ragsnet.cli.summaries import describe
from ragsnet.selection import decoys
from tests.selection.studies import coexpressed, fit_of, share_by_shuffling, with_outliers
from tests.support import chain


@pytest.mark.parametrize("study", [coexpressed, with_outliers])
@pytest.mark.parametrize(("null", "tolerance"), [("pooled", 0.1), ("per-variable", 0.05)])
def test_the_reported_share_is_that_of_shuffling(study, null, tolerance):
    reported = ragsnet.select(fit_of(study), null=null).summary()["chance_share"]
    assert reported == pytest.approx(share_by_shuffling(study, null=null), abs=tolerance)


def test_looking_at_some_variables_gives_the_share_of_all(monkeypatch):
    monkeypatch.setattr(decoys, "_ALL_VARIABLES_UP_TO", 500)
    reported = ragsnet.select(fit_of(coexpressed), null="pooled").summary()["chance_share"]
    assert reported == pytest.approx(share_by_shuffling(coexpressed, null="pooled"), abs=0.1)


@pytest.mark.parametrize("shape", [(12, 40), (30, 20), (200, 10)])
def test_a_decoy_keeps_each_half_and_frees_the_pairs_across(shape):
    fit = ragsnet.estimate(chain(*shape), penalty=1)
    real, everyone = fit.sample_covariance.dense(), np.arange(shape[1])
    is_moved = everyone % 2 == 1
    within = is_moved[:, None] == is_moved

    def decoy(seed, seen=everyone):
        random = np.random.default_rng(seed)
        return decoys.decoy_covariance(fit.sample_covariance, shape[0] - 1, is_moved, seen, random)

    drawn = np.array([decoy(seed).dense() for seed in range(300)])
    assert_allclose(drawn[:, within] - real[within], 0, atol=1e-12)
    z = drawn[:, ~within] * np.sqrt(shape[0] - 1)
    assert np.abs(z.mean(axis=0)).max() < 0.3
    assert z.var() == pytest.approx(1, abs=0.05)

    whole, part = decoy(0), decoy(0, everyone[:7])
    assert_allclose(part.eigenvalues, whole.eigenvalues)
    assert_allclose(part.dense(), whole.dense()[:7, :7], atol=1e-12)


def test_the_warning_names_an_option_that_helps():
    fit = fit_of(coexpressed)
    pooled = ragsnet.select(fit, null="pooled")
    advice = pooled.summary()["advice"][-1]
    assert (advice["check"], advice["options"]) == ("chance-edges", ["--null", "per-variable"])
    assert advice["message"] == pooled.warnings[-1]
    assert ragsnet.select(fit).warnings == fit.warnings
    loose = ragsnet.select(fit, max_lfdr=0.5).summary()
    assert loose["advice"][-1]["options"] == ["--max-lfdr", "0.1"]
    assert ragsnet.select(fit, max_lfdr=0.1).summary()["chance_share"] < loose["chance_share"] / 2


def test_direct_warns_of_the_outliers_that_its_decoys_miss():
    fit = fit_of(with_outliers)
    assert "far outliers" in ragsnet.select(fit, fdr=0.05, null="pooled", decoys=0).warnings[-1]
    assert ragsnet.select(fit, fdr=0.05, decoys=0).warnings == fit.warnings


def test_decoys_change_no_edge_and_repeat_exactly(csf_fit, csf_network):
    without = ragsnet.select(csf_fit, decoys=0)
    assert without.edges.equals(csf_network.edges)
    assert (without.summary()["chance_share"], without.summary()["decoys"]) == (None, 0)
    assert "Chance" not in describe(without)
    assert ragsnet.select(csf_fit).summary() == csf_network.summary()
    assert ragsnet.select(csf_fit, decoys=2).summary()["decoys"] == 2
    assert csf_network.summary()["decoys"] > 3  # Three hold under 200 edges.
    assert "cannot see an indirect edge" in describe(csf_network)


def test_too_few_edges_to_tell():
    values = np.random.default_rng(0).standard_normal((100, 40))
    values[:, 1] += 2 * values[:, 0]
    network = ragsnet.select(ragsnet.estimate(values), method="direct")
    assert (network.n_edges, network.summary()["chance_share"]) == (1, None)
    assert "too few edges" in describe(network)


def test_a_bare_ranking_has_decoys_on_request():
    fit = ragsnet.estimate(np.random.default_rng(0).standard_normal((50, 100)))
    assert ragsnet.select(fit, top=200).summary()["chance_share"] is None
    for options, advised in (
        ({"top": 200}, ["--top", "100"]),
        ({"min_pcor": 0}, ["--min-pcor", "0.1"]),
        ({"method": "connected"}, []),
    ):
        summary = ragsnet.select(fit, decoys=3, **options).summary()
        assert summary["chance_share"] > 0.85
        assert summary["advice"][-1]["options"] == advised


def test_a_decoy_that_sees_fewer_pairs_keeps_fewer_of_the_top(monkeypatch):
    def share():
        return ragsnet.select(fit_of(coexpressed), top=60, decoys=6).summary()["chance_share"]

    of_all = share()
    monkeypatch.setattr(decoys, "_ALL_VARIABLES_UP_TO", 550)
    assert share() == pytest.approx(of_all, abs=0.08)


def test_a_target_from_other_data_has_no_decoy():
    earlier = ragsnet.estimate(chain(100, 60, seed=1))
    summary = ragsnet.select(ragsnet.estimate(chain(100, 60), target=earlier)).summary()
    assert summary["n_edges"] > 40
    assert summary["chance_share"] is None
    assert "Drew no decoys" in summary["notes"][-1]


def test_a_decoy_that_does_not_fit_in_memory_costs_no_edges(csf_fit, csf_network, monkeypatch):
    def refuse(rows):
        raise ragsnet.LimitError("No room.")

    monkeypatch.setattr(decoys, "sample_covariance", refuse)
    network = ragsnet.select(csf_fit)
    assert network.edges.equals(csf_network.edges)
    assert network.warnings[-1] == "Drew no decoys. No room."


@pytest.mark.parametrize(("n", "share"), [(30, 0.4), (30, 0.8), (100, 0.2), (100, 0.6)])
def test_an_outliers_share_follows_from_the_kurtosis(n, share):
    values = np.random.default_rng(0).standard_normal((4000, n))
    values[:, 0] = 0
    values[:, 1:] -= values[:, 1:].mean(axis=1, keepdims=True)
    values *= np.sqrt(1 - share) / np.linalg.norm(values, axis=1, keepdims=True)
    values += np.sqrt(share * n / (n - 1)) * (np.eye(n)[0] - 1 / n)
    excess = n * np.sum(values**4, axis=1).mean(keepdims=True) - 3
    assert decoys.outlier_shares(excess, n) == pytest.approx(share, abs=0.02)


def test_with_few_samples_the_warning_names_options_that_leave_edges():
    fit = ragsnet.estimate(with_outliers(n=30))
    advice = ragsnet.select(fit, null="pooled").summary()["advice"][-1]
    assert advice["options"] == ["--method", "direct", "--null", "per-variable"]
    advised = ragsnet.select(fit, method="direct", null="per-variable").summary()
    assert advised["n_edges"] > ragsnet.select(fit, decoys=0).n_edges
    assert advised["chance_share"] < 0.05


def test_a_bare_ranking_of_noise_gets_a_warning():
    noise = np.random.default_rng(0).standard_normal((50, 100))
    assert "may all be chance" in ragsnet.select(ragsnet.estimate(noise), top=20).warnings[-1]
    capped = ragsnet.estimate(chain(100, 60), penalty_max=1e-3)
    assert ragsnet.select(capped, top=20).warnings == capped.warnings
