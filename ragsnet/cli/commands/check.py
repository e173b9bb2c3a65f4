import json
import shlex
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, get_args

from typer import Option

import ragsnet
from ragsnet.cli.console import progress
from ragsnet.cli.options.common import DataFile
from ragsnet.cli.options.preparing import Preparing
from ragsnet.cli.options.reading import Reading
from ragsnet.messages import Advice, counted


def check(
    data: DataFile,
    reading: Reading,
    preparing: Preparing,
    as_json: Annotated[bool, Option("--json", help="Print everything, as JSON.")] = False,
) -> None:
    """Say what was read, what is wrong with the study, and what to run.

    \b
    Examples:
      ragsnet check proteinGroups.txt
      ragsnet check counts.tsv --sample-sheet samples.csv --json
    """
    matrix = ragsnet.read_matrix(data, **reading.keywords())
    study = ragsnet.check(matrix, **preparing.keywords_for(data), progress=progress)
    given = [*_words(reading, study.options), *_words(preparing, study.options)]
    command = ["ragsnet", "run", _as_argument(data), *given, *study.options, "-o", "results"]
    if as_json:
        print(json.dumps(study.summary() | {"command": command}, indent=2))
    else:
        print(*_describe(study), f"  {shlex.join(command)}", sep="\n")


def _describe(study: "ragsnet.StudyCheck") -> Iterator[str]:
    shares = ", ".join(f"{share:.0%}" for share in study.summary()["variance_shares"][:3])
    yield (
        f"{counted(study.n_samples, 'sample')} × {counted(study.n_variables, 'variable')} would be "
        f"fitted. The leading components hold {shares} of the variance.\n"
    )
    yield from _numbered(study.advice, 1)
    if study.later_advice:
        yield "With that advice followed:\n"
        yield from _numbered(study.later_advice, len(study.advice) + 1)
    if study.further_options:
        yield "The command below keeps what may be your biology. If that is technical, add:"
        yield f"  {shlex.join(study.further_options)}\n"
    if study.options:
        yield "This mends the faults. Leave out what you know to be biology:"
    else:
        yield "To go on as it is:" if study.advice else "The checks found nothing amiss. Run:"


def _numbered(advice: Sequence[Advice], first: int) -> Iterator[str]:
    for number, item in enumerate(advice, first):
        lines = textwrap.wrap(item.message, 95, break_long_words=False, break_on_hyphens=False)
        yield f"{number:>2}. " + "\n    ".join(lines) + "\n"


def _words(group: Any, advised: Sequence[str]) -> Iterator[str]:
    """A group of options as it was typed, less those that the advice replaces."""
    for field in fields(group):
        value, flag = getattr(group, field.name), get_args(field.type)[1].default
        if isinstance(value, list):
            yield from (word for item in value for word in _option(flag, item))
        elif value != field.default and flag not in advised:
            yield from [flag] if value is True else _option(flag, value)


def _option(flag: str, value: object) -> list[str]:
    return [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]


def _as_argument(data: Path) -> str:
    return f"./{data}" if str(data).startswith("-") and str(data) != "-" else str(data)
