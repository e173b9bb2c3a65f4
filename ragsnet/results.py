"""The folder that a whole run leaves."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import BinaryIO

from ragsnet.estimation.fit import Fit
from ragsnet.exporting.export import export
from ragsnet.messages import Progress, logger, no_progress
from ragsnet.network.network import Network
from ragsnet.settings.results import RESULT_FILES
from ragsnet.system.inputs import PathLike
from ragsnet.system.outputs import StagedFiles, writing_to


def write_results(
    fit: Fit,
    network: Network,
    folder: PathLike,
    *,
    report: bool = True,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> None:
    """Write the files of `ragsnet run`. Earlier ones are replaced only once all are written."""
    folder = Path(folder)
    write = partial(export, network, all_statistics=False, threads=threads)
    writers: dict[str, Callable[[BinaryIO], object]] = {
        "fit.npz": fit.save,
        "network.parquet": network.save,
        "edges.csv": write,
        "nodes.csv": partial(write, what="nodes"),
        "network.graphml": partial(write, format="graphml"),
        "report.html": partial(_write_report, fit, network),
        "summary.json": partial(_write_summary, network),
    }
    names = [name for name in RESULT_FILES if report or name != "report.html"]
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
    with StagedFiles() as files:
        for done, name in enumerate(names, 1):
            with files.open(folder / name) as stream:
                writers[name](stream)
            progress("Writing files", done, len(names))

    if not network.is_small:
        logger.info(
            "Left centralities and communities empty, as the network is large. For them, run: "
            f"ragsnet export {folder / 'network.parquet'} --what nodes -o {folder / 'nodes.csv'}"
        )
    if not report and (folder / "report.html").exists():
        logger.warning(f"{folder / 'report.html'} is left from an earlier run.")


def _write_summary(network: Network, stream: BinaryIO) -> None:
    stream.write((json.dumps(network.summary(), indent=2) + "\n").encode())


def _write_report(fit: Fit, network: Network, stream: BinaryIO) -> None:
    from ragsnet.reporting.report import report  # matplotlib is slow to import.

    report(network, stream, fit=fit)
