"""Reading a sample sheet, and finding each sample's row in it."""

import os
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from ragsnet.annotation import Annotation
from ragsnet.errors import DataError, about
from ragsnet.messages import Remarks, counted, listed
from ragsnet.preparing.columns import unify_spellings
from ragsnet.preparing.side_files import options_named
from ragsnet.reading import bare_sample_name, cell_text, read_columns
from ragsnet.system.inputs import PathLike, read_input

if TYPE_CHECKING:
    import pandas as pd

SheetSource: TypeAlias = "PathLike | pd.DataFrame"


def read_sheet(
    source: SheetSource, worksheet: str | None, encoding: str | None, remarks: Remarks
) -> dict[str, list[str]]:
    """The columns of a file or data frame, by heading."""
    if isinstance(source, str | os.PathLike):
        file = read_input(source)
        with about(file.label), options_named("--sample-"):
            return read_columns(file.content(), remarks, worksheet=worksheet, encoding=encoding)
    frame = source.astype(object).where(source.notna(), None)
    columns = {str(source.index.name or "index"): frame.index, **dict(frame.items())}
    return {str(heading): list(map(cell_text, cells)) for heading, cells in columns.items()}


def match_sheet(
    columns: Mapping[str, Sequence[str]], samples: Sequence[str], remarks: Remarks
) -> Annotation:
    """The rows of these samples, found by whichever column names the most of them."""
    matches = _match_any(samples, columns)
    key = max(matches, key=lambda heading: len(matches[heading]))
    rows_of = matches[key]
    if unmatched := [name for name in samples if name not in rows_of]:
        is_partial = len(unmatched) < len(samples)
        remedy = "Add them, or use --exclude." if is_partial else "Make the names agree."
        raise DataError(
            f"the sample sheet lacks {len(unmatched):,} of {counted(len(samples), 'sample')}: "
            f"{listed(unmatched)}. Its column {key} has {listed(columns[key], 3)}. {remedy}"
        )
    entries = list(zip(*columns.values(), strict=True))
    for name, rows in rows_of.items():
        if len({entries[row] for row in rows}) > 1:
            raise DataError(f"the sample sheet has differing rows for sample {name}.")
    used = {row for rows in rows_of.values() for row in rows}
    unused = [name for row, name in enumerate(columns[key]) if row not in used]
    remarks.drop(unused, "sample sheet row", "not in the data")
    aligned = {h: [cells[rows_of[name][0]] for name in samples] for h, cells in columns.items()}
    return with_unified_levels(Annotation.of(samples, aligned), remarks, key)


def with_unified_levels(sheet: Annotation, remarks: Remarks, key: str | None = None) -> Annotation:
    return Annotation.of(
        sheet.names,
        {
            heading: cells if heading == key else unify_spellings(heading, cells, remarks)
            for heading, cells in sheet.columns.items()
        },
    )


def _match_any(
    samples: Sequence[str], columns: Mapping[str, Sequence[str]]
) -> dict[str, dict[str, list[int]]]:
    """Each column's matches. Loose matching is slow, so a column that fits exactly spares it."""
    for heading, ids in columns.items():
        if set(ids).issuperset(samples):
            return {heading: _match(samples, ids, ())}
    return {heading: _match(samples, ids, _LOOSENINGS) for heading, ids in columns.items()}


def _match(
    samples: Sequence[str], ids: Sequence[str], loosenings: Sequence[Callable[[str], str]]
) -> dict[str, list[int]]:
    """Each sample's rows: by exact name, else by a loose name that only one ID and sample have."""
    rows_of = defaultdict(list)
    for row, name in enumerate(ids):
        rows_of[name].append(row)
    matches = {name: rows_of[name] for name in samples if name in rows_of}
    for loosen in loosenings:
        candidates = defaultdict(list)
        for name in rows_of:
            candidates[loosen(name)].append(name)
        keys = {name: loosen(name) for name in samples}
        claims = Counter(keys.values())
        for name, key in keys.items():
            if key and name not in matches and len(candidates[key]) == claims[key] == 1:
                matches[name] = rows_of[candidates[key][0]]
    return matches


def _loosely(name: str) -> str:
    """A name without what R (X01.a for 01-a), Excel (1 for 01) or a file's path does to it."""
    name = bare_sample_name(unicodedata.normalize("NFC", name))
    return re.sub(r"[\W_]", ".", re.sub(r"^X?0*(?=\d)", "", name)).rstrip(".")


def _accession(name: str) -> str:
    """GEO's files add words to the accession: GSM1_liver_2.CEL.gz."""
    found = re.findall(r"(?<![A-Z])(?:GSM|[SED]R[RXS])\d+", name.upper())
    return found[-1] if found else ""


_LOOSENINGS = (_loosely, lambda name: _loosely(name).casefold(), _accession)
