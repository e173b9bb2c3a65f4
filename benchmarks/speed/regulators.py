"""The cost of `targets`, against its peers and against `select`. For docs/regulators-method.md."""

import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

import ragsnet
from benchmarks import harness
from benchmarks.accuracy._regulons import (
    QUICK_PEERS,
    STORED,
    Regulons,
    gold_regulons,
    simulated_regulons,
)
from benchmarks.processes import in_turns, measure_ragsnet

Row = dict[str, object]


def against_peers(data: Regulons, folder: Path) -> Iterator[Row]:
    """Each time is set against ragsnet's in the same run. The slow peers' run is stored."""
    own = data.run_ragsnet(folder)
    times = {"ragsnet": (own, own)}
    times |= {name: (data.run_peer(name, folder, sys.executable)[0], own) for name in QUICK_PEERS}
    stored = pd.read_csv(STORED).query("data == @data.name").set_index("method")
    seconds = stored["processor_seconds"].to_dict()
    times |= {name: (s, seconds["ragsnet"]) for name, s in seconds.items() if name != "ragsnet"}
    for name, (cost, base) in times.items():
        yield {"Method": name, "Processor time": f"{cost:.3g} s", "Ratio": f"**{cost / base:.3g}**"}


def against_select(data: Regulons, folder: Path, rounds: int) -> Iterator[Row]:
    ragsnet.estimate(data.table).save(fit := folder / "fit.npz")
    commands = {
        "`select`": ("select", fit, "-o", folder / "network.parquet"),
        "`targets`": ("targets", fit, "--regulators", data.listed(folder), "-o", folder / "t.csv"),
    }
    costs = in_turns([partial(measure_ragsnet, *c, repeats=1) for c in commands.values()], rounds)
    for name, cost in zip(commands, costs, strict=True):
        yield {"Command": name, "Cost": cost, "Ratio": f"**{cost.seconds / costs[0].seconds:.2f}**"}


def main() -> None:
    arguments = harness.parser(__doc__).parse_args()
    harness.silence()
    page = harness.Page("regulators-method", arguments)
    shape, rounds = ((40, 10, 60), 1) if arguments.small else ((500, 1600, 20_000), 3)
    with tempfile.TemporaryDirectory() as name:
        for data in () if arguments.small else gold_regulons(("dream5_ecoli",)):
            page.table("speed", list(against_peers(data, Path(name))))
        page.table("scale", list(against_select(simulated_regulons(*shape), Path(name), rounds)))


if __name__ == "__main__":
    main()
