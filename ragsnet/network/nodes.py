"""The table of a network's variables."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ragsnet.messages import Progress, no_progress
from ragsnet.network import centrality
from ragsnet.network.graph import Graph
from ragsnet.system import arrow

if TYPE_CHECKING:
    from ragsnet.network.network import Network


class NodeStatistics:
    """Makes the table, and remembers its costly columns."""

    def __init__(self, network: "Network") -> None:
        self._network = network
        self._centralities: dict[bool, dict[str, NDArray[Any]]] = {}

    @property
    def is_quick(self) -> bool:
        """Whether centralities and communities take no more than a fraction of a second."""
        return centrality.is_quick(self._network.sources, self._network.targets)

    def table(
        self,
        all_statistics: bool,
        *,
        exact: bool = False,
        more: Mapping[str, NDArray[Any]] | None = None,
        threads: int = 1,
        progress: Progress = no_progress,
    ) -> pa.Table:
        """The statistics, any `more` columns, and the annotation.

        A large network leaves the costly statistics empty unless asked.
        """
        network, p = self._network, self._network.n_variables
        costly = dict.fromkeys((*centrality.NAMES, centrality.ESTIMATED), np.full(p, np.nan))
        if all_statistics or exact or self.is_quick:
            costly = self._costly(exact, threads, progress)
        ends, pcor = np.r_[network.sources, network.targets], np.tile(network.pcor, 2)
        inflation = np.maximum(network.variances * network.precision_diagonal, 1)
        columns = {
            "degree": np.bincount(ends, minlength=p),
            "positive_edges": np.bincount(ends[pcor >= 0], minlength=p),
            "negative_edges": np.bincount(ends[pcor < 0], minlength=p),
            "strength": np.bincount(ends, np.abs(pcor), p).astype(float),
            **{name: costly[name] for name in centrality.NAMES},
            "partial_variance": 1 / network.precision_diagonal,
            "mutual_information": np.log(inflation) / 2,
            centrality.ESTIMATED: costly[centrality.ESTIMATED],
            **(more or {}),
        }
        numbers = {name: arrow.from_numbers(values) for name, values in columns.items()}
        table = pa.table({"name": arrow.from_texts(network.variable_names), **numbers})
        return annotated(table, network.annotation.columns_for(network.variable_names))

    def _costly(self, exact: bool, threads: int, progress: Progress) -> dict[str, NDArray[Any]]:
        if exact not in self._centralities:
            network = self._network
            real = network.pcor != 0
            ends = network.sources[real], network.targets[real]
            graph = Graph.of(network.n_variables, *ends, np.abs(network.pcor[real]))
            self._centralities[exact] = centrality.compute(graph, exact, threads, progress)
        return self._centralities[exact]


def annotated(table: pa.Table, annotation: Mapping[str, Sequence[str]]) -> pa.Table:
    """The table with columns of text after its own. A heading that is taken gains an underscore."""
    for heading, texts in annotation.items():
        while heading in table.column_names:
            heading += "_"
        table = table.append_column(heading, arrow.from_texts(texts))
    return table
