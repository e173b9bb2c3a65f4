"""How each method ranks known targets, and what is kept. For docs/regulators-method.md."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import ragsnet
from benchmarks import harness
from benchmarks.accuracy._regulons import (
    QUICK_PEERS,
    REAL,
    SLOW_PEERS,
    STORED,
    Regulons,
    gold_regulons,
    simulated_regulons,
)
from benchmarks.accuracy.chance import CONTROLS
from benchmarks.peers.regulators import PEERS

Row = dict[str, object]

N_SHUFFLES = 5
SMALL_STUDY = 25


def links_of(data: Regulons, table: pd.DataFrame, **options: int) -> "ragsnet.Targets":
    return ragsnet.targets(ragsnet.estimate(table), table.columns[data.regulators], **options)


def precision_row(data: Regulons, stored: pd.DataFrame) -> Row:
    links, strengths = (
        links_of(data, data.table, top=data.is_link.size),
        np.zeros(data.is_link.shape),
    )
    strengths[data.rows_of(links.regulators), links.targets] = links.importance
    own = data.average_precision(strengths[:, data.targets])
    arguments = data.table.to_numpy(), data.regulators, data.targets
    peers = {name: data.average_precision(PEERS[name](*arguments)) for name in QUICK_PEERS}
    slow = stored[(stored["data"] == data.name) & stored["method"].isin(SLOW_PEERS)]
    peers |= dict(zip(slow["method"], slow["average_precision"], strict=True))
    cells = {name: f"{value:.3f}" for name, value in ({"ragsnet": own} | peers).items()}
    ratio = f"**{own / max(peers.values()):.2f}**"
    return {"Data": label(data, data.table), **cells, "Over the best peer": ratio}


def cutoff_row(data: Regulons, table: pd.DataFrame, n_shuffles: int) -> Row:
    links = links_of(data, table)
    rows = data.rows_of(links.regulators)
    judged = data.is_link.any(axis=1)[rows] & np.isin(links.targets, data.targets)
    known = data.is_link[rows, links.targets][judged]
    row: Row = {"Data": label(data, table), "Links": f"{links.n_links:,}"}
    row["Known"] = f"{known.sum():,} ({known.mean():.0%})" if len(known) else "–"
    for name, control in CONTROLS.items():
        chance = []
        for seed in range(n_shuffles):
            values = table.to_numpy(copy=True)
            judge = control(values, np.random.default_rng([1000, seed]))
            found = links_of(data, pd.DataFrame(values, columns=table.columns))
            chance += list(judge(found.regulators, found.targets))
        row[name] = f"{np.mean(chance):.1%} of {len(chance):,}" if chance else "–"
    return row | {"Reported bound": f"{links.chance_share:.1%}"}


def label(data: Regulons, table: pd.DataFrame) -> str:
    return "{}, {:,} × {:,}".format(data.name, *table.shape)


def remake(python: str) -> None:
    """Run the slow peers, and ragsnet beside them, each as a whole process."""
    rows = []
    with tempfile.TemporaryDirectory() as name:
        for data in gold_regulons():
            for method in SLOW_PEERS:
                seconds, strengths = data.run_peer(method, Path(name), python)
                rows.append((data.name, method, data.average_precision(strengths), seconds))
                print(*rows[-1], flush=True)
            rows.append((data.name, "ragsnet", np.nan, data.run_ragsnet(Path(name))))
    columns = ["data", "method", "average_precision", "processor_seconds"]
    pd.DataFrame(rows, columns=columns).round(4).to_csv(STORED, index=False)


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--remake", metavar="PYTHON", help="one that has portia-grn and arboreto")
    arguments = parser.parse_args()
    harness.silence()
    if arguments.remake:
        remake(arguments.remake)
    sets = [simulated_regulons(40, 10, 60)] if arguments.small else list(gold_regulons())
    page, stored = harness.Page("regulators-method", arguments), pd.read_csv(STORED)
    page.table("precision", [precision_row(data, stored) for data in sets])
    tables = [(data, data.table) for data in sets]
    tables += [(d, d.table.sample(SMALL_STUDY, random_state=0)) for d in sets if d.name in REAL]
    n_shuffles = 1 if arguments.small else N_SHUFFLES
    page.table("cutoff", [cutoff_row(data, table, n_shuffles) for data, table in tables])


if __name__ == "__main__":
    main()
