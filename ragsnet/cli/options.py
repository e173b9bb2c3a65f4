"""The options that several commands share, each declared once, in groups."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, get_args

from typer import Argument, Option

from ragsnet.errors import UsageError
from ragsnet.settings import (
    FDR,
    MAX_LFDR,
    DecimalMark,
    DuplicatePolicy,
    EstimateSettings,
    EstimatorName,
    Method,
    MissingPolicy,
    Orientation,
    SelectSettings,
    TargetName,
    Transform,
    require_sheet,
)

DataFile = Annotated[
    Path, Argument(metavar="DATA", help="The expression matrix, or - for standard input.")
]
NetworkFile = Annotated[Path, Argument(metavar="NETWORK", help="A network file, or -.")]
ResultFile = Annotated[Path, Argument(metavar="FILE", help="A fit or network file, or -.")]
Output = Annotated[
    Path | None,
    Option("--output", "-o", metavar="FILE", help="Where to write; else standard output."),
]
Seed = Annotated[
    int | None,
    Option(
        "--seed",
        metavar="N",
        help="The seed of subsamples and simulations (else 0). With --cv K, shuffles the folds.",
    ),
]
MinFrequency = Annotated[
    float | None,
    Option(
        "--min-frequency",
        metavar="SHARE",
        help="Keep the edges that this share of the subsamples select (0.5 unless given).",
    ),
]


class OptionGroup:
    """A dataclass whose fields become options of any command that has it as a parameter."""

    def keywords(self) -> dict[str, Any]:
        """The arguments for the library function that the group stands for."""
        return {name: value for name, value in vars(self).items() if value is not None}

    def check(self) -> None:
        """Refuse wrong usage before any file is read."""


def _panel(title: str) -> Any:
    def option(name: str, help: str, metavar: str | None = None) -> Any:
        return Option(name, help=help, metavar=metavar, rich_help_panel=title)

    return option


_reading = _panel("Reading the file")
_preparing = _panel("Preparing the data")
_estimating = _panel("Estimating")
_selecting = _panel("Selecting edges")
_general = _panel("General")


@dataclass(frozen=True)
class Reading(OptionGroup):
    variables_in: Annotated[
        Orientation | None,
        _reading("--variables-in", "Where the genes, proteins or metabolites are, if unclear."),
    ] = None
    exclude: Annotated[
        list[str] | None, _reading("--exclude", "Leave out a row or column. Repeatable.", "NAME")
    ] = None
    id_column: Annotated[
        str | None, _reading("--id-column", "The column that names the rows.", "NAME")
    ] = None
    na_values: Annotated[
        list[str] | None,
        _reading("--na-value", "A further text or number for missing. Repeatable.", "TEXT"),
    ] = None
    worksheet: Annotated[
        str | None, _reading("--worksheet", "The sheet of a workbook to read.", "NAME")
    ] = None
    encoding: Annotated[
        str | None, _reading("--encoding", "The text's encoding, such as gbk.", "NAME")
    ] = None
    decimal: Annotated[
        DecimalMark | None, _reading("--decimal", "The decimal mark, if unclear.")
    ] = None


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

    def check(self) -> None:
        require_sheet(self.sample_sheet, self.keywords()["where"], self.adjust_for, self.group_by)


@dataclass(frozen=True)
class Estimating(OptionGroup):
    estimator: Annotated[
        EstimatorName, _estimating("--estimator", "ridge, archetype-1 or archetype-2.", "NAME")
    ] = "ridge"
    target: Annotated[
        str | None,
        _estimating(
            "--target",
            f"What to shrink towards: {', '.join(get_args(TargetName))} (the first is the "
            "default); a number; or a file with a matrix or an earlier fit.",
            "TARGET",
        ),
    ] = None
    penalty: Annotated[float | None, _estimating("--lambda", "Fix λ; do not search.", "X")] = None
    cv: Annotated[
        str, _estimating("--cv", "Exact or approximate leave-one-out, or K folds.", "loo|approx|K")
    ] = "loo"
    penalty_min: Annotated[
        float | None, _estimating("--lambda-min", "The lower end of the search.", "X")
    ] = None
    penalty_max: Annotated[
        float | None, _estimating("--lambda-max", "The upper end of the search.", "X")
    ] = None
    no_standardize: Annotated[
        bool, _estimating("--no-standardize", "Do not scale variables to unit variance.")
    ] = False

    def keywords(self) -> dict[str, Any]:
        keywords = super().keywords()
        keywords["standardize"] = not keywords.pop("no_standardize")
        return keywords | {"cv": int(self.cv) if self.cv.isdecimal() else self.cv}

    def check(self) -> None:
        EstimateSettings(**{name: v for name, v in self.keywords().items() if name != "target"})


@dataclass(frozen=True)
class Selecting(OptionGroup):
    method: Annotated[
        Method | None,
        _selecting(
            "--method",
            "lfdr (the default; direct under 21 variables), direct, top, threshold or connected.",
            "NAME",
        ),
    ] = None
    max_lfdr: Annotated[
        float | None,
        _selecting("--max-lfdr", f"For lfdr: the largest to keep ({MAX_LFDR} unless given).", "X"),
    ] = None
    fdr: Annotated[
        float | None,
        _selecting("--fdr", f"For direct: the share of false edges ({FDR} unless given).", "X"),
    ] = None
    top: Annotated[int | None, _selecting("--top", "Keep the N strongest pairs.", "N")] = None
    min_pcor: Annotated[
        float | None, _selecting("--min-pcor", "Keep the pairs at least this strong.", "X")
    ] = None

    def check(self) -> None:
        SelectSettings(**self.keywords())


@dataclass(frozen=True)
class General(OptionGroup):
    threads: Annotated[
        int | None, _general("--threads", "The most cores to use; else all that are allowed.", "N")
    ] = None
    quiet: Annotated[
        bool, Option("--quiet", "-q", help="Say only what is wrong.", rich_help_panel="General")
    ] = False
    debug: Annotated[bool, _general("--debug", "Show the traceback of an error.")] = False
