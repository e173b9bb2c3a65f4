"""The sample sheet: matching it to the data, and turning its columns into subsets and designs."""

import os
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self, TypeAlias

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask
from ragsnet.errors import DataError, about
from ragsnet.messages import Remarks, counted, listed, suggestion
from ragsnet.preparing.cleaning import MIN_SAMPLES
from ragsnet.preparing.covariates import orthonormal_basis
from ragsnet.reading.formats.cells import MISSING_WORDS
from ragsnet.reading.formats.detection import read_columns
from ragsnet.reading.formats.grid import cell_text
from ragsnet.system.inputs import PathLike, read_input

if TYPE_CHECKING:
    import pandas as pd

SheetSource: TypeAlias = "PathLike | pd.DataFrame"

_MOST_NUMBERED_LEVELS = 12
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d\d?)?")
_MISSING = frozenset(MISSING_WORDS) - {"none", "-"}  # These two are ordinary levels of a factor.


@dataclass(frozen=True)
class SampleSheet:
    columns: Mapping[str, Sequence[str]]
    row_of: Mapping[str, int]

    @classmethod
    def matched(cls, source: SheetSource, samples: Sequence[str], remarks: Remarks) -> Self:
        """The sheet, keyed by whichever column names the most samples."""
        columns = _read(source, remarks)
        matches = {heading: _match(samples, ids) for heading, ids in columns.items()}
        heading = max(matches, key=lambda heading: len(matches[heading]))
        if unmatched := [name for name in samples if name not in matches[heading]]:
            is_partial = len(unmatched) < len(samples)
            remedy = "Add them, or use --exclude." if is_partial else "Make the names agree."
            raise DataError(
                f"the sample sheet lacks {len(unmatched):,} of {counted(len(samples), 'sample')}: "
                f"{listed(unmatched)}. Its column {heading} has {listed(columns[heading], 3)}. "
                f"{remedy}"
            )
        entries = list(zip(*columns.values(), strict=True))
        for name, rows in matches[heading].items():
            if len({entries[row] for row in rows}) > 1:
                raise DataError(f"the sample sheet has differing rows for sample {name}.")
        used = {row for rows in matches[heading].values() for row in rows}
        unused = [name for row, name in enumerate(columns[heading]) if row not in used]
        remarks.drop(unused, "sample sheet row", "not in the data")
        return cls(columns, {name: rows[0] for name, rows in matches[heading].items()})

    def matching(self, samples: Sequence[str], where: Mapping[str, Sequence[str]]) -> Mask:
        """The samples that have, in every named column, one of the wanted values."""
        keep = np.ones(len(samples), bool)
        for heading, wanted in where.items():
            cells = self._cells(heading, samples)
            if absent := [value for value in wanted if value not in cells]:
                raise DataError(
                    f"no sample has {heading}={absent[0]}. The values are "
                    f"{listed(sorted(set(cells)), 10)}."
                )
            keep &= np.isin(cells, wanted)
        return keep

    def groups(self, samples: Sequence[str], heading: str) -> Indices:
        levels: dict[str, int] = {}
        cells = self._complete_cells(heading, samples)
        groups = np.array([levels.setdefault(cell, len(levels)) for cell in cells])
        if len(levels) < MIN_SAMPLES:
            raise DataError(
                f"--group-by {heading} gives only {counted(len(levels), 'group')}. It is meant "
                "for the column that names each sample's subject; for batches use --adjust-for."
            )
        return groups

    def design(self, samples: Sequence[str], terms: Iterable[str], remarks: Remarks) -> Floats:
        """The intercept and a block of columns for each covariate."""
        design = np.ones((len(samples), 1))
        blocks: dict[str, Floats] = {}
        descriptions = []
        for term in terms:
            heading, block, description = self._encode(term, samples)
            _require_unconfounded(heading, block, blocks)
            blocks[heading] = block
            design = np.hstack([design, block])
            descriptions.append(f"{heading} ({description})")
        if len(samples) - design.shape[1] < MIN_SAMPLES - 1:
            raise DataError(
                f"adjusting for {', '.join(descriptions)} leaves too few degrees of freedom in "
                f"{counted(len(samples), 'sample')}. Adjust for less."
            )
        if descriptions:
            remarks.notes.append(f"Adjusted for {', '.join(descriptions)}.")
        leverages = np.square(orthonormal_basis(design)).sum(axis=1)
        if alone := [name for name, h in zip(samples, leverages, strict=True) if h > 1 - 1e-8]:
            remarks.warnings.append(
                f"These samples are alone in their level of a covariate, so they add nothing: "
                f"{listed(alone)}."
            )
        return design

    def _encode(self, term: str, samples: Sequence[str]) -> tuple[str, Floats, str]:
        heading, _, kind = term.rpartition(":")
        if kind not in ("numeric", "categorical") or term in self.columns:
            heading, kind = term, ""
        cells = self._complete_cells(heading, samples)
        counts = Counter(cells)
        if len(counts) == 1:
            raise DataError(f"--adjust-for {heading}: every sample has the value {cells[0]}.")
        words = [cell for cell in counts if not _NUMBER.fullmatch(cell)]
        if kind == "numeric" or (
            not kind and 2 * len(words) < len(counts) and not _is_coded(counts)
        ):
            if words:
                raise DataError(
                    f"--adjust-for {heading}: {words[0]!r} of sample "
                    f"{samples[cells.index(words[0])]} is not a number. Correct it, or give "
                    f"{heading}:categorical."
                )
            numbers = np.array([float(cell.replace(",", ".")) for cell in cells])
            return heading, ((numbers - numbers.mean()) / (numbers.std() or 1))[:, None], "numeric"
        indicators = np.array(cells)[:, None] == np.array(sorted(counts)[1:])
        return heading, indicators.astype(float), counted(len(counts), "level")

    def _cells(self, heading: str, samples: Sequence[str]) -> list[str]:
        if heading not in self.columns:
            heading = next((h for h in self.columns if h.lower() == heading.lower()), heading)
        if heading not in self.columns:
            is_list = all(part.strip() in self.columns for part in heading.split(","))
            hint = " Name one column at a time." if is_list else suggestion(heading, self.columns)
            raise DataError(
                f"the sample sheet has no column {heading!r}, only "
                f"{listed(list(self.columns), 10)}.{hint}"
            )
        return [self.columns[heading][self.row_of[name]] for name in samples]

    def _complete_cells(self, heading: str, samples: Sequence[str]) -> list[str]:
        cells = self._cells(heading, samples)
        if blank := [s for s, cell in zip(samples, cells, strict=True) if cell.lower() in _MISSING]:
            raise DataError(
                f"the sample sheet has no {heading} for {listed(blank)}. Fill it in, or leave "
                "those samples out with --exclude."
            )
        return cells


def _read(source: SheetSource, remarks: Remarks) -> dict[str, list[str]]:
    if isinstance(source, str | os.PathLike):
        file = read_input(source)
        with about(file.label):
            return read_columns(file.content(), remarks)
    frame = source.astype(object).where(source.notna(), None)
    columns = {str(source.index.name or "index"): frame.index, **dict(frame.items())}
    return {str(heading): list(map(cell_text, cells)) for heading, cells in columns.items()}


def _match(samples: Sequence[str], ids: Sequence[str]) -> dict[str, list[int]]:
    """Each sample's rows: by exact name, else by a loose name that only one ID and sample have."""
    exact, loose = defaultdict(list), defaultdict(set)
    for row, name in enumerate(ids):
        exact[name].append(row)
        loose[_loosely(name)].add(name)
    claims = Counter(map(_loosely, set(samples)))
    matches = {}
    for name in samples:
        key = _loosely(name)
        if name in exact:
            matches[name] = exact[name]
        elif len(loose[key]) == claims[key] == 1:
            matches[name] = exact[next(iter(loose[key]))]
    return matches


def _loosely(name: str) -> str:
    """A name without what R (X01.a for 01-a), Excel (1 for 01) or a BAM path does to it."""
    name = unicodedata.normalize("NFC", name)
    name = re.sub(r"(.*/)?(.+?)\.?(Aligned\..*|sorted)?\.bam$", r"\2", name)
    return re.sub(r"[\W_]", ".", re.sub(r"^X?0*(?=\d)", "", name))


def _is_coded(counts: Mapping[str, int]) -> bool:
    """Whether numbers are the labels of batches: few, whole, and shared by several samples."""
    is_shared = sum(counts.values()) >= 3 * len(counts)
    return len(counts) <= _MOST_NUMBERED_LEVELS and is_shared and all(map(str.isdecimal, counts))


def _require_unconfounded(heading: str, block: Floats, earlier: Mapping[str, Floats]) -> None:
    def overlaps(others: Iterable[Floats]) -> bool:
        design = np.hstack([np.ones((len(block), 1)), *others, block])
        return bool(orthonormal_basis(design).shape[1] < min(design.shape))

    if overlaps(earlier.values()):
        culprits = [name for name, other in earlier.items() if overlaps([other])] or list(earlier)
        raise DataError(
            f"{heading} is confounded with {listed(culprits) or 'the intercept'}: their effects "
            "cannot be told apart. Adjust for the finer of them only."
        )
