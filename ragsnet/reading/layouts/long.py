"""Reading a table with a line for each sample and variable, once its columns are known."""

from collections.abc import Sequence

from ragsnet.errors import DataError
from ragsnet.messages import Remarks, listed, suggestion
from ragsnet.reading import vocabulary
from ragsnet.reading.cells.notation import looks_numeric
from ragsnet.reading.cells.records import Records
from ragsnet.reading.layouts.declarations import Long, set_aside_flagged
from ragsnet.reading.layouts.entries import Conflict, Entries, Keys
from ragsnet.reading.layouts.marks import DECOYS, SAMPLE_TYPES
from ragsnet.reading.names import bare_sample_names, numbered_apart, position
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table


def read_declared(records: Records, layout: Long, options: ReadOptions, remarks: Remarks) -> Table:
    header = records.header
    sample = _column(header, layout.samples, layout.name)
    if options.id_column:
        variable = (_column(header, [options.id_column], "--id-column"),)
    else:
        variable = (_column(header, layout.variables, layout.name),)
    apart = position(header, *layout.told_apart_by)
    scales = {measure.name: measure.scale for measure in layout.measures}
    value = _column(header, [options.measure] if options.measure else list(scales), "--measure")
    usual = {position(header, name): name for name in scales}
    name = usual.get(value, header[value])

    keys = Keys(
        (sample,), variable if apart in (None, *variable) else (*variable, apart or 0), value
    )
    entries = Entries(records, keys, options)
    table = entries.table(layout.name, remarks)
    others = [usual[column] for column in usual if column not in (None, value)]
    table.take_measure(name, others, scales.get(name))
    table.variables.names = numbered_apart(entries.variables.names(1))
    table.variables.about.pop(header[variable[0]], None)
    table.samples.names = bare_sample_names(table.samples.names)
    set_aside_flagged(table, layout.flags, options)
    table.exclude(options)
    if conflicts := entries.conflicts(table):
        if name not in scales or options.id_column:
            raise _refusal(entries, table, conflicts[0])
        entries.average(table)
        remarks.warnings.append(
            "These samples were measured more than once, and their values averaged: "
            f"{listed([table.samples.names[conflict.sample] for conflict in conflicts])}."
        )
    return table


def read_given(
    records: Records, layout: Long | None, options: ReadOptions, remarks: Remarks
) -> Table:
    """By the columns that --long names. A plus joins several into one name."""
    header = records.header
    sample, variable, value = (
        tuple(
            _column(header, [part], "--long")
            for part in ([name] if name in header else name.split("+"))
        )
        for name in options.long
    )
    if len({*sample, *variable, *value}) != len(sample) + len(variable) + 1:
        raise DataError("--long must name different columns, and one column of values.")
    entries = Entries(records, Keys(sample, variable, value[0]), options)
    table = read_entries(entries, options, remarks, layout)
    table.used.add("--long")
    return table


def read_entries(
    entries: Entries, options: ReadOptions, remarks: Remarks, layout: Long | None = None
) -> Table:
    table = entries.table(layout.name if layout else "long table", remarks)
    name = entries.records.header[entries.keys.value]
    scales = {measure.name: measure.scale for measure in layout.measures} if layout else {}
    table.take_measure(name, [], scales.get(name))
    set_aside_flagged(table, layout.flags if layout else (*DECOYS, *SAMPLE_TYPES), options)
    table.exclude(options)
    if conflicts := entries.conflicts(table):
        raise _refusal(entries, table, conflicts[0])
    return table


def _refusal(entries: Entries, table: Table, conflict: Conflict) -> DataError:
    """Name two lines that disagree, and the column that tells them apart."""
    header, keys = entries.records.header, entries.keys
    first, *rest = entries.lines_of(conflict)
    second = next(line for line in rest if line[keys.value] != first[keys.value])
    labels = [
        column
        for column, (cell, other) in enumerate(zip(first, second, strict=True))
        if cell != other and column != keys.value
        if cell.isdecimal() or not looks_numeric(cell) or vocabulary.is_trait(header[column])
        if not vocabulary.is_measure(header[column]) and not header[column].startswith("column ")
    ]
    remedy = "Keep one of the lines, or leave the name out with --exclude."
    if labels:
        roles = {
            c: "sample" if vocabulary.is_trait(header[c]) else vocabulary.role(header[c])
            for c in labels
        }
        column = next((column for column in labels if roles[column]), labels[0])
        options = {
            "sample": keys._replace(sample=(*keys.sample, column)).option(header),
            "variable": keys._replace(variable=(*keys.variable, column)).option(header),
        }
        offer = options.get(roles[column] or "") or (
            f"{options['sample']} if that makes another sample, or else {options['variable']}"
        )
        remedy = f"They differ in {header[column]}; to keep both, give {offer}."
    return DataError(
        f"{table.variables.names[conflict.variable]} has more than one value in sample "
        f"{table.samples.names[conflict.sample]} ({first[keys.value]} and {second[keys.value]}). "
        f"{remedy}"
    )


def _column(header: Sequence[str], names: Sequence[str], asker: str) -> int:
    if (column := position(header, *names)) is None:
        raise DataError(
            f"{asker}: it has no column {names[0]!r}, only {listed(header, 12)}."
            + suggestion(names[0], header)
            + " Name its columns with --long SAMPLE,VARIABLE,VALUE." * (not asker.startswith("--"))
        )
    return column
