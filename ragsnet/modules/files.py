"""Reading back the tables of modules, traits and enrichment."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, get_type_hints

import numpy as np

from ragsnet.annotation import Annotation
from ragsnet.arrays import Floats
from ragsnet.errors import DataError, about
from ragsnet.messages import Remarks, listed
from ragsnet.modules.analysis import ModuleAnalysis
from ragsnet.modules.enriching import EnrichedSet, Enrichment
from ragsnet.modules.partition import Modules
from ragsnet.modules.tables import LIST_SEPARATOR
from ragsnet.modules.trait_tests import Association, ModuleTraits
from ragsnet.reading import MISSING_WORDS, read_columns
from ragsnet.settings.results import tables_of_modules
from ragsnet.system import containers
from ragsnet.system.inputs import PARQUET_MAGIC, PathLike, read_input
from ragsnet.system.spreadsheet_text import unguarded

Columns = Mapping[str, Sequence[str]]

_OWN_COLUMNS = ("name", "module", "membership", "loading")


def read_modules(path: PathLike) -> Modules:
    """Read the table that `modules find` wrote. `-` is standard input.

    Modules from elsewhere need only the columns name and module. Their members then weigh alike.
    """
    source = read_input(path)
    with about(source.label):
        columns = _read(source.content(), ("name", "module"), "modules find")
        names, labels = tuple(columns["name"]), _numbers(columns, "module")
        if not names:
            raise DataError("it lists no variables.")
        if "" in names:
            raise DataError(f"row {names.index('') + 1} has no name.")
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            raise DataError(f"it lists a variable more than once: {listed(repeated)}.")
        if (is_odd := ~((labels >= 0) & (labels < 2**31) & (labels == labels.round()))).any():
            raise DataError(
                f"{names[is_odd.argmax()]} has the module {columns['module'][is_odd.argmax()]!r}. "
                "Modules are numbered from 1, with 0 for none."
            )
        _, module, sizes = np.unique(labels, return_inverse=True, return_counts=True)
        loading = _numbers(columns, "loading") if "loading" in columns else sizes[module] ** -0.5
        if (is_odd := (labels > 0) & ~np.isfinite(loading)).any():
            raise DataError(f"{names[is_odd.argmax()]} is in a module but has no loading.")
        membership = _numbers(columns, "membership") if "membership" in columns else labels * np.nan
        if (is_odd := np.abs(membership) > 1).any():
            raise DataError(f"the membership of {names[is_odd.argmax()]} is no correlation.")
    return Modules(
        variable_names=names,
        labels=labels.astype(np.intp),
        membership=membership,
        loading=np.where(labels > 0, loading, np.nan),
        annotation=Annotation.of(names, {h: columns[h] for h in columns if h not in _OWN_COLUMNS}),
    )


def read_analysis(
    modules: PathLike, traits: PathLike | None = None, enrichment: PathLike | None = None
) -> ModuleAnalysis:
    """Read the tables of `modules find`, `traits` and `enrich`, or those in a run's folder."""
    modules, traits, enrichment = tables_of_modules(modules, traits, enrichment)
    analysis = ModuleAnalysis(
        read_modules(modules),
        traits=ModuleTraits(_rows(traits, Association, "modules traits")) if traits else None,
        enrichment=Enrichment(_rows(enrichment, EnrichedSet, "modules enrich"))
        if enrichment
        else None,
    )
    sizes = analysis.modules.sizes
    for path, tests in ((traits, analysis.traits), (enrichment, analysis.enrichment)):
        if unknown := sorted({row.module for row in (tests.rows if tests else ())} - set(sizes)):
            raise DataError(f"{path} is of other modules: {modules} has no {listed(unknown)}.")
    # Modules that were found anew keep their numbers, and would take on the wrong names.
    for row in analysis.enrichment.best().values() if analysis.enrichment else ():
        if len(analysis.modules.members_called(row.module, row.members)) < row.overlap:
            raise DataError(
                f"{enrichment} is of other modules: in {modules}, module {row.module} does not "
                f"hold all of {listed(row.members)}. Run ragsnet modules enrich again."
            )
    return analysis


def _rows(path: PathLike, row_type: Any, command: str) -> tuple[Any, ...]:
    source = read_input(path)
    with about(source.label):
        columns = _read(source.content(), row_type._fields, command)
        cells = [_typed(columns, *field) for field in get_type_hints(row_type).items()]
    return tuple(map(row_type._make, zip(*cells, strict=True)))


def _read(content: bytes, headings: Sequence[str], command: str) -> Columns:
    if containers.is_fit(content):
        raise DataError(f"it is a fit, but this needs the table that ragsnet {command} writes.")
    if content.strip().replace(b"\t", b",") == ",".join(headings).encode():
        return dict.fromkeys(headings, ())  # Without modules, a table of tests has no rows.
    columns = read_columns(content, Remarks())
    if not columns.keys() & set(headings):
        columns = {heading.lower(): cells for heading, cells in columns.items()}
    if absent := [heading for heading in headings if heading not in columns]:
        raise DataError(
            f"it is not a table that ragsnet {command} wrote: it lacks the column {absent[0]}, "
            f"and has {listed(list(columns))}."
        )
    if content.startswith(PARQUET_MAGIC):
        return columns
    return {unguarded(heading): list(map(unguarded, cells)) for heading, cells in columns.items()}


def _typed(columns: Columns, heading: str, kind: type) -> Sequence[Any]:
    if kind is str:
        return columns[heading]
    if kind not in (int, float):
        return [tuple(cell.split(LIST_SEPARATOR)) for cell in columns[heading]]
    numbers = _numbers(columns, heading)
    if kind is int and not np.isfinite(numbers).all():
        raise DataError(f"its column {heading} has a gap.")
    return list(map(kind, numbers))


def _numbers(columns: Columns, heading: str) -> Floats:
    numbers = np.full(len(columns[heading]), np.nan)
    for row, cell in enumerate(columns[heading]):
        try:
            numbers[row] = (
                np.nan if cell.lower() in MISSING_WORDS else float(cell.replace(",", "."))
            )
        except ValueError:
            raise DataError(f"in row {row + 1} of {heading}, {cell!r} is not a number.") from None
    return numbers
