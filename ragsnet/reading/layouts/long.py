"""Reading a table with a line for each sample and variable."""

from collections.abc import Sequence

from ragsnet.errors import DataError
from ragsnet.messages import listed
from ragsnet.reading.cells.notation import is_numeral
from ragsnet.reading.cells.records import Records
from ragsnet.reading.heuristics import vocabulary
from ragsnet.reading.heuristics.long_tables import LongColumns, crossed_pairs, find_pair, owner_of
from ragsnet.reading.layouts.declarations import Long, Measure
from ragsnet.reading.layouts.flags import ANY_TABLE, set_aside_flagged
from ragsnet.reading.layouts.pivot import Keys, Pivot
from ragsnet.reading.names import (
    bare_sample_names,
    lacking,
    numbered_apart,
    position,
    without_software_endings,
)
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table


def read_declared(records: Records, layout: Long, options: ReadOptions) -> Table | None:
    """None if its owner chose none of the usual measurements for it."""
    header = records.header
    if not options.measure and position(header, *(m.name for m in layout.measures)) is None:
        return None
    replicates = (_column(header, [name], layout.name) for name in layout.replicates)
    sample = (_column(header, layout.samples, layout.name), *replicates)
    wanted = [options.id_column] if options.id_column else layout.variables
    variable = _column(header, wanted, "--id-column" if options.id_column else layout.name)
    other = position(header, *layout.told_apart_by)
    apart = () if other is None or other == variable else (other,)
    usual = {position(header, measure.name): measure for measure in layout.measures}
    names = [options.measure] if options.measure else [m.name for m in layout.measures]
    value = _column(header, names, "--measure")
    pivot = Pivot(records, Keys(sample, (variable, *apart), value), options)
    table = pivot.table(layout.name)
    name, scale, *_ = usual.get(value, Measure(header[value]))
    table.take_measure(name, [usual[c].name for c in usual if c is not None], scale)
    table.variables.names = numbered_apart(pivot.variables.names(1))
    table.variables.annotation.pop(header[variable], None)
    table.samples.names = bare_sample_names(table.samples.names)
    set_aside_flagged(table, layout.flags, options)
    return _settled(pivot, table, options, may_average=value in usual and not options.id_column)


def read_given(records: Records, layout: Long | None, options: ReadOptions) -> Table:
    """By the columns that --long names. A plus joins several into one name."""
    header = records.header
    joined = ([name] if name in header else name.split("+") for name in options.long)
    sample, variable, value = (
        tuple(_column(header, [part], "--long") for part in parts) for parts in joined
    )
    if len({*sample, *variable, *value}) != len(sample) + len(variable) + 1:
        raise DataError("--long must name different columns, and one column of values.")
    pivot = Pivot(records, Keys(sample, variable, value[0]), options)
    table = _read_pivot(pivot, options, layout)
    table.used.add("--long")
    return table


def read_if_long(records: Records, options: ReadOptions) -> Table | None:
    """The matrix if the headings say what is what, a refusal if not, None if it is not long."""
    header = records.header
    columns = LongColumns.of(header, records.head())
    if columns is None:
        return None
    candidates = columns.values if options.measure else columns.measures or columns.values
    is_clear = len(candidates) == 1 or options.measure is not None

    def pivot(sample: int, variable: int) -> Pivot:
        by_name = {header[column]: column for column in candidates}
        value = by_name[options.chosen_measure(by_name)]
        return Pivot(records, Keys((sample,), (variable,), value), options)

    samples, variables = columns.naming("sample"), columns.naming("variable")
    # The usual case needs only one pass.
    if is_clear and len(samples) == len(variables) == 1:
        found = pivot(samples[0], variables[0])
        if crossed_pairs(found.samples, found.variables):
            return _read_pivot(found, options)
    if (pair := find_pair(records, columns)) is None:
        return None
    pair = pair[0], owner_of(records.head(), *pair, candidates[0], variables)
    has_roles = columns.roles[pair[0]] != columns.roles[pair[1]]
    if is_clear and has_roles:
        return _read_pivot(pivot(*pair), options)
    keys = Keys(pair[:1], pair[1:], candidates[0])
    sample, variable, _ = keys.headings(header)
    offer = keys.option(header)
    if not has_roles:
        turned = Keys(keys.variable, keys.sample, keys.value)
        offer += f" if {sample} names the samples, or else {turned.option(header)}"
    if others := [header[column] for column in columns.values if column != keys.value]:
        offer += (
            f"; the last name may also be {listed(others)}. To read it as the wide table that it "
            "may be, give --columns '*'"
        )
    raise DataError(
        f"it looks like a long table, with a line for each {sample} and {variable}. Give {offer}."
    )


def _read_pivot(pivot: Pivot, options: ReadOptions, layout: Long | None = None) -> Table:
    table = pivot.table(layout.name if layout else "long table")
    name = pivot.records.header[pivot.keys.value]
    scales = {measure.name: measure.scale for measure in layout.measures} if layout else {}
    table.take_measure(name, scale=scales.get(name))
    table.samples.names = without_software_endings(table.samples.names)
    set_aside_flagged(table, layout.flags if layout else ANY_TABLE, options)
    return _settled(pivot, table, options)


def _settled(pivot: Pivot, table: Table, options: ReadOptions, may_average: bool = False) -> Table:
    """Lines that disagree are refused, except where the software measures samples again."""
    table.exclude(options)
    if conflicts := pivot.conflicts(table):
        if not may_average:
            raise _refusal(pivot, table, *min(conflicts.items()))
        pivot.average(table)
        table.remarks.warnings.append(
            "These samples were measured more than once, and their values averaged: "
            f"{listed([table.samples.names[sample] for sample in conflicts])}."
        )
    return table


def _refusal(pivot: Pivot, table: Table, sample: int, variable: int) -> DataError:
    """Name two lines that disagree, and the columns that tell them apart."""
    header, keys = pivot.records.header, pivot.keys
    first, *rest = pivot.lines_of(sample, variable)
    second = next(line for line in rest if line[keys.value] != first[keys.value])
    remedy = "Keep one of the lines, or leave the name out with --exclude."
    if columns := _telling_apart(pivot, [first, *rest]):
        roles = {column: _role(header[column]) for column in columns}

        def option(otherwise: str) -> str:
            of_sample = [c for c in columns if (roles[c] or otherwise) == "sample"]
            of_variable = [c for c in columns if c not in of_sample]
            wider = Keys((*keys.sample, *of_sample), (*keys.variable, *of_variable), keys.value)
            return wider.option(header)

        offer = option("sample")
        if not all(roles.values()):
            offer += f" if that makes another sample, or else {option('variable')}"
        differing = listed([header[column] for column in columns])
        remedy = f"They differ in {differing}; to keep all, give {offer}."
    return DataError(
        f"{table.variables.names[variable]} has more than one value in sample "
        f"{table.samples.names[sample]} ({first[keys.value]} and {second[keys.value]}). {remedy}"
    )


def _telling_apart(pivot: Pivot, lines: Sequence[Sequence[str]]) -> list[int]:
    """Columns of labels that together tell these lines apart, as far as any do."""
    header, head = pivot.records.header, pivot.records.head()
    labels = [
        column
        for column, (heading, cell) in enumerate(zip(header, lines[0], strict=True))
        if column != pivot.keys.value
        if cell.isdecimal() or not is_numeral(cell) or vocabulary.is_trait(heading)
        if not vocabulary.is_measure(heading) and not heading.startswith("column ")
        # Not a counter of the lines.
        if _role(heading) or not cell.isdecimal() or len(set(head[column])) < len(head[column])
    ]

    def n_kinds(columns: Sequence[int]) -> int:
        return len({tuple(line[column] for column in columns) for line in lines})

    chosen: list[int] = []
    for column in sorted(labels, key=lambda column: _role(header[column]) is None):
        if n_kinds([*chosen, column]) > n_kinds(chosen) < n_kinds([*chosen, pivot.keys.value]):
            chosen.append(column)
    return chosen


def _role(heading: str) -> str | None:
    return "sample" if vocabulary.is_trait(heading) else vocabulary.role(heading)


def _column(header: Sequence[str], names: Sequence[str], asker: str) -> int:
    if (column := position(header, *names)) is None:
        remedy = " Name its columns with --long SAMPLE,VARIABLE,VALUE."
        is_option = asker.startswith("--")
        raise lacking(names[0], header, f"{asker}: it has no column", "" if is_option else remedy)
    return column
