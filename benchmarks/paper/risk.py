"""The risk of the ridge estimators against that of their archetypes."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from matplotlib.figure import Figure

import ragsnet
from benchmarks import harness
from benchmarks.paper.claims import Claim, archetype_penalty, judge, run_all
from ragsnet.arrays import Floats

TOPOLOGIES = ("random", "chain", "star", "clique")
SAMPLES = (5, 10, 25)
TARGETS = ("T = 0", "T = diag(1/S)", "T = Ω")
LOSSES = {"Frobenius": ragsnet.frobenius_loss, "quadratic": ragsnet.quadratic_loss}
PENALTIES = np.geomspace(1e-2, 1e3, 11)


def risks(setting: tuple[str, int, int, int]) -> Floats:
    """The median loss, by target, estimator (ridge, archetype), penalty and kind of loss."""
    topology, n, p, n_draws = setting
    simulation = ragsnet.simulate(topology, n_samples=n * n_draws, n_variables=p, seed=n)
    truth = simulation.precision().to_numpy()
    losses = np.empty((n_draws, len(TARGETS), 2, len(PENALTIES), len(LOSSES)))
    for draw, values in enumerate(np.split(simulation.data.values, n_draws)):
        dataset = ragsnet.prepare(values)
        for t, target in enumerate(("zero", "inverse-variance", truth)):
            for e, estimator in enumerate(("ridge", "archetype-1" if t else "archetype-2")):
                fit = ragsnet.estimate(
                    dataset, estimator=estimator, target=target, penalty=0.5, standardize=False
                )
                for x, penalty in enumerate(
                    archetype_penalty(PENALTIES, not t) if e else PENALTIES
                ):
                    estimate = fit.with_penalty(penalty).precision().to_numpy()
                    losses[draw, t, e, x] = [loss(estimate, truth) for loss in LOSSES.values()]
    return np.median(losses, axis=0)


def draw_risks(risk: Floats, topologies: Sequence[str], loss: int) -> Figure:
    figure = Figure((11, 7), layout="constrained")
    panels = figure.subplots(
        len(TARGETS), len(topologies), sharex=True, sharey="row", squeeze=False
    )
    for (t, target), (g, topology) in product(enumerate(TARGETS), enumerate(topologies)):
        axes = panels[t, g]
        for (s, n), (e, name) in product(enumerate(SAMPLES), enumerate(("ridge", "archetype"))):
            style = {
                "color": harness.COLOURS[s],
                "ls": "--" if e else "-",
                "label": f"{name}, n = {n}",
            }
            axes.loglog(PENALTIES, risk[g, s, t, e, :, loss], **style)
        axes.set_title(f"{topology}, {target}", size=10)
    figure.supylabel(f"Median {list(LOSSES)[loss]} loss")
    for axes in panels[-1]:
        axes.set_xlabel("Penalty λ")
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False
    )
    return figure


def study(page: harness.Page, small: bool) -> list[Claim]:
    size = (10, 1) if small else (100, 100)
    topologies = TOPOLOGIES[1:2] if small else TOPOLOGIES
    results = run_all(risks, [(*pair, *size) for pair in product(topologies, SAMPLES)], small)
    risk = np.reshape(results, (len(topologies), len(SAMPLES), *results[0].shape))
    for index, name in enumerate(LOSSES):
        page.figure(f"paper-risk-{name.lower()}", draw_risks(risk, topologies, index))
    ratio = risk[:, :, :, 0] / risk[:, :, :, 1]  # By topology, n, target, penalty and loss.
    best = risk[:, :, :, 0].min(axis=3) / risk[:, :, :, 1].min(axis=3)
    unit = "combinations of topology, n, λ and loss"

    def lower_risk(claim: str, t: int) -> Claim:
        own = ratio[:, :, t]
        detail = (
            f"ridge/archetype runs from {own.min():.2g} to {own.max():.2g}; with each at its best "
            f"λ, the median is {np.median(best[:, :, t]):.2g}"
        )
        return judge(claim, own <= 1, unit, detail)

    gap = np.abs(risk[:, :, 1:, 0] - risk[:, :, 1:, 1])
    return [
        lower_risk("Type I has lower risk than its archetype, with T = diag(1/S)", 1),
        lower_risk("Type I has lower risk than its archetype, with T = Ω", 2),
        lower_risk("Type II has slightly lower risk than its archetype", 0),
        judge(
            "The Type I gain is largest for small λ, and vanishes for large λ",
            gap[:, :, :, -1] < 0.01 * gap[:, :, :, 0],
            "settings",
            "the gap at λ = 1000 is then under 1% of that at 0.01",
        ),
        judge(
            "At large λ the true target beats the diagonal one",
            risk[:, :, 2, :, -1] < risk[:, :, 1, :, -1],
            "settings",
        ),
    ]
