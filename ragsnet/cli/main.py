"""The `ragsnet` program."""

import atexit
import gc
import io
import os
import signal
import sys

from ragsnet.cli.app import app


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
