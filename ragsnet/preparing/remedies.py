"""The steps that run only when asked: they act on what the checks measure."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ragsnet.arrays import Mask
from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted, listed
from ragsnet.preparing import cleaning, covariates, replicates
from ragsnet.preparing.checks import outliers, repeats
from ragsnet.preparing.checks.evidence import Evidence, expected_design
from ragsnet.preparing.components import Components, count_hidden
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.draft import Draft, draft_dataset
from ragsnet.reading import Matrix
from ragsnet.settings.preparing import PrepareSettings

_MOST_ROUNDS = 8
_MOST_DROPPED = 1 / 2
_REASONS = {
    "outlier": "far from the rest",
    "blank": "resembling a blank",
    "pool": "resembling a pooled control",
}


def remedied(
    source: Matrix, include: Sequence[str] | None, settings: PrepareSettings, remarks: Remarks
) -> Draft:
    """The draft, with the remedies that the settings ask for."""
    if settings.drop_outliers:
        source = _without_outliers(source, include, settings, remarks)
    draft = draft_dataset(source, include, settings, remarks)
    if settings.average_replicates:
        draft = _with_replicates_averaged(draft, settings, remarks)
    if settings.adjust_hidden:
        draft = replace(draft, dataset=_with_hidden_components(draft.dataset, settings, remarks))
    return draft


def _without_outliers(
    source: Matrix, include: Sequence[str] | None, settings: PrepareSettings, remarks: Remarks
) -> Matrix:
    """Prepares anew after each drop, since an outlier also bends the filters and the scaling."""
    fewest = max(cleaning.MIN_SAMPLES, (1 - _MOST_DROPPED) * source.n_samples)
    n_before = source.n_samples
    for number in range(_MOST_ROUNDS + 1):
        draft = draft_dataset(source, include, settings, Remarks())
        kinds = _flags(draft.dataset, settings)
        rows = np.concatenate(draft.origins)
        keep = np.ones(source.n_samples, bool)
        keep[rows] = ~np.any(list(kinds.values()), axis=0)
        if keep.all():
            break
        if keep.sum() < fewest or number == _MOST_ROUNDS:
            remarks.warnings.append(
                "--drop-outliers kept finding more, which means long tails rather than outliers. "
                "It stopped before "
                f"{listed([source.sample_names[row] for row in np.flatnonzero(~keep)])}."
            )
            return source
        for kind, marked in kinds.items():
            remarks.drop(
                [source.sample_names[row] for row in rows[marked]], "sample", _REASONS[kind]
            )
        source = cleaning.keep_samples(source, keep)
        remarks.details["n_outliers"] = n_before - source.n_samples
    if source.n_samples == n_before:
        remarks.notes.append("Found no outliers to drop.")
    return source


def _flags(dataset: Dataset, settings: PrepareSettings) -> dict[str, Mask]:
    kinds = outliers.flags(Evidence.of(dataset, settings))
    if settings.adjust_hidden and not np.any(list(kinds.values())):
        # A strong batch effect can hide an outlier.
        adjusted = _with_hidden_components(dataset, settings, Remarks())
        return outliers.flags(Evidence.of(adjusted, settings))
    return kinds


def _with_replicates_averaged(draft: Draft, settings: PrepareSettings, remarks: Remarks) -> Draft:
    dataset = draft.dataset
    sets, names = _replicate_sets(dataset, settings)
    repeated = [[dataset.sample_names[row] for row in rows] for rows in sets if len(rows) > 1]
    if not repeated:
        remarks.notes.append("Found no replicates to average.")
        return draft
    remarks.notes.append(
        f"Averaged {sum(map(len, repeated)):,} replicates in {counted(len(repeated), 'set')}, "
        f"which leaves {counted(len(sets), 'sample')}: "
        f"{replicates.listed_sets(repeated, ' + ')}."
    )
    remarks.details["averaged"] = repeated
    dataset = cleaning.require_size(replicates.averaged(dataset, sets, names), remarks)
    if len(sets) - covariates.orthonormal_basis(dataset.design).shape[1] < cleaning.MIN_SAMPLES - 1:
        raise DataError(
            f"the covariates leave too few degrees of freedom in {counted(len(sets), 'average')} "
            "of replicates. Adjust for less."
        )
    is_flat = ~cleaning.varies(dataset.values) | covariates.is_explained(
        dataset.values, dataset.design
    )
    dataset = cleaning.drop_variables(dataset, is_flat, "without variation", remarks)
    origins = [[origin for row in rows for origin in draft.origins[row]] for rows in sets]
    return replace(draft, dataset=dataset, origins=origins)


def _replicate_sets(
    dataset: Dataset, settings: PrepareSettings
) -> tuple[replicates.Sets, list[str]]:
    """Every sample's set, and a name for each. No set spans two groups that are to be compared."""
    if settings.group_by:
        subjects = dataset.sheet.levels(settings.group_by).texts()
    else:
        subjects = list(dataset.sample_names)
        for rows in _found_sets(dataset, settings):
            for row in rows:
                subjects[row] = min(dataset.sample_names[other] for other in rows)
    if settings.compare_by:
        levels = dataset.sheet.levels(settings.compare_by).texts()
        if len(set(zip(subjects, levels, strict=True))) > len(set(subjects)):
            subjects = [f"{s} ({level})" for s, level in zip(subjects, levels, strict=True)]
    sets = replicates.sets_of(subjects)
    return sets, [subjects[rows[0]] for rows in sets]


def _found_sets(dataset: Dataset, settings: PrepareSettings) -> replicates.Sets:
    views = [dataset]
    if settings.adjust_hidden:  # Replicates that were run in different batches look unrelated.
        views.append(_with_hidden_components(dataset, settings, Remarks()))
    found = (repeats.find_sets(Evidence.of(view, settings)) for view in views)
    return max(found, key=lambda sets: sum(len(rows) - 1 for rows in sets))


def _with_hidden_components(
    dataset: Dataset, settings: PrepareSettings, remarks: Remarks
) -> Dataset:
    """The components come from all variables, but `auto` counts them as the checks do."""
    evidence = Evidence.of(dataset, settings)
    df, count = evidence.degrees_of_freedom, settings.adjust_hidden
    most = min(df - cleaning.MIN_SAMPLES + 1, dataset.n_variables - cleaning.MIN_VARIABLES)
    if count == "auto":
        count = min(count_hidden(evidence.components, evidence.scaled), max(most, 0))
    if count > most:
        raise DataError(
            f"--adjust-hidden {count} would leave nothing to fit: these data allow at most "
            f"{max(most, 0)}."
        )
    if not count:
        remarks.notes.append("Found no hidden component to adjust for.")
        return dataset
    components = Components.of(
        covariates.standardized(dataset.values, expected_design(dataset, settings)), df, count
    )
    count, share = len(components.variances), float(components.shares.sum())
    remarks.notes.append(
        f"Adjusted for {counted(count, 'hidden component')}, with {share:.0%} of the variance."
    )
    remarks.details["hidden_components"] = {"count": count, "variance_share": round(share, 4)}
    design = np.hstack([dataset.design, components.directions * np.sqrt(dataset.n_samples)])
    dataset = replace(dataset, design=design, is_constrained=True)
    explained = covariates.is_explained(dataset.values, design)
    return cleaning.drop_variables(dataset, explained, "fixed by the covariates", remarks)
