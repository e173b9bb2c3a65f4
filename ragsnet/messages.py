"""How the library speaks: remarks on a result, progress, and small phrases."""

import difflib
import json
import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

logger = logging.getLogger("ragsnet")

Progress = Callable[[str, int, int], None]
"""Called with the name of a task, the steps done and the steps in all."""


def no_progress(task: str, done: int, total: int) -> None:
    """The progress callback that shows nothing."""


@dataclass(frozen=True)
class Advice:
    """A finding about the study, and what to do about it."""

    check: str
    """A stable name for the kind of finding."""
    message: str
    keywords: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """The arguments to add; none where no option helps. A list extends the one in effect."""

    @property
    def options(self) -> tuple[str, ...]:
        """The same, as command-line words."""
        return as_options(self.keywords)

    def to_json(self) -> dict[str, Any]:
        """As summaries and stored files hold it."""
        return {"check": self.check, "message": self.message, "options": list(self.options)}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        """The inverse of `to_json`."""
        keywords: dict[str, Any] = {}
        name = ""
        for word in stored["options"]:
            if word.startswith("--"):
                name = word.removeprefix("--").replace("-", "_")
                keywords.setdefault(name, [] if name == "adjust_for" else True)
            elif name == "adjust_for":
                keywords[name].append(word)
            else:
                is_number = name != "group_by" and word[:1].isdigit()
                keywords[name] = json.loads(word) if is_number else word
        return cls(stored["check"], stored["message"], keywords)


@dataclass
class Remarks:
    """What one step has to tell the user, gathered so that its result can keep it."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    dropped: dict[str, list[str]] = field(default_factory=dict)
    details: dict[str, object] = field(default_factory=dict)
    advice: list[Advice] = field(default_factory=list)

    def advise(self, *advice: Advice) -> None:
        """Advice is a warning too, so that whatever shows warnings shows it."""
        self.advice += advice
        self.warnings += (item.message for item in advice)

    def drop(self, names: Sequence[str], noun: str, reason: str) -> None:
        """Mention a few of the things set aside, and record them all."""
        if names:
            self.notes.append(f"Set aside {counted(len(names), noun)} {reason}: {listed(names)}.")
            self.dropped.setdefault(f"{noun}s {reason}", []).extend(names)

    def log(self) -> None:
        """Say the notes, then the warnings."""
        for note in self.notes:
            logger.info(note)
        for warning in self.warnings:
            logger.warning(warning)


def as_options(keywords: Mapping[str, object]) -> tuple[str, ...]:
    """Keyword arguments as a user would type them. A list repeats its option."""
    words = []
    for name, value in keywords.items():
        flag = f"--{name.replace('_', '-')}"
        for item in value if isinstance(value, list) else [value]:
            words += [flag] if item is True else [flag, str(item)]
    return tuple(words)


def counted(count: int, noun: str) -> str:
    """`1 sample`, or `1,200 samples`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[object], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(_printable(str(name)) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def in_words(names: Sequence[str]) -> str:
    """`a`, `a and b`, or `a, b and c`."""
    *others, last = (name if name.isprintable() else repr(name) for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known names, or nothing."""
    by_folded = {other.casefold(): other for other in known}
    close = difflib.get_close_matches(name.casefold(), by_folded, n=3, cutoff=0.7)
    return f" Did you mean {listed([by_folded[match] for match in close])}?" if close else ""


def size(n_bytes: float) -> str:
    """In MB or GB."""
    return f"{n_bytes / 1e9:,.1f} GB" if n_bytes >= 1e9 else f"{n_bytes / 1e6:,.0f} MB"


def _printable(name: str) -> str:
    short = name if len(name) <= 60 else f"{name[:25]}…{name[-30:]}"
    return short if short.isprintable() else repr(short)
