"""Noticing a long table of no known kind.

Read as if it were wide, it would give a network of its keys and statistics.
"""

from collections.abc import Sequence
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from ragsnet.errors import DataError
from ragsnet.reading.cells.notation import Notation, is_numeral
from ragsnet.reading.cells.records import Levels, Records, cells_of
from ragsnet.reading.heuristics import vocabulary
from ragsnet.reading.names import FEWEST_SAMPLES, are_mostly_distinct, has_digit, most

MOST_COLUMNS = 80  # DIA-NN's report, the widest long table known, has about 60.
_FEW_VALUES = 2  # Columns of numbers that are too few to be the samples.
_NARROW = 2 + _FEW_VALUES  # In so few columns, any whole numbers may be names.
_MOST_VALUES = 8  # Statistics of one line. As many names are more than a design has times.
_MOST_KEYS = 10  # Columns of names that are tried in pairs, which bounds the time.
_SPARSEST = 200  # Cells of the matrix for each line, which bounds the memory of counting them.
_BATCHES_TO_JUDGE = 3  # Bounds the time. A table sorted by sample has shown several by then.
_UNIQUE = 0.95  # The share of lines with a pair of their own, which leaves room for reruns.
_FILLED = 0.3  # The share of pairs that occur. Even proteomics measures more.
_CROSSED = 1.8  # Pairs for each name: two samples give 2, less gaps, and a description gives 1.
_is_word = Notation().is_word


class LongColumns(NamedTuple):
    """What the headings and the first lines suggest."""

    roles: dict[int, str | None]
    """For each column of names, whether it seems to name the "sample" or the "variable"."""
    values: list[int]
    measures: list[int]
    """The columns of values that are headed like a measurement."""

    @classmethod
    def of(cls, header: Sequence[str], head: Sequence[Sequence[str]]) -> "LongColumns | None":
        """None if nothing about them is long."""
        keys = [column for column, cells in enumerate(head) if _is_key(header[column], cells)]
        if len(head) <= _NARROW:
            whole = [c for c, cells in enumerate(head) if all(map(str.isdecimal, cells))]
            keys = sorted({*keys, *whole})[: len(head) - 1]
        if len(keys) <= 1:
            return None
        roles = {c: vocabulary.role(header[c]) or _role_of(head[c]) for c in keys}
        numeric = [c for c in range(len(head)) if c not in keys and any(map(is_numeral, head[c]))]
        values = [c for c in numeric if not _describes(header[c], head[c])] or numeric
        columns = cls(roles, values, [c for c in values if vocabulary.is_measure(header[c])])

        samples, variables = columns.naming("sample"), columns.naming("variable")
        has_repeats = not all(are_mostly_distinct(head[c]) for c in keys)
        has_series = most(has_digit(header[c]) for c in values)
        is_suspect = (
            len(values) <= _FEW_VALUES
            or (samples and variables and columns.measures)
            or (has_repeats and (not has_series or (variables and len(values) <= _MOST_VALUES)))
        )
        return columns if values and is_suspect else None

    def naming(self, role: str) -> list[int]:
        return [column for column in self.roles if self.roles[column] == role]


def _is_key(heading: str, cells: Sequence[str]) -> bool:
    if vocabulary.role(heading) or vocabulary.is_id_heading(heading):
        return all(map(str.isdecimal, cells)) or any(map(_is_word, cells))
    return most(map(_is_word, cells))


def _role_of(cells: Sequence[str]) -> str | None:
    names = list(dict.fromkeys(cells))
    if vocabulary.look_like_samples(names):
        return "sample"
    is_variable = vocabulary.look_like_variables(names) or vocabulary.look_like_symbols(names)
    return "variable" if is_variable else None


def _describes(heading: str, cells: Sequence[str]) -> bool:
    counts_rows = list(cells) in ([str(n + first) for n in range(len(cells))] for first in (0, 1))
    return counts_rows or vocabulary.is_quality(heading) or vocabulary.is_trait(heading)


def find_pair(records: Records, columns: LongColumns) -> tuple[int, int] | None:
    """The columns of samples and of variables: the pair that crosses into most cells."""
    roles, needs_role = columns.roles, len(columns.values) > _FEW_VALUES
    keys = sorted(roles, key=lambda column: roles[column] is None)[:_MOST_KEYS]
    levels = {column: Levels([column]) for column in keys}
    for batch in islice(records.batches(), _BATCHES_TO_JUDGE):
        for level in levels.values():
            level.add(*level.encode(batch))
    best, best_merit = None, (0, 0)
    for pair in combinations(keys, 2):
        sample, variable = sorted(pair, key=lambda c: ("sample", None, "variable").index(roles[c]))
        named = (roles[sample] == "sample") + (roles[variable] == "variable")
        # Subjects at several times cross just so, and then the many values are the variables.
        is_design = min(len(levels[sample]), len(levels[variable])) < _MOST_VALUES or (
            vocabulary.is_trait(records.header[variable])
            or (roles[sample] is None and vocabulary.is_trait(records.header[sample]))
        )
        if needs_role and roles[variable] != "variable" and is_design:
            continue
        n_pairs = crossed_pairs(levels[sample], levels[variable])
        n_cells = len(levels[sample]) * len(levels[variable])
        n_lines = sum(map(len, levels[sample].batches))
        is_complete = n_pairs >= max(_UNIQUE * n_lines, _FILLED * n_cells)
        is_long = is_complete or named == len(pair) or (named and not needs_role)
        if n_pairs and is_long and (named, n_pairs) > best_merit:
            best, best_merit = (sample, variable), (named, n_pairs)
    return best


def owner_of(
    head: Sequence[Sequence[str]], sample: int, variable: int, value: int, others: Sequence[int]
) -> int:
    """The column whose values they are. A protein's are repeated on the line of each peptide."""

    def n_kinds(*columns: int) -> int:
        return len(set(zip(*(head[column] for column in columns), strict=True)))

    if (n_values := n_kinds(sample, value)) == n_kinds(sample, variable):
        return variable
    owners = (c for c in others if n_kinds(sample, c) == n_kinds(sample, c, value) == n_values)
    return next(owners, variable)


def crossed_pairs(samples: Levels, variables: Levels) -> int:
    """How many pairs of names occur; 0 if the one column merely describes the other."""
    n_samples, n_variables = len(samples), len(variables)
    n_lines = sum(map(len, samples.batches))
    is_too_sparse = n_samples * n_variables > _SPARSEST * n_lines
    if n_samples < FEWEST_SAMPLES or n_variables <= 1 or is_too_sparse:
        return 0
    seen = np.zeros(n_samples * n_variables, bool)
    for cells in cells_of(samples, variables):
        seen[cells] = True
    n_pairs = int(np.count_nonzero(seen))
    if n_pairs < _CROSSED * max(n_samples, n_variables):
        return 0
    others = set(samples.names())
    if most(name in others and not name.isdecimal() for name in variables.names()):
        raise DataError(
            "it is an edge table, with a line for each pair. Give a matrix with the values of "
            "every sample, or --columns '*' if the pairs are the samples."
        )
    return n_pairs
