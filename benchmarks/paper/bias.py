"""The paper's second-order approximation of the Type II estimator's expectation."""

import numpy as np
from matplotlib.figure import Figure

import ragsnet
from benchmarks import harness
from benchmarks.paper.claims import Claim, judge
from ragsnet.arrays import Floats

PENALTIES = np.geomspace(1e-2, 1e3, 11)
P = 10


def relative_errors(n: int, n_draws: int) -> Floats:
    """The approximation's error, as a share of the simulated expectation."""
    simulation = ragsnet.simulate("chain", n_samples=(n + 1) * n_draws, n_variables=P, seed=n)
    sigma = np.linalg.inv(simulation.precision())
    simulated = np.zeros((len(PENALTIES), P, P))
    for values in np.split(simulation.data.values, n_draws):
        # The formula takes the mean as known. Centring n + 1 rows leaves n degrees of freedom.
        scaled = values * np.sqrt((n + 1) / n)
        fit = ragsnet.estimate(scaled, target="zero", penalty=1, standardize=False)
        simulated += np.array([fit.with_penalty(x).covariance() for x in PENALTIES]) / n_draws
    root = np.sqrt(PENALTIES)[:, None, None]
    second_moment = ((n + 1) * sigma @ sigma + np.trace(sigma) * sigma) / n
    approximate = sigma / 2 + root * np.eye(P) + second_moment / (8 * root)
    return np.linalg.norm(approximate - simulated, axis=(1, 2)) / np.linalg.norm(
        simulated, axis=(1, 2)
    )


def study(page: harness.Page, small: bool) -> list[Claim]:
    sizes = (5, 10, 25)
    errors = np.array([relative_errors(n, 3 if small else 2000) for n in sizes])
    figure = Figure((5.5, 3.6), layout="constrained")
    axes = figure.add_subplot(xlabel="Penalty λ", ylabel="Relative error of the approximation")
    for n, error, colour in zip(sizes, errors, harness.COLOURS, strict=False):
        axes.loglog(PENALTIES, error, "o-", ms=3, color=colour, label=f"n = {n}")
    axes.axhline(0.05, color="grey", lw=0.6)
    axes.legend(frameon=False)
    page.figure("paper-bias", figure)
    good_from = PENALTIES[np.flatnonzero((errors > 0.05).any(axis=0)).max(initial=-1) + 1]
    detail = f"within 5% from λ = {good_from:.2g} up, but off by {errors.max():.0%} at worst"
    return [
        judge(
            "The second-order formula approximates E[Σ̂]", errors <= 0.05, "pairs of n and λ", detail
        )
    ]
