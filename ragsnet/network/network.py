"""The network: selected edges, with what is needed to interpret them."""

import copy
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ragsnet.annotation import LABEL, Annotation, VariableLookup
from ragsnet.arrays import Floats, Indices, Mask, ReadOnlyArrays, chunks
from ragsnet.errors import DataError
from ragsnet.estimation import labelled, require_full_matrix
from ragsnet.messages import counted, listed, logger, suggestion
from ragsnet.network.nodes import EndNames, NodeStatistics, annotated, named_table, with_labels
from ragsnet.system import arrow, containers
from ragsnet.system.outputs import Destination, open_output

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from scipy.sparse import csr_array

_FIRST_COLUMNS = ("pcor", "weight", "sign", "pvalue", "qvalue", "lfdr")
"""Every edge table has these, empty where its rule defines none."""
_EDGES_PER_PART = 20_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Network(ReadOnlyArrays):
    """An undirected graph over all the variables of a fit. Edges run strongest score first."""

    variable_names: tuple[str, ...]
    sources: Indices
    targets: Indices
    statistics: Mapping[str, Floats]
    """For each edge: pcor; whichever of pvalue, qvalue, lfdr and frequency are defined; then score,
    correlation, effect, effect_low and effect_high, which files of format 1 lack; then any
    columns about cohorts."""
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
    def explained(self) -> Mask | None:
        """For each edge, whether its neighbours can account for it: its effect's interval holds 0.

        None for a file of format 1, which has no effects.
        """
        if "effect" not in self.statistics:
            return None
        return ~((self.statistics["effect_low"] > 0) | (self.statistics["effect_high"] < 0))

    @property
    def n_unexplained(self) -> int | None:
        """The number of edges that stand on their own."""
        explained = self.explained
        return None if explained is None else int(np.count_nonzero(~explained))

    @property
    def labels(self) -> tuple[str, ...]:
        """What to show for each variable: its symbol where one is known, else its name."""
        return self.annotation.labels(self.variable_names)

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
        counts = {"n_edges": self.n_edges, "n_unexplained": self.n_unexplained}
        return copy.deepcopy({**self.details, **counts})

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
        names = self.variable_names
        graph.add_nodes_from(names)
        if self.annotation.label_column:
            nx.set_node_attributes(graph, dict(zip(names, self.labels, strict=True)), LABEL)
        columns = {name: values.tolist() for name, values in self.edge_numbers().items()}
        for source, target, *cells in zip(
            self.sources, self.targets, *columns.values(), strict=True
        ):
            defined = {n: c for n, c in zip(columns, cells, strict=True) if not math.isnan(c)}
            graph.add_edge(names[source], names[target], **defined)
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
            containers.write_network(stream, self.details["kind"], header, self.edge_tables())

    def index_of(self, name: str) -> int:
        """The position of the one variable with this name or label."""
        lookup = VariableLookup(self.variable_names, self.annotation)
        found = lookup.positions(name, any_case=False)
        if not found:
            hint = suggestion(name, lookup.known)
            raise DataError(f"The network has no variable {name!r}.{hint}")
        if len(found) > 1:
            names = listed([self.variable_names[position] for position in found])
            raise DataError(f"{name} stands for several variables: {names}. Name one of them.")
        return found[0]

    def with_edges(self, edges: Mask | Indices | slice) -> Self:
        """The network of the same variables with only these edges."""
        return replace(
            self,
            sources=self.sources[edges],
            targets=self.targets[edges],
            statistics={name: values[edges] for name, values in self.statistics.items()},
        )

    def among(self, variables: Indices) -> Self:
        """The network of these variables, in this order, with all the edges among them."""
        number = np.full(self.n_variables, -1)
        number[variables] = np.arange(len(variables))
        inner = self.with_edges((number[self.sources] >= 0) & (number[self.targets] >= 0))
        return replace(
            inner,
            variable_names=tuple(self.variable_names[variable] for variable in variables),
            sources=number[inner.sources],
            targets=number[inner.targets],
            precision_diagonal=self.precision_diagonal[variables],
            variances=self.variances[variables],
        )

    def between_layers(self) -> Self:
        """The network with only the edges that join two layers."""
        names, layer = np.unique(self.annotation.layers(self.variable_names), return_inverse=True)
        if len(names) <= 1:
            raise DataError(
                "This network has no layers. They come from several tables of the same samples, "
                "as in: ragsnet run rna.csv protein.csv -o results"
            )
        return self.with_edges(layer[self.sources] != layer[self.targets])

    def edge_numbers(self) -> dict[str, NDArray[Any]]:
        """The columns of the edge table after `source` and `target`, less the undefined ones."""
        pcor = self.pcor
        numbers = {"pcor": pcor, "weight": np.abs(pcor), "sign": np.where(pcor < 0, -1, 1)}
        for name, values in self.statistics.items():
            numbers[name] = values
            if name == "effect_high" and (explained := self.explained) is not None:
                numbers["explained"] = explained.astype(np.int64)
        return numbers

    def edge_tables(self) -> Iterator[pa.Table]:
        """The edge table in parts, at least one. Its names are dictionary-encoded."""
        ends = EndNames(self.variable_names, self.annotation)
        for part in chunks(max(self.n_edges, 1), _EDGES_PER_PART):
            some = self.with_edges(part)
            numbers = dict.fromkeys(_FIRST_COLUMNS, np.full(some.n_edges, np.nan))
            numbers |= some.edge_numbers()
            columns = {name: arrow.from_numbers(values) for name, values in numbers.items()}
            yield ends.table(some.sources, some.targets, columns)

    def node_table(self, all_statistics: bool) -> pa.Table:
        """The node statistics. A large network leaves the costly ones empty unless asked."""
        table = named_table(self.variable_names, self.node_statistics.columns(all_statistics))
        table = annotated(table, self.annotation.columns_for(self.variable_names))
        return with_labels(table, self.annotation)

    @property
    def is_small(self) -> bool:
        """Whether centralities and communities take no more than about a second."""
        return self.node_statistics.is_quick

    @cached_property
    def node_statistics(self) -> NodeStatistics:
        return NodeStatistics(
            self.sources, self.targets, self.pcor, self.precision_diagonal, self.variances
        )

    def __repr__(self) -> str:
        return (
            f"<Network: {counted(self.n_edges, 'edge')} among "
            f"{counted(self.n_variables, 'variable')}, by {self.details['method']}>"
        )


def decode_network(data: bytes) -> Network:
    """The network that `Network.save` wrote, in any format so far."""
    header, table = containers.read_network(data)
    names = arrow.from_texts(header["variable_names"])

    def indices(column: str) -> Indices:
        found = pc.index_in(table[column].cast(names.type), names)
        if found.null_count:
            raise ValueError("an edge names an unknown variable")
        return arrow.to_floats(found).astype(np.intp)

    def numbers(column: str) -> NDArray[Any]:
        values = arrow.to_floats(table[column])
        return values.astype(np.int64) if pa.types.is_integer(table[column].type) else values

    return Network(
        variable_names=tuple(header["variable_names"]),
        sources=indices("source"),
        targets=indices("target"),
        statistics={name: numbers(name) for name in header["statistics"]},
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
    """The factor of a sparsified precision matrix, or an error that says why it has none."""
    try:
        return np.asarray(np.linalg.cholesky(precision))
    except np.linalg.LinAlgError:
        raise DataError(
            "The sparsified precision matrix is not positive definite, as can happen when entries "
            "are set to zero, so no covariance belongs to it. Use the fit's full matrix, a larger "
            "--lambda or a stricter cutoff."
        ) from None
