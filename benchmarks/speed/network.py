"""Time and memory, of whole processes side by side. Writes docs/performance.md."""

import os
import platform
import shutil
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from threadpoolctl import threadpool_info

import ragsnet
from benchmarks import harness
from benchmarks.peers import r
from benchmarks.processes import Cost, in_turns, measure, measure_ragsnet
from ragsnet.arrays import Floats, smaller_gram
from tests import plain

Row = dict[str, object]

WORK = harness.ROOT / "build" / f"speed-{os.getpid()}"
GENENET = "GeneNet's engine"
PEER_NAMES = {"genenet": GENENET, "huge": "huge", "rags2ridges": "rags2ridges"}
CSF = harness.ROOT / "example_data" / "csf_proteins.csv"
LEUKEMIA = harness.ROOT / "example_data" / "leukemia.parquet"
LASSO = "GraphicalLassoCV"
FLOOR_SHAPES = ((500, 20_000), (3000, 10_000), (20_000, 2000))
LARGEST_SHAPES = ((500, 60_000), (50_000, 3000))
MOST_VARIABLES = {GENENET: 15_000, "huge": 2500, "rags2ridges": 500, LASSO: 250}


def run(data: Path, *options: object, repeats: int = 3) -> Cost:
    bare = "--no-report", "--no-modules"
    return measure_ragsnet("run", data, "-o", WORK / "results", *bare, *options, repeats=repeats)


def whole_run(data: Path, *options: object) -> Cost:
    return measure_ragsnet("run", data, "-o", WORK / "results", *options, repeats=1)


def most_variable(probes: pd.DataFrame, size: int) -> tuple[Path, Floats]:
    subset = probes.loc[probes.var(axis=1).nlargest(size).index]
    subset.to_parquet(path := WORK / "probes.parquet")
    return path, subset.to_numpy().T


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def against_peers(
    probes: pd.DataFrame, sizes: Sequence[int], repeats: int
) -> dict[int, dict[str, Cost]]:
    """The most variable probes of the leukemia set, by every tool that can take them."""
    for peer, name in PEER_NAMES.items():
        if not r.is_installed(peer):
            print(f"Skipped {name}: it is not installed.")
    costs = {}
    for size in sizes:
        data, values = most_variable(probes, size)
        np.save(array := WORK / "probes.npy", values)
        commands = {
            n: r.command(p, values, WORK) for p, n in PEER_NAMES.items() if r.is_installed(p)
        }
        commands[LASSO] = [sys.executable, "-m", "benchmarks.peers.lasso", str(array)]
        quick = {"ragsnet": partial(run, data, repeats=1)}
        if size <= 1000 and GENENET in commands:
            quick[GENENET] = partial(measure, *commands.pop(GENENET))
        costs[size] = dict(zip(quick, in_turns(list(quick.values()), repeats), strict=True))
        for name, command in commands.items():
            try:
                if size <= MOST_VARIABLES[name]:
                    costs[size][name] = measure(*command)
            except (TimeoutError, ChildProcessError) as failure:
                print(f"{name} failed at {size} variables: {failure}")
    return costs


def peer_rows(costs: dict[int, dict[str, Cost]]) -> Iterator[Row]:
    for size, tools in costs.items():
        ours = tools["ragsnet"]
        yield {"Variables": f"{size:,}", "ragsnet": ours} | {
            name: f"{cost} (**{cost.seconds / ours.seconds:.3g}×** the time)"
            for name, cost in tools.items()
            if name != "ragsnet"
        }


def with_everything(probes: pd.DataFrame, sizes: Sequence[int], repeats: int) -> Iterator[Row]:
    for size in sizes:
        data, _ = most_variable(probes, size)
        whole = partial(whole_run, data)
        with_traits = partial(whole, "--sample-sheet", LEUKEMIA.with_name("leukemia_samples.csv"))
        bare, full, tested = in_turns([partial(run, data, repeats=1), whole, with_traits], repeats)
        yield {
            "Variables": f"{size:,}",
            "The network alone": bare,
            "With modules and the report": f"{full} (**{full.seconds - bare.seconds:+.1f} s**)",
            "With two traits too": f"{tested} ({tested.seconds - bare.seconds:+.1f} s)",
        }


def scaling_figure(costs: dict[int, dict[str, Cost]]) -> Figure:
    figure = Figure((9, 3.6), layout="constrained")
    time_axes, memory_axes = figure.subplots(1, 2)
    names = dict.fromkeys(name for tools in costs.values() for name in tools)
    for name, colour, marker in zip(names, harness.COLOURS, "os^Dv", strict=False):
        sizes = [size for size in costs if name in costs[size]]
        times, peaks = np.transpose([costs[size][name] for size in sizes])
        time_axes.loglog(sizes, times, marker=marker, color=colour, label=name)
        memory_axes.loglog(sizes, peaks / 1e6, marker=marker, color=colour)
    time_axes.set(xlabel="Variables", ylabel="Time (s)")
    memory_axes.set(xlabel="Variables", ylabel="Peak memory (MB)")
    time_axes.legend(frameon=False)
    return figure


def floor_seconds(n: int, p: int) -> float:
    """The bare Gram matrix, its decomposition and the products of all pairs, in float64."""
    random = np.random.default_rng(0)
    values, factor = random.standard_normal((n, p)), random.standard_normal((p, min(n - 1, p)))

    def products(block: int) -> None:
        buffer = np.empty((block, block))
        for row in range(0, p, block):
            for column in range(row, p, block):
                left, right = factor[row : row + block], factor[column : column + block]
                np.matmul(left, right.T, out=buffer[: len(left), : len(right)])

    of_pairs = min(seconds(lambda: products(512)), seconds(lambda: products(1024)))
    return seconds(lambda: np.linalg.eigh(smaller_gram(values))) + of_pairs


def simulated(n: int, p: int, suffix: str = "parquet", by_variable: bool = False) -> Path:
    data = ragsnet.simulate("scale-free", n_samples=n, n_variables=p).data
    if by_variable:
        data = ragsnet.Matrix(
            values=data.values.T, sample_names=data.variable_names, variable_names=data.sample_names
        )
    ragsnet.export(data, path := WORK / f"simulated.{suffix}")
    return path


def against_floor(shapes: Sequence[tuple[int, int]], rounds: int) -> Iterator[Row]:
    for n, p in shapes:
        data, fit, output = simulated(n, p), WORK / "fit.npz", WORK / "network.parquet"
        turns = [lambda n=n, p=p: Cost(floor_seconds(n, p), 0), partial(whole_run, data)]
        (floor, _), whole = in_turns(turns, rounds)
        costs = {
            "`estimate`": measure_ragsnet("estimate", data, "-o", fit, repeats=1),
            "`select`": measure_ragsnet("select", fit, "-o", output, repeats=1),
            "`run`, with modules and the report": whole,
        }
        yield {"Samples × variables": f"{n:,} × {p:,}", "Floor": f"{floor:.3g} s"} | {
            name: f"{cost} (**{cost.seconds / floor:.1f}×**)" for name, cost in costs.items()
        }


def other_inputs(n: int, p: int) -> Iterator[Row]:
    for suffix, by_variable in (("parquet", True), ("csv", False), ("csv", True)):
        where = "rows" if by_variable else "columns"
        cost = run(simulated(n, p, suffix, by_variable), repeats=1)
        yield {"Input": f"{n:,} × {p:,}, {suffix}, variables in {where}", "`run`": cost}
    cost = run(data := simulated(n, p), "--top", 100 * p, repeats=1)
    yield {"Input": f"{n:,} × {p:,}, parquet, keeping {100 * p:,} edges", "`run`": cost}
    cost = run(data, "--method", "direct", repeats=1)
    yield {"Input": f"{n:,} × {p:,}, parquet, `--method direct`", "`run`": cost}


def largest_inputs() -> Iterator[Row]:
    for n, p in LARGEST_SHAPES:
        cost = whole_run(simulated(n, p))
        yield {"Input": f"{n:,} × {p:,}, parquet, with modules and the report", "`run`": cost}


def search_against_refitting(data: Path) -> Row:
    dataset = ragsnet.prepare(data)
    fit = ragsnet.estimate(dataset)
    fast = min(seconds(lambda: ragsnet.estimate(dataset)) for _ in range(5))
    values, identity = plain.standardized(dataset.values), np.eye(dataset.n_variables)
    folds = np.arange(dataset.n_samples)
    slow = seconds(
        lambda: [plain.cv_score(values, folds, x, identity) for x in fit.tried_penalties]
    )
    return {
        "Comparison": f"The λ search on {data.name}, against refitting every fold with NumPy",
        "Times": f"{fast:.3g} s and {slow:.3g} s",
        "Ratio": f"**{slow / fast:,.0f}×** faster",
    }


def resampling(data: Path, larger: Sequence[tuple[int, int]], resamples: int) -> Iterator[Row]:
    output = WORK / "stable.parquet"
    once = run(data).seconds
    many = measure_ragsnet("stability", data, "-o", output, "--resamples", resamples).seconds
    yield {
        "Comparison": f"{resamples} resamples of {data.name}, against one `run`",
        "Times": f"{many:.3g} s and {once:.3g} s",
        "Ratio": f"**{many / once:.1f}×** the time",
    }
    for n, p in larger:
        arguments = "stability", simulated(n, p), "-o", output, "--resamples", resamples
        turns = [partial(measure_ragsnet, *arguments, "--threads", w, repeats=1) for w in (2, 1)]
        (two, _), (one, _) = in_turns(turns, 3)
        yield {
            "Comparison": f"{resamples} resamples of {n} × {p:,}, 2 workers against 1",
            "Times": f"{two:.3g} s and {one:.3g} s",
            "Ratio": f"**{one / two:.2f}×** faster",
        }


def machine() -> str:
    blas = next(pool for pool in threadpool_info() if pool["user_api"] == "blas")
    return (
        f"Measured on {os.cpu_count()} {platform.machine()} cores, with Python "
        f"{platform.python_version()}, NumPy {np.__version__} and {blas['internal_api']} "
        f"({blas.get('architecture', 'default')} kernels)."
        + (f" R multiplies with {r.blas()}." if r.is_installed("genenet") else "")
    )


def compare_with_peers(page: harness.Page, small: bool) -> None:
    if leukemia := LEUKEMIA if small else harness.real_file("leukemia_full.parquet"):
        probes, repeats = pd.read_parquet(leukemia), 1 if small else 7
        sizes = [25] if small else [250, 1000, 2500, 5000, len(probes)]
        page.table("everything", list(with_everything(probes, sizes[::2], repeats)))
        costs = against_peers(probes, sizes, repeats)
        page.table("peers", list(peer_rows(costs)))
        page.figure("scaling", scaling_figure(costs))


def compare_with_floor(page: harness.Page, small: bool) -> None:
    if small:
        page.table("floor", list(against_floor([(20, 600)], 1)))
    else:
        page.table("floor", list(against_floor(FLOOR_SHAPES, 3)))
        page.table("inputs", [*other_inputs(500, 20_000), *largest_inputs()])


def compare_with_itself(page: harness.Page, small: bool) -> None:
    if small:
        page.table("ratios", list(resampling(CSF, [], 4)))
    elif data := harness.real_file("metabolites.csv"):
        page.table(
            "ratios", [*resampling(data, [(300, 5000)], 100), search_against_refitting(data)]
        )


def main() -> None:
    arguments = harness.parser(__doc__).parse_args()
    harness.silence()
    page = harness.Page("performance", arguments)
    page.text("machine", machine())
    for part in compare_with_peers, compare_with_floor, compare_with_itself:
        part(page, arguments.small)


if __name__ == "__main__":
    WORK.mkdir(parents=True, exist_ok=True)
    try:
        main()
    finally:
        shutil.rmtree(WORK)
