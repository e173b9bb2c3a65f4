"""The choices of preparing the data."""

from typing import Literal

from ragsnet.settings.validation import require

Transform = Literal["none", "log2", "log-cpm", "rank"]
MissingPolicy = Literal["impute", "half-minimum", "drop-variables", "drop-samples", "error"]
DuplicatePolicy = Literal["most-variable", "mean", "sum", "first", "error"]


def require_sheet(sample_sheet: object, own_sheet: object, *uses: object) -> None:
    require(
        sample_sheet is not None or bool(own_sheet) or not any(uses),
        "--where, --adjust-for and --group-by name columns of a --sample-sheet. Give one.",
    )
