"""The commands of the `ragsnet` program."""

import importlib.util
from typing import Annotated

import typer

from ragsnet.cli.runner import command
from ragsnet.version import __version__

COMMANDS = {
    "The main job": ("run", "check", "compare"),
    "Step by step": ("estimate", "select", "export", "modules"),
    "Looking at results": ("info", "neighbors", "report", "plot", "paths"),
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
        if not importlib.util.find_spec(f"ragsnet.cli.commands.{name}"):
            continue
        module = importlib.import_module(f"ragsnet.cli.commands.{name}")
        if hasattr(module, "SUBCOMMANDS"):
            group = typer.Typer(no_args_is_help=True, help=module.__doc__)
            for function in module.SUBCOMMANDS:
                group.command(function.__name__)(command(function))
            app.add_typer(group, name=name, rich_help_panel=panel)
        else:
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
