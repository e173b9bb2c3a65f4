"""Naming modules by the known sets that they hold more of than chance would."""

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted, listed, suggestion
from ragsnet.modules.hypergeometric import hypergeometric_tails
from ragsnet.modules.partition import Modules
from ragsnet.modules.tables import Tests, q_values
from ragsnet.preparing import GeneSet, read_gene_sets
from ragsnet.settings.modules import MIN_SET_SIZE, SIGNIFICANCE
from ragsnet.settings.validation import require_count
from ragsnet.system.inputs import PathLike

GeneSets: TypeAlias = PathLike | Iterable[PathLike | GeneSet] | Mapping[str, Iterable[str]]

_LEAST_OVERLAP = 2


class EnrichedSet(NamedTuple):
    """One module against one set. Sizes count only the variables that were analysed."""

    module: int
    set: str
    overlap: int
    module_size: int
    set_size: int
    fold: float
    """The overlap, divided by that expected."""
    pvalue: float
    qvalue: float
    members: tuple[str, ...]
    """The variables in both, by falling membership."""
    description: str


@dataclass(frozen=True, repr=False)
class Enrichment(Tests[EnrichedSet]):
    """The pairs that share two variables or more, by module and p-value. q-values count all."""

    row_type = EnrichedSet

    def best(self, fdr: float = SIGNIFICANCE) -> dict[int, EnrichedSet]:
        """The set with the lowest p-value, for each module that has a significant one."""
        best: dict[int, EnrichedSet] = {}
        for row in sorted(self.significant(fdr), key=lambda row: (row.module, row.pvalue)):
            best.setdefault(row.module, row)
        return best


def enrich(
    modules: Modules,
    gene_sets: GeneSets,
    *,
    name_from: str | None = None,
    min_set_size: int = MIN_SET_SIZE,
    max_set_size: int | None = None,
) -> Enrichment:
    """Test each module against each set, with the analysed variables as the background.

    Args:
        modules: The result of `find` or `read_modules`.
        gene_sets: A GMT file, several, or a mapping from the names of sets to their members.
        name_from: A column of the variables' annotation that names them as the sets do. Variables
            that then share a name count once, in the module where one of them fits best.
        min_set_size: Leave out sets with fewer analysed variables.
        max_set_size: Leave out sets with more.
    """
    require_count("--min-set-size", min_set_size, 1)
    require_count("--max-set-size", max_set_size, min_set_size)
    sets, remarks = as_gene_sets(gene_sets), Remarks()
    module_of = _module_by_name(modules, name_from)
    matched = [
        gene_set
        for gene_set in _matched(sets, modules, list(module_of), remarks)
        if min_set_size <= len(gene_set.members) <= (max_set_size or len(module_of))
    ]
    remarks.notes.append(
        f"Tested {len(matched):,} of {counted(len(sets), 'set')} against a background of "
        f"{counted(len(module_of), 'variable')}."
    )
    remarks.log()
    return Enrichment(tuple(_tests(module_of, matched)), tuple(remarks.warnings))


def as_gene_sets(source: GeneSets) -> list[GeneSet]:
    if isinstance(source, Mapping):
        return [
            GeneSet(str(name), "", tuple(map(str, members))) for name, members in source.items()
        ]
    parts = [source] if isinstance(source, str | os.PathLike) else source
    found = ([part] if isinstance(part, GeneSet) else read_gene_sets(part) for part in parts)
    return list(dict.fromkeys(gene_set for sets in found for gene_set in sets))


def _module_by_name(modules: Modules, name_from: str | None) -> dict[str, int]:
    """The background, by falling membership."""
    names = modules.variable_names
    if name_from is not None:
        columns = modules.annotation.columns_for(names)
        if name_from not in columns:
            raise DataError(
                f"The modules have no annotation {name_from!r}.{suggestion(name_from, columns)} "
                "It comes from the data file, or from --annotation when estimating."
            )
        names = tuple(new or old for new, old in zip(columns[name_from], names, strict=True))
    module_of: dict[str, int] = {}
    for index in np.lexsort((-modules.membership, modules.labels == 0)):
        module_of.setdefault(names[index], int(modules.labels[index]))
    return module_of


def _matched(
    sets: list[GeneSet], modules: Modules, names: list[str], remarks: Remarks
) -> list[GeneSet]:
    """The sets, with only the members that were analysed, in the order of the names."""
    wanted = {member for gene_set in sets for member in gene_set.members}
    rank = {name: index for index, name in enumerate(names) if name in wanted}
    folded = {name.casefold(): index for index, name in enumerate(names)}
    loose = {name: folded[name.casefold()] for name in wanted if name.casefold() in folded}
    if len(loose) > 2 * len(rank):
        remarks.notes.append("Matched the variables to the gene sets without regard to case.")
        rank = loose | rank
    if not _is_enough(n_matched := len(set(rank.values())), names, wanted):
        remarks.warnings.append(_few_match(n_matched, names, wanted, modules))
    ranks = (sorted({rank[name] for name in gene_set.members if name in rank}) for gene_set in sets)
    return [
        GeneSet(gene_set.name, gene_set.description, tuple(names[index] for index in indices))
        for gene_set, indices in zip(sets, ranks, strict=True)
    ]


def _is_enough(n_matched: int, names: Sequence[str], wanted: set[str]) -> bool:
    """A small collection covers few variables, and a small panel few of a collection's names."""
    return n_matched >= min(len(names), len(wanted)) / 4


def _few_match(n_matched: int, names: list[str], wanted: set[str], modules: Modules) -> str:
    columns = modules.annotation.columns_for(modules.variable_names)
    counts = {heading: len(wanted.intersection(cells)) for heading, cells in columns.items()}
    best = max(counts, key=counts.__getitem__, default="")
    remedy = (
        f"With --name-from {best!r}, {counts[best]:,} would."
        if counts.get(best, 0) > n_matched
        else "If they are IDs of another kind, give --annotation and --name-from with the data."
    )
    how_many = f"Only {n_matched:,}" if n_matched else "None"
    return (
        f"{how_many} of {counted(len(names), 'variable')} match a name in the gene sets: "
        f"they are named like {listed(names[:3])}, and the sets' members like "
        f"{listed(sorted(wanted)[len(wanted) // 2 :][:3])}. {remedy}"
    )


def _tests(module_of: Mapping[str, int], sets: list[GeneSet]) -> list[EnrichedSet]:
    shared: dict[tuple[int, int], list[str]] = defaultdict(list)
    for index, gene_set in enumerate(sets):
        for name in gene_set.members:
            if module := module_of[name]:
                shared[module, index].append(name)
    if not shared:
        return []
    numbers, counts = np.unique(list(module_of.values()), return_counts=True)
    size_of = dict(zip(numbers.tolist(), counts.tolist(), strict=True))
    sizes = [(len(both), size_of[m], len(sets[s].members)) for (m, s), both in shared.items()]
    pvalues = hypergeometric_tails(len(module_of), *np.array(sizes).T)
    qvalues = q_values(pvalues, len(sets) * int(np.count_nonzero(numbers)))
    rows = [
        EnrichedSet(
            *(module, sets[index].name, k, m, s, k * len(module_of) / (m * s), pvalue, qvalue),
            members=tuple(shared[module, index]),
            description=sets[index].description,
        )
        for (module, index), (k, m, s), pvalue, qvalue in zip(
            shared, sizes, pvalues.tolist(), qvalues.tolist(), strict=True
        )
        if k >= _LEAST_OVERLAP
    ]
    return sorted(rows, key=lambda row: (row.module, row.pvalue, row.set))
