"""Noticing a long table of no known kind.

Read as if it were wide, it would give a network of its keys and statistics.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ragsnet.errors import DataError
from ragsnet.messages import Remarks, listed
from ragsnet.reading import vocabulary
from ragsnet.reading.cells.notation import Notation, looks_numeric
from ragsnet.reading.cells.records import Records
from ragsnet.reading.layouts.declarations import chosen_measure
from ragsnet.reading.layouts.entries import Entries, Keys, Levels, cells_of
from ragsnet.reading.layouts.long import read_entries
from ragsnet.reading.names import has_digit
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table

MOST_COLUMNS = 80
_FEW_VALUES = 2
_MOST_VALUES = 8
_MOST_KEYS = 10
_SPARSEST = 200
_NUMBERED_KEYS_UP_TO = 4  # In so few columns, any whole numbers may be names.
_BATCHES_TO_JUDGE = 3
_is_word = Notation().is_word


def read_if_long(records: Records, options: ReadOptions, remarks: Remarks) -> Table | None:
    """The matrix if the headings say what is what, a refusal if not, None if it is not long."""
    header, head = records.header, records.head()
    keys = [column for column, cells in enumerate(head) if _is_key(header[column], cells)]
    if len(header) <= _NUMBERED_KEYS_UP_TO:
        keys = [c for c, cells in enumerate(head) if c in keys or _is_whole(cells)][: len(head) - 1]
    if len(keys) < 2:
        return None
    roles = {column: vocabulary.role(header[column]) or _role_of(head[column]) for column in keys}
    numeric = [
        c for c, cells in enumerate(head) if c not in keys and any(map(looks_numeric, cells))
    ]
    values = [c for c in numeric if not _describes(header[c], head[c])] or numeric
    measures = [column for column in values if vocabulary.is_measure(header[column])]
    samples, variables = ([c for c in keys if roles[c] == role] for role in ("sample", "variable"))
    repeats = any(2 * len(set(head[column])) <= len(head[column]) for column in keys)
    has_series = 2 * sum(has_digit(header[column]) for column in values) > len(values)
    if not values or not (
        len(values) <= _FEW_VALUES
        or (samples and variables and measures)
        or (repeats and (not has_series or (variables and len(values) <= _MOST_VALUES)))
    ):
        return None

    candidates = values if options.measure else measures or values
    is_clear = len(candidates) == 1 or options.measure is not None
    if is_clear and len(samples) == len(variables) == 1:  # The usual case needs only one pass.
        chosen = Keys((samples[0],), (variables[0],), _value(header, candidates, options))
        entries = Entries(records, chosen, options.progress)
        if _crossed_pairs(entries.samples, entries.variables):
            return _read(entries, options, remarks)

    likeliest = sorted(keys, key=lambda column: roles[column] is None)[:_MOST_KEYS]
    pair = _find_pair(records, likeliest, roles, needs_role=len(values) > _FEW_VALUES)
    if pair is None:
        return None
    sample, variable = pair
    has_roles = roles[sample] != roles[variable]
    if is_clear and has_roles:
        chosen = Keys((sample,), (variable,), _value(header, candidates, options))
        return _read(Entries(records, chosen, options.progress), options, remarks)
    chosen = Keys((sample,), (variable,), candidates[0])
    turned = Keys((variable,), (sample,), candidates[0]).option(header)
    others = [header[column] for column in values if column != candidates[0]]
    raise DataError(
        f"it looks like a long table, with a line for each {header[sample]} and "
        f"{header[variable]}. Give {chosen.option(header)}"
        + ("" if has_roles else f" if {header[sample]} names the samples, or else {turned}")
        + (f"; the last name may also be {listed(others)}" if others else "")
        + ". To read it as the wide table that it may be, give --columns '*'." * (len(values) > 1)
        + "." * (len(values) == 1)
    )


def _read(entries: Entries, options: ReadOptions, remarks: Remarks) -> Table:
    variables = entries.variables.names()
    shared = [
        name for name in set(entries.samples.names()) & set(variables) if not name.isdecimal()
    ]
    if 2 * len(shared) > len(variables):
        raise DataError("it is an edge table. Give a matrix with the values of every sample.")
    return read_entries(entries, options, remarks)


def _is_key(heading: str, cells: Sequence[str]) -> bool:
    if vocabulary.role(heading) or vocabulary.is_id_heading(heading):
        return _is_whole(cells) or any(map(_is_word, cells))
    return 2 * sum(map(_is_word, cells[:20])) > len(cells[:20])


def _is_whole(cells: Sequence[str]) -> bool:
    return all(map(str.isdecimal, cells))


def _role_of(cells: Sequence[str]) -> str | None:
    names = list(dict.fromkeys(cells))
    if vocabulary.look_like_samples(names):
        return "sample"
    is_variable = vocabulary.look_like_variables(names) or vocabulary.look_like_symbols(names)
    return "variable" if is_variable else None


def _describes(heading: str, cells: Sequence[str]) -> bool:
    counts_rows = list(cells) in ([str(n + first) for n in range(len(cells))] for first in (0, 1))
    return counts_rows or vocabulary.is_aside(heading) or vocabulary.is_trait(heading)


def _value(header: Sequence[str], candidates: Sequence[int], options: ReadOptions) -> int:
    by_name = {header[column]: column for column in candidates}
    return by_name[chosen_measure(by_name, options)]


def _find_pair(
    records: Records, keys: Sequence[int], roles: dict[int, str | None], needs_role: bool
) -> tuple[int, int] | None:
    """The columns of samples and of variables: the pair that crosses into most cells."""
    levels = {column: Levels([column]) for column in keys}
    for _, batch in zip(range(_BATCHES_TO_JUDGE), filter(len, records.batches()), strict=False):
        for level in levels.values():
            level.add(batch)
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
        n_pairs = _crossed_pairs(levels[sample], levels[variable])
        n_cells = len(levels[sample]) * len(levels[variable])
        is_complete = n_pairs >= max(0.95 * sum(map(len, levels[sample].batches)), 0.3 * n_cells)
        is_long = is_complete or named == 2 or (named == 1 and not needs_role)
        if n_pairs and is_long and (n_pairs, named) > best_merit:
            best, best_merit = (sample, variable), (n_pairs, named)
    return best


def _crossed_pairs(samples: Levels, variables: Levels) -> int:
    """How many pairs of names occur; 0 if the one column merely describes the other."""
    n_samples, n_variables = len(samples), len(variables)
    n_lines = sum(map(len, samples.batches))
    if n_samples < 3 or n_variables < 2 or n_samples * n_variables > _SPARSEST * n_lines:
        return 0
    seen = np.zeros(n_samples * n_variables, bool)
    for cells in cells_of(samples, variables):
        seen[cells] = True
    n_pairs = int(np.count_nonzero(seen))
    return n_pairs if n_pairs >= 1.8 * max(n_samples, n_variables) else 0
