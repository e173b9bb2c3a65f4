"""Noticing that a table of no known kind gives several measurements for each sample.

`A_area, B_area, A_rt, B_rt` has the same form as `A_tumour, B_tumour, A_normal, B_normal`, so the
form alone decides nothing: the words must name measurements, or the numbers differ in kind.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, combinations
from typing import NamedTuple

from ragsnet.errors import DataError
from ragsnet.messages import counted, listed
from ragsnet.reading.heuristics import vocabulary
from ragsnet.reading.heuristics.similarity import FEWEST_VALUES, Submatrix, are_rescaled, some
from ragsnet.reading.names import (
    FEWEST_SAMPLES,
    bare_sample_names,
    has_digit,
    most,
    position,
    with_each,
)
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table

_JOINT = re.compile(r"[\s_.:|,/(\[-]+")
_FILLER = re.compile(r"^(X(\.\d+)?|\.{3}\d+|Unnamed: \d+)$")  # R and pandas name empty headings.
_MOST_AFFIXES = 40  # Bounds the time. It is twice the figures that exports give for a sample.
_MOST_TRIED = 12  # Pairs of affixes whose values are compared, which bounds the time.
_NEARLY_ALL = 0.8  # A measurement may lack a sample or two, as a ratio lacks its reference.
_LEAST_SHARE = 1 / 3  # Of the columns. Fewer are the statistics of some groups, beside samples.
_LONE_SHARE = 1 / 4  # Exports have up to three columns of annotation for each sample.
_BARE = "unlabelled"


class Block(NamedTuple):
    """The columns whose headings begin or end alike, by the rest of the heading."""

    prefix: str
    suffix: str
    columns: dict[str, int]

    @property
    def name(self) -> str:
        name = (self.prefix + self.suffix).strip(" _.:|,/-")
        return (name if re.fullmatch(r"\w.*[(\[].*[)\]]", name) else name.strip(" ()[]")) or _BARE


def banded_headings(header: Sequence[str], lines: Iterable[Sequence[str]]) -> list[str] | None:
    """Where most headings repeat, each with the text of another line that tells them apart."""
    counts = Counter(filter(None, header))
    if not counts or most(counts[heading] == 1 for heading in header if heading):
        return None
    for line in lines:
        pairs = list(zip(_bands(line, len(header)), header, strict=True))
        headings = [f"{band}: {own}" if counts[own] > 1 else own for band, own in pairs]
        sizes = Counter(band for band, own in pairs if counts[own] > 1).values()
        # Bands of unequal size have lost their columns, as when those were sorted.
        if len(set(headings) - {""}) == counts.total() and min(sizes) >= _NEARLY_ALL * max(sizes):
            return headings
    return None


def join_lines_of_headings(table: Table) -> None:
    """Names that repeat take in the line that tells them apart: `Replicate 1 126`."""
    columns, kept = table.columns, table.columns.indices()
    if table.grid and len({columns.names[column] for column in kept}) < len(kept):
        pairs = [(_bands(line, len(columns.names)), columns.names) for line in table.grid.above]
        pairs += [(columns.names, list(line)) for line in [columns.annotation.get("row 1")] if line]
        for upper, lower in reversed(pairs):
            joined = [f"{upper[column]} {lower[column]}".strip() for column in kept]
            if len(set(joined)) == len(kept):
                columns.rename_kept(joined)
                return


def _bands(line: Sequence[str], width: int) -> list[str]:
    """A merged cell has its text on the left."""
    cells = [_FILLER.sub("", cell) for cell in line] + [""] * width
    return list(accumulate(cells[:width], lambda left, own: own or left, initial=""))[1:]


def _headings(table: Table) -> dict[str, int]:
    columns = table.columns
    kept = columns.indices()
    names = [columns.names[column] for column in kept]
    if len(set(names)) < len(names):
        lines = [*(table.grid.above if table.grid else ()), *columns.annotation.values()]
        # The header may itself be the line of bands, with the measurements named below it.
        below = (banded_headings(line, [columns.names]) for line in columns.annotation.values())
        if banded := banded_headings(columns.names, lines) or next(filter(None, below), None):
            return {banded[column]: column for column in kept}
        seen: Counter[str] = Counter()
        for index, name in enumerate(names):
            seen[name] += 1
            names[index] = name if seen[name] == 1 else f"{name}: block {seen[name]}"
    return dict(zip(names, kept, strict=True))


def _blocks(headings: dict[str, int]) -> list[Block]:
    affixes: Counter[tuple[str, str]] = Counter()
    for name in some(list(headings)):
        for joint in _JOINT.finditer(name):
            affixes.update([(name[: joint.end()], ""), ("", name[joint.start() :])])
    common = [affix for affix, n in affixes.most_common(_MOST_AFFIXES) if n >= FEWEST_SAMPLES]
    blocks = [Block(prefix, suffix, {}) for prefix, suffix in [("", ""), *common]]
    for prefix, suffix, columns in blocks:
        for name, column in headings.items():
            if name.startswith(prefix) and name.endswith(suffix):
                columns[name[len(prefix) : len(name) - len(suffix)]] = column
    return blocks


def choose_measure(table: Table, options: ReadOptions, by_values: bool = False) -> bool:
    """Keep one measurement if the headings, or else the numbers, show several. False if not."""
    headings = _headings(table)
    blocks = _blocks(headings)
    pairs = [(sorted(a.columns.keys() & b.columns), (a, b)) for a, b in combinations(blocks, 2)]
    pairs = sorted((p for p in pairs if len(p[0]) >= FEWEST_SAMPLES), key=lambda p: -len(p[0]))
    if by_values:
        sets = [own for own, two in pairs[:_MOST_TRIED] if _differ_in_values(table, two, own)]
    else:
        sets = [own for own, two in pairs if _differ_in_words(two)]
    found = {
        shared: [b for b in blocks if len(b.columns.keys() & shared) >= _NEARLY_ALL * len(shared)]
        for shared in list(dict.fromkeys(map(tuple, sets)))[:_MOST_TRIED]
    }

    def merit(shared: tuple[str, ...]) -> tuple[int, bool, int]:
        """The most columns; then names that lose all of the measurement, and nothing else."""
        n_columns = len(found[shared]) * len(shared)
        is_bare = not any(map(vocabulary.is_measure, bare_sample_names(shared)))
        return n_columns, is_bare, len(shared[0])

    best = max(found, key=merit, default=None)
    if best is None or merit(best)[0] < _LEAST_SHARE * len(headings):
        return False
    columns = {f.columns[s] for f in found[best] for s in best if s in f.columns}
    n_others = sum(has_digit(name) for name, column in headings.items() if column not in columns)
    names = [block.name for block in found[best]]
    is_wanted = position(names, options.measure or "") is not None
    if n_others >= FEWEST_SAMPLES and all(map(vocabulary.is_quality, names)) and not is_wanted:
        table.columns.drop(table.columns.at(columns), "of statistics")
        return choose_measure(table, options, by_values)
    _keep_one(table, found[best], best, options)
    return True


def _differ_in_values(table: Table, blocks: Sequence[Block], shared: Sequence[str]) -> bool:
    names = shared[:FEWEST_VALUES]
    a, b = (table.lines(table.columns, [block.columns[n] for n in names]) for block in blocks)
    ours, theirs = Submatrix(a), Submatrix(b)
    return max(ours.differences(theirs), theirs.differences(ours)) > 1 or are_rescaled(a, b)


def _differ_in_words(blocks: Sequence[Block]) -> bool:
    ours, theirs = (vocabulary.words(block.prefix + block.suffix) for block in blocks)
    if vocabulary.could_name_groups(ours + theirs) and {ours, theirs} != {(), ("norm",)}:
        return False
    own = [" ".join(w for w in a if w not in b) for a, b in ((ours, theirs), (theirs, ours))]
    return any(own) and all(
        not words or vocabulary.is_measure(words) or vocabulary.is_quality(words) for words in own
    )


def _keep_one(
    table: Table, blocks: Sequence[Block], shared: Sequence[str], options: ReadOptions
) -> None:
    in_order = sorted(blocks, key=lambda f: (f.name != _BARE, f.columns.get(shared[0], 0)))
    by_name = {block.name: block for block in in_order}
    likely = [name for name in by_name if not vocabulary.is_quality(name)] or list(by_name)
    if options.measure:
        name = options.chosen_measure(by_name)
    elif [name.lower() for name in likely] == [_BARE, "lfq"]:
        name = likely[1]  # AlphaPept's unlabelled block is not normalised.
    elif len(likely) == 1 or (_BARE in likely and all(map(vocabulary.is_measure, likely[1:]))):
        name = likely[0]
    else:
        firsts = (by_name[name].columns.get(shared[0]) for name in likely)
        examples = [table.columns.names[column] for column in firsts if column is not None]
        raise DataError(
            f"it has several measurements for each of {counted(len(shared), 'name')}, as in "
            f"{listed(examples, 3)}. Choose one: {with_each('--measure', likely, ' or ')}. "
            "To take every column as it is, give --columns '*'."
        )
    chosen = by_name[name]
    others = {f.columns[s] for f in blocks if f is not chosen for s in shared if s in f.columns}
    shapes = set(map(_shape, shared))
    samples = {c: s for s, c in chosen.columns.items() if c not in others and _shape(s) in shapes}
    others |= {c for c in samples if _is_sum(samples[c], shared)}
    samples = {c: sample for c, sample in samples.items() if c not in others}
    table.take_measure(name, likely)
    table.columns.drop(table.columns.at(others), "of other measurements")
    rest = [column for column in table.columns.indices() if column not in samples]
    numbered = [column for column in rest if has_digit(table.columns.names[column])]
    # So many could be yet another measurement, or more samples: the values must tell.
    is_doubtful = name == _BARE and len(numbered) >= FEWEST_SAMPLES
    _keep(table, samples, numbered if is_doubtful else ())


def _shape(name: str) -> str:
    """What the names of one series share: `WT_12` and `Ko_3` are both `a_9`."""
    return re.sub(r"[^\W\d_]+", "a", re.sub(r"\d+", "9", name))


def _is_sum(sample: str, samples: Sequence[str]) -> bool:
    """`Combined` beside the samples, or channel `1` beside `1 Set1` and `1 Set2`."""
    if sample.isdecimal():
        return sum(other.startswith(f"{sample} ") for other in samples) > 1
    return sample in ("Combined", "Total") and most(map(has_digit, samples))


def keep_lone_measure(table: Table) -> None:
    """Where most headings say `Area`, the columns that do not are no areas."""
    headings = _headings(table)
    blocks = _blocks(headings)[1:]
    named = [b for b in blocks if len(b.columns) >= _LONE_SHARE * len(headings) and _is_measure(b)]
    block = max(named, key=lambda f: (len(f.columns), len(f.name)), default=None)
    if block is None:
        return
    own = set(block.columns.values())
    others = [name for name, column in headings.items() if column not in own]
    if sum(map(has_digit, others)) >= FEWEST_SAMPLES or any(
        own.isdisjoint(f.columns.values()) and f.columns.keys() & block.columns for f in blocks
    ):
        return  # They are more samples.
    is_repeated = len({table.columns.names[column] for column in own}) == 1
    # A plain matrix keeps its headings, which its sample sheet may have too.
    if others or is_repeated or any(map(vocabulary.describes_variables, table.rows.annotation)):
        table.take_measure(block.name)
        _keep(table, {column: sample for sample, column in block.columns.items()})


def _is_measure(block: Block) -> bool:
    """`Peak area ` does, but `Area Control_` has taken a part of the samples' names."""
    words = vocabulary.words(block.name) or ("",)
    innermost = words[-1 if block.prefix else 0]
    return vocabulary.is_measure(block.name, surely=True) and (
        vocabulary.is_measure(innermost) or innermost in ("peak", "reporter", "read", "total")
    )


def _keep(table: Table, samples: dict[int, str], undecided: Sequence[int] = ()) -> None:
    table.annotate(table.columns, ~table.columns.at([*samples, *undecided]))
    names = [re.sub(r"^([^(\[]*)[)\]]$", r"\1", name) for name in samples.values()]
    table.columns.rename(dict(zip(samples, bare_sample_names(names), strict=True)))
