"""Which variable belongs to which module, and how firmly."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pyarrow as pa

from ragsnet.annotation import Annotation
from ragsnet.arrays import Floats, Indices, ReadOnlyArrays
from ragsnet.errors import DataError
from ragsnet.estimation import Fit
from ragsnet.messages import counted, listed
from ragsnet.modules.profiles import profiles_of, unit_rows
from ragsnet.modules.tables import LIST_SEPARATOR, Tabular
from ragsnet.network.nodes import annotated
from ragsnet.provenance import Provenance
from ragsnet.system import arrow


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Modules(ReadOnlyArrays, Tabular):
    """Every analysed variable with its module."""

    variable_names: tuple[str, ...]
    labels: Indices
    """Each variable's module. They are numbered from 1 by size, and 0 is none."""
    membership: Floats
    """Its correlation with its module's first principal component; NaN in module 0."""
    loading: Floats
    """Its weight in that component. A module's weights have length 1 and a positive sum."""
    annotation: Annotation = field(default_factory=Annotation)
    settings: Mapping[str, Any] = field(default_factory=dict)
    """The options of `find`. Like the provenance, they are not kept in a file."""
    provenance: Provenance = field(default_factory=Provenance)

    @property
    def n_variables(self) -> int:
        return len(self.variable_names)

    @property
    def n_modules(self) -> int:
        return len(self._members)

    @property
    def sizes(self) -> dict[int, int]:
        """The number of members of each module, without module 0."""
        return {module: len(members) for module, members in self._members.items()}

    def members(self, module: int) -> Indices:
        """The positions of a module's variables, by falling membership."""
        if module not in self._members:
            raise DataError(f"There is no module {module}, only {listed(list(self._members))}.")
        return self._members[module].copy()

    def hubs(self, module: int, count: int = 3) -> tuple[str, ...]:
        """The names of the variables that follow a module most closely."""
        return tuple(self.variable_names[member] for member in self.members(module)[:count])

    def members_called(self, module: int, names: Iterable[str]) -> list[int]:
        """Those that an enriched set lists, by their own names or by one from their annotation."""
        # A name that holds the separator, as a protein group's does, is read back in pieces.
        pieces = set(LIST_SEPARATOR.join(names).split(LIST_SEPARATOR)) - {""}
        return [
            member
            for member in self.members(module).tolist()
            if any(pieces >= {*alias[member].split(LIST_SEPARATOR)} for alias in self._aliases)
        ]

    def aligned(self, names: Sequence[str]) -> Self:
        """The same modules over these variables. One that they do not know gets module 0."""
        if tuple(names) == self.variable_names:
            return self
        position = {name: index for index, name in enumerate(self.variable_names)}
        rows = np.array([position.get(name, -1) for name in names])
        if rows.max() < 0:
            raise DataError(
                f"None of the modules' variables ({listed(self.variable_names, 3)}) is among "
                f"these ({listed(names, 3)}). Name both by the same kind of ID, with --name-from."
            )
        return replace(
            self,
            variable_names=tuple(names),
            labels=np.r_[self.labels, 0][rows],
            membership=np.r_[self.membership, np.nan][rows],
            loading=np.r_[self.loading, np.nan][rows],
        )

    def links(self, fit: Fit) -> Floats:
        """The correlations between the modules' scores, in the data of a fit."""
        weights = self.aligned(fit.variable_names)
        profiles = profiles_of(fit)
        sums = np.zeros((self.n_modules, profiles.shape[1]))
        for row, module in enumerate(self._members):
            members = weights.labels == module
            sums[row] = weights.loading[members] @ profiles[members]
        sums = unit_rows(sums)
        return sums @ sums.T

    def table(self) -> pa.Table:
        """The columns name, module, membership and loading, then the annotation."""
        numbers = {"module": self.labels, "membership": self.membership, "loading": self.loading}
        columns = {name: arrow.from_numbers(values) for name, values in numbers.items()}
        table = pa.table({"name": arrow.from_texts(self.variable_names), **columns})
        return annotated(table, self.annotation.columns_for(self.variable_names))

    @cached_property
    def _members(self) -> dict[int, Indices]:
        order = np.lexsort((-self.membership, self.labels))
        numbers, starts = np.unique(self.labels[order], return_index=True)
        parts = zip(numbers.tolist(), np.split(order, starts[1:]), strict=True)
        return {module: members for module, members in parts if module}

    @cached_property
    def _aliases(self) -> list[Sequence[str]]:
        return [self.variable_names, *self.annotation.columns_for(self.variable_names).values()]

    def __repr__(self) -> str:
        return (
            f"<Modules: {counted(self.n_modules, 'module')}, holding "
            f"{np.count_nonzero(self.labels):,} of {counted(self.n_variables, 'variable')}>"
        )
