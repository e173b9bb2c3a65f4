"""The choices of reading a file."""

from typing import Literal

Orientation = Literal["rows", "columns"]
DecimalMark = Literal["point", "comma"]
