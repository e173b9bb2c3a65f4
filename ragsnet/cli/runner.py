"""What surrounds every command: option groups, messages, threads, signals and exit codes."""

import dataclasses
import functools
import inspect
import os
import sys
import traceback
from collections.abc import Callable
from typing import Any

from ragsnet.cli import console
from ragsnet.cli.options.common import General, OptionGroup
from ragsnet.errors import RagsnetError, UsageError
from ragsnet.system.threads import BLAS_VARIABLES, thread_count

BAD_DATA, BAD_USAGE, TOO_LARGE = 1, 2, 3


def command(function: Callable[..., None]) -> Callable[..., None]:
    """The function as Typer should see it, with each option group spread into its options."""
    groups: dict[str, Any] = {}
    parameters: list[inspect.Parameter] = []
    own = inspect.signature(function).parameters.values()
    general = inspect.Parameter("general", inspect.Parameter.KEYWORD_ONLY, annotation=General)
    for parameter in (*own, general):
        kind = parameter.annotation
        if inspect.isclass(kind) and issubclass(kind, OptionGroup):
            groups[parameter.name] = kind
            parameters += inspect.signature(kind).parameters.values()
        else:
            parameters.append(parameter)

    def run(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{f.name: values.pop(f.name) for f in dataclasses.fields(group)})
        _guarded(functools.partial(_start, function, values), values["general"].debug)

    functools.update_wrapper(run, function, ("__name__", "__doc__"))
    vars(run)["__signature__"] = inspect.Signature(
        [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    )
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _start(function: Callable[..., None], values: dict[str, Any]) -> None:
    general = values.pop("general")
    for value in values.values():
        if isinstance(value, OptionGroup):
            value.check()
    # Set before NumPy loads, as BLAS starts its threads then. The library reads the same variables.
    os.environ.update(dict.fromkeys(BLAS_VARIABLES, str(thread_count(general.threads))))
    with console.messages(general.quiet):
        function(**values)
        sys.stdout.flush()


def _guarded(work: Callable[[], None], debug: bool) -> None:
    try:
        work()
    except BrokenPipeError:
        _discard_stdout()
    except Exception as error:
        if debug:
            traceback.print_exc()
        console.error(_explain(error))
        _discard_stdout()
        is_usage, is_large = isinstance(error, UsageError), isinstance(error, MemoryError)
        raise SystemExit(BAD_USAGE if is_usage else TOO_LARGE if is_large else BAD_DATA) from None


def _explain(error: Exception) -> str:
    if isinstance(error, RagsnetError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Ran out of memory. Ask for more, or use fewer variables (--most-variable)."
    if isinstance(error, OSError):
        return f"{error.filename or 'standard output'}: {error.strerror or error}."
    return (
        f"ragsnet failed unexpectedly ({type(error).__name__}: {error}). "
        "Please report it, with what --debug prints."
    )


def _discard_stdout() -> None:
    """Keep Python from flushing into a closed pipe or a full disk as it exits."""
    sys.stdout = open(os.devnull, "w")  # noqa: SIM115, PTH123
    os.dup2(sys.stdout.fileno(), 1)
