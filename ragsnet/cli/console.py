"""Messages and progress on standard error: a bar and colour on a terminal, else plain lines."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ragsnet.messages import logger

if TYPE_CHECKING:
    from rich.progress import Progress

SECONDS_BEFORE_BAR = 0.5
SECONDS_BETWEEN_LINES = 10.0


class _Reporter(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._bar: Progress | None = None
        self._task = ""
        self._since = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        self.clear()
        if record.levelno < logging.WARNING:
            print(record.getMessage(), file=sys.stderr)
        else:
            _print_labelled("Warning:", "yellow", record.getMessage())

    def progress(self, task: str, done: int, total: int) -> None:
        if not logger.isEnabledFor(logging.INFO):
            return
        waited = time.monotonic() - self._since
        if not sys.stderr.isatty():
            if waited > SECONDS_BETWEEN_LINES:
                print(f"{task}: {done / total:.0%}", file=sys.stderr, flush=True)
                self._since = time.monotonic()
        elif waited > SECONDS_BEFORE_BAR:
            self._show_bar(task, done, total)

    def clear(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None

    def _show_bar(self, task: str, done: int, total: int) -> None:
        from rich.console import Console
        from rich.progress import Progress

        if self._bar is None:
            self._bar = Progress(
                console=Console(stderr=True), transient=True, redirect_stdout=False
            )
            self._bar.add_task(task)
            self._bar.start()
        (identifier,) = self._bar.task_ids
        if task != self._task:
            self._bar.reset(identifier)
        self._task = task
        self._bar.update(identifier, description=task, completed=done, total=total)


_reporter = _Reporter()
progress = _reporter.progress
say = logger.info


@contextmanager
def messages(quiet: bool) -> Iterator[None]:
    logger.setLevel(logging.WARNING if quiet else logging.INFO)
    logger.addHandler(_reporter)
    # These remark on a home folder that is not writable, and on workers that come and go.
    for chatty in ("matplotlib", "distributed", "tornado", "asyncio"):
        logging.getLogger(chatty).addHandler(logging.NullHandler())
    try:
        yield
    finally:
        _reporter.clear()
        logger.removeHandler(_reporter)


def error(message: str) -> None:
    _print_labelled("Error:", "bold red", message)


def _print_labelled(label: str, style: str, message: str) -> None:
    if not sys.stderr.isatty():
        print(label, message, file=sys.stderr)
        return
    from rich.console import Console
    from rich.text import Text

    Console(stderr=True).print(Text.assemble((label, style), " ", message), soft_wrap=True)
