"""The lines of a long table as arrays: for each, a sample, a variable and a value."""

import shlex
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ragsnet.arrays import Floats, Indices, spread
from ragsnet.errors import DataError
from ragsnet.reading.cells.grid import check_dimensions
from ragsnet.reading.cells.records import Encoded, Levels, Records, as_numbers, as_texts, cells_of
from ragsnet.reading.heuristics.text_annotation import set_aside_totals
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import LOOKED_AT, Table
from ragsnet.system import arrow

_SAMPLED_LINES = 20_000  # Bounds the memory of seeing which columns vary within a name.


class Keys(NamedTuple):
    """The columns that together name the sample, those that name the variable, and the value."""

    sample: tuple[int, ...]
    variable: tuple[int, ...]
    value: int

    def headings(self, header: Sequence[str]) -> list[str]:
        parts = (self.sample, self.variable, (self.value,))
        return ["+".join(header[column] for column in part) for part in parts]

    def option(self, header: Sequence[str]) -> str:
        return f"--long {shlex.quote(','.join(self.headings(header)))}"


class Pivot:
    """It keeps a few whole lines too, from which to learn what the other columns describe."""

    def __init__(self, records: Records, keys: Keys, options: ReadOptions) -> None:
        self.records, self.keys = records, keys
        self.samples, self.variables = Levels(keys.sample), Levels(keys.variable)
        self._values: list[Floats] = []
        self._sampled: list[tuple[pa.RecordBatch, Indices]] = []
        notation, heading = records.notation(), records.header[keys.value]

        def encode(batch: pa.RecordBatch) -> tuple[pa.RecordBatch, Floats, Encoded, Encoded]:
            values = as_numbers(batch.column(keys.value), heading, notation)
            return batch, values, self.samples.encode(batch), self.variables.encode(batch)

        for batch, values, samples, variables in records.map(encode, options.threads):
            firsts = self.samples.add(*samples), self.variables.add(*variables)
            others = spread(len(batch), 1 + _SAMPLED_LINES // records.n_parts)
            lines = np.unique(np.concatenate([*firsts, others]))
            self._sampled.append((batch.take(arrow.from_numbers(lines)), lines))
            self._values.append(values)
            options.progress("Reading", min(len(self._values), records.n_parts), records.n_parts)
        if not self._values:
            raise DataError("it has a header but no rows of data.")

    def table(self, format: str) -> Table:
        """The matrix. Of several values for a cell it has the last; see `conflicts`."""
        shape = len(self.samples), len(self.variables)
        check_dimensions(*shape)
        numbers = np.full(shape[0] * shape[1], np.nan)
        for cells, values in self._known():
            numbers[cells] = values
        samples, variables = self.samples.names(), self.variables.names()
        table = Table.of_matrix(format, numbers.reshape(shape), samples, variables, "columns")
        sample, variable, _ = self.keys.headings(self.records.header)
        table.reason = f"the table is long; {sample} names the samples and {variable} the variables"
        self._describe(table)
        for axis in (table.samples, table.variables):
            axis.drop(~axis.where(bool), "without a name")
        set_aside_totals(table)
        # On a line of totals the other name is blank, or a sum of numbers that names nothing.
        known = ~np.isnan(table.numbers)
        kept = known & table.rows.kept[:, None] & table.columns.kept
        for axis, along in ((table.rows, 1), (table.columns, 0)):
            axis.drop(np.asarray(known.any(along) & ~kept.any(along)), "only on such lines")
        return table

    def conflicts(self, table: Table) -> dict[int, int]:
        """For each kept sample with lines that disagree, the first variable on which they do."""
        numbers = table.numbers.reshape(-1)
        n_known = sum(np.count_nonzero(values == values) for values in self._values)
        if n_known == np.count_nonzero(numbers == numbers):  # No cell was given twice.
            return {}
        differing = [cells[numbers.take(cells) != values] for cells, values in self._known()]
        samples, variables = np.divmod(np.concatenate(differing), len(self.variables))
        is_kept = table.samples.kept[samples] & table.variables.kept[variables]
        samples, firsts = np.unique(samples[is_kept], return_index=True)
        return dict(zip(samples.tolist(), variables[is_kept][firsts].tolist(), strict=True))

    def average(self, table: Table) -> None:
        counts, sums = np.zeros((2, table.numbers.size))
        for cells, values in self._known():
            np.add.at(counts, cells, 1)
            np.add.at(sums, cells, values)
        np.divide(sums, counts, out=table.numbers.reshape(-1), where=counts > 1)

    def lines_of(self, sample: int, variable: int) -> Iterator[list[str]]:
        """The cells of the lines that give it a value. This takes another pass over the file."""
        codes = self.samples.batches, self.variables.batches, self._values
        for batch, samples, variables, values in zip(self.records.batches(), *codes, strict=True):
            is_own = (samples == sample) & (variables == variable) & ~np.isnan(values)
            for line in np.flatnonzero(is_own)[:LOOKED_AT].tolist():
                yield [str(column[line].as_py()).strip() for column in batch.columns]

    def _known(self) -> Iterator[tuple[Indices, Floats]]:
        """Batch by batch, the values that are not missing, and their places in the flat matrix."""
        for cells, values in zip(cells_of(self.samples, self.variables), self._values, strict=True):
            missing = np.isnan(values)
            yield (cells[~missing], values[~missing]) if missing.any() else (cells, values)

    def _describe(self, table: Table) -> None:
        """A column that is the same on all of a sample's lines describes it; so for variables."""
        sampled = pa.Table.from_batches([batch for batch, _ in self._sampled])
        keys = {*self.keys.sample, *self.keys.variable}
        columns = {
            column: arrow.to_codes(as_texts(cells.combine_chunks()))
            for column, cells in enumerate(sampled.columns)
            if column != self.keys.value and not pa.types.is_nested(cells.type)
        }
        unused = set(columns) - keys
        for axis, levels in ((table.samples, self.samples), (table.variables, self.variables)):
            batches = zip(levels.batches, self._sampled, strict=True)
            owners = np.concatenate([codes[lines] for codes, (_, lines) in batches])
            firsts = np.unique(owners, return_index=True)[1]
            parts = levels.columns if len(levels.columns) > 1 else ()
            for column in sorted({*unused, *parts}):
                codes, texts = columns[column]
                if len(texts) > 1 and np.array_equal(codes, codes[firsts][owners]):
                    picked = texts.take(arrow.from_numbers(codes[firsts])).to_pylist()
                    axis.annotation[self.records.header[column]] = [text.strip() for text in picked]
                    unused.discard(column)
        names = [self.records.header[column] for column in sorted(unused)]
        table.remarks.drop(names, "column", "of other measurements and statistics")
