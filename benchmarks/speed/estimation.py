"""The speed of the fused search, a fit as target and grouped folds. Writes docs/method.md."""

import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize
from threadpoolctl import threadpool_limits

import ragsnet
from benchmarks import harness
from benchmarks.processes import Cost, measure_ragsnet
from ragsnet.estimation import fit_groups
from tests import plain

Row = dict[str, str]


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The median time, and the result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return float(np.median(times)), result


def processor_cost(*command: object, repeats: int) -> Cost:
    """Of a whole process on one core. Unlike the clock, this does not depend on other work."""
    before = os.times()
    peak = measure_ragsnet(*command, "--threads", 1, repeats=repeats).peak_bytes
    after = os.times()
    seconds = after.children_user + after.children_system
    return Cost((seconds - before.children_user - before.children_system) / repeats, peak)


def simulated(n: int, p: int) -> ragsnet.Dataset:
    return ragsnet.prepare(ragsnet.simulate("scale-free", n_samples=n, n_variables=p).data)


def fused_against_refitting(dataset: ragsnet.Dataset, labels: np.ndarray) -> Row:
    members = {str(label): np.flatnonzero(labels == label) for label in np.unique(labels)}
    fast, found = timed(lambda: fit_groups(dataset, members))

    groups = [plain.standardized(dataset.values[rows]) for rows in members.values()]
    folds = [np.arange(len(rows)) % 5 for rows in groups]
    targets = [np.eye(dataset.n_variables)] * len(groups)
    slow, best = timed(
        lambda: minimize(
            lambda x: plain.fused_cv_score(groups, folds, targets, *np.exp(x), tolerance=1e-4),
            [0, 0],
            method="Nelder-Mead",
            options={"initial_simplex": [[0, 0], [-1, 0], [0, 1]], "xatol": np.inf, "fatol": 1e-3},
        ),
        repeats=1,
    )
    return {
        "Task": f"Both fused penalties, {shape(dataset)}",
        "Time": f"{fast:.2g} s (score {found.cv_score:.3f})",
        "Against": f"Plain refitting: {slow:.3g} s (score {best.fun:.3f}, {best.nfev} trials)",
        "Ratio": f"**{slow / fast:.0f}×** as fast",
    }


def fit_as_target(dataset: ragsnet.Dataset, repeats: int = 3) -> Row:
    """As whole commands, on one half of the samples with the fit of the other half."""
    old, new = (dataset.subset(np.arange(dataset.n_samples) % 2 == half) for half in (0, 1))
    with tempfile.TemporaryDirectory() as name:
        earlier, data = Path(name, "earlier.npz"), Path(name, "new.parquet")
        ragsnet.estimate(old).save(earlier)
        new.to_pandas().T.rename_axis("gene").to_parquet(data)
        command = "estimate", data, "--variables-in", "rows", "-o", Path(name, "fit.npz")
        plainly = processor_cost(*command, repeats=repeats)
        updating = processor_cost(*command, "--target", earlier, repeats=repeats)
    return {
        "Task": f"`estimate --target FIT`, both studies {shape(new)}",
        "Time": str(updating),
        "Against": f"The default target: {plainly}",
        "Ratio": f"**{updating.seconds / plainly.seconds:.1f}×** the time",
    }


def pairs_left_out(dataset: ragsnet.Dataset) -> Row:
    paired = replace(dataset, groups=np.arange(dataset.n_samples) // 2)
    grouped, _ = timed(lambda: ragsnet.estimate(paired))
    ungrouped, _ = timed(lambda: ragsnet.estimate(dataset))
    return {
        "Task": f"λ with {dataset.n_samples // 2} pairs in `--group-by`, {shape(dataset)}",
        "Time": f"{grouped:.2g} s",
        "Against": f"No groups: {ungrouped:.2g} s",
        "Ratio": f"**{grouped / ungrouped:.1f}×** the time",
    }


def shape(dataset: ragsnet.Dataset) -> str:
    return f"{dataset.n_samples:,} × {dataset.n_variables:,}"


def real_rows() -> list[Row]:
    rows = []
    if path := harness.real_file("metabolites.csv"):
        dataset = ragsnet.prepare(path, sample_sheet=path.with_name("metabolites_samples.csv"))
        rows.append(fused_against_refitting(dataset, dataset.sheet.levels("apoe_class").values))
    if path := harness.real_file("leukemia_full.parquet"):
        rows.append(fit_as_target(ragsnet.prepare(path)))
    return rows


def main() -> None:
    arguments = harness.parser(__doc__).parse_args()
    harness.silence()
    with threadpool_limits(1):
        if arguments.small:
            dataset = simulated(20, 12)
            rows = [fused_against_refitting(dataset, np.arange(20) % 2)]
            rows += [fit_as_target(dataset, repeats=1), pairs_left_out(dataset)]
        else:
            rows = real_rows()
            rows += [
                fit_as_target(simulated(1000, 20_000), 1),
                pairs_left_out(simulated(1000, 600)),
            ]
    harness.Page("method", arguments).table("speed", rows)


if __name__ == "__main__":
    main()
