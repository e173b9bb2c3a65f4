"""Finding the numbers that lie among the samples, but are none.

A sample is never set aside for its values alone, since judging outliers is not reading: its name
must be unlike the others' too.
"""

import glob
import re
from collections import defaultdict
from collections.abc import Sequence
from fnmatch import fnmatchcase
from os.path import commonprefix

import numpy as np

from ragsnet.errors import DataError
from ragsnet.messages import listed
from ragsnet.reading.heuristics import similarity, vocabulary
from ragsnet.reading.heuristics.similarity import Submatrix, are_whole, some, standing_out
from ragsnet.reading.names import FEWEST_SAMPLES, common_end, has_digit, most, with_each
from ragsnet.reading.table import Dimension, Table

_MOST_COMPARED = 16  # Samples that are compared in pairs, which bounds the time.
_FEW = 1 / 3  # Of the samples. More odd columns than that could themselves be the samples.
_NOT_DATA = {
    ("pcor", "weight"): "an edge table",
    ("tpm", "expected_count"): "one sample's RSEM output",
    ("log2foldchange", "pvalue"): "a table of differential expression",
    ("logfc", "p.value"): "a table of differential expression",
    ("logfc", "pvalue"): "a table of differential expression",
}


def find_statistics(table: Table, axis: Dimension) -> list[int]:
    """IDs, masses and statistics, which are neither samples nor variables."""
    suspects = [i for i in axis.edges() if vocabulary.suggests_annotation(axis.names[i])]
    unlike = standing_out(table, axis, suspects)
    return [i for i in suspects if i in unlike or vocabulary.is_statistic(axis.names[i])]


def set_aside_statistics(table: Table, statistics: Sequence[int]) -> None:
    """From the columns. A table that has nothing else is refused."""
    columns = table.columns
    present = {name.lower() for name in columns.names}
    kind = next((kind for signs, kind in _NOT_DATA.items() if present.issuperset(signs)), None)
    found = columns.at(statistics) & columns.kept
    rest = [columns.names[c] for c in columns.edges() if not found[c]]
    samples = [n for n in rest if n[1:] and not vocabulary.suggests_non_sample(n, False)]
    if kind and (len(samples) < FEWEST_SAMPLES or "differential" not in kind):
        raise DataError(f"it is {kind}. Give a matrix with the values of every sample.")
    if found.any() and not rest:
        raise DataError(
            f"its numbers are IDs, masses or statistics ({listed(columns.kept_names())}). "
            "Give a matrix with the values of every sample, or --columns '*' if this is one."
        )
    if found.any():  # limma and edgeR head some of their statistics with one letter.
        has_others = any(len(name) == 1 and name not in "tBFz" for name in rest)
        found |= columns.where({"logCPM", *("" if has_others else "tBFz")}.__contains__)
    table.annotate(columns, found)


def set_aside_non_samples(table: Table) -> None:
    """By their headings, then by their values. What stays in doubt gets a warning."""
    axis = table.samples
    doubtful = sorted({*_set_aside_by_heading(table), *_set_aside_by_values(table)})
    if names := [axis.names[index] for index in doubtful if axis.kept[index]]:
        table.remarks.warnings.append(
            f"Took {listed(names)} for {'a sample' if len(names) == 1 else 'samples'}, though "
            f"named unlike the rest. If that is wrong, give {with_each('--exclude', names)}."
        )


def _set_aside_by_heading(table: Table) -> list[int]:
    """Scores, means and masses. A name that merely contains such a word needs unlike values too."""
    axis = table.samples
    names = {index: axis.names[index] for index in axis.edges()}
    above = table.grid.above if table.grid and axis is table.columns else ()
    means = {c for line in above for c, cell in enumerate(line) if vocabulary.is_summary(cell)}
    groups = {index for index, name in names.items() if vocabulary.is_numbered_group(name)}
    means |= groups if len(groups) <= _FEW * len(names) else set()
    among_numbered = most(
        has_digit(name) for name in names.values() if not vocabulary.suggests_non_sample(name, True)
    )
    suspects = [
        index
        for index, name in names.items()
        if vocabulary.suggests_non_sample(name, among_numbered)
        or vocabulary.suggests_annotation(name)
    ]
    unlike = standing_out(table, axis, suspects)
    # Samples may all be called `mean_1` and so on, or half of them `high_score_1`.
    are_series = sum(has_digit(names[index]) for index in suspects) >= FEWEST_SAMPLES
    found = means | {
        index
        for index, is_whole in zip(suspects, are_whole(table.lines(axis, suspects)), strict=True)
        if vocabulary.is_statistic(name := names[index]) or not (are_series and has_digit(name))
        if index in unlike
        or vocabulary.is_statistic(name)
        or vocabulary.is_only_terms(name)
        or vocabulary.is_like_samples_by_nature(name)
        or (is_whole and vocabulary.suggests_id_or_count(name))
    }
    if len(names.keys() - found) > 1:
        table.annotate(axis, axis.at(found))
    # No values tell a log fold change from a sample of log-ratios.
    return [index for index in suspects if "lfc" in vocabulary.words(names[index])]


def _set_aside_by_values(table: Table) -> list[int]:
    """Whatever is unlike the other samples in both name and numbers."""
    axis = table.samples
    looked_at = sorted({*axis.edges(), *some(axis.indices())})
    series: dict[str, list[int]] = defaultdict(list)
    for index in looked_at:
        series[series_of(axis.names[index])].append(index)
    if len(series) == 1 or table.variables.kept.sum() < similarity.FEWEST_VALUES:
        return []
    if len(core := _find_core(table, looked_at)) <= 1:
        return []
    usual = Submatrix(table.lines(axis, core))
    outsiders = [
        (group, Submatrix(table.lines(axis, some(group, _MOST_COMPARED))))
        for group in series.values()
        if set(core).isdisjoint(group)
    ]
    inside = {group[0] for group, _ in outsiders if not group[1:] and core[0] < group[0] < core[-1]}
    words = {index for index in looked_at if not has_digit(axis.names[index])}
    # A bare word among numbered names is one sign already, unless some samples are called so.
    is_numbered = words.isdisjoint(core) and all(
        usual.differences(values) for group, values in outsiders if group[0] in inside & words
    )
    unlike, doubtful = [], []
    for group, values in outsiders:
        n_signs = usual.differences(values) - (group[0] in inside)
        if not (is_numbered and group[0] in words):
            unlike += group if n_signs > 1 and group[0] not in inside else []
        elif axis is table.rows or usual.could_have_failed_as(values):
            doubtful += group
        elif n_signs > 0 or len(np.unique(values.ordered)) <= 1:  # Constant, or only marks.
            unlike += group
        else:
            doubtful += group
    numbered = [index for index in unlike if index not in words]
    rivals, n_rest = numbered if is_numbered else unlike, axis.kept.sum() - len(unlike)
    if axis is table.rows and len(unlike) > _FEW * n_rest:
        return []
    if len(rivals) >= FEWEST_SAMPLES and len(rivals) > _FEW * n_rest:
        raise _refusal(axis, rivals, unlike + doubtful)
    table.annotate(axis, axis.at(unlike), "unlike the samples in name and values")
    if numbered:
        table.remarks.warnings.append(
            f"The values of {listed([axis.names[index] for index in numbered])} are of another "
            "kind than the samples'. If they are samples too, give --columns '*'."
        )
    return doubtful and _settle_doubtful(table, doubtful)


def series_of(name: str) -> str:
    """What a numbered name shares with its series. Any other name stands alone."""
    is_contrast = has_digit(name) and re.search(r"/|[\W_]vs[\W_]", name) is not None
    return re.sub(r"[A-Za-z]?\d.*", "9", name) + "/" * is_contrast


def _find_core(table: Table, samples: Sequence[int]) -> list[int]:
    """The largest set of samples that are like one another. Numbered names count for more."""
    numbered = [index for index in samples if has_digit(table.samples.names[index])]
    are_enough = len(numbered) >= max(FEWEST_SAMPLES, _FEW * (len(samples) - len(numbered)))
    pool = some(numbered if are_enough else samples, _MOST_COMPARED)
    each = dict(zip(pool, map(Submatrix, table.lines(table.samples, pool)), strict=True))
    return max(
        ([i for i in pool if each[c].distance(each[i]) < similarity.APART] for c in pool), key=len
    )


def _settle_doubtful(table: Table, doubtful: list[int]) -> list[int]:
    """A word among numbered names, over likely numbers: a reference, a mean, or just a sample."""
    axis = table.samples
    numbered = [index for index in axis.edges() if has_digit(axis.names[index])]
    if not numbered or any(numbered[0] < index < numbered[-1] for index in doubtful):
        return []  # Then some samples have such names.
    annotation = np.flatnonzero(axis.where(table.variables.annotation.__contains__))
    first = annotation[annotation < numbered[0]].max(initial=-1)
    last = annotation[annotation > numbered[-1]].min(initial=len(axis.names))
    table.annotate(axis, axis.at(i for i in doubtful if not first < i < last))
    usual = Submatrix(table.lines(axis, numbered))
    summaries = [i for i in doubtful if usual.is_summed_up_by(Submatrix(table.lines(axis, [i])))]
    table.annotate(axis, axis.at(summaries), "summing up the samples")
    return doubtful if axis.kept[doubtful].sum() < len(numbered) else []


def _refusal(axis: Dimension, odd: Sequence[int], unsure: Sequence[int]) -> DataError:
    stems = {series_of(axis.names[index]) for index in odd}
    groups: tuple[list[int], list[int]] = [], []
    for index in axis.indices():
        if (is_odd := series_of(axis.names[index]) in stems) or index not in unsure:
            groups[is_odd].append(index)
    likelier_last = sorted(groups, key=lambda group: (len(group), max(group)))
    second, first = ([axis.names[index] for index in group] for group in likelier_last)
    everything = axis.kept_names()
    return DataError(
        f"its columns hold numbers of different kinds: {listed(first, 3)} are unlike "
        f"{listed(second, 3)}. If the first are the samples, give {_selection(first, everything)}; "
        f"if the others, {_selection(second, everything)}; if all, --columns '*'."
    )


def _selection(wanted: list[str], names: Sequence[str]) -> str:
    """The shortest options that keep just the wanted columns."""
    prefix, suffix = glob.escape(commonprefix(wanted)), glob.escape(common_end(wanted))  # noqa: RUF071
    series = list(dict.fromkeys(re.sub(r"\d+", "*", glob.escape(name)) for name in wanted))
    offers = [with_each("--exclude", [name for name in names if name not in wanted])]
    for patterns in ([f"{prefix}*"], [f"*{suffix}"], series):
        if {name for name in names if any(fnmatchcase(name, p) for p in patterns)} == set(wanted):
            offers.append(with_each("--columns", patterns))
    return min(offers, key=len)
