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
from ragsnet.fingerprints import fingerprint
from ragsnet.messages import counted, listed
from ragsnet.modules.naming import Naming
from ragsnet.modules.profiles import (
    correlations_of,
    leading_component,
    profiles_from,
    profiles_of,
)
from ragsnet.modules.tables import LIST_SEPARATOR, Tabular
from ragsnet.modules.tree import ModuleTree
from ragsnet.network.nodes import annotated
from ragsnet.preparing import Dataset
from ragsnet.provenance import Provenance
from ragsnet.system import arrow


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Modules(ReadOnlyArrays, Tabular):
    """Every analysed variable with its module, or in `programs` with its program."""

    variable_names: tuple[str, ...]
    labels: Indices
    """Each variable's module. They are numbered from 1 by size, and 0 is none."""
    membership: Floats
    """Its correlation with its module's first principal component; NaN in module 0."""
    loading: Floats
    """Its weight in that component. A module's weights have length 1 and a positive sum.
    Modules from elsewhere have neither memberships nor weights until they are `measured_in` data.
    """
    annotation: Annotation = field(default_factory=Annotation)
    settings: Mapping[str, Any] = field(default_factory=dict)
    """The options of `find`. Like the provenance, they are not kept in a file."""
    provenance: Provenance = field(default_factory=Provenance)
    naming: Naming = field(default_factory=Naming)
    programs: "Modules | None" = None
    """The same variables in broad unions of modules. Modules from elsewhere have none."""
    is_imported: bool = False
    """Whether they come from elsewhere: from a table without loadings."""

    @property
    def n_variables(self) -> int:
        """All that were analysed, with a module or without."""
        return len(self.variable_names)

    @property
    def n_modules(self) -> int:
        """Without module 0."""
        return len(self._members)

    @property
    def sizes(self) -> dict[int, int]:
        """The number of members of each module, without module 0."""
        return {module: len(members) for module, members in self._members.items()}

    @property
    def has_loadings(self) -> bool:
        """False for modules from elsewhere, until they are `measured_in` data."""
        return bool(np.isfinite(self.loading[self.labels > 0]).all())

    @cached_property
    def fingerprint(self) -> str:
        """The same for the same members under the same module names, in any order."""
        cells = zip(self.variable_names, self.labels.tolist(), strict=True)
        return fingerprint(sorted(f"{name}\t{self.naming.name(n)}" for name, n in cells if n))

    def at_level(self, programs: bool) -> "Modules":
        """The programs if they are asked for, else the modules."""
        if not programs or self.naming.level == "program":
            return self
        if self.programs is None:
            raise DataError(
                "These modules have no programs: their table lacks the column program. "
                "ragsnet modules find writes one that has it."
            )
        return self.programs

    def number(self, module: int | str) -> int:
        """The number of the module that the user calls 36, "36" or "brown"."""
        if not isinstance(module, str) and module in self._members:
            return int(module)
        numbers = {self.naming.name(number): number for number in self._members}
        for spelling in (str, str.casefold):
            for name, number in numbers.items():
                if spelling(name) == spelling(str(module).strip()):
                    return number
        others = f"only {listed(list(numbers))}" if numbers else "nor any other"
        raise DataError(f"There is no {self.naming.level} {module}, {others}.")

    def program_of(self, module: int) -> int:
        """The program that holds a module; 0 for none."""
        return int(self.programs.labels[self.members(module)[0]]) if self.programs else 0

    def members(self, module: int | str) -> Indices:
        """The positions of a module's variables, by falling membership."""
        return self._members[self.number(module)].copy()

    def hubs(self, module: int | str, count: int = 3) -> tuple[str, ...]:
        """The names of the variables that follow a module most closely, if that is known."""
        best = self.members(module)[:count]
        return tuple(self.variable_names[hub] for hub in best[np.isfinite(self.membership[best])])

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
            layers = [*filter(None, dict.fromkeys(self.annotation.layers(self.variable_names)))]
            remedy = (
                f"Give tables of their layers ({listed(layers)}), each in a file of that name."
                if layers
                else "Name both by the same kind of ID, with --name-from."
            )
            raise DataError(
                f"None of the modules' variables ({listed(self.variable_names, 3)}) is among "
                f"these ({listed(names, 3)}). {remedy}"
            )
        return replace(
            self,
            variable_names=tuple(names),
            labels=np.r_[self.labels, 0][rows],
            membership=np.r_[self.membership, np.nan][rows],
            loading=np.r_[self.loading, np.nan][rows],
            programs=self.programs and self.programs.aligned(names),
        )

    def measured_in(self, data: Fit | Dataset) -> Self:
        """The modules over the variables of these data, which supply any missing loadings."""
        present = self.aligned(data.variable_names)
        if self.has_loadings:
            return present
        profiles = profiles_of(data) if isinstance(data, Fit) else profiles_from(data.values)
        return replace(present, annotation=self.annotation or data.annotation).weighted(profiles)

    def weighted(self, profiles: Floats) -> Self:
        """With the loadings of each module's first principal component, and its memberships."""
        membership, loading = np.full((2, self.n_variables), np.nan)
        for members in map(np.sort, self._members.values()):
            loading[members], variance = leading_component(profiles[members])
            membership[members] = np.clip(loading[members] * np.sqrt(variance), -1, 1)
        membership = np.where(np.isnan(self.membership), membership, self.membership)
        programs = self.programs and self.programs.weighted(profiles)
        return replace(self, membership=membership, loading=loading, programs=programs)

    def links(self, fit: Fit) -> Floats:
        """The correlations between the modules' scores, in the data of a fit."""
        present = self.measured_in(fit)
        groups = (present._members.get(module, np.empty(0, np.intp)) for module in self._members)
        return correlations_of([present.loading[some] @ profiles_of(fit, some) for some in groups])

    def tree(self, fit: Fit) -> ModuleTree:
        """The dendrogram of the modules. Cut at r = 0.5, it gives the programs."""
        return ModuleTree.of(tuple(self._members), self.links(fit))

    def table(self) -> pa.Table:
        """The columns name, module, membership and loading, the annotation, then the program's."""
        own = self._columns()
        of_programs = self.programs._columns("program_") if self.programs else {}
        table = pa.table({"name": arrow.from_texts(self.variable_names), **own, **of_programs})
        table = annotated(table, self.annotation.columns_for(self.variable_names))
        first = [heading for heading in table.column_names if heading not in of_programs]
        return table.select([*first, *of_programs])

    def _columns(self, prefix: str = "") -> dict[str, pa.Array]:
        return {
            self.naming.level: self.naming.column(self.labels),
            f"{prefix}membership": arrow.from_numbers(self.membership),
            f"{prefix}loading": arrow.from_numbers(self.loading),
        }

    @cached_property
    def _members(self) -> dict[int, Indices]:
        order = np.lexsort((-self.membership, self.labels))
        numbers, starts = np.unique(self.labels[order], return_index=True)
        parts = zip(numbers.tolist(), np.split(order, starts[1:]), strict=True)
        return {module: members for module, members in parts if module}

    @cached_property
    def _aliases(self) -> list[Sequence[str]]:
        names, annotation = self.variable_names, self.annotation
        known_as = annotation.own_names(names), annotation.labels(names)
        return [names, *known_as, *annotation.columns_for(names).values()]

    def __repr__(self) -> str:
        return (
            f"<Modules: {counted(self.n_modules, self.naming.level)}, holding "
            f"{np.count_nonzero(self.labels):,} of {counted(self.n_variables, 'variable')}>"
        )
