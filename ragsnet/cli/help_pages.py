"""How a help page is laid out: what matters comes first, and a flag shows no type."""

from typing import Any

from typer.core import TyperCommand, TyperGroup

from ragsnet.cli.options.common import GENERAL

FIRST = (
    "--transform",
    "--sample-sheet",
    "--adjust-for",
    "--most-variable",
    "--gene-sets",
    "--method",
)
"""The options that most studies need. On a long page they join the command's own, at the top."""
LAST = ("--seed", "--help")
LONG_PAGE = 20


class CommandPage(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        options = _options(self, ctx)
        for option in options:
            if len(options) > LONG_PAGE and _place_in(FIRST, option) < len(FIRST):
                option.rich_help_panel = None
            elif _place_in(LAST, option) < len(LAST):
                option.rich_help_panel = GENERAL
        self.params.sort(key=_importance)
        super().format_help(ctx, formatter)


class GroupPage(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _options(self, ctx)
        super().format_help(ctx, formatter)


def _options(command: TyperCommand | TyperGroup, ctx: Any) -> list[Any]:
    """The options with --help among them, and none showing `<bool>` as newer Typers would."""
    command.params, command.add_help_option = list(command.get_params(ctx)), False
    options: list[Any] = [option for option in command.params if option.param_type_name == "option"]
    for option in options:
        if option.is_flag:
            option.metavar = ""
    return options


def _importance(parameter: Any) -> tuple[bool, bool, int]:
    """Panels appear in the order of their first options; arguments keep theirs."""
    if parameter.param_type_name != "option" or parameter.required:
        return False, False, -1
    panel = parameter.rich_help_panel
    return panel == GENERAL, panel is not None, len(FIRST) if panel else _place_in(FIRST, parameter)


def _place_in(flags: tuple[str, ...], option: Any) -> int:
    return next((i for i, flag in enumerate(flags) if flag in option.opts), len(flags))
