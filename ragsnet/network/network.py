"""The network: selected edges, with what is needed to interpret them."""

import copy
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ragsnet.annotation import Annotation
from ragsnet.arrays import Floats, Indices, ReadOnlyArrays, chunks
from ragsnet.errors import DataError
from ragsnet.estimation import labelled, require_full_matrix
from ragsnet.messages import counted, logger, suggestion
from ragsnet.network.nodes import NodeStatistics
from ragsnet.system import arrow, containers
from ragsnet.system.outputs import Destination, open_output

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from scipy.sparse import csr_array

TEST_STATISTICS = ("pvalue", "qvalue", "lfdr")
_EDGES_PER_PART = 20_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Network(ReadOnlyArrays):
    """An undirected graph over all the variables of a fit. Edges run strongest score first."""

    variable_names: tuple[str, ...]
    sources: Indices
    targets: Indices
    statistics: Mapping[str, Floats]
    """For each edge: pcor; whichever of pvalue, qvalue, lfdr and frequency are defined; then score,
    correlation, effect, effect_low and effect_high, which files of format 1 lack."""
    precision_diagonal: Floats
    variances: Floats
    details: Mapping[str, Any]
    """The fit and the selection, as `summary` gives them."""
    curves: Mapping[str, Any]
    """The score curve and the histogram of all pairs' scores, for plots."""
    annotation: Annotation = field(default_factory=Annotation)

    @property
    def n_variables(self) -> int:
        return len(self.variable_names)

    @property
    def n_edges(self) -> int:
        return len(self.sources)

    @property
    def pcor(self) -> Floats:
        return self.statistics["pcor"]

    @property
    def scores(self) -> Floats:
        """What the edges are ranked by. Under the pooled null, that is `pcor`."""
        return self.statistics.get("score", self.pcor)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.details["warnings"])

    @property
    def edges(self) -> "pd.DataFrame":
        """The edge table, as a new data frame."""
        frame: pd.DataFrame = pa.concat_tables(map(arrow.decoded, self.edge_tables())).to_pandas()
        return frame

    @property
    def nodes(self) -> "pd.DataFrame":
        """Every variable's statistics, as a new data frame. Costly on a large network."""
        frame: pd.DataFrame = self.node_table(True).to_pandas()
        return frame

    def summary(self) -> dict[str, Any]:
        """What `ragsnet info --json` prints."""
        return copy.deepcopy({**self.details, "n_edges": self.n_edges})

    def precision(self) -> "pd.DataFrame":
        """The fit's precision matrix, with zeros for the pairs that are no edge."""
        matrix = self.precision_block(np.arange(self.n_variables))
        try:
            cholesky(matrix)
        except DataError as indefinite:
            logger.warning(indefinite)
        return labelled(matrix, self.variable_names)

    def covariance(self) -> "pd.DataFrame":
        """The inverse of the sparsified precision matrix."""
        matrix = self.precision_block(np.arange(self.n_variables))
        cholesky(matrix)
        inverse = np.linalg.inv(matrix)
        return labelled((inverse + inverse.T) / 2, self.variable_names)

    def partial_correlations(self) -> "pd.DataFrame":
        """With zeros for the pairs that are no edge."""
        require_full_matrix(self.n_variables, 1.2)
        matrix = self.adjacency().toarray()
        np.fill_diagonal(matrix, 1)
        return labelled(matrix, self.variable_names)

    def adjacency(self) -> "csr_array[np.float64]":
        """The signed partial correlations as a symmetric sparse matrix, with an empty diagonal."""
        from scipy.sparse import csr_array

        ends = np.r_[self.sources, self.targets], np.r_[self.targets, self.sources]
        return csr_array((np.r_[self.pcor, self.pcor], ends), (self.n_variables,) * 2)

    def precision_block(self, variables: Indices) -> Floats:
        """The sparsified precision matrix among some variables."""
        require_full_matrix(len(variables), 4)
        roots = np.sqrt(self.precision_diagonal[variables])
        matrix = self.adjacency()[variables][:, variables].toarray()
        matrix *= np.outer(roots, roots)
        return np.diag(self.precision_diagonal[variables]) - matrix

    def to_networkx(self) -> "nx.Graph[str]":
        """All variables as nodes, and the columns of the edge table as attributes."""
        import networkx as nx

        graph: nx.Graph[str] = nx.Graph()
        graph.add_nodes_from(self.variable_names)
        for table in self.edge_tables():
            for edge in table.to_pylist():
                defined = {name: value for name, value in edge.items() if value is not None}
                graph.add_edge(defined.pop("source"), defined.pop("target"), **defined)
        return graph

    def save(self, destination: Destination) -> None:
        """Write a Parquet file, which `ragsnet.load` reads, and any other program as a table."""
        header = {
            "variable_names": self.variable_names,
            "precision_diagonal": self.precision_diagonal.tolist(),
            "variances": self.variances.tolist(),
            "statistics": list(self.statistics),
            "details": dict(self.details),
            "curves": dict(self.curves),
            "annotation": self.annotation.columns_for(self.variable_names),
        }
        with open_output(destination) as stream:
            containers.write_table(stream, self.details["kind"], header, self.edge_tables())

    def index_of(self, name: str) -> int:
        if name not in self.variable_names:
            hint = suggestion(name, self.variable_names)
            raise DataError(f"The network has no variable {name!r}.{hint}")
        return self.variable_names.index(name)

    def edge_tables(self) -> Iterator[pa.Table]:
        """The edge table in parts, at least one. Its names are dictionary-encoded."""
        names = arrow.from_texts(self.variable_names)
        for part in chunks(max(self.n_edges, 1), _EDGES_PER_PART):
            pcor = self.pcor[part]
            undefined = dict.fromkeys(TEST_STATISTICS, np.full(len(pcor), np.nan))
            numbers = {"pcor": pcor, "weight": np.abs(pcor), "sign": np.where(pcor < 0, -1, 1)}
            numbers |= undefined | {name: values[part] for name, values in self.statistics.items()}
            yield pa.table(
                {
                    "source": arrow.coded(self.sources[part], names),
                    "target": arrow.coded(self.targets[part], names),
                    **{name: arrow.from_numbers(values) for name, values in numbers.items()},
                }
            )

    def node_table(self, all_statistics: bool) -> pa.Table:
        """The node statistics. A large network leaves the costly ones empty unless asked."""
        return self.node_statistics.table(all_statistics)

    @property
    def is_small(self) -> bool:
        """Whether centralities and communities take no more than about a second."""
        return self.node_statistics.is_quick

    @cached_property
    def node_statistics(self) -> NodeStatistics:
        return NodeStatistics(self)

    def __repr__(self) -> str:
        return (
            f"<Network: {counted(self.n_edges, 'edge')} among "
            f"{counted(self.n_variables, 'variable')}, by {self.details['method']}>"
        )


def decode_network(data: bytes) -> Network:
    header, table = containers.read_table(data)
    names = arrow.from_texts(header["variable_names"])

    def indices(column: str) -> Indices:
        found = pc.index_in(table[column].cast(names.type), names)
        if found.null_count:
            raise ValueError("an edge names an unknown variable")
        return arrow.to_floats(found).astype(np.intp)

    return Network(
        variable_names=tuple(header["variable_names"]),
        sources=indices("source"),
        targets=indices("target"),
        statistics={name: arrow.to_floats(table[name]) for name in header["statistics"]},
        precision_diagonal=np.array(header["precision_diagonal"], float),
        variances=np.array(header["variances"], float),
        details=header["details"] | _keys_that_format_1_lacks(header["details"]),
        curves=header["curves"],
        annotation=Annotation.of(header["variable_names"], header.get("annotation", {})),
    )


def _keys_that_format_1_lacks(details: Mapping[str, Any]) -> dict[str, Any]:
    implied: dict[str, Any] = {
        "format": details["input"]["format"],
        "advice": [],
        "null": "pooled",
        "chance_share": None,
        "decoys": 0,
    }
    return {key: value for key, value in implied.items() if key not in details}


def cholesky(precision: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.cholesky(precision))
    except np.linalg.LinAlgError:
        raise DataError(
            "The sparsified precision matrix is not positive definite, as can happen when entries "
            "are set to zero, so no covariance belongs to it. Use the fit's full matrix, a larger "
            "--lambda or a stricter cutoff."
        ) from None
