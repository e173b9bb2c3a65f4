"""The folder that a whole run leaves."""

import io
import shlex
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
import pyarrow as pa

from ragsnet.estimation import Fit
from ragsnet.exporting.graph_tables import GraphTables
from ragsnet.exporting.tables import write_table
from ragsnet.fingerprints import require_same_data, require_same_fit
from ragsnet.messages import Progress, logger, no_progress
from ragsnet.network.network import Network
from ragsnet.results.analysis_notes import write_notes
from ragsnet.results.dataset_file import save_dataset
from ragsnet.settings.results import RESULT_FILES
from ragsnet.system import arrow
from ragsnet.system.folders import ResultFolder
from ragsnet.system.inputs import PathLike
from ragsnet.system.threads import blas_threads, thread_count

if TYPE_CHECKING:
    from ragsnet.modules import ModuleAnalysis
    from ragsnet.preparing import Dataset
    from ragsnet.regulators import Targets

Writer = Callable[[BinaryIO], object]


def write_results(
    fit: Fit,
    network: Network,
    folder: PathLike,
    *,
    modules: "ModuleAnalysis | None" = None,
    dataset: "Dataset | None" = None,
    targets: "Targets | None" = None,
    report: bool = True,
    sample_values: bool = True,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> None:
    """Write the files of `ragsnet run`. Earlier ones are replaced only once all are written.

    Args:
        fit: The result of `estimate`. One that was loaded from a file gives no samples.csv.
        network: The result of `select`.
        folder: Where to write. It is made if need be.
        modules: The result of `ragsnet.modules.analyze`, for the files about modules.
        dataset: The result of `prepare`. It lets the report, and later plots, show the samples'
            values. The folder then holds those values and the sample sheet, in dataset.npz.
        targets: The result of `targets`, for targets.csv.
        report: Write report.html.
        sample_values: False keeps single samples out of the report, and writes no dataset.npz.
        threads: The most cores to use.
        progress: Called with a task's name, its steps done and its steps in all.
    """
    require_same_fit(network, fit)
    if dataset is not None and sample_values:
        require_same_data(fit, dataset)
    threads = thread_count(threads)
    with blas_threads(threads):
        statistics = network.node_statistics.columns(all_statistics=False, threads=threads)
    graph = GraphTables.of(network, statistics, modules.modules if modules else None)
    page = partial(
        _page, network, fit=fit, modules=modules, dataset=dataset, sample_values=sample_values
    )
    # The report is mostly Python's work, and the files Arrow's and the disk's, so they overlap
    # well. But the ridge paths of a dense fit need all cores.
    is_beside = report and threads > 1 and not fit.is_dense
    threads -= is_beside

    def csv(parts: Iterable[pa.Table]) -> Writer:
        return partial(write_table, parts=parts, format="csv", threads=threads)

    writers: dict[str, Writer] = {
        "fit.npz": fit.save,
        "network.parquet": network.save,
        "edges.csv": csv(network.edge_tables()),
        "nodes.csv": partial(graph.write, format="csv", are_nodes=True, threads=threads),
        "network.graphml": partial(graph.write, format="graphml", are_nodes=False, threads=threads),
        **{name: csv([table]) for name, table in _tables(fit, modules, targets).items()},
    }
    if modules is not None:
        writers["module_notes.json"] = partial(write_notes, modules)
    if dataset is not None and sample_values:
        writers["dataset.npz"] = partial(save_dataset, dataset)
    with (
        _begun(page) if is_beside else nullcontext(page) as whole_page,
        ResultFolder(folder, RESULT_FILES) as files,
    ):
        if report:
            writers["report.html"] = lambda stream: stream.write(whole_page())
        for done, (name, writer) in enumerate(writers.items(), 1):
            with files.open(name) as stream:
                writer(stream)
            progress("Writing files", done, len(writers))
        files.write_summary(network.summary())

    if not network.is_small:
        words = ["export", folder, "--what", "nodes", "-o", Path(folder, "nodes.csv")]
        logger.info(
            "The network is large, so nodes.csv has no centralities. To add them: "
            f"ragsnet {shlex.join(map(str, words))}"
        )


def _tables(
    fit: Fit, modules: "ModuleAnalysis | None", targets: "Targets | None"
) -> dict[str, pa.Table]:
    tables = {}
    if fit.samples is not None:
        columns = fit.samples.columns()
        tables["samples.csv"] = pa.table({name: _column(columns[name]) for name in columns})
    if modules is not None:
        tables |= {name: result.table() for name, result in modules.results().items()}
    if targets is not None:
        tables["targets.csv"] = targets.table()
    return tables


def _column(cells: list[Any]) -> pa.Array:
    is_text = isinstance(cells[0], str)
    return arrow.from_texts(cells) if is_text else arrow.from_numbers(np.array(cells, float))


def _page(network: Network, **parts: Any) -> bytes:
    from ragsnet.reporting.report import report  # --no-report spares its imports.

    report(network, stream := io.BytesIO(), **parts)
    return stream.getvalue()


@contextmanager
def _begun(work: Callable[[], bytes]) -> Iterator[Callable[[], bytes]]:
    """Begin the work on one core. What the block gets waits for its result."""
    with blas_threads(1), ThreadPoolExecutor(1) as pool:
        yield pool.submit(work).result
