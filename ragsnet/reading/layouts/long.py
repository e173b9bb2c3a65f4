"""Turning a table with a line for each sample and variable into a matrix."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ragsnet.arrays import Floats, Indices, spread
from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted, listed, suggestion
from ragsnet.reading import vocabulary
from ragsnet.reading.cells.grid import check_dimensions
from ragsnet.reading.cells.records import Records, as_numbers, as_texts
from ragsnet.reading.layouts.declarations import Long, chosen_measure, set_aside_flagged
from ragsnet.reading.names import bare_sample_names, numbered_apart, position
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table
from ragsnet.system import arrow

Codes = NDArray[np.int32]

_JOINT = "\x1f"
_WITNESSES = 20_000


class Keys(NamedTuple):
    """The columns that together name the sample, those that name the variable, and the value."""

    sample: tuple[int, ...]
    variable: tuple[int, ...]
    value: int

    def option(self, header: Sequence[str]) -> str:
        import shlex

        parts = (self.sample, self.variable, (self.value,))
        return "--long " + shlex.quote(",".join("+".join(header[c] for c in p) for p in parts))


class Levels:
    """The distinct names in some columns, numbered in order of appearance."""

    def __init__(self, columns: Sequence[int]) -> None:
        self.columns = columns
        self.codes: dict[str, int] = {}
        self._parts: list[Codes] = []

    def add(self, batch: pa.RecordBatch) -> Indices:
        """Number the rows of a batch, and give those in which a name is new."""
        texts = [as_texts(batch.column(column)) for column in self.columns]
        if len(texts) > 1:
            texts = [pc.binary_join_element_wise(*texts, arrow.text_scalar(_JOINT))]
        local, names = arrow.to_codes(texts[0])
        n_known, codes = len(self.codes), self.codes
        lookup = np.array(
            [codes.setdefault(name.strip(), len(codes)) for name in names.to_pylist()], np.int32
        )
        self._parts.append(lookup.take(local))
        if len(codes) == n_known:
            return np.empty(0, np.intp)
        return np.searchsorted(np.maximum.accumulate(local), np.flatnonzero(lookup >= n_known))

    def of_rows(self) -> Codes:
        self._parts = [np.concatenate(self._parts)] if len(self._parts) > 1 else self._parts
        return self._parts[0]

    def names(self, n_parts: int | None = None) -> list[str]:
        return [" ".join(name.split(_JOINT)[:n_parts]).strip() for name in self.codes]


class Entries:
    """A long table's keys and values, with a few whole lines from which to learn the rest."""

    def __init__(self, records: Records, keys: Keys, options: ReadOptions) -> None:
        self.records, self.keys = records, keys
        self.samples, self.variables = Levels(keys.sample), Levels(keys.variable)
        notation = records.notation()
        values, witnesses, rows = [], [], []
        n_rows = 0
        for done, batch in enumerate(filter(len, records.batches()), 1):
            some = spread(len(batch), _WITNESSES // records.n_batches)
            some = np.unique(np.r_[self.samples.add(batch), self.variables.add(batch), some])
            witnesses.append(batch.take(arrow.from_numbers(some)))
            rows.append(n_rows + some)
            values.append(
                as_numbers(batch.column(keys.value), records.header[keys.value], notation)
            )
            n_rows += len(batch)
            options.progress("Reading", min(done, records.n_batches), records.n_batches)
        if not n_rows:
            raise DataError("it has a header but no rows of data.")
        self.values: Floats = np.concatenate(values)
        self._witnesses = pa.Table.from_batches(witnesses)
        self._witness_rows = np.concatenate(rows)

    def table(self, format: str, remarks: Remarks) -> tuple[Table, Indices]:
        """The matrix, and the lines whose value differs from a later one for the same cell."""
        shape = len(self.samples.codes), len(self.variables.codes)
        check_dimensions(*shape)
        cells = self._cells()
        known = ~np.isnan(self.values)
        numbers = np.full(shape[0] * shape[1], np.nan)
        numbers[cells[known]] = self.values[known]
        differing = np.flatnonzero((numbers.take(cells) != self.values) & known)
        table = Table.of_matrix(
            format, numbers.reshape(shape), self.samples.names(), self.variables.names(), remarks
        )
        header = self.records.header
        samples, variables = ("+".join(header[c] for c in key) for key in self.keys[:2])
        table.reason = (
            f"in this long table, {samples} names the samples and {variables} the variables"
        )
        self._describe(table)
        for side in (table.samples, table.variables):
            side.kept &= side.where(bool)
        unnamed = (
            ~(self._of_lines(table, np.flatnonzero(known)))
            if "" in (*self.samples.codes, *self.variables.codes)
            else np.empty(0, bool)
        )
        if n_unnamed := int(unnamed.sum()):
            remarks.notes.append(f"Skipped {counted(n_unnamed, 'line')} without a name.")
        return table, differing

    def conflicts(self, table: Table, differing: Indices) -> Indices:
        """Those of the differing lines that belong to what is kept."""
        return differing[self._of_lines(table, differing)]

    def average(self, table: Table) -> None:
        known = ~np.isnan(self.values)
        cells = self._cells()[known]
        counts = np.bincount(cells, minlength=table.numbers.size)
        sums = np.bincount(cells, self.values[known], table.numbers.size)
        np.divide(sums, counts, out=table.numbers.reshape(-1), where=counts > 1)

    def refusal(self, table: Table, line: int) -> DataError:
        """Name two lines that disagree, and the column that tells them apart."""
        cells, header = self._cells(), self.records.header
        other = int(np.flatnonzero((cells == cells[line]) & (self.values != self.values[line]))[-1])
        first, second = self._lines([line, other])
        differing = [
            column
            for column, texts in enumerate(zip(first, second, strict=True))
            if texts[0] != texts[1]
            and column != self.keys.value
            and not isinstance(texts[0], float)
        ]
        differing = [c for c in differing if "." not in str(first[c])] or differing
        sample = table.samples.names[self.samples.of_rows()[line]]
        variable = table.variables.names[self.variables.of_rows()[line]]
        remedy = "Keep one line of each, or leave them out with --exclude."
        if differing:
            column = next((c for c in differing if vocabulary.role(header[c])), differing[0])
            if vocabulary.role(header[column]) == "sample" or vocabulary.is_trait(header[column]):
                keys = self.keys._replace(sample=(*self.keys.sample, column))
            else:
                keys = self.keys._replace(variable=(*self.keys.variable, column))
            remedy = f"They differ in {header[column]}; to keep both, give {keys.option(header)}."
        return DataError(
            f"{variable} has more than one value in sample {sample} ({self.values[line]:g} and "
            f"{self.values[other]:g}). {remedy}"
        )

    def _cells(self) -> NDArray[np.int64]:
        cells = self.samples.of_rows() * np.int64(len(self.variables.codes))
        cells += self.variables.of_rows()
        return cells

    def _of_lines(self, table: Table, lines: Indices) -> NDArray[np.bool_]:
        kept: NDArray[np.bool_] = table.samples.kept[self.samples.of_rows()[lines]]
        return kept & table.variables.kept[self.variables.of_rows()[lines]]

    def _lines(self, lines: Sequence[int]) -> list[list[object]]:
        found, start = [], 0
        for batch in self.records.batches():
            for line in lines:
                if 0 <= line - start < len(batch):
                    found.append([column[line - start].as_py() for column in batch.columns])
            start += len(batch)
        return found

    def _describe(self, table: Table) -> None:
        """A column that is the same on all of a sample's lines describes it; so for variables."""
        sides = []
        for side, levels in ((table.samples, self.samples), (table.variables, self.variables)):
            owners = levels.of_rows()[self._witness_rows]
            sides.append((side, owners, np.unique(owners, return_index=True)[1], levels.columns))
        unused = []
        for column, heading in enumerate(self.records.header):
            cells = self._witnesses.column(column).combine_chunks()
            if column == self.keys.value or pa.types.is_nested(cells.type):
                continue
            codes, texts = arrow.to_codes(as_texts(cells))
            for side, owners, firsts, key in sides:
                if key[0] == column and (len(key) == 1 or side is table.variables):
                    break
                if len(texts) > 1 and np.array_equal(codes, codes[firsts][owners]):
                    picked = texts.take(arrow.from_numbers(codes[firsts])).to_pylist()
                    side.about[heading] = [text.strip() for text in picked]
                    if column not in (*self.keys.sample, *self.keys.variable):
                        break
            else:
                unused += [heading] * (column not in (*self.keys.sample, *self.keys.variable))
        table.remarks.drop(unused, "column", "of other measurements and statistics")


def read_declared(records: Records, layout: Long, options: ReadOptions, remarks: Remarks) -> Table:
    header = records.header
    variables = (options.id_column,) if options.id_column else layout.variables
    sample, variable = _column(header, *layout.samples), _column(header, *variables)
    measures = {m.name: m for m in layout.measures if position(header, m.name) is not None}
    if options.measure and position(list(measures), options.measure) is None:
        value = _column(header, options.measure, option="--measure")
    elif measures:
        value = _column(header, chosen_measure(measures, options))
    else:
        raise DataError(
            f"this {layout.name} lacks {listed([m.name for m in layout.measures])}. Export it "
            "with one of them, or name the column of values with --measure."
        )
    apart = position(header, *layout.told_apart_by)
    keys = Keys(
        (sample,), (variable,) if apart in (None, variable) else (variable, apart or 0), value
    )
    entries = Entries(records, keys, options)
    table, differing = entries.table(layout.name, remarks)
    name = next((name for name in measures if position([header[value]], name) == 0), header[value])
    scale = measures[name].scale if name in measures else None
    table.take_measure(name, [other for other in measures if other != name], scale)
    table.zero_is_missing = scale == "intensity"
    table.variables.names = numbered_apart(entries.variables.names(1))
    table.samples.names = bare_sample_names(table.samples.names)
    set_aside_flagged(table, layout.flags, options)
    table.exclude(options)
    if len(conflicts := entries.conflicts(table, differing)):
        if name not in measures:
            raise entries.refusal(table, int(conflicts[0]))
        entries.average(table)
        repeated = np.unique(entries.samples.of_rows()[conflicts]).tolist()
        remarks.warnings.append(
            f"These samples were measured more than once, and their values averaged: "
            f"{listed([table.samples.names[index] for index in repeated])}."
        )
    return table


def read_entries(entries: Entries, options: ReadOptions, remarks: Remarks) -> Table:
    table, differing = entries.table("long table", remarks)
    table.take_measure(entries.records.header[entries.keys.value], [])
    table.exclude(options)
    if len(conflicts := entries.conflicts(table, differing)):
        raise entries.refusal(table, int(conflicts[0]))
    return table


def given_keys(header: Sequence[str], words: Sequence[str]) -> Keys:
    """The columns that --long names. A plus joins several into one name."""
    sample, variable, value = (
        tuple(
            _column(header, part, option="--long")
            for part in ([word] if word in header else word.split("+"))
        )
        for word in words
    )
    if len({*sample, *variable, *value}) != len(sample) + len(variable) + 1:
        raise DataError("--long must name different columns, and one column of values.")
    return Keys(sample, variable, value[0])


def _column(header: Sequence[str], *names: str, option: str = "") -> int:
    if (column := position(header, *names)) is None:
        raise DataError(
            f"{option}{': ' * bool(option)}it has no column {names[0]!r}, only {listed(header, 12)}."
            + suggestion(names[0], header)
            + " Name its columns with --long SAMPLE,VARIABLE,VALUE." * (not option)
        )
    return column
