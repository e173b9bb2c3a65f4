"""Deciding whether the variables are the rows or the columns.

A wrong guess gives a plausible network of samples, so weak or conflicting evidence is refused.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ragsnet.arrays import Floats, spread
from ragsnet.errors import DataError
from ragsnet.messages import listed
from ragsnet.reading import vocabulary
from ragsnet.reading.likeness import Numbers
from ragsnet.reading.names import has_digit
from ragsnet.reading.table import Table
from ragsnet.settings.reading import Orientation

SURE, STRONG, FAIR, WEAK = 100, 3, 2, 1
_SAMPLE_SIZE = 200


class Clue(NamedTuple):
    variables_in: Orientation
    weight: int
    reason: str


def decide_orientation(
    table: Table, headings: Clue | None, others: Sequence[Clue]
) -> tuple[Orientation, str]:
    """Where the variables are, and why.

    What the headings say stands, unless the clues against it reach both its weight and that of
    the clues for it.
    """
    rows, columns = table.rows.indices(), table.columns.indices()
    row_names, column_names = table.rows.kept_names(), table.columns.kept_names()
    # Unknown headings of annotation would make the columns differ in level.
    numbered = [c for c in some(columns) if headings and has_digit(table.columns.names[c])]
    block = table.numbers[np.ix_(some(rows), numbered if len(numbered) >= 3 else some(columns))]
    clues = [
        *others,
        *_from_labels(row_names or ([] if headings else None), column_names),
        *_from_values(block),
        *_from_shape(len(rows), len(columns)),
    ]
    if all(clue.variables_in == "columns" and clue.weight < STRONG for clue in clues):
        clues += _from_alike_columns(block)
    for side in ("rows", "columns"):
        support = [clue for clue in clues if clue.variables_in == side]
        against = sum(clue.weight for clue in clues if clue.variables_in != side)
        weight = sum(clue.weight for clue in support)
        if headings and headings.variables_in == side and against < max(weight, headings.weight):
            return side, headings.reason
        if not headings and weight >= FAIR and weight > 2 * against:
            return side, "; ".join(clue.reason for clue in support[:2])
    evidence = "; ".join(
        f"{clue.reason} (suggests {clue.variables_in})" for clue in (headings, *clues) if clue
    )
    lean = sum(c.weight if c.variables_in == "rows" else -c.weight for c in (headings, *clues) if c)
    likelier, other = ("rows", "columns") if lean >= 0 else ("columns", "rows")
    raise DataError(
        "cannot tell whether the variables (genes, proteins, metabolites) are its "
        f"{len(rows):,} rows{_examples(row_names)} or its {len(columns):,} columns"
        f"{_examples(column_names)}{f': {evidence}' if evidence else ''}. "
        f"Give --variables-in {likelier} or --variables-in {other}."
    )


def some(indices: Sequence[int], most: int = _SAMPLE_SIZE) -> list[int]:
    return [indices[index] for index in spread(len(indices), most)]


def _examples(names: list[str] | None) -> str:
    return f" ({listed(names[:2])}, …)" if names else ""


def _from_labels(row_names: list[str] | None, column_names: list[str] | None) -> Iterator[Clue]:
    sides: tuple[tuple[Orientation, Orientation, list[str] | None, list[str] | None], ...] = (
        ("rows", "columns", row_names, column_names),
        ("columns", "rows", column_names, row_names),
    )
    for side, other_side, all_names, other_names in sides:
        if not all_names:
            continue
        names = [all_names[index] for index in spread(len(all_names), _SAMPLE_SIZE)]
        example = listed(names[:1])
        if vocabulary.look_like_samples(names):
            yield Clue(other_side, STRONG, f"{side} are named like samples ({example})")
        elif vocabulary.look_like_variables(names):
            yield Clue(side, STRONG, f"{side} are named like variables ({example})")
        elif vocabulary.look_like_symbols(names):
            yield Clue(side, FAIR, f"{side} are named like gene symbols ({example})")
        if other_names is None:
            yield Clue(side, STRONG, f"only the {side} have names")


def _from_values(block: Floats) -> Iterator[Clue]:
    """Variables differ in level far more than samples do. Ranks make this hold on any scale."""
    known = ~np.isnan(block)
    if min(block.shape) < 3 or known.sum() < 30:
        return
    ordered = np.sort(block[known])
    ranks = (np.searchsorted(ordered, block) + np.searchsorted(ordered, block, "right")) / 2
    ranks = np.where(known, ranks - len(ordered) / 2, 0)
    row_levels, column_levels = ranks.mean(axis=1), ranks.mean(axis=0)
    noise = np.var(ranks - row_levels[:, None] - column_levels)
    # Each spread, less the part that noise alone would give it.
    rows = row_levels.var() - noise / len(column_levels)
    columns = column_levels.var() - noise / len(row_levels)
    larger, smaller = max(rows, columns), min(rows, columns)
    if larger > max(noise, 5 * smaller):
        # Where variables were centred, or are strongly correlated, it is samples that differ.
        is_clear = larger > 3 * noise and np.mean(ordered < 0) < 0.3
        side: Orientation = "rows" if rows > columns else "columns"
        yield Clue(side, FAIR if is_clear else WEAK, f"the {side} differ most in level")


def _from_alike_columns(block: Floats) -> Iterator[Clue]:
    """Samples among columns of other kinds, which give the impression of variables."""
    if len(block) >= 20:
        ranks = Numbers(block.T).ranks
        is_close = ranks @ ranks.T > 0.8
        centre = int(is_close.sum(axis=1).argmax())
        own = Numbers(block[:, centre])
        n_alike = sum(own.distance(Numbers(other)) < 0.3 for other in block.T[is_close[centre]])
        if n_alike >= max(4, len(ranks) / 8):
            yield Clue("rows", FAIR, f"{n_alike} columns are as alike as samples")


def _from_shape(n_rows: int, n_columns: int) -> Iterator[Clue]:
    shorter, longer = sorted((n_rows, n_columns))
    if longer >= 500 and longer >= 5 * shorter:
        side: Orientation = "rows" if n_rows == longer else "columns"
        yield Clue(side, WEAK, f"there are far more {side}")
