"""Samples that are counted as independent, but measure the same subject."""

import numpy as np

from ragsnet.messages import Advice, counted
from ragsnet.preparing.checks.evidence import Evidence, Finding
from ragsnet.preparing.columns import Column
from ragsnet.preparing.replicates import Sets, listed_sets, near_identical_sets, sets_of

_MOST_SAMPLES_COMPARED = 3000


def check(evidence: Evidence) -> Finding | None:
    if evidence.settings.average_replicates:
        return None
    if evidence.panel.groups is not None:
        return _check_groups(evidence, sets_of(evidence.panel.groups.tolist()))
    if not (sets := find_sets(evidence, _MOST_SAMPLES_COMPARED)):
        return None
    seen = (
        f"{sum(map(len, sets)):,} samples look like replicates, in {counted(len(sets), 'set')}: "
        f"{listed_sets(list(map(evidence.names, sets)))}. Counted as independent, replicates make "
        "λ too small and many edges false."
    )
    if subjects := _subjects(evidence, sets):
        remedy = (
            f"They share their {subjects.heading} in the sample sheet: use --group-by "
            f"{subjects.heading} with --average-replicates."
        )
        sets = sets_of(subjects.values.tolist())
        return _finding(evidence, sets, seen, remedy, "--group-by", subjects.heading)
    remedy = (
        "Unless they are different subjects, use --average-replicates. A --sample-sheet with "
        "--group-by can say exactly which belong together."
    )
    return _finding(evidence, sets, seen, remedy)


def find_sets(evidence: Evidence, most_samples: int | None = None) -> Sets:
    """The samples that are nearly identical, or share a name."""
    # A sample that is alone in its level of a covariate has no residual to compare.
    rows = np.flatnonzero(np.square(evidence.basis).sum(axis=1) < 1 - 1e-8)[:most_samples]
    names = evidence.panel.sample_names
    labels = np.unique(names, return_inverse=True)[1]
    scaled = evidence.scaled if len(rows) == len(names) else evidence.scaled[rows]
    for members in near_identical_sets(scaled) if len(rows) > 2 else []:
        labels[np.isin(labels, labels[rows[members]])] = labels[rows[members[0]]]
    return [members for members in sets_of(labels.tolist()) if len(members) > 1]


def _check_groups(evidence: Evidence, groups: Sets) -> Finding | None:
    """`--group-by` mends λ, but the tests of edges still count every sample."""
    if len(groups) == evidence.panel.n_samples or (alike := _resemblance(evidence, groups)) < 0.5:
        return None
    seen = (
        f"Samples of one {evidence.settings.group_by} resemble each other (correlation "
        f"{alike:.2f}). --group-by keeps λ right, but the tests of edges still count "
        f"{evidence.panel.n_samples:,} samples where there are about {len(groups):,}."
    )
    return _finding(evidence, groups, seen, "Add --average-replicates.")


def _resemblance(evidence: Evidence, sets: Sets) -> float:
    """The intraclass correlation, over all variables."""
    scaled = evidence.scaled
    within = sum(len(rows) * scaled[rows].var(axis=0).sum() for rows in sets if len(rows) > 1)
    n = len(scaled)
    return float(1 - within / (n - len(sets)) / (np.square(scaled).sum() / (n - 1)))


def _subjects(evidence: Evidence, sets: Sets) -> Column | None:
    """The column that keeps most of the sets together, and whose levels are most alike."""
    sheet, best, likeness = evidence.panel.sheet, None, 0.6
    for column in map(sheet.levels, sheet.cells):
        groups = sets_of(column.values.tolist())
        if not column.known.all() or not len(column.values) / 10 <= len(groups) < len(
            column.values
        ):
            continue
        is_together = np.mean([np.ptp(column.values[rows]) == 0 for rows in sets]) >= 0.8
        if (
            is_together
            and len(groups) >= 4
            and (alike := _resemblance(evidence, groups)) > likeness
        ):
            best, likeness = column, alike
    return best


def _finding(evidence: Evidence, sets: Sets, seen: str, remedy: str, *options: str) -> Finding:
    repeated = [rows for rows in sets if len(rows) > 1]
    flagged = {"replicate": evidence.rows[np.concatenate(repeated)]}
    keep = np.ones(evidence.panel.n_samples, bool)
    keep[[row for rows in repeated for row in rows[1:]]] = False
    if keep.sum() < evidence.basis.shape[1] + 3:
        advice = Advice("replicates", f"{seen} Averaging them would leave too few samples.")
        return Finding([advice], evidence, flagged)
    advice = Advice("replicates", f"{seen} {remedy}", (*options, "--average-replicates"))
    return Finding([advice], evidence.only(keep), flagged)
