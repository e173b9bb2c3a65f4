"""Preparing data in the way of a stored run, so that its options need not be repeated."""

import hashlib
import inspect
import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ragsnet.messages import Progress, as_options
from ragsnet.preparing import Dataset, carried_options, prepare, read_tables
from ragsnet.provenance import Provenance
from ragsnet.reading import read_matrix
from ragsnet.settings.preparing import PrepareSettings
from ragsnet.system.inputs import PathLike

_CONDITIONS = {"where": "=", "where_not": "!="}


def are_fitted_files(run: Provenance, paths: Sequence[PathLike]) -> bool:
    """Whether these are the very bytes that the run read. A pipe cannot be looked at first."""
    tables = run.by_table.values()
    fitted = [table["sha256"] for table in tables] or [run.sha256]
    return all(Path(path).is_file() for path in paths) and list(map(_sha256, paths)) == fitted


def _sha256(path: PathLike) -> str:
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def options_to_carry(
    run: Provenance, is_same_file: bool, given: Mapping[str, Any]
) -> dict[str, Any]:
    """The run's options that hold for some data, less those that are given anew.

    The fitted file takes all of them, covariates and subjects too. Another takes those that set
    the scale and the names, as its sheet and its faults are its own.
    """
    carried = carried_options(run) | {"name_from": run.name_from}
    if is_same_file:
        carried |= run.reading | run.settings.recorded()
    if given.keys() & _CONDITIONS.keys():
        # The most variable of other samples would be other variables than the modules' own.
        carried |= {"most_variable": None} | {name: {} for name in _CONDITIONS}
    defaults = vars(PrepareSettings())
    return {
        name: value
        for name, value in carried.items()
        if name not in given and value != defaults.get(name)
    }


def read_and_prepare(
    paths: Sequence[PathLike], options: Mapping[str, Any], progress: Progress
) -> Dataset:
    """Samples to be scored, given the arguments of `read_matrix` and of `prepare` together."""
    of_reading = inspect.signature(read_matrix).parameters
    reading = {name: value for name, value in options.items() if name in of_reading}
    preparing = {name: value for name, value in options.items() if name not in of_reading}
    tables = read_tables(paths, **reading, progress=progress)
    preparing["for_network"] = False
    return prepare(tables, **preparing)


def as_typed(options: Mapping[str, Any]) -> str:
    """The options as on a command line. A list of variables is too long to show."""
    shown = {
        "na_value" if name == "na_values" else name: value
        for name, value in options.items()
        if name not in _CONDITIONS
    }
    shown["where"] = [
        f"{column}{sign}{value}"
        for name, sign in _CONDITIONS.items()
        for column, values in options.get(name, {}).items()
        for value in values
    ]
    return shlex.join(as_options(shown | ({"include": "FILE"} if "include" in shown else {})))
