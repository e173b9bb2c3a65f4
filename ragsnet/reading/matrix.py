"""The matrix as read."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ragsnet.annotation import Annotation
from ragsnet.arrays import Floats, ReadOnlyArrays
from ragsnet.messages import counted, listed

if TYPE_CHECKING:
    import pandas as pd
from ragsnet.provenance import Provenance


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Matrix(ReadOnlyArrays):
    """Measurements with samples in rows and variables in columns. NaN marks a missing value."""

    values: Floats
    sample_names: tuple[str, ...]
    variable_names: tuple[str, ...]
    provenance: Provenance = field(default_factory=Provenance)
    annotation: Annotation = field(default_factory=Annotation)
    """What is known of the variables: symbols, descriptions, pathways."""
    sample_annotation: Annotation = field(default_factory=Annotation)
    """What the file says about its samples."""

    @property
    def n_samples(self) -> int:
        return len(self.sample_names)

    @property
    def n_variables(self) -> int:
        return len(self.variable_names)

    def to_pandas(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(
            self.values, list(self.sample_names), list(self.variable_names), copy=True
        )

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__}: {counted(self.n_samples, 'sample')} × "
            f"{counted(self.n_variables, 'variable')} ({listed(self.variable_names, 3)})>"
        )
