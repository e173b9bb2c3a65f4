"""What the results of this package share: each is a table, and most hold many tests."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, get_type_hints

import numpy as np
import pyarrow as pa

from ragsnet.arrays import Floats
from ragsnet.messages import counted
from ragsnet.settings.modules import SIGNIFICANCE
from ragsnet.system import arrow

if TYPE_CHECKING:
    import pandas as pd

Row = TypeVar("Row", bound=tuple[Any, ...], covariant=True)

LIST_SEPARATOR = ";"


class Tabular(ABC):
    """A result that `ragsnet.export` can write."""

    @abstractmethod
    def table(self) -> pa.Table:
        """The table that its command writes."""

    def to_pandas(self) -> "pd.DataFrame":
        frame: pd.DataFrame = self.table().to_pandas()
        return frame


@dataclass(frozen=True, repr=False)
class Tests(Tabular, Generic[Row]):
    """Named tuples that each have a `module`, a `pvalue` and a `qvalue`."""

    row_type: ClassVar[Any]
    rows: tuple[Row, ...] = ()
    warnings: tuple[str, ...] = ()

    def significant(self, fdr: float = SIGNIFICANCE) -> list[Row]:
        position = self.row_type._fields.index("qvalue")
        return [row for row in self.rows if row[position] <= fdr]

    def table(self) -> pa.Table:
        return pa.table(
            {
                name: _column([row[position] for row in self.rows], kind)
                for position, (name, kind) in enumerate(get_type_hints(self.row_type).items())
            }
        )

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__}: {counted(len(self.rows), 'row')}, "
            f"{len(self.significant()):,} with q ≤ {SIGNIFICANCE}>"
        )


def q_values(pvalues: Floats, n_tests: int | None = None) -> Floats:
    """Benjamini and Hochberg's. Tests beyond those given count as having a p-value of 1."""
    order = np.argsort(pvalues)[::-1]
    bounds = pvalues[order] * (n_tests or len(order)) / np.arange(len(order), 0, -1)
    qvalues = np.empty(len(order))
    qvalues[order] = np.minimum(np.minimum.accumulate(bounds), 1)
    return qvalues


def _column(cells: Sequence[Any], kind: type) -> pa.Array:
    if kind in (int, float):
        return arrow.from_numbers(np.array(cells, kind))
    return arrow.from_texts(cells if kind is str else list(map(LIST_SEPARATOR.join, cells)))
