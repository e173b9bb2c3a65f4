"""Lists of variables: one name to a line, or gene sets in the GMT format."""

import os
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ragsnet.arrays import Mask
from ragsnet.errors import DataError, about
from ragsnet.messages import Remarks, counted, listed
from ragsnet.preparing.side_files import options_named
from ragsnet.reading import ReadOptions, read_text, split
from ragsnet.system.inputs import PathLike, read_input


class GeneSet(NamedTuple):
    name: str
    description: str
    members: tuple[str, ...]


def read_gene_sets(path: PathLike) -> list[GeneSet]:
    """The sets of a GMT file: on each line a name, a description and the members, between tabs."""
    rows = _read_rows(path, None, None, Remarks())
    if sets := [gene_set for gene_set in map(_gene_set, rows) if gene_set.members]:
        return sets
    raise DataError(
        f"{path} holds no gene sets. Each line of a GMT file has a name, a description and the "
        "members, with tabs between them."
    )


def read_variable_list(
    path: PathLike,
    variables: Iterable[str],
    worksheet: str | None,
    encoding: str | None,
    remarks: Remarks,
) -> list[str]:
    """The names in a list, in the first column of a table, or in all the sets of a GMT file."""
    known = set(variables)
    with options_named("--include-"):
        rows = _read_rows(path, worksheet, encoding, remarks)
    if _is_gmt(path, rows, known):
        return [name for row in rows for name in _gene_set(row).members]
    names = []
    for first, *_ in rows:
        if first in known:
            names.append(first)
        elif not first.startswith("#"):
            readings = (split(first, separator) for separator in ",;")
            names += next((parts for parts in readings if known.intersection(parts)), [first])
    return list(filter(None, names))


def included(names: Sequence[str], include: Iterable[str], remarks: Remarks) -> Mask:
    """Which of the names the list holds."""
    known, wanted = set(names), dict.fromkeys(include)
    keep = np.array([name in wanted for name in names])
    if not keep.any():
        raise DataError(
            f"--include names {listed(list(wanted), 3)}, but the variables are named like "
            f"{listed(names[:3])}. Use the same kind of ID, or --id-column."
        )
    remarks.notes.append(f"Kept the {counted(int(keep.sum()), 'variable')} named by --include.")
    remarks.drop([name for name in wanted if name not in known], "listed name", "not in the data")
    return keep


def _gene_set(row: Sequence[str]) -> GeneSet:
    members = tuple(dict.fromkeys(filter(None, row[2:])))
    return GeneSet(row[0], "".join(row[1:2]), members)


def _is_gmt(path: PathLike, rows: Sequence[Sequence[str]], known: set[str]) -> bool:
    """A set may be named after a gene, so the first cell proves nothing: the later ones do."""
    later = [cell for row in rows for cell in row[2:] if cell]
    if later and re.search(r"\.gmt(\.\w+)?$", os.fspath(path), re.IGNORECASE):
        return True
    firsts = {row[0] for row in rows}
    # A table of genes may repeat each name in a later column, or hold a number that is also an ID.
    members, heads = known.intersection(later) - firsts, known & firsts
    return bool(later) and 2 * len(members) >= len(heads)


def _read_rows(
    path: PathLike, worksheet: str | None, encoding: str | None, remarks: Remarks
) -> list[list[str]]:
    source = read_input(path)
    with about(source.label):
        options = ReadOptions(worksheet=worksheet, encoding=encoding)
        lines, _ = read_text(source.content(), options, remarks)
    return [split(line.text(), "\t") for line in lines]
