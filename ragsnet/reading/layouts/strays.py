"""Finding the numbers that lie among the measurements, but are none.

A sample is never set aside for its values alone, since judging outliers is not reading: its name
must be unlike the others' too.
"""

import os
import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from ragsnet.errors import DataError
from ragsnet.messages import listed
from ragsnet.reading import vocabulary
from ragsnet.reading.layouts.likeness import FEWEST_VALUES, Numbers
from ragsnet.reading.orientation import some
from ragsnet.reading.table import Side, Table

_EDGE = 100
_TRAITS_WITHIN = 30
_MOST_VARIABLES = 300
_MOST_IN_CORE = 16
_MOST_LEVELS = 6


def edges(side: Side, length: int = _EDGE) -> list[int]:
    """The first and last of the kept. Annotation lies there, and a side may be very long."""
    kept = np.flatnonzero(side.kept)
    return list(
        (kept if len(kept) <= 2 * length else np.r_[kept[:length], kept[-length:]]).tolist()
    )


def set_aside_strays(table: Table) -> None:
    if not (table.rows.kept.any() and table.columns.kept.any()):
        return
    n_columns = table.columns.kept.sum()
    if table.variables.is_named:
        _set_aside_traits(table)
    if table.samples.is_named:
        _set_aside_summaries(table)
        _set_aside_unlike(table)
    if table.columns.kept.sum() < n_columns:
        table.remarks.notes.append("To choose the columns yourself, give --columns PATTERN.")


def _set_aside_traits(table: Table) -> None:
    """Among the variables: age, injection order, and codes such as 0 and 1."""
    side = table.variables
    outer = edges(side, _TRAITS_WITHIN)
    names = {index: side.names[index] for index in outer}
    found = [
        i
        for i in outer
        if vocabulary.is_trait(names[i])
        or side is table.rows
        and vocabulary.is_descriptor(names[i])
    ]
    if side is table.columns:
        block = table.block(some(table.samples.indices(), _MOST_VARIABLES), outer)
        is_whole = ~np.any(np.nan_to_num(block, posinf=0, neginf=0) % 1, axis=0)
        if len(block) >= FEWEST_VALUES and 2 * is_whole.sum() < len(outer):
            stems = Counter(map(_stem, names.values()))
            for order in (range(len(outer)), reversed(range(len(outer)))):
                for place in order:
                    index = outer[place]
                    if (
                        is_whole[place]
                        and stems[_stem(names[index])] < 3
                        and _is_code(block[:, place])
                    ):
                        found.append(index)
                    elif not is_whole[place] and index not in found:
                        break
    if 2 * len(set(found)) <= side.kept.sum():
        table.annotate(side, side.at(found), "that describe the samples")


def _is_code(values: np.ndarray) -> bool:
    """A few levels that each recur, or a number for each sample with few gaps."""
    levels, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    if len(levels) == len(values):
        return bool(np.ptp(levels) < 1.2 * len(levels) or np.all(np.diff(values) > 0))
    return bool(1 < len(levels) <= _MOST_LEVELS and counts.min() > 1 and levels.max() <= 10)


def _set_aside_summaries(table: Table) -> None:
    """Among the samples: scores, means and masses, by their headings."""
    side = table.samples
    names = {index: side.names[index] for index in edges(side)}
    unsure = [name for name in names.values() if not vocabulary.is_no_sample(name, True)]
    among_numbered = sum(map(_has_digit, unsure)) > len(unsure) / 2
    found = [
        index
        for index, name in names.items()
        if vocabulary.is_no_sample(name, among_numbered)
        or (side is table.rows and vocabulary.is_descriptor(name))
    ]
    # Samples may all be called `mean_1` and so on, or half of them `high_score_1`.
    numbered = [index for index in found if _has_digit(names[index])]
    if len(numbered) >= 3:
        found = [index for index in found if index not in numbered]
    if len(names) - len(found) >= 2:
        table.annotate(side, side.at(found))


def _set_aside_unlike(table: Table) -> None:
    """Among the samples: whatever is unlike the rest in both name and numbers."""
    side = table.samples
    series: dict[str, list[int]] = defaultdict(list)
    for index in sorted({*edges(side), *some(side.indices(), _EDGE)}):
        series[_stem(side.names[index])].append(index)
    variables = some(table.variables.indices(), _MOST_VARIABLES)
    if len(series) < 2 or len(variables) < FEWEST_VALUES:
        return
    core = _find_core(table, [index for group in series.values() for index in group], variables)
    if len(core) < 2:
        return
    usual = Numbers(table.block(core, variables))
    is_numbered = np.mean([_has_digit(side.names[index]) for index in core]) >= 0.8

    strays, doubtful = [], []
    for group in series.values():
        if not set(core).isdisjoint(group):
            continue
        is_worded = is_numbered and not _has_digit(side.names[group[0]])
        if not is_worded and len(group) == 1 and min(core) < group[0] < max(core):
            continue
        numbers = Numbers(table.block(some(group, _MOST_IN_CORE), variables))
        is_flat = len(np.unique(numbers.block[np.isfinite(numbers.block)])) <= 2
        if usual.differences(numbers) + (is_flat and is_worded) >= 2 - is_worded:
            strays += group
        elif is_worded:
            doubtful += group
    numbered = [index for index in strays if _has_digit(side.names[index])]
    n_rest = side.kept.sum() - len(strays)
    if side is table.columns and 3 * len(numbered if is_numbered else strays) > max(n_rest, 6):
        raise _refusal(side, strays)
    if side is table.rows and 3 * len(strays) > n_rest:
        return
    table.annotate(side, side.at(strays), "unlike the samples in name and values")
    _settle_doubtful(table, doubtful)


def _find_core(table: Table, samples: Sequence[int], variables: Sequence[int]) -> list[int]:
    """The largest set of columns that are like one another. Numbered names count for more."""
    names = table.samples.names
    samples = sorted(samples)
    numbered = [index for index in samples if _has_digit(names[index])]
    pool = some(numbered if len(numbered) >= max(3, len(samples) / 4) else samples, _MOST_IN_CORE)
    each = {
        index: Numbers(row) for index, row in zip(pool, table.block(pool, variables), strict=True)
    }
    likes = (
        [index for index in pool if each[centre].distance(each[index]) < 0.45]
        for centre in some(pool, 6)
    )
    return max(likes, key=len)


def _settle_doubtful(table: Table, doubtful: Sequence[int]) -> None:
    """A word among numbered names, over likely numbers: a reference, a mean, or just a sample."""
    side = table.samples
    numbered = [index for index in edges(side) if _has_digit(side.names[index])]
    before = [index for index in doubtful if index < numbered[0]] if doubtful else []
    after = [index for index in doubtful if index > numbered[-1]] if doubtful else []
    annotation = np.flatnonzero(side.where(table.variables.about.__contains__)) if doubtful else []
    enclosed = [i for i in before if any(i < other < numbered[0] for other in annotation)]
    enclosed += [i for i in after if any(numbered[-1] < other < i for other in annotation)]
    table.annotate(side, side.at(enclosed), "that lie among the annotation")
    outer = [side.names[index] for index in (*before, *after) if index not in enclosed]
    if outer and len(outer) == len(doubtful) - len(enclosed) and len(numbered) >= 2 * len(outer):
        table.remarks.warnings.append(
            f"Took {listed(outer)} for {'a sample' if len(outer) == 1 else 'samples'}, though named "
            f"unlike the rest. If that is wrong, give {_exclusions(outer)}."
        )


def _refusal(side: Side, strays: Sequence[int]) -> DataError:
    odd = [side.names[index] for index in strays]
    usual = [side.names[index] for index in side.indices() if index not in strays]
    kinds = {_stem(name) for name in odd}
    usual = [name for name in usual if _stem(name) not in kinds]
    return DataError(
        f"its columns hold numbers of different kinds: {listed(usual, 3)} are unlike "
        f"{listed(odd, 3)}. If the first are the samples, give {_selection(usual, odd)}; if the "
        f"others, {_selection(odd, usual)}; if all, --columns '*'."
    )


def _selection(wanted: Sequence[str], others: Sequence[str]) -> str:
    """Options that keep just the wanted columns."""
    from fnmatch import filter as matches

    prefix = os.path.commonprefix(wanted)
    suffix = os.path.commonprefix([name[::-1] for name in wanted])[::-1]
    stems = dict.fromkeys(re.sub(r"\d+", "*", name) for name in wanted)
    for patterns in ([f"{prefix}*"], [f"*{suffix}"], list(stems)):
        is_exact = {n for p in patterns for n in matches([*wanted, *others], p)} == set(wanted)
        if is_exact and len(patterns) <= len(others):
            return " ".join(f"--columns {shlex.quote(pattern)}" for pattern in patterns)
    return _exclusions(others)


def _exclusions(names: Sequence[str]) -> str:
    return " ".join(f"--exclude {shlex.quote(name)}" for name in names)


def _stem(name: str) -> str:
    """What a numbered name shares with its series. Any other name stands alone."""
    return re.sub(r"[A-Za-z]?\d.*", "9", name) if _has_digit(name) else name


def _has_digit(name: str) -> bool:
    return any(map(str.isdigit, name))
