"""The `ragsnet` program."""

import atexit
import gc
import importlib
import io
import os
import signal
import sys
from typing import Annotated

import typer

from ragsnet.cli.runner import command
from ragsnet.version import __version__

COMMANDS = {
    "The main job": ("run", "estimate", "select", "export"),
    "Looking at results": ("info", "report", "plot", "paths"),
    "Checking edges": ("stability", "merge", "simulate"),
}

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for panel, names in COMMANDS.items():
    for name in names:
        module = importlib.import_module(f"ragsnet.cli.commands.{name}")
        app.command(name, rich_help_panel=panel)(command(getattr(module, name)))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"ragsnet {__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """Networks of genes, proteins or metabolites from an expression matrix.

    \b
    Examples:
      ragsnet run expression.csv -o results
      ragsnet estimate expression.csv | ragsnet select - | ragsnet export - | head
    """


def main() -> None:
    # Importing SciPy makes objects by the hundred thousand, none of which is garbage.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _stop)
    try:
        app(prog_name="ragsnet")
    except _Stopped as stop:
        # Temporary files are gone by now. A normal exit would wait for the worker threads.
        os._exit(128 + stop.signal_number)


class _Stopped(SystemExit):
    def __init__(self, signal_number: int) -> None:
        super().__init__(128 + signal_number)
        self.signal_number = signal_number


def _stop(signal_number: int, _frame: object) -> None:
    raise _Stopped(signal_number)
