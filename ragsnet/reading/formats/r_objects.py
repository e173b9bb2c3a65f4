"""Finding the measurements among R's objects, with what Bioconductor's classes say about them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ragsnet.errors import DataError, decoding
from ragsnet.messages import listed
from ragsnet.reading.annotating import add_companion
from ragsnet.reading.cells.columnar import Columnar
from ragsnet.reading.cells.r_data import SAVE_ALONE, RValue, parse_r
from ragsnet.reading.layouts.flags import set_aside_marked
from ragsnet.reading.layouts.plain import matching_columns
from ragsnet.reading.names import position, with_each
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table
from ragsnet.system import arrow

_DEEPEST = 3  # Lists within lists, as in WGCNA's multiExpr[[1]]$data inside a workspace.
_MOST_TABLES = 1000  # Bounds the time; no user chooses among more.
_ROW_NAMES = "__index_level_0__"


class _Assay(NamedTuple):
    """A matrix or a data frame, and what the object around it knows."""

    path: str
    """To the object, as in `multiExpr$1$data`."""
    values: RValue
    container: RValue | None = None
    """A Bioconductor object, in which variables are always the rows."""
    samples: tuple[RValue, ...] = ()
    variables: tuple[RValue, ...] = ()
    """The data frames that describe them."""
    own_name: str = ""
    is_first: bool = True

    def name(self, among: list["_Assay"]) -> str:
        """`vst` in a lone object; `dds` for the usual assay of one of several, else `dds$vst`."""
        if len({other.path for other in among}) == 1:
            return self.own_name or self.path
        return self.path if self.is_first else f"{self.path}${self.own_name}"

    @property
    def n_numbers(self) -> int:
        if shape := self.values.shape():
            return shape[0] * shape[1]
        _, columns = self.values.frame() or ([], [])
        return sum(
            len(c.node.value) for _, c in columns if c.type in ("INT", "REAL") and not c.classes
        )

    def rivals(self, other: "_Assay") -> bool:
        """With under half as many numbers, it would rather describe the other."""
        return self.n_numbers > other.n_numbers - self.n_numbers


def read_r(
    data: bytes, options: ReadOptions, read_columnar: Callable[[Columnar, ReadOptions], Table]
) -> Table:
    """The one large table, or that which --measure names. Others may describe it."""
    with decoding("R data file"), np.errstate(invalid="ignore"):
        assays = _find_assays(parse_r(data))
        name, is_named = _choose(assays, options)
        chosen = assays.pop(name)
        companions = {
            other: _columns(assay.values)
            for other, assay in assays.items()
            if assay.values.frame() and not assay.rivals(chosen)
        }
        source = _table(chosen, options) if chosen.container else _columnar(chosen.values)
    # Unless it names an object, --measure means what it would in the same table as text.
    options = replace(options, measure=None) if is_named else options
    table = read_columnar(source, options) if isinstance(source, Columnar) else source
    table.used.update(["--measure"] * is_named)
    if others := [other for other in assays if assays[other].n_numbers]:
        table.remarks.notes.append(f"Read {name}. --measure chooses another: {listed(others, 8)}.")
    for other, columns in companions.items():
        add_companion(table, columns, other)
    return table


def read_r_columns(data: bytes) -> dict[str, list[str]]:
    """The columns of the one data frame in a file, or of a Bioconductor object's samples."""
    with decoding("R data file"), np.errstate(invalid="ignore"):
        assays = [assay for assay in _find_assays(parse_r(data)).values() if assay.is_first]
        frames = [f for a in assays for f in a.samples or [a.values] if f.frame()]
        if len(frames) != 1:
            raise DataError(
                f"it holds {len(frames)} data frames. In R, save the one table with saveRDS."
            )
        return _columns(frames[0])


def _find_assays(root: RValue) -> dict[str, _Assay]:
    found = list(islice(_assays_in(root, "", _DEEPEST), _MOST_TABLES))
    if not found:
        kind = "".join(root.classes[:1]) or "object"
        raise DataError(f"this R data file's {kind} holds no table of numbers. {SAVE_ALONE}")
    return {assay.name(found): assay for assay in found}


def _assays_in(value: RValue, name: str, depth: int) -> Iterator[_Assay]:
    if "Seurat" in value.classes:
        raise DataError(
            "it holds a Seurat object. In R, run saveRDS(as.SingleCellExperiment(x), 'cells.rds')."
        )
    matrices, samples, variables = _bioconductor_parts(value)
    if any(name.startswith("Delayed") for name in value.classes):  # Its steps are yet to be run.
        return
    if value.shape() or value.frame():
        yield _Assay(name, value)
    elif matrices:
        for number, (own, matrix) in enumerate(matrices, 1):
            yield _Assay(name, matrix, value, samples, variables, own or str(number), number == 1)
    elif depth and value.type != "ENV":
        members = list(value.attributes.items()) if value.type == "S4" else value.items()
        for number, (own, member) in enumerate(members[:_MOST_TABLES], 1):
            yield from _assays_in(member, f"{name}${own or number}".removeprefix("$"), depth - 1)


def _bioconductor_parts(
    value: RValue,
) -> tuple[list[tuple[str, RValue]], tuple[RValue, ...], tuple[RValue, ...]]:
    """The assays and the frames of samples and variables. Slots tell a class's kin."""
    if "colData" in value.attributes and "assays" in value.attributes:  # SummarizedExperiment
        assays = value.slot("assays")
        # Before Bioconductor 3.10 the assays were a field of a reference class.
        lists = (assays.slot("data"), *(each for _, each in assays.slot(".xData").items()))
        matrices = [matrix for each in lists for matrix in each.slot("listData").items()]
        variables = value.slot("rowRanges", "elementMetadata"), value.slot("elementMetadata")
        return matrices, (value.slot("colData"),), variables
    if "assayData" in value.attributes:  # ExpressionSet
        matrices = sorted(value.slot("assayData").items(), key=lambda item: item[0] != "exprs")
        return matrices, (value.slot("phenoData", "data"),), (value.slot("featureData", "data"),)
    for kind, matrix, samples in (("DGEList", "counts", "samples"), ("EList", "E", "targets")):
        if any(name.startswith(kind) for name in value.classes):  # Of edgeR and limma.
            return [(matrix, value.item(matrix))], (value.item(samples),), (value.item("genes"),)
    return [], (), ()


def _choose(assays: dict[str, _Assay], options: ReadOptions) -> tuple[str, bool]:
    """The name of the data, and whether --measure gave it."""
    names = list(assays)
    for known in (names, [a.own_name for a in assays.values()], [a.path for a in assays.values()]):
        if options.measure and (named := position(known, options.measure)) is not None:
            return names[named], True
    firsts = [name for name in names if assays[name].is_first]
    # A square matrix in a workspace is one of correlations or overlaps.
    firsts = [name for name in firsts if len(set(assays[name].values.shape() or ())) != 1] or firsts
    largest = max(firsts, key=lambda name: assays[name].n_numbers)
    rivals = [name for name in firsts if assays[name].rivals(assays[largest])]
    if options.measure and (rivals[1:] or assays[largest].container):
        options.chosen_measure(names)  # This refuses, and lists them.
    if rivals[1:]:
        raise DataError(
            f"it holds several tables. Choose one: {with_each('--measure', rivals[:12], ' or ')}."
        )
    return largest, False


def _table(assay: _Assay, options: ReadOptions) -> Table:
    assert assay.container is not None
    if frame := assay.values.frame():
        numbers = np.column_stack([column.numbers() for _, column in frame[1]])
        matrix = numbers, frame[0], [heading for heading, _ in frame[1]]
    elif not (matrix := assay.values.matrix()):  # type: ignore[assignment]
        kind = "".join(assay.values.classes[:1]) or "object"
        raise DataError(f"its assay {assay.own_name} is a {kind}, not a plain matrix. {SAVE_ALONE}")
    numbers, rows, columns = matrix
    # The container's names count, since those of an assay may be absent or out of date.
    places = (["NAMES"], ["rowRanges", "partitioning", "NAMES"], ["rowRanges", "ranges", "NAMES"])
    rows = next(filter(None, (assay.container.slot(*path).texts() for path in places)), rows)
    columns = assay.samples[0].slot("rownames").texts() or columns
    names = [
        own or [f"{noun}_{number + 1}" for number in range(length)]
        for own, noun, length in zip(
            (rows, columns), ("variable", "sample"), numbers.shape, strict=True
        )
    ]
    if tuple(map(len, names)) != numbers.shape:
        raise ValueError("its names do not fit its matrix")
    format = f"R {assay.container.classes[0]}"
    table = Table.of_matrix(format, numbers.T, names[1], names[0])
    table.samples.is_named = bool(columns)
    for axis, frames in ((table.samples, assay.samples), (table.variables, assay.variables)):
        for each in frames:
            given = _columns(each).items()
            axis.annotation |= {
                h: texts for h, texts in given if h and len(texts) == len(axis.names)
            }
    if options.columns:
        wanted = np.any([matching_columns(table, pattern) for pattern in options.columns], axis=0)
        table.samples.drop(~wanted, "not named by --columns")
    set_aside_marked(table, options)
    return table


def _columnar(value: RValue) -> Columnar:
    """A matrix or data frame, which is then read as the same table would be from Parquet."""
    if matrix := value.matrix():
        numbers, rows, headings = matrix
        columns = [arrow.from_numbers(np.ascontiguousarray(column)) for column in numbers.T]
    else:
        rows, members = value.frame() or ([], [])
        headings, columns = [h for h, _ in members], [member.column() for _, member in members]
    has_header, headings = bool(headings), headings or [""] * len(columns)
    if rows:
        headings, columns = [_ROW_NAMES, *headings], [arrow.from_texts(rows), *columns]
    table = pa.Table.from_arrays(columns, headings)
    format = "R matrix" if matrix else "R data frame"
    return replace(Columnar.of_table(format, table), has_header=has_header)


def _columns(value: RValue) -> dict[str, list[str]]:
    """A data frame as text, its row names first, less what DESeq2 has computed."""
    rows, members = value.frame() or ([], [])
    origins = value.slot("elementMetadata", "listData").item("type").texts()
    headings = value.slot("listData", "names").texts()
    computed = {
        h for h, o in zip(headings, origins, strict=False) if o in ("intermediate", "results")
    }
    return ({"": rows} if rows else {}) | {h: c.texts() for h, c in members if h not in computed}
