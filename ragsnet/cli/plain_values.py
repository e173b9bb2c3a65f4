"""Sparing a correct command line the import of Pydantic, which is a sixth of a small run.

Newer Typers convert every value with it, even a default. Here the plain cases are converted
directly. All else, and so every complaint, is left to Typer, as is everything under a Typer
that works differently.
"""

import contextlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal, get_args, get_origin


class PlainValues:
    """For a command or a group."""

    def parse_args(self: Any, ctx: Any, args: list[str]) -> list[str]:
        for parameter in self.get_params(ctx):
            convert_directly(parameter)
        return super().parse_args(ctx, args)  # type: ignore[misc,no-any-return]


def convert_directly(parameter: Any) -> None:
    with contextlib.suppress(AttributeError):
        kind, declared = (
            parameter.type_descriptor.annotation,
            parameter.type_descriptor.parameter_info,
        )
        if all(rule is None for rule in (declared.min, declared.max, declared.parser)):
            converter = _Converter(kind, parameter.get_runtime_param)
            parameter.get_runtime_param = lambda: converter


class _Converter:
    def __init__(self, kind: Any, typers_own: Callable[[], Any]) -> None:
        self._kind, self._typers_own = kind, typers_own

    def coerce(self, value: Any, *arguments: Any, **keywords: Any) -> Any:
        with contextlib.suppress(ValueError):
            return _converted(value, self._kind)
        return self._typers_own().coerce(value, *arguments, **keywords)


def _converted(value: Any, kind: Any) -> Any:
    if get_origin(kind) is list:
        return [_converted(item, *get_args(kind)) for item in value] if value else ()
    if (
        value is None
        or type(value) is kind
        or (get_origin(kind) is Literal and value in get_args(kind))
    ):
        return value
    if kind in (int, float) and isinstance(value, str):
        return kind(value)
    if kind is Path and (os.access(value, os.R_OK) or not os.path.lexists(value)):
        return Path(value)
    raise ValueError("not a plain case")
