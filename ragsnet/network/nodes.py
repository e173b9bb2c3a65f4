"""The table of a network's variables."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ragsnet.network import centrality
from ragsnet.system import arrow

if TYPE_CHECKING:
    from ragsnet.network.network import Network


class NodeStatistics:
    def __init__(self, network: "Network") -> None:
        self._network = network

    def table(self, all_statistics: bool) -> pa.Table:
        """The node statistics. A large network leaves the costly ones empty unless asked."""
        ends, pcor = (
            np.r_[self._network.sources, self._network.targets],
            np.r_[self._network.pcor, self._network.pcor],
        )
        p = self._network.n_variables
        columns = {
            "degree": np.bincount(ends, minlength=p),
            "positive_edges": np.bincount(ends[pcor >= 0], minlength=p),
            "negative_edges": np.bincount(ends[pcor < 0], minlength=p),
            "strength": np.bincount(ends, np.abs(pcor), p).astype(float),
            **dict.fromkeys(centrality.NAMES, np.full(p, np.nan)),
            **(self._centralities if all_statistics or self.is_quick else {}),
            "partial_variance": 1 / self._network.precision_diagonal,
            "mutual_information": np.log(
                np.maximum(self._network.variances * self._network.precision_diagonal, 1)
            )
            / 2,
        }
        numbers = {name: arrow.from_numbers(values) for name, values in columns.items()}
        return pa.table({"name": arrow.from_texts(self._network.variable_names), **numbers})

    @property
    def is_quick(self) -> bool:
        """Whether centralities and communities take no more than about a second."""
        return centrality.is_quick(self._network.sources, self._network.targets)

    @cached_property
    def _centralities(self) -> dict[str, NDArray[Any]]:
        return centrality.compute(abs(self._network.adjacency()))


def annotated(table: pa.Table, annotation: Mapping[str, Sequence[str]]) -> pa.Table:
    """The table with columns of text after its own. A heading that is taken gains an underscore."""
    for heading, texts in annotation.items():
        while heading in table.column_names:
            heading += "_"
        table = table.append_column(heading, arrow.from_texts(texts))
    return table
