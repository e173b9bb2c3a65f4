"""Columns of the sample sheet that the leading components follow."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.messages import Advice, as_options, in_words, listed
from ragsnet.preparing.checks.qc_data import QcData
from ragsnet.preparing.checks.repeats import subjects
from ragsnet.preparing.cleaning import SAMPLES_TO_A_LEVEL
from ragsnet.preparing.columns import Column
from ragsnet.preparing.covariates import NEGLIGIBLE, orthonormal_basis, residuals
from ragsnet.preparing.sheet_roles import heading_words, names_batches

TECHNICAL, BIOLOGICAL = "unadjusted-column", "biological-column"
_TECHNICAL = re.compile(
    r"batch|plate|flowcell|plex|operator|instrument|platform|protocol|inject|hospital|technician"
    r"|\b(run|lane|chip|slide|array|lot|kit|prep|extraction|scan|date|order|block|machine|library"
    r"|depth|rin|pmi|quality|center|centre|lab)s?\b|\b(study|project)( id)?$"
)
_USUAL_COVARIATES = frozenset({"sex", "gender", "age", "site", "cohort"})
_LEAST_EXPLAINED = 0.3  # Of a component. Large cohorts show many weaker links, which do no harm.
_FALSE_ALARMS = 0.005  # The chance, at most, that any of some random columns is named.
_TAIL_WEIGHT = 1.5  # Laurent and Massart (2000) have 2, which is loose at such small chances.
_MOST_COLUMNS = 3  # As many as one sentence can name.


def check(qc: QcData) -> tuple[list[Advice], QcData]:
    """Also the data without those columns. Each is sought in what the stronger ones leave."""
    found: list[Column] = []
    columns, corrected = qc.data.sheet.traits(), qc
    while columns and len(found) < _MOST_COLUMNS and corrected.components.n_notable:
        weights = [_weight(corrected, column, len(columns)) for column in columns]
        if not any(weights):
            break
        found.append(columns.pop(int(np.argmax(weights))))
        corrected = corrected.adjusted_for(found[-1].complete_regressors())
    return list(_advice(qc, found)) if found else [], corrected


def without_conditions(qc: QcData, n_components: int) -> tuple[QcData, list[str]]:
    """Adjusted for the conditions that the first components follow, and their headings."""
    columns = [c for c in qc.data.sheet.conditions() if not is_technical(c.heading)]
    scores = qc.components.directions[:, :n_components]
    spared = [c for c in columns if _explained(qc, c, scores, len(columns)).any()][:_MOST_COLUMNS]
    for column in spared:
        qc = qc.adjusted_for(column.complete_regressors())
    return qc, [column.heading for column in spared]


def is_technical(heading: str) -> bool:
    """Only its heading can tell a batch from the treatment."""
    return names_batches(heading) or bool(_TECHNICAL.search(" ".join(heading_words(heading))))


def _weight(qc: QcData, column: Column, n_columns: int) -> float:
    """The share of the variance that a column explains through the components; or 0 if little."""
    components, notable = qc.components, qc.components.n_notable
    axes = np.vstack([np.eye(notable), *(split.axis for split in components.splits)])
    explained = _explained(qc, column, components.directions[:, :notable] @ axes.T, n_columns)
    if explained.max() < _LEAST_EXPLAINED:
        return 0
    return max(float(explained[:notable] @ components.shares[:notable]), NEGLIGIBLE)


def _explained(qc: QcData, column: Column, scores: Floats, n_columns: int) -> Floats:
    """The adjusted R² of each column of unit scores; 0 where chance could give as much."""
    left, nothing = (
        residuals(column.complete_regressors(), qc.data.design),
        np.zeros(scores.shape[1]),
    )
    if np.abs(left).max() < NEGLIGIBLE:
        return nothing
    basis = orthonormal_basis(left)
    df, k = qc.degrees_of_freedom, basis.shape[1]
    if k * SAMPLES_TO_A_LEVEL > df:
        return nothing
    r_squared = np.square(basis.T @ scores).sum(axis=0).clip(0, 1 - NEGLIGIBLE)
    # Bartlett's statistic is about χ² with k degrees of freedom. This bounds its tail.
    x = np.log(n_columns * len(nothing) / _FALSE_ALARMS)
    is_sure = -(df - k / 2 - 1) * np.log1p(-r_squared) > k + 2 * np.sqrt(k * x) + _TAIL_WEIGHT * x
    return np.where(is_sure, 1 - (1 - r_squared) * df / (df - k), 0)


def _advice(qc: QcData, found: Sequence[Column]) -> Iterator[Advice]:
    """One item for the usual nuisances, and one for the rest. Subjects have advice of their own."""
    named = {qc.settings.group_by, (column := subjects(qc)) and column.heading}
    for name in (TECHNICAL, BIOLOGICAL):
        columns = [c for c in found if c.heading not in named and _kind(c.heading) == name]
        if not columns:
            continue
        obstacles = {column.heading: _obstacle(qc, column) for column in columns}
        usable = [heading for heading, obstacle in obstacles.items() if not obstacle]
        keywords = {"adjust_for": usable} if usable else {}
        step = (
            f"add {shlex.join(as_options(keywords))}" if usable else obstacles[columns[0].heading]
        )
        remedy = f"Unless that is what you study, {step}."
        if name == BIOLOGICAL:
            remedy = "If that is what you study, there is nothing to do."
        seen = in_words([_with_sizes(c) if qc.is_whole else c.heading for c in columns])
        yield Advice(name, f"Samples differ strongly by {seen}. {remedy}", keywords)


def _kind(heading: str) -> str:
    is_usual = is_technical(heading) or _USUAL_COVARIATES.intersection(heading_words(heading))
    return TECHNICAL if is_usual else BIOLOGICAL


def _with_sizes(column: Column) -> str:
    counts = Counter(column.texts())
    sizes = ", ".join(f"{listed([level])}: {counts[level]}" for level in column.levels)
    return f"{column.heading} ({sizes})" if len(column.levels) in (2, 3) else column.heading


def _obstacle(qc: QcData, column: Column) -> str | None:
    """What to do instead, if `--adjust-for` would be refused."""
    if not column.known.all():
        return f"fill it in for {listed(qc.names(~column.known), 3)}, and adjust for it"
    if column.is_confounded_with(map(qc.data.sheet.column, qc.settings.adjust_for)):
        return f"adjust for {column.heading} in place of the covariate that it overlaps"
    if (groups := qc.data.groups) is not None and not qc.settings.average_replicates:
        sizes = (len(set(groups[column.values == level])) for level in range(len(column.levels)))
        if 1 in sizes:
            return f"leave out the levels of {column.heading} with one subject, and adjust for it"
    return None
