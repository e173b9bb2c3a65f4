"""A file's numbers with their labels, and which rows and columns still count as data."""

import contextlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from itertools import compress as select
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Mask, compress, spread
from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted, listed
from ragsnet.reading.cells.grid import Grid
from ragsnet.reading.cells.notation import looks_measured, remedy_for
from ragsnet.reading.names import FEWEST_SAMPLES, as_excel_shows, with_each
from ragsnet.reading.options import ReadOptions
from ragsnet.settings.reading import Orientation

LOOKED_AT = 200  # Rows or columns on which a guess rests, which bounds the time.


class Dimension:
    """The rows or the columns of a table."""

    def __init__(self, noun: str, names: list[str] | None, length: int, remarks: Remarks) -> None:
        self.noun = noun
        self.is_named = names is not None
        self.names = names or [""] * length
        self.written = self.names
        """The names as the file has them, before any were shortened."""
        self.kept = np.ones(length, bool)
        self.annotation: dict[str, Sequence[str]] = {}
        """What the file says of them, by heading."""
        self._remarks = remarks

    def where(self, test: Callable[[str], object]) -> Mask:
        return np.fromiter(map(bool, map(test, self.names)), bool, len(self.names))

    def at(self, indices: Iterable[int]) -> Mask:
        return np.isin(np.arange(len(self.names)), np.fromiter(indices, np.intp))

    def matching(self, wanted: str, is_pattern: bool = True) -> Mask:
        """Under either name. A pattern fits letter for letter too, as headings hold brackets."""

        def fits(name: str) -> bool:
            return fnmatchcase(name, wanted) if is_pattern else as_excel_shows(name) == wanted

        pairs = zip(self.names, self.written, strict=True)
        return np.array([wanted in pair or any(map(fits, {*pair})) for pair in pairs], bool)

    def indices(self) -> list[int]:
        """Of those that are kept."""
        return list(np.flatnonzero(self.kept).tolist())

    def edges(self, length: int = LOOKED_AT // 2) -> list[int]:
        """The first and last of the kept. Annotation lies there, and there may be very many."""
        kept = self.indices()
        return kept[:length] + kept[length:][-length:]

    def label(self, index: int) -> str:
        return self.names[index] or f"{self.noun} {index + 1}"

    def drop(self, mask: Mask, reason: str) -> None:
        """Set them aside, and say so: in one note with any that went before for this reason."""
        if names := [self.label(index) for index in np.flatnonzero(mask & self.kept).tolist()]:
            remarks = self._remarks
            earlier = remarks.dropped.pop(f"{self.noun}s {reason}", [])
            start = f"Set aside {counted(len(earlier), self.noun)} {reason}:"
            remarks.notes[:] = [note for note in remarks.notes if not note.startswith(start)]
            remarks.drop([*earlier, *names], self.noun, reason)
        self.kept &= ~mask

    def rename(self, names: dict[int, str]) -> None:
        self.names = [names.get(index, name) for index, name in enumerate(self.names)]

    def rename_kept(self, names: Sequence[str]) -> None:
        self.rename(dict(zip(self.indices(), names, strict=True)))

    def kept_names(self) -> list[str]:
        """None at all if the file has no names for them."""
        return [self.label(index) for index in self.indices()] if self.is_named else []

    def kept_annotation(self) -> dict[str, list[str]]:
        kept = self.kept.tolist()
        return {heading: list(select(texts, kept)) for heading, texts in self.annotation.items()}


@dataclass
class Table:
    """It lies as the file does. Nothing is copied until `values` is asked for."""

    format: str
    numbers: Floats
    rows: Dimension
    columns: Dimension
    remarks: Remarks
    grid: Grid | None = None
    """The cells behind the numbers, if some of them may be words."""
    variables_in: Orientation = "rows"
    reason: str = ""
    """Why the variables are there, if it is not the format that says so."""
    scale: str | None = None
    """What kind of numbers they are, where the format says so."""
    used: set[str] = field(default_factory=set)
    """Which of the options that only some layouts know have had their effect."""

    @classmethod
    def of_grid(cls, grid: Grid, row_names: list[str] | None) -> Self:
        n_rows, n_columns = grid.numbers.shape
        rows = Dimension("row", row_names, n_rows, grid.remarks)
        columns = Dimension("column", grid.header, n_columns, grid.remarks)
        columns.annotation |= grid.column_annotation
        return cls(grid.format, grid.numbers, rows, columns, grid.remarks, grid)

    @classmethod
    def of_matrix(
        cls,
        format: str,
        numbers: Floats,
        samples: list[str],
        variables: list[str],
        variables_in: Orientation = "rows",
    ) -> Self:
        """From numbers with samples in rows. `variables_in` is how the file itself has them."""
        remarks = Remarks()
        rows = Dimension("sample", samples, len(samples), remarks)
        columns = Dimension("feature", variables, len(variables), remarks)
        if variables_in == "rows":
            rows, columns, numbers = columns, rows, numbers.T
        return cls(format, numbers, rows, columns, remarks, variables_in=variables_in)

    @property
    def variables(self) -> Dimension:
        return self.rows if self.variables_in == "rows" else self.columns

    @property
    def samples(self) -> Dimension:
        return self.columns if self.variables_in == "rows" else self.rows

    def after(self, earlier: Remarks) -> Self:
        """With what was said about its file ahead of its own remarks."""
        self.remarks.notes[:0], self.remarks.warnings[:0] = earlier.notes, earlier.warnings
        return self

    def lines(self, axis: Dimension, indices: Sequence[int]) -> Floats:
        """A copy of some rows or columns, as rows, thinned to `LOOKED_AT` values each."""
        across = np.flatnonzero((self.columns if axis is self.rows else self.rows).kept)
        numbers = self.numbers if axis is self.rows else self.numbers.T
        return numbers[np.ix_(np.array(indices, np.intp), across[spread(len(across), LOOKED_AT)])]

    def annotate(self, axis: Dimension, mask: Mask, reason: str = "of annotation") -> None:
        """Set rows or columns aside, and keep their text as what is known of the other axis."""
        self.keep_text(axis, mask & axis.kept)
        axis.drop(mask, reason)

    def keep_text(self, axis: Dimension, mask: Mask) -> None:
        assert self.grid is not None
        indices = np.flatnonzero(mask).tolist()
        if axis is self.columns:
            self.rows.annotation |= self.grid.by_heading(indices)
        else:
            self.columns.annotation |= {axis.label(row): self.grid.row_text(row) for row in indices}

    def exclude(self, options: ReadOptions) -> None:
        """Leave out what the user names. Names that a layout shortens later are met again then."""
        given = {"--exclude": options.exclude, "--exclude-matching": options.exclude_matching}
        for option, names in given.items():
            for axis in (self.rows, self.columns) if names else ():
                masks = {name: axis.matching(name, option != "--exclude") for name in names}
                self.used.update(f"{option} {name}" for name in names if masks[name].any())
                axis.drop(np.any(list(masks.values()), axis=0), f"named by {option}")

    def take_measure(self, name: str, among: Iterable[str] = (), scale: str | None = None) -> None:
        """Record which measurement was taken, and offer the others."""
        self.used.add("--measure")
        self.remarks.details["measure"], self.scale = name, scale or self.scale
        others = [other for other in among if other != name]
        offer = f" --measure chooses another: {listed(others, 8)}." if others else ""
        self.remarks.notes.append(f"The measurement is {name}.{offer}")

    def require_numbers(self) -> None:
        """Refuse a table that keeps nothing, or that keeps a word, whose place is named."""
        if not (self.rows.kept.any() and self.columns.kept.any()):
            raise DataError("it holds no table of numbers. Is it the data matrix?")
        grid = self.grid
        if grid is None or not grid.counts[1][self.columns.kept].any():
            return
        in_rows = grid.is_word.sum(axis=1, where=self.columns.kept) * self.rows.kept
        if not (n_words := int(in_rows.sum())):
            return
        row = int(np.argmax(in_rows > 0))
        column = int(np.argmax(grid.is_word[row] & self.columns.kept))
        text = grid.column_text(column)[row]
        place = f"line {grid.line_numbers[row]}" if grid.line_numbers else f"row {row + 1}"
        if self._is_line_of_headings(row) and not looks_measured(text):
            headings = filter(self._is_line_of_headings, np.flatnonzero(in_rows)[:LOOKED_AT])
            names = list(dict.fromkeys(self.rows.names[other] for other in headings))
            raise DataError(
                f"{place} holds words such as {text[:60]!r}, like another line of headings. "
                "Keep one such line above the numbers, and remove the rest"
                + (f", or give {with_each('--exclude', names)}." if all(names) else ".")
            )
        others = f" (nor are {counted(n_words - 1, 'other cell')})" * (n_words > 1)
        raise DataError(
            f"{place}, column {listed([grid.column_name(column)])}: {text[:60]!r} is not a number"
            f"{others}. {remedy_for(text)}; to leave out its row or column, use --exclude."
        )

    def _is_line_of_headings(self, row: int) -> bool:
        """It has only words, or several different ones. One word may mean a missing value."""
        assert self.grid is not None
        is_word = self.grid.is_word[row] & self.columns.kept
        words = list(select(self.grid.row_text(row), is_word))
        return len(words if is_word[self.columns.kept].all() else set(words)) >= FEWEST_SAMPLES

    def values(self, na_values: Iterable[str] = ()) -> Floats:
        """The kept numbers, as they lie."""
        values = compress(compress(self.numbers, self.rows.kept, 0), self.columns.kept, 1)
        for number in na_values:
            with contextlib.suppress(ValueError):  # Words were dealt with as cells were parsed.
                values[values == float(number)] = np.nan
        if self.scale == "intensity" and (zeros := values == 0).any():
            values[zeros] = np.nan
            self.remarks.notes.append(
                f"Took {counted(int(zeros.sum()), 'zero')} ({zeros.mean():.0%}) for missing: "
                "there the software measured nothing."
            )
        return values
