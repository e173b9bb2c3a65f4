"""No step is silent for long, and no bar is drawn over a result."""

import io
import re
import sys
import time

import pytest

from ragsnet.cli import console
from tests.support import wait_until


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def stderr(monkeypatch):
    def stderr(stream):
        monkeypatch.setattr(sys, "stderr", stream)
        return stream

    monkeypatch.setattr(console, "SECONDS_BETWEEN_LOOKS", 0.001)
    for name in ("SECONDS_BEFORE_BAR", "SECONDS_BEFORE_LINE", "SECONDS_BETWEEN_LINES"):
        monkeypatch.setattr(console, name, 0)
    monkeypatch.setenv("TERM", "xterm")
    return stderr


def test_each_step_shows_in_a_log_even_if_it_cannot_count(stderr):
    log = stderr(io.StringIO())
    with console.messages(quiet=False):
        wait_until(lambda: re.search(r"Working: \d+ s so far\n", log.getvalue()), 10)
        console.progress("Drawing", 0, 1)
        wait_until(lambda: re.search(r"Drawing: \d+ s so far\n", log.getvalue()), 10)
        console.progress("Scanning", 1, 4)
        wait_until(lambda: re.search(r"Scanning: 25%, \d+ s so far\n", log.getvalue()), 10)
    assert "\x1b" not in log.getvalue()


@pytest.mark.parametrize(
    ("slow", "options", "n_lines"),
    [
        ("SECONDS_BETWEEN_LINES", {"quiet": False}, 1),
        ("SECONDS_BEFORE_LINE", {"quiet": False}, 0),
        ("SECONDS_BEFORE_BAR", {"quiet": True}, 0),
        ("SECONDS_BEFORE_BAR", {"quiet": False, "is_waiting": True}, 0),
    ],
)
def test_lines_are_occasional(stderr, monkeypatch, slow, options, n_lines):
    log = stderr(io.StringIO())
    monkeypatch.setattr(console, slow, 1000)
    with console.messages(**options):
        wait_until(lambda: log.getvalue().count("\n") >= n_lines, 10)
        time.sleep(0.05)
    assert log.getvalue().count("\n") == n_lines


def test_the_bar_makes_way_for_results(stderr):
    terminal = stderr(Terminal())
    with console.messages(quiet=False):
        console.progress("Scanning [pairs]", 1, 4)
        wait_until(lambda: re.search(r"Scanning \[pairs\].*25%", terminal.getvalue()), 10)
        console.make_way()
        shown = terminal.getvalue()
        time.sleep(0.05)
        assert terminal.getvalue() == shown
    assert shown.endswith("\x1b[2K")  # Erases the line.
