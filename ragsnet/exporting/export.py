"""Writing any result as CSV, TSV, Parquet or GraphML."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, BinaryIO, cast, get_args

import pyarrow as pa

from ragsnet.arrays import Floats
from ragsnet.errors import DataError
from ragsnet.estimation import Fit
from ragsnet.exporting import delimited
from ragsnet.exporting.graphml import write_network
from ragsnet.messages import Progress, logger, no_progress
from ragsnet.network.network import Network
from ragsnet.reading import Matrix
from ragsnet.settings.exporting import Content, ExportFormat
from ragsnet.settings.validation import require, require_choice
from ragsnet.system import arrow, containers
from ragsnet.system.memory import require_memory
from ragsnet.system.outputs import Destination, open_output, suffix_of
from ragsnet.system.threads import blas_threads, thread_count

if TYPE_CHECKING:
    import pandas as pd

    from ragsnet.modules import Modules, Tabular

_SEPARATORS = {"csv": ",", "tsv": "\t"}
_MATRICES = {"precision": "precision", "covariance": "covariance", "pcor": "partial_correlations"}


def export(
    result: "Network | Fit | Matrix | Tabular | pd.DataFrame | pa.Table",
    destination: Destination,
    *,
    what: Content | None = None,
    format: ExportFormat | None = None,
    all_statistics: bool | None = None,
    exact: bool = False,
    modules: "Modules | None" = None,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> None:
    """Write a result for other programs to read.

    Args:
        result: A network or a fit; or a data matrix, a data frame or a result of
            `ragsnet.modules`, which is written whole.
        destination: A path, compressed if it ends in `.gz` or the like, or a binary stream.
        what: "edges" (the default) or "nodes" of a network; or the "precision", "covariance" or
            "pcor" matrix, which is full from a fit and sparsified from a network.
        format: "csv", "tsv", "parquet" or "graphml". By default the suffix decides, else CSV.
        all_statistics: Compute centralities and communities even for a large network. By default
            a table of nodes does and GraphML does not.
        exact: Compute them, and never estimate them from a sample, however long that takes.
        modules: Give each node its module and membership.
        threads: The most cores to use.
        progress: Called with a task's name, its steps done and its steps in all.
    """
    format = format or _format_of(destination)
    require_choice("--format", format, ExportFormat)
    require_choice("--what", what or "edges", Content)
    require(
        format != "graphml" or (isinstance(result, Network | Fit) and what not in _MATRICES),
        "GraphML holds a network. For a matrix or a table, choose csv, tsv or parquet.",
    )
    require(
        format == "graphml" or what == "nodes" or not (modules or exact),
        "--modules and --exact are about nodes. Add --what nodes, or write GraphML.",
    )
    threads = thread_count(threads)

    def nodes(network: Network, all_statistics: bool) -> pa.Table:
        found = modules and modules.aligned(network.variable_names)
        more = {"module": found.labels, "membership": found.membership} if found else None
        return network.node_statistics.table(
            all_statistics, exact=exact, more=more, threads=threads, progress=progress
        )

    with blas_threads(threads), open_output(destination) as stream:
        if isinstance(result, Matrix):
            header = ["sample", *result.variable_names]
            _write_matrix(stream, result.values, result.sample_names, header, format, threads)
        elif not isinstance(result, Network | Fit):
            _write_tables(stream, [_as_table(result)], format, threads)
        elif what in _MATRICES:
            values, names = getattr(result, _MATRICES[what])().to_numpy(), result.variable_names
            _write_matrix(stream, values, names, ["variable", *names], format, threads)
        elif isinstance(result, Fit):
            raise DataError(
                "A fit has no edges yet. Give it to select first, or export one of its matrices "
                "with --what precision, covariance or pcor."
            )
        elif format == "graphml":
            if all_statistics is None and not exact and not result.is_small:
                logger.info("Left out centralities and communities; --all-statistics adds them.")
            write_network(stream, result, nodes(result, bool(all_statistics)), threads)
        elif what == "nodes":
            _write_tables(stream, [nodes(result, all_statistics is not False)], format, threads)
        else:
            _write_tables(stream, result.edge_tables(), format, threads)


def _as_table(result: "Tabular | pd.DataFrame | pa.Table") -> pa.Table:
    if isinstance(result, pa.Table):
        return result
    if hasattr(type(result), "table"):  # A data frame could have a column of that name.
        return cast("Tabular", result).table()
    return pa.Table.from_pandas(result, preserve_index=False)


def _format_of(destination: Destination) -> ExportFormat:
    suffix = suffix_of(destination)
    if suffix in get_args(ExportFormat):
        return cast(ExportFormat, suffix)
    if suffix not in ("", "txt"):
        logger.warning(f"{destination} will hold CSV, as there is no format .{suffix}.")
    return "csv"


def _write_tables(stream: BinaryIO, parts: Iterable[pa.Table], format: str, threads: int) -> None:
    if format == "parquet":
        containers.write_parquet(stream, parts)
    else:
        delimited.write_tables(stream, parts, _SEPARATORS[format], threads)


def _write_matrix(
    stream: BinaryIO,
    values: Floats,
    row_names: Sequence[str],
    header: list[str],
    format: str,
    threads: int,
) -> None:
    while header[0] in header[1:]:
        header[0] += "_"
    if format == "parquet":
        require_memory(values.nbytes, "Writing this matrix as Parquet", "Choose --format csv.")
        columns = [arrow.from_texts(row_names), *map(arrow.from_numbers, values.T)]
        containers.write_parquet(stream, [pa.table(columns, names=header)])
    else:
        delimited.write_matrix(stream, values, row_names, header, _SEPARATORS[format], threads)
