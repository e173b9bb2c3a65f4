"""The options of preparing the data."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from ragsnet.cli.options.common import (
    OptionGroup,
    panel,
)
from ragsnet.errors import UsageError
from ragsnet.settings.preparing import DuplicatePolicy, MissingPolicy, Transform

_preparing = panel("Preparing the data")


@dataclass(frozen=True)
class Preparing(OptionGroup):
    transform: Annotated[
        Transform, _preparing("--transform", "log-cpm suits read counts; log2, intensities.")
    ] = "none"
    include: Annotated[
        Path | None, _preparing("--include", "Keep the variables of a list or GMT file.", "FILE")
    ] = None
    most_variable: Annotated[
        int | None, _preparing("--most-variable", "Keep the N of largest variance.", "N")
    ] = None
    missing: Annotated[
        MissingPolicy,
        _preparing(
            "--missing",
            "For gaps: impute (the median), half-minimum, drop-variables, drop-samples or error.",
            "POLICY",
        ),
    ] = "impute"
    duplicates: Annotated[
        DuplicatePolicy,
        _preparing(
            "--duplicates",
            "For variables of one name: most-variable, mean, sum, first or error.",
            "POLICY",
        ),
    ] = "most-variable"
    sample_sheet: Annotated[
        Path | None, _preparing("--sample-sheet", "A table with a row for each sample.", "FILE")
    ] = None
    where: Annotated[
        list[str] | None,
        _preparing("--where", "Keep the samples with this value. Repeatable.", "COLUMN=VALUE"),
    ] = None
    adjust_for: Annotated[
        list[str] | None,
        _preparing("--adjust-for", "Regress out a batch or covariate. Repeatable.", "COLUMN"),
    ] = None
    group_by: Annotated[
        str | None, _preparing("--group-by", "Hold each subject's samples out together.", "COLUMN")
    ] = None

    def keywords(self) -> dict[str, Any]:
        where: dict[str, list[str]] = {}
        for condition in self.where or []:
            column, equals, value = condition.partition("=")
            if not equals:
                raise UsageError(f"--where takes COLUMN=VALUE, not {condition!r}.")
            where.setdefault(column.strip(), []).append(value.strip())
        return super().keywords() | {"where": where}

    def keywords_for(self, data: Path) -> dict[str, Any]:
        return self.keywords()

    def given(self) -> dict[str, Any]:
        """The arguments that differ from their defaults."""
        defaults = Preparing().keywords()
        return {name: v for name, v in self.keywords().items() if v != defaults.get(name)}

    def check(self) -> None:
        self.keywords()
