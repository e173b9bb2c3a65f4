"""The choices of reading a file."""

from collections.abc import Iterable
from typing import Literal

from ragsnet.settings.validation import require

Orientation = Literal["rows", "columns"]
DecimalMark = Literal["point", "comma"]


def long_columns(given: str | Iterable[str]) -> tuple[str, ...]:
    """The headings of the sample, the variable and the value; none if the table is not long."""
    names = tuple(name.strip() for name in (given.split(",") if isinstance(given, str) else given))
    require(
        not names or (len(names) == 3 and all(names)),
        f"--long takes three headings, SAMPLE,VARIABLE,VALUE, not {','.join(names)!r}.",
    )
    return names
