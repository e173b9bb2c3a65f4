"""The look of every figure, and saving one as the same bytes each time."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ragsnet.reporting.palette import shortened
from ragsnet.settings.reporting import PlotFormat

_SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # Journals ask for TrueType.
    "svg.fonttype": "none",
    "svg.hashsalt": "ragsnet",
}
_NO_DATE: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


@contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_axes(width: float = 5.6, height: float = 3.7) -> Axes:
    return Figure((width, height), layout="constrained").add_subplot()


def save(figure: Figure, stream: BinaryIO, format: PlotFormat) -> None:
    figure.savefig(stream, format=format, dpi=300, metadata=_NO_DATE[format])


def label(name: str) -> str:
    """A name as matplotlib should draw it: not too long, and never as a formula."""
    return shortened(name).replace("$", r"\$")
