"""The comparison with the graphical lasso, on subsamples of real cohorts."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import ragsnet
from benchmarks import harness
from benchmarks.paper.claims import Claim, judge, run_all
from benchmarks.paper.lasso_fits import KINDS, Estimates, estimate_both, unit_diagonal
from ragsnet.arrays import Floats, Mask

SAMPLES = (5, 10, 25)
SHARES = np.arange(1, 41) * 0.005
METHODS = ("ridge", "lasso", "matched ridge")

Fits = dict[tuple[int, int], list[Estimates]]
"""For one set of variables: by cohort and subsample size."""


def read_cohorts(paths: Sequence[Path]) -> dict[str, list[Floats]]:
    """Files with the same variables are cohorts of one pathway."""
    pathways = defaultdict(list)
    for path in paths:
        frame = ragsnet.prepare(path).to_pandas().sort_index(axis=1)
        pathways[tuple(frame.columns)].append(frame.to_numpy())
    return {f"{len(names)} genes": cohorts for names, cohorts in pathways.items()}


def subsample(values: Floats, n: int, random: np.random.Generator) -> Floats:
    """Drawn again if a variable is constant, which leaves neither method a target."""
    for _ in range(1000):
        if np.ptp(rows := random.choice(values, n, replace=False), axis=0).all():
            return rows
    raise ValueError(f"Some variable is constant in nearly every subsample of {n}.")


def fit_all(cohorts: list[Floats], n_subsamples: int, small: bool) -> Fits:
    random = np.random.default_rng(0)
    keys = list(product(range(len(cohorts)), SAMPLES))
    subsamples = [subsample(cohorts[c], n, random) for c, n in keys for _ in range(n_subsamples)]
    fits = iter(run_all(estimate_both, subsamples, small))
    return {key: [next(fits) for _ in range(n_subsamples)] for key in keys}


def losses(cohorts: list[Floats], fits: Fits) -> Iterator[dict[str, object]]:
    for (cohort, n), estimates in fits.items():
        if len(cohorts[cohort]) <= cohorts[cohort].shape[1] + 1:
            continue  # No sample precision matrix exists to compare with.
        reference = unit_diagonal(np.linalg.inv(np.cov(cohorts[cohort].T)))
        for kind, loss in product(KINDS, (ragsnet.frobenius_loss, ragsnet.quadratic_loss)):
            both = [e.precision for e in estimates if (kind, "lasso") in e.precision]
            ridge, lasso = (
                np.median([loss(e[kind, m], reference) for e in both]) for m in METHODS[:2]
            )
            yield {"kind": kind, "n": n, "loss": loss.__name__, "ratio": ridge / lasso}


def most_frequent(selected: Mask, share: float) -> Mask:
    """The most often selected pairs. One that was never selected is not among them."""
    frequency = selected.sum(axis=0)
    top = np.zeros(len(frequency), bool)
    top[np.argsort(-frequency, kind="stable")[: math.ceil(share * len(frequency))]] = True
    return top & (frequency > 0)


def recovery(fits: Fits, n_cohorts: int, shares: Floats) -> Iterator[dict[str, object]]:
    """Sensitivity and specificity against the consensus, and the number of stable edges."""
    for kind, ridge, share in product(KINDS, ("ridge", "matched ridge"), shares):
        selected = {
            (method, *key): np.array(
                [e.edges[kind, method] for e in found if (kind, method) in e.edges]
            )
            for method, (key, found) in product((ridge, "lasso"), fits.items())
        }
        top = {key: most_frequent(edges, share) for key, edges in selected.items()}
        for method, n in product((ridge, "lasso"), SAMPLES):
            votes = sum(top[ridge, c, n] & top["lasso", c, n] for c in range(n_cohorts))
            consensus = votes >= math.ceil(0.8 * n_cohorts)
            edges = np.vstack([selected[method, c, n] for c in range(n_cohorts)])
            by_size = np.array(
                [[top[method, c, size] for size in SAMPLES] for c in range(n_cohorts)]
            )
            yield {
                "kind": kind,
                "rule": ridge,
                "share": share,
                "n": n,
                "method": "lasso" if method == "lasso" else "ridge",
                "sensitivity": np.median(edges[:, consensus].mean(axis=1))
                if consensus.any()
                else np.nan,
                "specificity": np.median(1 - edges[:, ~consensus].mean(axis=1)),
                "union": by_size.any(axis=1).sum(axis=1).mean(),
                "intersection": by_size.all(axis=1).sum(axis=1).mean(),
            }


def figure(results: pd.DataFrame) -> Figure:
    result = Figure((11, 6), layout="constrained")
    measures = {"sensitivity": "Sensitivity", "specificity": "Specificity", "union": "Stable edges"}
    panels = result.subplots(len(KINDS), len(measures), sharex=True)
    means = (
        results.query("rule == 'ridge'")
        .groupby(["kind", "method", "n", "share"])
        .mean(numeric_only=True)
    )
    for (k, kind), (m, measure) in product(enumerate(KINDS), enumerate(measures)):
        axes = panels[k, m]
        for (method, dashes), (n, colour) in product(
            (("ridge", "-"), ("lasso", "--")), zip(SAMPLES, harness.COLOURS, strict=False)
        ):
            curve = means.loc[kind, method, n][measure]
            colour = "black" if measure == "union" else colour  # The same for every n.
            axes.plot(curve.index, curve, dashes, color=colour, label=f"{method}, n = {n}")
        axes.set(title=kind, ylabel=measures[measure], xlabel="Top share α of the pairs" * k)
    handles, labels = panels[0, 0].get_legend_handles_labels()
    result.legend(handles, labels, loc="outside lower center", ncols=6, frameon=False)
    return result


def recovery_claims(results: pd.DataFrame) -> Iterator[Claim]:
    paired = results.pivot(index=["kind", "rule", "pathway", "n", "share"], columns="method")

    def compare(claim: str, kind: str | slice, rule: str, measure: str, winner: str) -> Claim:
        both = paired.loc[kind, rule, :, :, :][measure].dropna()
        loser = "lasso" if winner == "ridge" else "ridge"
        ahead, behind = both[winner], both[loser]
        outcomes = (
            ahead >= 0.95 * behind if rule == "matched ridge" else (ahead > behind)[ahead != behind]
        )
        detail = (
            f"mean {both['ridge'].mean():.3g} for ridge, {both['lasso'].mean():.3g} for the lasso"
        )
        return judge(claim, outcomes, "comparisons", detail)

    yield compare("Type I: ridge is more sensitive", "Type I", "ridge", "sensitivity", "ridge")
    yield compare("Type I: the lasso is more specific", "Type I", "ridge", "specificity", "lasso")
    yield compare(
        "Type II: the lasso is more sensitive", "Type II", "ridge", "sensitivity", "lasso"
    )
    yield compare("Type II: ridge is more specific", "Type II", "ridge", "specificity", "ridge")
    for measure in ("union", "intersection"):
        claim = f"Ridge has more stable edges ({measure} over n)"
        yield compare(claim, slice(None), "ridge", measure, "ridge")
    for measure, name in (("sensitivity",) * 2, ("specificity",) * 2, ("union", "stability")):
        claim = f"Given the lasso's number of edges, ridge's {name} is no worse (within 5%)"
        yield compare(claim, slice(None), "matched ridge", measure, "ridge")


def study(page: harness.Page, paths: Sequence[Path], n_subsamples: int, small: bool) -> list[Claim]:
    loss_rows, recovery_rows, counts = [], [], []
    for pathway, cohorts in read_cohorts(paths).items():
        # The lasso's time grows steeply with the number of genes.
        n_drawn = n_subsamples if cohorts[0].shape[1] <= 100 else max(1, n_subsamples // 5)
        fits = fit_all(cohorts, n_drawn, small)
        loss_rows += losses(cohorts, fits)
        recovered = recovery(fits, len(cohorts), SHARES[::13] if small else SHARES)
        recovery_rows += [{"pathway": pathway} | row for row in recovered]
        estimates = [e for found in fits.values() for e in found]
        counts.append(
            {
                "Pathway": pathway,
                "Cohort sizes": ", ".join(str(len(cohort)) for cohort in cohorts),
                "Subsamples of each size": n_drawn,
                "Lasso fits": f"{sum(e.n_lasso_fits for e in estimates):,}",
                "Of which failed": sum(e.n_lasso_failures for e in estimates),
                "Final fits that failed": sum(
                    len(KINDS) - len(e.precision) // 2 for e in estimates
                ),
            }
        )
    page.table("cohorts", counts)
    results = pd.DataFrame(recovery_rows)
    page.figure("paper-lasso", figure(results))
    claims = []
    for loss, own in pd.DataFrame(loss_rows, columns=["loss", "ratio"]).groupby("loss"):
        ratios = own["ratio"]
        detail = f"ridge/lasso runs from {ratios.min():.2f} to {ratios.max():.2f}"
        name = "Frobenius" if "frobenius" in loss else "quadratic"
        claims.append(
            judge(f"Ridge has lower {name} loss than the lasso", ratios < 1, "settings", detail)
        )
    return [*claims, *recovery_claims(results)]
