"""What the benchmarks share: their options, real data, workers, and writing into the manual."""

import argparse
import logging
import multiprocessing
import os
import pkgutil
import re
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from matplotlib.figure import Figure
from threadpoolctl import threadpool_limits

ROOT = Path(__file__).parent.parent
REAL_DATA = "RAGSNET_REAL_DATA"
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#222222")

Item = TypeVar("Item")
Result = TypeVar("Result")


def parser(description: str | None) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(description=description)
    options.add_argument("--small", action="store_true", help="a quick run, to check the script")
    options.add_argument("--into", type=Path, help="the folder of the pages (docs; build if small)")
    return options


def run_studies(package: str) -> None:
    """Run each module of a package in a process of its own, with this one's arguments."""
    for study in pkgutil.iter_modules([str(ROOT / package.replace(".", "/"))]):
        if not study.name.startswith("_"):
            command = [sys.executable, "-m", f"{package}.{study.name}", *sys.argv[1:]]
            subprocess.run(command, check=True)


def real_file(name: str) -> Path | None:
    """A file of the real data sets; None, with a notice, if they are not here."""
    folder = os.environ.get(REAL_DATA)
    if folder and (path := Path(folder) / name).exists():
        return path
    print(f"Skipped {name}: set {REAL_DATA} to the folder that holds it.")
    return None


def on_all_cores(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    with multiprocessing.get_context("spawn").Pool(initializer=_start_worker) as pool:
        return pool.map(function, items, chunksize=1)


def silence() -> None:
    """The studies provoke warnings on purpose, by the thousand."""
    logging.getLogger("ragsnet").setLevel(logging.ERROR)
    warnings.simplefilter("ignore")


class Page:
    """A page of the manual, whose tables lie between `<!-- name -->` and `<!-- end -->`."""

    def __init__(self, name: str, arguments: argparse.Namespace) -> None:
        self.folder: Path = arguments.into or ROOT / ("build" if arguments.small else "docs")
        self._path = self.folder / f"{name}.md"
        (self.folder / "figures").mkdir(parents=True, exist_ok=True)

    def table(self, name: str, rows: Sequence[Mapping[str, object]]) -> None:
        if rows:
            headings = list(dict.fromkeys(heading for row in rows for heading in row))
            cells = [[str(row.get(heading, "–")) for heading in headings] for row in rows]
            lines = [headings, ["---"] * len(headings), *cells]
            self.text(name, "\n".join(f"| {' | '.join(line)} |" for line in lines))

    def text(self, name: str, text: str) -> None:
        print(f"\n{text}", flush=True)
        page = self._path.read_text() if self._path.exists() else ""
        block = f"<!-- {name} -->\n\n{text}\n\n<!-- end -->"
        page, found = re.subn(rf"(?s)<!-- {name} -->.*?<!-- end -->", lambda _: block, page)
        self._path.write_text(page if found else f"{page}\n{block}\n")

    def figure(self, name: str, figure: Figure) -> None:
        for axes in figure.axes:
            axes.spines[["top", "right"]].set_visible(False)
        figure.savefig(self.folder / "figures" / f"{name}.png", dpi=110)


def _start_worker() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    threadpool_limits(1)
    silence()
