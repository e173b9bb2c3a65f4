"""Finding each sample's row in the sample sheet."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence

from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted, listed
from ragsnet.preparing.cleaning import positions_by_label
from ragsnet.preparing.sheet_cells import Columns
from ragsnet.reading import bare_sample_name


def match_sheet(columns: Columns, samples: Sequence[str], remarks: Remarks) -> Columns:
    """The rows of these samples, found by whichever column names the most of them."""
    key, rows_of = _best_key(samples, columns)
    if len(rows_of) < len(samples) and len(match_names(samples, list(columns)[1:])) > len(rows_of):
        remarks.notes.append("The sample sheet has its samples in columns.")
        columns = _transposed(columns)
        key, rows_of = _best_key(samples, columns)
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
    return {h: [cells[rows_of[name][0]] for name in samples] for h, cells in columns.items()}


def _transposed(columns: Columns) -> dict[str, list[str]]:
    """A sheet that has its samples in columns, and the traits' names in the first."""
    corner, *samples = columns
    if corner == "index" and all(map(str.isdecimal, columns[corner])):  # A data frame's counter.
        corner, *samples = samples
    headings = [corner, *(name or f"row {row}" for row, name in enumerate(columns[corner], 2))]
    if repeated := [heading for heading, count in Counter(headings).items() if count > 1]:
        raise DataError(
            f"the sample sheet has several rows called {listed(repeated)}. Rename them."
        )
    rows = zip(*(columns[sample] for sample in samples), strict=True)
    return dict(zip(headings, [samples, *map(list, rows)], strict=True))


def _best_key(samples: Sequence[str], columns: Columns) -> tuple[str, dict[str, list[int]]]:
    """The column that names the most samples, and their rows in it."""
    for heading, ids in columns.items():
        if set(ids).issuperset(samples):  # Loose matching is slow, and an exact fit spares it.
            return heading, match_names(samples, ids)
    matches = {heading: match_names(samples, ids) for heading, ids in columns.items()}
    return max(matches.items(), key=lambda item: len(item[1]))


def match_names(samples: Sequence[str], ids: Sequence[str]) -> dict[str, list[int]]:
    """Each sample's rows: by exact name, else by a loose name that only one ID and sample have."""
    rows_of = positions_by_label(ids)
    matches = {name: rows_of[name] for name in samples if name in rows_of}
    for loosen in _LOOSENINGS:
        if len(matches) == len(samples):
            break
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
