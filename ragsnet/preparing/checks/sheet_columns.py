"""Columns of the sample sheet that the leading components follow."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.messages import Advice, listed
from ragsnet.preparing.checks.evidence import Evidence, Finding, ways_with_groups
from ragsnet.preparing.columns import Column
from ragsnet.preparing.covariates import orthonormal_basis, residuals

_LEAST_EXPLAINED = 0.3
_FALSE_ALARMS = 0.005
_MOST_COLUMNS = 3


@dataclass(frozen=True, eq=False)
class _Match:
    column: Column
    axis: Floats
    explained: float
    weight: float
    """The share of all variance that the column explains through the leading components."""


def check(evidence: Evidence) -> Finding | None:
    """The strongest column first; the next is sought in what that one leaves."""
    advice: list[Advice] = []
    taken: list[str] = []
    columns, mended = evidence.panel.sheet.traits(), evidence
    while columns and len(advice) < _MOST_COLUMNS and mended.components.n_notable:
        matches = [match for column in columns if (match := _match(mended, column, len(columns)))]
        if not matches:
            break
        best = max(matches, key=lambda match: match.weight)
        advice.append(_advice(mended, best, taken))
        mended = mended.adjusted_for(_regressors(best.column))
        columns.remove(best.column)
        taken.append(best.column.heading)
    return Finding(advice, mended) if advice else None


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
    return _Match(column, axes[best], float(explained[best]), weight)


def _advice(evidence: Evidence, match: _Match, earlier: list[str]) -> Advice:
    column, heading = match.column, match.column.heading
    counts = Counter(column.texts())
    sizes = listed([f"{level}: {counts[level]}" for level in column.levels], 4)
    subject = evidence.components.describe(match.axis)
    subject = f"With {listed(earlier)} taken out, {subject}" if earlier else subject.capitalize()
    seen = (
        f"{subject} follows the sample sheet's {heading}{f' ({sizes})' if sizes else ''}, which "
        f"explains {match.explained:.0%} of it. Variables that differ by {heading} get linked."
    )
    if obstacle := _obstacle(evidence, column):
        return Advice("unadjusted-column", f"{seen} {obstacle}")
    choice = f" If its groups are your biology, you may {ways_with_groups(evidence, heading)}."
    return Advice(
        "unadjusted-column",
        f"{seen} To remove that, use --adjust-for {heading}.{choice if column.levels else ''}",
        ("--adjust-for", heading),
    )


def _obstacle(evidence: Evidence, column: Column) -> str | None:
    """Why `--adjust-for` would be refused, if it would."""
    if not column.known.all():
        return f"Fill it in for {listed(evidence.names(~column.known), 3)} to use --adjust-for."
    design = np.hstack([evidence.panel.design, column.regressors()])
    if orthonormal_basis(design).shape[1] < evidence.basis.shape[1] + column.regressors().shape[1]:
        return "It overlaps what is adjusted for already: adjust for the finer column only."
    groups = evidence.panel.groups
    if groups is not None and not evidence.settings.average_replicates and column.levels:
        subjects = (
            np.unique(groups[column.values == level]) for level in range(len(column.levels))
        )
        if min(map(len, subjects)) == 1:
            return "One of its levels has a single subject, so it cannot be adjusted for."
    return None
