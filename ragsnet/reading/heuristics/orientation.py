"""Deciding whether the variables are the rows or the columns.

A wrong guess gives a plausible network of samples, so weak or conflicting evidence is refused.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.errors import DataError
from ragsnet.messages import listed
from ragsnet.reading.heuristics import vocabulary
from ragsnet.reading.heuristics.similarity import APART, Submatrix, centred_ranks, some
from ragsnet.reading.names import FEWEST_SAMPLES, has_digit
from ragsnet.reading.table import Table
from ragsnet.settings.reading import Orientation

SURE = 100  # More than all other clues together.
STRONG, FAIR, WEAK = 3, 2, 1  # A fair clue is enough alone, and a weak one is not.
_OUTWEIGHS = 2  # Times the other side: a strong clue overrules a weak one, and a fair one does not.
_LABELS_WITHIN = 3  # MetaboAnalyst has them second, and a counter may precede the names.
_FEWEST_CELLS = 30  # The usual least for estimating two variances.
_LEVELS_DIFFER = 5  # Times as much along one axis. Four real studies had over 300.
_LEVELS_CLEAR = 3  # Times the noise, which a common factor with correlations of 0.75 also reaches.
_CENTRED = 0.3  # The share of negative values; centring gives half, and logs of counts few.
_REPLICATES_AGREE = 0.8  # Samples of one tissue reach this rank correlation; few variables do.
_FEWEST_RANKED = 20  # From so many values on, chance hardly ever gives that correlation.
_ALIKE = APART / 2  # Samples are well within the distance at which kinds are told apart.
_ALIKE_SHARE = 1 / 8  # An export may give eight figures for each sample; a module is smaller.
_LONG, _TIMES_AS_LONG = 500, 5  # Few studies have so many samples, and so few variables.


class Clue(NamedTuple):
    """One piece of evidence."""

    variables_in: Orientation
    weight: int
    reason: str


def decide_orientation(table: Table, headings: Clue | None) -> tuple[Orientation, str]:
    """Where the variables are, and why.

    What the headings say stands, unless the clues against it reach both its weight and that of
    the clues for it. Without headings, the clues for a side must weigh twice those against it.
    """
    rows, columns = table.rows.indices(), table.columns.indices()
    row_names, column_names = table.rows.kept_names(), table.columns.kept_names()
    # Unknown headings of annotation would make the columns differ in level.
    numbered = [c for c in some(columns) if headings and has_digit(table.columns.names[c])]
    usual = numbered if len(numbered) >= FEWEST_SAMPLES else some(columns)
    block = table.lines(table.columns, usual).T
    clues = [
        *_from_class_labels(table),
        *_from_names("rows", row_names, are_alone=not column_names),
        *_from_names("columns", column_names, are_alone=not (row_names or headings)),
        *_from_levels(block),
    ]
    shorter, longer = sorted((len(rows), len(columns)))
    if longer >= max(_LONG, _TIMES_AS_LONG * shorter):
        side: Orientation = "rows" if len(rows) == longer else "columns"
        clues.append(Clue(side, WEAK, f"there are far more {side}"))
    if all(clue.variables_in == "columns" and clue.weight < STRONG for clue in clues):
        clues += _from_alike_columns(block)
    for side in ("rows", "columns"):
        support = [clue for clue in clues if clue.variables_in == side]
        against = sum(clue.weight for clue in clues if clue.variables_in != side)
        weight = sum(clue.weight for clue in support)
        if headings and headings.variables_in == side and against < max(weight, headings.weight):
            return side, headings.reason
        if not headings and weight >= FAIR and weight > _OUTWEIGHS * against:
            return side, "; ".join(clue.reason for clue in support[:2])
    table.require_numbers()  # Text among the numbers is the more useful complaint.
    clues = [clue for clue in (headings, *clues) if clue]
    evidence = "; ".join(f"{clue.reason} (suggests {clue.variables_in})" for clue in clues)
    lean = sum(clue.weight if clue.variables_in == "rows" else -clue.weight for clue in clues)
    likelier, other = ("rows", "columns") if lean >= 0 else ("columns", "rows")
    of_rows, of_columns = (f" ({listed(n[:2])}, …)" if n else "" for n in (row_names, column_names))
    raise DataError(
        "cannot tell whether the variables (genes, proteins, metabolites) are its "
        f"{len(rows):,} rows{of_rows} or its {len(columns):,} columns{of_columns}"
        f"{evidence and f': {evidence}'}. Give --variables-in {likelier} or --variables-in {other}."
    )


def annotation_clue(table: Table, statistics: Sequence[int]) -> Clue | None:
    """What only a table with variables in rows should have. Its weight is what overrules it."""
    rows, columns = table.rows, table.columns
    described = list(filter(vocabulary.describes_variables, map(columns.label, statistics)))
    names = (columns.names[column] for column in columns.edges())
    headings = list(dict.fromkeys([*filter(vocabulary.is_gene_annotation, names), *described]))
    # One such word alone, such as Length, could also describe samples; `start` and `end` too.
    if described or headings[1:] or any(map(vocabulary.is_id_heading, headings)):
        weight = FAIR if headings[2:] else WEAK
        return Clue("rows", weight, f"annotation columns such as {headings[0]}")
    summaries = list(filter(vocabulary.is_counter_summary, map(rows.label, rows.edges())))
    return Clue("rows", SURE, f"read-count rows such as {summaries[0]}") if summaries else None


def _from_class_labels(table: Table) -> list[Clue]:
    """They lie as a variable would, among the first rows or columns."""
    if any(map(vocabulary.is_class_label, table.rows.written[:_LABELS_WITHIN])):
        return [Clue("rows", FAIR, "one of the rows holds class labels")]
    has_labels = any(map(vocabulary.is_class_label, table.columns.written[:_LABELS_WITHIN]))
    return [Clue("columns", FAIR, "one of the columns holds class labels")] * has_labels


def _from_names(side: Orientation, all_names: list[str], are_alone: bool) -> Iterator[Clue]:
    if not (names := some(all_names)):
        return
    other_side: Orientation = "columns" if side == "rows" else "rows"
    example = listed(names[:1])
    if vocabulary.look_like_samples(names):
        yield Clue(other_side, STRONG, f"{side} are named like samples ({example})")
    elif vocabulary.look_like_variables(names):
        yield Clue(side, STRONG, f"{side} are named like variables ({example})")
    elif vocabulary.look_like_symbols(names):
        yield Clue(side, FAIR, f"{side} are named like gene symbols ({example})")
    if are_alone:
        yield Clue(side, STRONG, f"only the {side} have names")


def _from_levels(block: Floats) -> Iterator[Clue]:
    """Variables differ in level far more than samples do. Ranks make this hold on any scale."""
    known = block[~np.isnan(block)]
    if min(block.shape) < FEWEST_SAMPLES or len(known) < _FEWEST_CELLS:
        return
    ranks = centred_ranks(block)
    row_levels, column_levels = ranks.mean(axis=1), ranks.mean(axis=0)
    noise = np.var(ranks - row_levels[:, None] - column_levels)
    # Each spread, less the part that noise alone would give it.
    rows = row_levels.var() - noise / len(column_levels)
    columns = column_levels.var() - noise / len(row_levels)
    if max(rows, columns) > max(noise, _LEVELS_DIFFER * min(rows, columns)):
        # Where variables were centred, or are strongly correlated, it is samples that differ.
        is_clear = max(rows, columns) > _LEVELS_CLEAR * noise and np.mean(known < 0) < _CENTRED
        side: Orientation = "rows" if rows > columns else "columns"
        yield Clue(side, FAIR if is_clear else WEAK, f"the {side} differ most in level")


def _from_alike_columns(block: Floats) -> Iterator[Clue]:
    """Samples among columns of other kinds, which give the impression of variables."""
    if len(block) >= _FEWEST_RANKED:
        ranks = Submatrix(block.T).ranks
        is_close = ranks @ ranks.T > _REPLICATES_AGREE
        centre = int(is_close.sum(axis=1).argmax())
        own = Submatrix(block[:, centre])
        n_alike = sum(own.distance(Submatrix(c)) < _ALIKE for c in block.T[is_close[centre]])
        if n_alike >= max(FEWEST_SAMPLES + 1, _ALIKE_SHARE * len(ranks)):
            yield Clue("rows", FAIR, f"{n_alike} columns are as alike as samples")
