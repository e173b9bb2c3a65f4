"""Relating the modules' scores to what is known of the samples."""

import shlex
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ragsnet.errors import DataError, UsageError, about
from ragsnet.messages import Remarks, counted, listed
from ragsnet.modules.partition import Modules
from ragsnet.modules.regression import regress
from ragsnet.modules.scoring import ModuleScores, cohort, scores
from ragsnet.modules.tables import Tests, q_values
from ragsnet.preparing import Column, Dataset
from ragsnet.reading import Data, as_names

_FEW_IN_A_LEVEL = 3


class Association(NamedTuple):
    """One module against a numeric trait, or against one level of a categorical one."""

    module: int
    trait: str
    level: str
    """Empty for a numeric trait."""
    estimate: float
    """In standard deviations of the score: for each unit, or against the reference level."""
    low: float
    high: float
    """The ends of the 95% interval."""
    pvalue: float
    qvalue: float
    """If a few samples carry the estimate, the ranks of the scores must support it too."""
    n_samples: int
    reference: str
    correlation: float
    """Of the score with the trait or level, given the rest of the model."""


@dataclass(frozen=True, repr=False)
class ModuleTraits(Tests[Association]):
    """Associations by module, then by trait. The q-values are over all of them."""

    row_type = Association


def traits(
    modules: Modules,
    data: Data,
    *,
    trait: str | Iterable[str] = (),
    reference: Mapping[str, str] | None = None,
    **preparing: Any,
) -> ModuleTraits:
    """Regress each module's score on each trait, as R's `lm(score ~ trait + covariates)` does.

    Args:
        modules: The result of `find` or `read_modules`.
        data: The result of `prepare`, or anything that it takes.
        trait: Columns of the sample sheet; by default all that suit. End one in ":numeric" or
            ":categorical" to overrule the guess. A sample that lacks a trait sits out its test.
        reference: For a categorical trait, the level to compare with; by default the first.
        preparing: Arguments of `prepare`, such as `sample_sheet`, `adjust_for` for covariates and
            `group_by` for repeated subjects.
    """
    dataset = cohort(modules, data, preparing)
    if not (chosen := chosen_traits(dataset, trait, reference)):
        raise DataError(
            "No column of the sample sheet suits as a trait: each is constant, names single "
            "samples, or is adjusted for. Name one with --trait."
        )
    return associate(scores(modules, dataset), dataset, chosen)


@dataclass(frozen=True)
class Trait:
    column: Column
    reference: str = ""


def chosen_traits(
    dataset: Dataset, names: str | Iterable[str] = (), reference: Mapping[str, str] | None = None
) -> list[Trait]:
    """The traits that were named, else all that suit and are not in the model already."""
    sheet, options = dataset.sheet, dataset.provenance.options
    if not sheet:
        raise UsageError("Traits come from a sample sheet. Give one with --sample-sheet.")
    with about(dataset.provenance.name):
        used = {sheet.column(term).heading for term in options.get("adjust_for", ())}
        if subjects := options.get("group_by"):
            used.add(sheet.heading(subjects))
        columns = [sheet.column(name) for name in as_names(names)] or [
            column for column in sheet.traits() if column.heading not in used
        ]
        firsts = {column.heading: "".join(column.levels[:1]) for column in columns}
        for name, level in (reference or {}).items():
            heading = sheet.heading(name)
            if not firsts.get(heading):
                raise UsageError(f"--reference {name}: it is no categorical trait of this test.")
            firsts[heading] = sheet.levels(heading).texts()[sheet.matching(name, [level]).argmax()]
    return list({c.heading: Trait(c, firsts[c.heading]) for c in columns}.values())


def associate(found: ModuleScores, dataset: Dataset, chosen: list[Trait]) -> ModuleTraits:
    """The work of `traits`, for scores that are at hand."""
    remarks = Remarks()
    rows = [row for trait in chosen for row in _associations(found, dataset, trait, remarks)]
    rows.sort(key=lambda row: row.module)
    qvalues = q_values(np.array([row.qvalue for row in rows])).tolist()
    if rows:
        _remark_on_rare_levels(chosen, remarks)
    remarks.log()
    return ModuleTraits(
        tuple(row._replace(qvalue=q) for row, q in zip(rows, qvalues, strict=True)),
        (*found.warnings, *remarks.warnings),
    )


def _associations(
    found: ModuleScores, dataset: Dataset, trait: Trait, remarks: Remarks
) -> Iterator[Association]:
    """Each `qvalue` is as yet the p-value that it will be computed from."""
    column, known = trait.column, trait.column.known
    scored = np.flatnonzero(np.isfinite(found.values[0]))
    if not len(scored):
        return
    if column.is_numeric:
        levels, regressors = [""], column.values[known, None]
    else:
        levels = [level for level in column.levels if level != trait.reference]
        regressors = (column.values[known, None] == list(map(column.levels.index, levels))) * 1.0
    fitted = None
    if regressors.size:
        subjects = None if dataset.groups is None else dataset.groups[known]
        fitted = regress(
            found.values[known][:, scored], regressors, dataset.design[known], subjects
        )
    if fitted is None:
        remarks.warnings.append(
            f"Could not test {column.heading}: it does not vary, is confounded with the "
            "covariates, or has too many levels for the samples."
        )
        return
    tested = [levels[index] for index in fitted.regressors]
    if untested := [level for level in levels if level not in tested]:
        remarks.warnings.append(
            f"Could not test {counted(len(untested), 'level')} of {column.heading} apart from the "
            f"covariates or subjects: {listed(untested)}."
        )
    for cell in np.ndindex(fitted.estimate.shape):
        yield Association(
            module=found.modules[scored[cell[1]]],
            trait=column.heading,
            level=tested[cell[0]],
            estimate=float(fitted.estimate[cell]),
            low=float(fitted.low[cell]),
            high=float(fitted.high[cell]),
            pvalue=float(fitted.pvalue[cell]),
            qvalue=float(fitted.guarded_pvalue[cell]),
            n_samples=len(regressors),
            reference=trait.reference,
            correlation=float(fitted.correlation[cell]),
        )


def _remark_on_rare_levels(chosen: list[Trait], remarks: Remarks) -> None:
    rare, remedies = [], []
    for trait in chosen:
        column = trait.column
        sizes = {
            level: np.count_nonzero(column.values == n) for n, level in enumerate(column.levels)
        }
        rare += [f"{column.heading}={level}" for level in sizes if sizes[level] < _FEW_IN_A_LEVEL]
        if sizes and sizes[trait.reference] < _FEW_IN_A_LEVEL <= max(sizes.values()):
            commonest = max(sizes, key=sizes.__getitem__)
            remedies += ["--reference", f"{column.heading}={commonest}"]
    if rare:
        remarks.warnings.append(
            f"Fewer than {_FEW_IN_A_LEVEL} samples have {listed(rare)}, so those tests can "
            "show little."
            + (f" Compare with a commoner level: {shlex.join(remedies)}." if remedies else "")
        )
