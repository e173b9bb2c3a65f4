"""Exact leave-one-out against its approximation and K-fold."""

import time

import numpy as np
import pandas as pd

import ragsnet
from benchmarks import harness
from benchmarks.paper.claims import Claim, judge, run_all

SCHEMES = {"exact": "loo", "approximate": "approx", "5-fold": 5}


def compare(setting: tuple[str, int, int, int]) -> list[dict[str, object]]:
    topology, n, p, seed = setting
    simulation = ragsnet.simulate(topology, n_samples=n, n_variables=p, seed=seed)
    dataset, truth = ragsnet.prepare(simulation.data), simulation.precision()
    rows = []
    for scheme, cv in SCHEMES.items():
        start = time.process_time()
        fit = ragsnet.estimate(dataset, cv=cv)
        seconds = time.process_time() - start
        loss = ragsnet.kullback_leibler_loss(
            fit.precision() / np.outer(fit.scales, fit.scales), truth
        )
        name = f"{topology}, {n} × {p}"
        rows.append(
            {"setting": name, "scheme": scheme, "λ": fit.penalty, "loss": loss, "s": seconds}
        )
    return rows


def study(page: harness.Page, small: bool) -> list[Claim]:
    shapes = [(10, 12)] if small else [(10, 100), (25, 100), (100, 100), (400, 100)]
    settings = [
        (topology, n, p, seed)
        for topology in ("chain", "scale-free")
        for n, p in shapes
        for seed in range(1 if small else 20)
    ]
    results = pd.DataFrame([row for rows in run_all(compare, settings, small) for row in rows])
    medians = results.groupby(["setting", "scheme"], sort=False).median()
    page.table(
        "cross-validation",
        [
            {"Network, n × p": setting}
            | {
                scheme: f"λ = {row['λ']:.2g}; loss {row['loss']:.3g}; {1000 * row['s']:.0f} ms"
                for scheme, row in medians.loc[setting].iterrows()
            }
            for setting in results["setting"].unique()
        ],
    )
    loss, seconds = medians["loss"].unstack(), medians["s"].unstack()
    excess = loss["approximate"] / loss["exact"]
    return [
        judge(
            "Approximate leave-one-out can stand in for the exact one (loss within 5%)",
            excess <= 1.05,
            "settings",
            f"its loss is up to {excess.max():,.1f} times as large",
        ),
        judge(
            "Leave-one-out predicts at least as well as K-fold (loss within 1%)",
            loss["exact"] <= 1.01 * loss["5-fold"],
            "settings",
        ),
        judge(
            "The approximation is faster",
            seconds["approximate"] < seconds["exact"],
            "settings",
            f"exact takes {(seconds['exact'] / seconds['approximate']).median():.1f} times "
            "as long, since ragsnet does not refit",
        ),
    ]
