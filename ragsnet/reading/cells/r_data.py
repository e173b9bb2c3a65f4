"""The vectors, matrices and data frames in R's .rds and .RData files.

rdata parses a file into a tree of plain values. Nothing in it is run: functions and formulas are
passed over. Its converter is not used, as it fails on objects that hold any.
"""

import datetime
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from ragsnet.arrays import Floats
from ragsnet.errors import DataError, decoding, needing_extra
from ragsnet.reading.cells.grid import cell_text, check_dimensions, from_compressed_columns
from ragsnet.system import arrow
from ragsnet.system.inputs import check_expansion
from ragsnet.system.memory import require_memory

R_MAGIC = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"X\n\0\0", b"A\n2\n", b"A\n3\n")
SAVE_ALONE = (
    "In R, save the numbers alone: saveRDS(as.matrix(x), 'data.rds'), with assay(x) in place of x "
    "for a Bioconductor object."
)

_BYTES_PER_OBJECT = 400  # For the estimate of memory: rdata takes 320 for a short string.
_OBJECT_HEADERS = (b"\0\4\0\x09", b"\0\0\x80\x09", b"\0\0\0\xfe")
_LATIN_1, _UTF_8 = 4, 8  # A string's flags; see Rinternals.h.
_EPOCH = datetime.datetime(1970, 1, 1)


def is_r_data(data: bytes) -> bool:
    """For bytes that were decompressed already."""
    return data.startswith(R_MAGIC)


def parse_r(data: bytes) -> "RValue":
    """The object of an .rds file, or the list of those in an .RData file."""
    with needing_extra("r", "Reading R's files"):
        from rdata import parser

    n_objects = sum(map(data.count, _OBJECT_HEADERS))
    require_memory(3 * len(data) + _BYTES_PER_OBJECT * n_objects, "reading it", SAVE_ALONE)
    expanded = 0

    def expand(name: bytes) -> Any:
        """A few bytes may stand for 1:1e9, or for as many strings."""

        def checked(state: Any) -> Any:
            nonlocal expanded
            is_text = name == b"deferred_string"
            length = len(state.value[0].value) if is_text else abs(state.value[0])
            expanded += int(length) * (_BYTES_PER_OBJECT if is_text else 8)
            check_expansion(len(data), expanded)
            return parser.DEFAULT_ALTREP_MAP[name](state)

        return parser.DEFAULT_ALTREP_MAP[name] if name.startswith(b"wrap") else checked

    constructors = {name: expand(name) for name in parser.DEFAULT_ALTREP_MAP}
    with decoding("R data file"), warnings.catch_warnings(action="ignore"):
        try:
            parsed = parser.parse_data(data, altrep_constructor_dict=constructors)
        except (LookupError, ValueError, RuntimeError, AssertionError) as error:
            # rdata fails alike on bad bytes and on the rarer innards of functions and plots.
            raise DataError(
                "this R data file is damaged or cut off, or holds things that only R can read. "
                + SAVE_ALONE
            ) from error
    return RValue(parsed.object, parsed.extra.encoding or "utf-8")


@dataclass(frozen=True)
class RValue:
    """Any R object. What it lacks is NULL, as in R, so that a path of slots can simply be tried."""

    node: Any
    encoding: str

    @property
    def type(self) -> str:
        return "NILVALUE" if self.node is None else str(self.node.info.type.name)

    @cached_property
    def attributes(self) -> dict[str, "RValue"]:
        """These are also the slots of an S4 object."""
        return dict(self._pairs(self.node.attributes if self.node is not None else None))

    @cached_property
    def classes(self) -> list[str]:
        return self.slot("class").texts()

    def slot(self, *path: str) -> "RValue":
        """`x@a@b`."""
        found = self.attributes.get(path[0], RValue(None, self.encoding))
        return found.slot(*path[1:]) if path[1:] else found

    def items(self) -> list[tuple[str, "RValue"]]:
        """The elements of a list or an environment, with their names."""
        if self.type == "ENV":
            chains = [self.node.value.frame, *(self.node.value.hash_table.value or ())]
            return sorted((p for chain in chains for p in self._pairs(chain)), key=lambda p: p[0])
        if self.type == "VEC":
            names = self.slot("names").texts() or [""] * len(self.node.value)
            return list(zip(names, map(self._child, self.node.value), strict=True))
        return list(self._pairs(self.node))

    def item(self, name: str) -> "RValue":
        """`x$name`."""
        return dict(self.items()).get(name, RValue(None, self.encoding))

    def numbers(self) -> Floats:
        """With NaN for NA. R's NA is a signalling NaN, which would raise warnings later."""
        values = np.ma.filled(np.ma.asarray(self.node.value).astype(float), np.nan)
        return np.where(np.isnan(values), np.nan, values)

    def texts(self) -> list[str]:
        """A vector as R prints it, with nothing for NA. Anything else has no texts."""
        if self.type == "STR":
            return list(map(self._decode, self.node.value))
        if self.type not in ("INT", "REAL", "LGL"):
            return []
        values = self.numbers().tolist()
        if self.type == "LGL" or "factor" in self.classes:
            levels = ["FALSE", "TRUE"] if self.type == "LGL" else ["", *self.slot("levels").texts()]
            return [levels[int(code)] if code == code else "" for code in values]
        if unit := 86_400 if "Date" in self.classes else int("POSIXct" in self.classes):
            values = [
                _EPOCH + datetime.timedelta(0, unit * v) if np.isfinite(v) else v for v in values
            ]
        return list(map(cell_text, values))

    def column(self) -> pa.Array:
        """A vector as numbers, unless it is a factor, a date or text."""
        is_number = self.type in ("INT", "REAL") and set(self.classes) <= {"AsIs", "labelled"}
        return arrow.from_numbers(self.numbers()) if is_number else arrow.from_texts(self.texts())

    def matrix(self) -> tuple[Floats, list[str], list[str]] | None:
        """The numbers of a dense or sparse matrix, and any names of its rows and columns."""
        if "dgCMatrix" in self.classes:
            values, rows, starts, shape = (self.slot(s).node.value for s in ("x", "i", "p", "Dim"))
            numbers = from_compressed_columns(values, rows, starts, shape)
        elif shape := self.shape():
            check_dimensions(*shape)
            numbers = (
                (self.slot("x") if self.type == "S4" else self).numbers().reshape(shape[::-1]).T
            )
        else:
            return None
        names = [each.texts() for _, each in self.slot(self._cased("dimnames")).items()] or [[], []]
        return numbers, names[0], names[1]

    def shape(self) -> tuple[int, int] | None:
        """Of a matrix of numbers; None for anything else."""
        is_numeric = self.type in ("INT", "REAL") or {"dgCMatrix", "dgeMatrix"} & {*self.classes}
        lengths = self.slot(self._cased("dim")).texts() if is_numeric else []
        return (int(lengths[0]), int(lengths[1])) if len(lengths) == 2 else None

    def frame(self) -> tuple[list[str], list[tuple[str, "RValue"]]] | None:
        """The row names and the plain columns of a data frame, of base R or of Bioconductor."""
        if "rownames" in self.attributes and "listData" in self.attributes:
            names, columns = self.slot("rownames").texts(), self.slot("listData").items()
        elif self.type == "VEC" and "row.names" in self.attributes:
            names, columns = self.slot("row.names").texts(), self.items()
            is_counted = self.slot("row.names").type == "INT" and names[:1] == [""]
            names = [] if is_counted else names  # R stores 1:n as NA and n.
        else:
            return None
        plain = ("STR", "INT", "REAL", "LGL")
        return names, [(h, c) for h, c in columns if c.type in plain and "dim" not in c.attributes]

    def _cased(self, attribute: str) -> str:
        return attribute.capitalize() if self.type == "S4" else attribute

    def _child(self, node: Any) -> "RValue":
        return RValue(node.referenced_object or node, self.encoding)

    def _pairs(self, node: Any) -> Iterator[tuple[str, "RValue"]]:
        while node is not None and node.info.type.name == "LIST":
            name = "" if node.tag is None else self._decode(self._child(node.tag).node.value)
            yield name, self._child(node.value[0])
            node = node.value[1]

    def _decode(self, string: Any) -> str:
        flags, text = string.info.gp, string.value or b""
        encoding = "latin-1" if flags & _LATIN_1 else "utf-8" if flags & _UTF_8 else self.encoding
        try:
            return str(text.decode(encoding)).strip()
        except (LookupError, UnicodeError):
            return str(text.decode(errors="backslashreplace")).strip()
