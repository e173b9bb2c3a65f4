"""The ridge paths of the paper's 5 × 5 example."""

import numpy as np
from matplotlib.figure import Figure

import ragsnet
from benchmarks import harness
from benchmarks.paper.claims import Claim, archetype_penalty, judge
from ragsnet.arrays import Floats


def data_with_covariance(covariance: Floats, n: int = 12) -> Floats:
    noise = np.random.default_rng(0).standard_normal((n, len(covariance)))
    return (
        np.sqrt(n) * np.linalg.qr(noise - noise.mean(axis=0))[0] @ np.linalg.cholesky(covariance).T
    )


def study(page: harness.Page) -> list[Claim]:
    j = np.arange(1, 6)
    inverse = np.where(np.eye(5), 1, (np.outer(j, j) + 1) % 21 / 25)
    data, upper = data_with_covariance(np.linalg.inv(inverse)), np.triu_indices(5, 1)
    penalties = np.geomspace(1e-6, 1e5, 100)
    figure = Figure((9, 3.6), layout="constrained")
    limits, shrinks_as_stated, is_nearer = [], [], []
    kinds = (
        ("Type I (T = I)", "identity", "archetype-1"),
        ("Type II (T = 0)", "zero", "archetype-2"),
    )
    for axes, (title, target, archetype) in zip(
        figure.subplots(1, 2, sharey=True), kinds, strict=True
    ):
        is_type_two = target == "zero"
        paths = []
        for estimator, colour, dashes in zip(
            ("ridge", archetype), harness.COLOURS, ("-", "--"), strict=False
        ):
            fit = ragsnet.estimate(
                data, estimator=estimator, target=target, penalty=0.5, standardize=False
            )
            scaled = (
                penalties if estimator == "ridge" else archetype_penalty(penalties, is_type_two)
            )
            paths.append(np.array([fit.with_penalty(x).precision() for x in scaled]))
            lines = axes.semilogx(penalties, paths[-1][:, *upper], dashes, color=colour, lw=1)
            lines[0].set_label(estimator)
        axes.set(title=title, xlabel="Penalty λ of the ridge estimator")
        axes.legend(frameon=False)
        limit = np.eye(5) * (not is_type_two)
        limits += [
            np.allclose(paths[0][0], inverse, atol=0.01),
            np.allclose(paths[0][-1], limit, atol=0.01),
        ]
        ridge, other = (np.linalg.eigvalsh(path) for path in paths)
        is_nearer.append(np.abs(ridge - limit[0, 0]) <= np.abs(other - limit[0, 0]))
        shrinks_as_stated.append(ridge >= other if is_type_two else ridge <= other)
    figure.axes[0].set_ylabel("Off-diagonal precision")
    page.figure("paper-paths", figure)
    unit = "eigenvalues along the path"
    return [
        judge("The estimate runs from S⁻¹ to T", limits, "path ends", "each to within 0.01"),
        judge("Type I eigenvalues are at most its archetype's", shrinks_as_stated[0], unit),
        judge("Type I reaches the target faster than its archetype", is_nearer[0], unit),
        judge("Type II eigenvalues are at least its archetype's", shrinks_as_stated[1], unit),
    ]
