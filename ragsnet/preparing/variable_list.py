"""Lists of variables: one name to a line, or gene sets in the GMT format."""

import os
from collections.abc import Iterable, Sequence

import numpy as np

from ragsnet.arrays import Mask
from ragsnet.errors import DataError, about
from ragsnet.messages import Remarks, counted, listed
from ragsnet.reading.formats import dialect
from ragsnet.reading.formats.detection import read_text
from ragsnet.reading.formats.grid import ReadOptions
from ragsnet.system.inputs import PathLike, read_input


def included(names: Sequence[str], include: PathLike | Iterable[str], remarks: Remarks) -> Mask:
    """Which of the names the list holds."""
    known = set(names)
    if isinstance(include, str | os.PathLike):
        include = _read_list(include, known, remarks)
    wanted = dict.fromkeys(include)
    keep = np.array([name in wanted for name in names])
    if not keep.any():
        raise DataError(
            f"--include names {listed(list(wanted), 3)}, but the variables are named like "
            f"{listed(names[:3])}. Use the same kind of ID, or --id-column."
        )
    remarks.notes.append(f"Kept the {counted(int(keep.sum()), 'variable')} named by --include.")
    remarks.drop([name for name in wanted if name not in known], "listed name", "not in the data")
    return keep


def _read_list(path: PathLike, known: set[str], remarks: Remarks) -> list[str]:
    source = read_input(path)
    with about(source.label):
        lines, _ = read_text(source.content(), ReadOptions(), remarks)
    names = []
    for line in lines:
        cells = dialect.split(line.text(), "\t")
        if cells[0] in known:
            names.append(cells[0])
        elif len(cells) > 2:  # GMT: a set's name, its description, then its members.
            names += cells[2:]
        elif not cells[0].startswith("#"):
            parts = dialect.split(cells[0], ",")
            names += parts if known.intersection(parts) else cells[:1]
    return list(filter(None, names))
