"""What a file says about its variables or its samples, beside the measurements."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self


@dataclass(frozen=True)
class Annotation:
    """Columns of text about named things. An empty text means that nothing is known.

    It is looked up by name, so it stays right whichever of the things are dropped or reordered.
    """

    names: tuple[str, ...] = ()
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @classmethod
    def of(cls, names: Sequence[str], columns: Mapping[str, Sequence[str]]) -> Self:
        return cls(tuple(names), {heading: tuple(texts) for heading, texts in columns.items()})

    def __bool__(self) -> bool:
        return bool(self.columns)

    def columns_for(self, names: Sequence[str]) -> dict[str, tuple[str, ...]]:
        """The columns, with a cell for each of these names. A repeated name has its first row."""
        row_of = {name: row for row, name in reversed(list(enumerate(self.names)))}
        rows = [row_of.get(name) for name in names] if self else []
        return {
            heading: tuple("" if row is None else texts[row] for row in rows)
            for heading, texts in self.columns.items()
        }
