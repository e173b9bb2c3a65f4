"""The direct conversion of values gives what Typer's own gives."""

import contextlib

import pytest
from typer.main import get_command

from ragsnet.cli.app import app
from ragsnet.cli.plain_values import convert_directly

WORDS = ["3", "-3", "0.5", "5.0", "1e3", " 7", "1_0", "inf", "", "-", ".", "log2", "LOG2", "a,b"]


def outcome(parameter, context, value):
    with contextlib.suppress(Exception):
        return repr(parameter.process_value(context, value))
    return "refused"


@pytest.mark.parametrize("name", ["run", "stability", "merge"])
def test_every_option_converts_as_it_does_in_typer(name):
    command = get_command(app).commands[name]
    context = command.context_class(command)
    for parameter in command.params:
        is_list = parameter.multiple or parameter.nargs == -1
        values = [parameter.default, *([word, "x"] if is_list else word for word in WORDS)]
        expected = [outcome(parameter, context, value) for value in values]
        assert set(expected) != {"refused"}
        convert_directly(parameter)
        assert [outcome(parameter, context, value) for value in values] == expected, parameter.name
