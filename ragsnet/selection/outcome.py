"""What a method of selection returns."""

from dataclasses import dataclass, field, replace
from typing import Self

from ragsnet.arrays import Floats, Mask
from ragsnet.selection.null import Null
from ragsnet.selection.pair_scan import PairScan
from ragsnet.selection.pairs import PairList


@dataclass(frozen=True)
class Outcome:
    scan: PairScan
    cutoff: float
    edges: PairList
    """Strongest first."""
    statistics: dict[str, Floats] = field(default_factory=dict)
    """Those of pvalue, qvalue and lfdr that the method defines."""
    null: Null | None = None
    warnings: list[str] = field(default_factory=list)

    def keeping(self, is_kept: Mask) -> Self:
        statistics = {name: values[is_kept] for name, values in self.statistics.items()}
        return replace(self, edges=self.edges[is_kept], statistics=statistics)
