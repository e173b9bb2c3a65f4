"""Columns of the sample sheet that the leading components follow."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.messages import Advice, listed
from ragsnet.preparing.checks.evidence import Evidence, Finding, ways_with_groups
from ragsnet.preparing.columns import Column
from ragsnet.preparing.covariates import orthonormal_basis, residuals

TECHNICAL, BIOLOGICAL = "unadjusted-column", "biological-column"
_NUISANCE = re.compile(
    r"batch|plate|flowcell|plex|operator|instrument|platform|protocol|inject|hospital|technician"
    r"|\b(run|lane|chip|slide|array|lot|kit|prep|extraction|scan|date|order|block|machine|library"
    r"|depth|rin|pmi|quality|site|center|centre|lab|cohort|study|project|sex|gender|age)s?\b"
)
_LEAST_EXPLAINED = 0.3
_FALSE_ALARMS = 0.005
_MOST_COLUMNS = 3


@dataclass(frozen=True, eq=False)
class _Match:
    column: Column
    component: str
    explained: float
    obstacle: str | None
    weight: float
    """The share of all variance that the column explains through the leading components."""


def check(evidence: Evidence) -> Finding | None:
    """The strongest column first; the next is sought in what that one leaves."""
    found: list[_Match] = []
    columns, mended = evidence.panel.sheet.traits(), evidence
    while columns and len(found) < _MOST_COLUMNS and mended.components.n_notable:
        matches = [match for column in columns if (match := _match(mended, column, len(columns)))]
        if not matches:
            break
        found.append(max(matches, key=lambda match: match.weight))
        mended = mended.adjusted_for(_regressors(found[-1].column))
        columns.remove(found[-1].column)
    return Finding(list(_advice(evidence, found)), mended) if found else None


def _is_nuisance(heading: str) -> bool:
    """Only its heading can tell a batch from the treatment."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", heading)
    return _NUISANCE.search(" ".join(words).lower()) is not None


def _regressors(column: Column) -> Floats:
    """Samples for which the column is unknown form a group of their own."""
    known = np.nan_to_num(column.regressors())
    return known if column.known.all() else np.column_stack([known, ~column.known])


def _match(evidence: Evidence, column: Column, n_columns: int) -> _Match | None:
    left = residuals(_regressors(column), evidence.panel.design)
    if np.abs(left).max() < 1e-8:
        return None
    components, basis = evidence.components, orthonormal_basis(left)
    df, k, notable = evidence.degrees_of_freedom, basis.shape[1], components.n_notable
    if k > df / 3:
        return None
    axes = np.vstack([np.eye(notable), *(split.axis for split in components.splits)])
    scores = components.directions[:, :notable] @ axes.T
    r_squared = np.square(basis.T @ scores).sum(axis=0).clip(0, 1 - 1e-12)
    explained = 1 - (1 - r_squared) * df / (df - k)
    # Bartlett's statistic is about χ² with k degrees of freedom. This bounds its tail.
    x = np.log(n_columns * len(axes) / _FALSE_ALARMS)
    is_sure = -(df - k / 2 - 1) * np.log1p(-r_squared) > k + 2 * np.sqrt(k * x) + 1.5 * x
    followed = np.flatnonzero(is_sure & (explained >= _LEAST_EXPLAINED))
    if not len(followed):
        return None
    best = max(followed, key=lambda row: explained[row] ** 2 * components.share_along(axes[row]))
    weight = float(explained[:notable] @ components.shares[:notable])
    component = components.name(axes[best])
    return _Match(column, component, float(explained[best]), _obstacle(evidence, column), weight)


def _advice(evidence: Evidence, found: Sequence[_Match]) -> Iterator[Advice]:
    """One item for all the nuisances, and one for all the rest."""
    for name in (TECHNICAL, BIOLOGICAL):
        matches = [m for m in found if _is_nuisance(m.column.heading) == (name == TECHNICAL)]
        if not matches:
            continue
        first, *others = map(_describe, matches)
        seen = "; then ".join([first, *others])
        message = f"The sample sheet's {seen}. That links the variables concerned."
        usable = [match.column.heading for match in matches if not match.obstacle]
        options = tuple(word for heading in usable for word in ("--adjust-for", heading))
        if name == BIOLOGICAL and (grouped := [m.column for m in matches if m.column.levels]):
            ways = ways_with_groups(evidence, shlex.quote(grouped[0].heading))
            message += f" If the groups are your biology, that is no fault: {ways}."
        if options:
            message += f" To remove it, use {shlex.join(options)}."
        yield Advice(
            name, " ".join([message, *filter(None, (m.obstacle for m in matches))]), options
        )


def _describe(match: _Match) -> str:
    column, counts = match.column, Counter(match.column.texts())
    sizes = ", ".join(f"{listed([level])}: {counts[level]}" for level in column.levels)
    named = f"{column.heading} ({sizes})" if len(column.levels) in (2, 3) else column.heading
    return f"{named} explains {match.explained:.0%} of {match.component}"


def _obstacle(evidence: Evidence, column: Column) -> str | None:
    """Why `--adjust-for` would be refused, if it would."""
    if not column.known.all():
        blank = listed(evidence.names(~column.known), 3)
        return f"To adjust for {column.heading}, fill it in for {blank}."
    design = np.hstack([evidence.panel.design, column.regressors()])
    if orthonormal_basis(design).shape[1] < evidence.basis.shape[1] + column.regressors().shape[1]:
        return f"As {column.heading} overlaps another covariate, adjust for the finer one only."
    groups = evidence.panel.groups
    if groups is not None and not evidence.settings.average_replicates and column.levels:
        subjects = (
            np.unique(groups[column.values == level]) for level in range(len(column.levels))
        )
        if min(map(len, subjects)) == 1:
            return (
                f"A level of {column.heading} has a single subject, so it cannot be adjusted for."
            )
    return None
