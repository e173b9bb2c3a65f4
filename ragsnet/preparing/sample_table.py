"""What the checks measured of each sample: the table behind samples.csv and the report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from ragsnet.arrays import Indices

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True, repr=False)
class SampleTable:
    """A row for each fitted sample. It describes people, so no saved fit or network holds it."""

    names: Sequence[str]
    statistics: Mapping[str, Sequence[float]]
    """level, missing_share, zero_share and distance."""
    components: Mapping[str, Sequence[float]]
    """The scores of pc1, pc2 and so on."""
    variance_shares: Sequence[float]
    """The share of the variance that each of those components holds."""
    flags: Sequence[str]
    """What is amiss with each sample, in words joined by semicolons; empty if nothing is."""
    traits: Mapping[str, Sequence[str | float | None]]
    """The columns of the sample sheet that a plot can be coloured by."""

    def columns(self) -> dict[str, list[Any]]:
        """The columns of samples.csv."""
        columns = {"sample": self.names, **self.statistics, **self.components, "flags": self.flags}
        return {heading: list(cells) for heading, cells in columns.items()}

    def to_pandas(self) -> "pd.DataFrame":
        """The same, as a data frame."""
        import pandas as pd

        return pd.DataFrame(self.columns())

    def subset(self, rows: Indices) -> Self:
        """Some of the samples."""

        def chosen(cells: Sequence[Any]) -> list[Any]:
            return [cells[row] for row in rows]

        return replace(
            self,
            names=chosen(self.names),
            statistics={heading: chosen(cells) for heading, cells in self.statistics.items()},
            components={heading: chosen(cells) for heading, cells in self.components.items()},
            flags=chosen(self.flags),
            traits={heading: chosen(cells) for heading, cells in self.traits.items()},
        )

    def __repr__(self) -> str:
        return f"<SampleTable: {len(self.names):,} samples, {sum(map(bool, self.flags)):,} flagged>"
