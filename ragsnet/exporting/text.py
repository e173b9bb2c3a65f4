"""Turning Arrow columns into lines of text, without a Python loop over the rows."""

from collections.abc import Callable, Sequence
from itertools import groupby

import pyarrow as pa
import pyarrow.compute as pc

from ragsnet.system import arrow

_PLAIN = r"^\w[\w.:-]*$"
"""Most names are of this form, which no format needs to escape."""


class Renderer:
    """Writes numbers in their shortest exact form, and passes texts through `escape`."""

    def __init__(self, escape: Callable[[str], str]) -> None:
        self._escape = escape
        self._last_escaped: tuple[pa.Array, pa.Array] | None = None

    def __call__(self, column: pa.Array | pa.ChunkedArray) -> pa.Array:
        """A column of text. Null stays null."""
        if isinstance(column, pa.ChunkedArray):
            column = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
        if pa.types.is_dictionary(column.type):
            return self(column.dictionary).take(column.indices)
        if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
            return self._escaped(column)
        return column.cast(pa.large_string())

    def _escaped(self, texts: pa.Array) -> pa.Array:
        # Every part of an edge table has the same names.
        last = self._last_escaped
        if last is None or not last[0].equals(texts):
            if not texts.null_count and pc.all(pc.match_substring_regex(texts, _PLAIN)).as_py():
                escaped = texts.cast(pa.large_string())
            else:
                escaped = arrow.from_texts([self._escape(text or "") for text in texts.to_pylist()])
            last = self._last_escaped = texts, escaped
        return last[1]


def concatenate(
    pieces: Sequence[str | pa.Array], separator: str = "", null: str = "replace"
) -> pa.Array:
    """Row by row, the pieces end to end. A null is empty, or with "emit_null" voids its row."""
    if not separator:  # Each piece takes time in every row, so adjacent texts become one.
        runs = groupby(pieces, type)
        pieces = [p for kind, run in runs for p in (["".join(run)] if kind is str else run)]
    arguments = [arrow.text_scalar(p) if isinstance(p, str) else p for p in (*pieces, separator)]
    return pc.binary_join_element_wise(*arguments, null_handling=null)
