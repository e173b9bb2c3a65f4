"""The sample sheet, and turning its columns into subsets, groups and designs."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask
from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted, listed, suggestion
from ragsnet.preparing.cleaning import MIN_SAMPLES
from ragsnet.preparing.columns import Column, holds_measurements
from ragsnet.preparing.covariates import has_no_residual, spare_samples
from ragsnet.preparing.sheet_cells import are_alike, is_missing, spelling_key
from ragsnet.preparing.sheet_roles import (
    names_batches,
    names_subjects,
    why_no_trait,
    why_uninformative,
)
from ragsnet.reading import Matrix

# Each check reads the sheet anew, and a clinical one has some hundred columns.
_column, _levels = lru_cache(512)(Column.of), lru_cache(512)(Column.categorical)


@dataclass(frozen=True)
class SampleSheet:
    """What is known of some samples, in their order. It is false if nothing is."""

    samples: tuple[str, ...]
    cells: Mapping[str, tuple[str, ...]]

    @classmethod
    def of(cls, matrix: Matrix) -> "SampleSheet":
        return cls(matrix.sample_names, matrix.sample_annotation.columns_for(matrix.sample_names))

    def __bool__(self) -> bool:
        return bool(self.cells)

    def has(self, name: str) -> bool:
        """Whether it has such a column, in any case or spacing."""
        return bool(_spellings(name, self.cells))

    def heading(self, name: str) -> str:
        """The heading as the sheet spells it."""
        if spellings := _spellings(name, self.cells):
            return spellings[0]
        if not self:
            raise DataError(
                f"there is no sample sheet with a column {name!r}. Give --sample-sheet."
            )
        is_list = all(part.strip() in self.cells for part in name.split(","))
        hint = " Name one column at a time." if is_list else suggestion(name, self.cells)
        raise DataError(
            f"the sample sheet has no column {name!r}, only {listed(list(self.cells), 10)}.{hint}"
        )

    def levels(self, name: str) -> Column:
        """A column as categories, even if it holds numbers."""
        heading = self.heading(name)
        return _levels(heading, self.cells[heading])

    def column(self, term: str) -> Column:
        """A column as numbers or as categories. ":numeric" or ":categorical" settles which."""
        name, _, kind = term.rpartition(":")
        if kind not in ("numeric", "categorical") or term in self.cells:
            name, kind = term, ""
        heading = self.heading(name)
        cells = self.cells[heading]
        if not kind:
            return _column(heading, cells)
        if kind == "categorical":
            return self.levels(heading)
        column = Column.numeric(heading, cells)
        if not holds_measurements(cells):  # Then no warning has named its words.
            self._require_numbers(column)
        return column

    def columns(self) -> list[Column]:
        """All but the samples' own names."""
        return [_column(h, c) for h, c in self.cells.items() if not are_alike(c, self.samples)]

    def traits(self) -> list[Column]:
        """The columns that can explain something: no constants, names or free text."""
        return [column for column in self.columns() if not why_uninformative(column)]

    def conditions(self) -> list[Column]:
        """The traits that may be biology: no counters, dates, subjects or batches."""
        return [c for c in self.columns() if not (why_no_trait(c) or names_batches(c.heading))]

    def subjects(self) -> Column | None:
        """The column, if any, whose heading says that it names subjects, and which repeats them."""
        named = (self.levels(h) for h in self.cells if names_subjects(h))
        repeated = [c for c in named if MIN_SAMPLES <= len(c.levels) < np.count_nonzero(c.known)]
        return min(repeated, key=lambda column: len(column.levels), default=None)

    def matching(self, name: str, values: Iterable[str]) -> Mask:
        """The samples that have one of the values in a column."""
        cells = self.cells[self.heading(name)]
        wanted, known = set[str](), sorted(set(cells))
        for value in values:
            if not (spellings := _spellings(value, known)):
                raise DataError(
                    f"no sample has {name}={value}. The values are {listed(known, 10)}."
                )
            wanted.update(spellings)
        return np.array([cell in wanted for cell in cells])

    def groups(self, name: str) -> Indices:
        """For each sample, the number of its level, in the order of their first samples."""
        numbers: dict[float, int] = {}
        column = self._complete(self.levels(name))
        groups = np.array([numbers.setdefault(level, len(numbers)) for level in column.values])
        if len(numbers) < MIN_SAMPLES:
            raise DataError(
                f"--group-by {name} gives only {counted(len(numbers), 'group')}. It is meant "
                "for the column that names each sample's subject; for batches use --adjust-for."
            )
        return groups

    def design(self, terms: Iterable[str], remarks: Remarks) -> Floats:
        """The intercept and a block of columns for each covariate."""
        columns: list[Column] = []
        for column in (self._complete(self.column(term)) for term in terms):
            if np.ptp(column.values) == 0:
                raise DataError(
                    f"--adjust-for {column.heading}: every sample has the value "
                    f"{column.texts()[0]}."
                )
            if column.is_confounded_with(columns):
                culprits = [c for c in columns if column.is_confounded_with([c])] or columns
                raise DataError(
                    f"{column.heading} is confounded with {listed([c.heading for c in culprits])}: "
                    "their effects cannot be told apart. Adjust for the finer of them only."
                )
            columns.append(column)
        design = np.hstack([np.ones((len(self.samples), 1)), *(c.regressors() for c in columns)])
        described = ", ".join(
            f"{c.heading} ({'numeric' if c.is_numeric else counted(len(c.levels), 'level')})"
            for c in columns
        )
        if spare_samples(design) < 0:
            raise DataError(
                f"adjusting for {described} leaves too few degrees of freedom in "
                f"{counted(len(design), 'sample')}. Adjust for less."
            )
        if columns:
            remarks.notes.append(f"Adjusted for {described}.")
        if alone := list(compress(self.samples, has_no_residual(design))):
            remarks.warnings.append(
                "These samples are alone in their level of a covariate, so they add nothing: "
                f"{listed(alone)}."
            )
        return design

    def _complete(self, column: Column) -> Column:
        """The column, which must be known for every sample."""
        self._require_numbers(column)
        if blank := [self.samples[row] for row in np.flatnonzero(~column.known)]:
            cell = self.cells[column.heading][int(column.known.argmin())]
            raise DataError(
                f"the sample sheet has no {column.heading} for {listed(blank)}. Fill it in, or "
                f"leave those samples out with --where '{column.heading}!={cell}'."
            )
        return column

    def _require_numbers(self, column: Column) -> None:
        for row in np.flatnonzero(~column.known):
            if not is_missing(cell := self.cells[column.heading][row]):
                raise DataError(
                    f"in the sample sheet's {column.heading}, {cell!r} of sample "
                    f"{self.samples[row]} is not a number. Correct it, or give "
                    f"{column.heading}:categorical."
                )


def _spellings(text: str, known: Collection[str]) -> list[str]:
    """The text itself if it is known, or else those that differ from it in case or spacing."""
    return [text] if text in known else [k for k in known if spelling_key(k) == spelling_key(text)]
