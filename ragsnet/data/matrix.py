"""The matrix as read, the data set as prepared, and the record that follows both into results."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

from ragsnet.arrays import Floats, Indices, ReadOnlyArrays
from ragsnet.messages import Remarks, counted, listed
from ragsnet.settings import Orientation

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """Where the data came from, what was done to it, and what the user was told."""

    name: str = "data"
    sha256: str | None = None
    format: str = "array"
    variables_in: Orientation = "columns"
    orientation_reason: str = "the convention for arrays and data frames"
    options: dict[str, Any] = field(default_factory=dict)
    dropped: dict[str, list[str]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return replace(cls(**fields), notes=(*fields["notes"],), warnings=(*fields["warnings"],))

    def extended(self, remarks: Remarks, **options: object) -> Self:
        given = {name: value for name, value in options.items() if value not in (None, [], {})}
        return replace(
            self,
            options=self.options | given | remarks.details,
            dropped=self.dropped | remarks.dropped,
            notes=(*self.notes, *remarks.notes),
            warnings=(*self.warnings, *remarks.warnings),
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Matrix(ReadOnlyArrays):
    """Measurements with samples in rows and variables in columns. NaN marks a missing value."""

    values: Floats
    sample_names: tuple[str, ...]
    variable_names: tuple[str, ...]
    provenance: Provenance = field(default_factory=Provenance)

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


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dataset(Matrix):
    """A matrix that is ready to fit: complete, with distinct variables that all vary."""

    design: Floats
    """The intercept and the covariates to regress out, one row for each sample."""
    groups: Indices | None = None
    """For each sample, the number of the subject or group that it must stay with."""
