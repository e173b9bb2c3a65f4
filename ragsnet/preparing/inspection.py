"""Running the checks on a prepared data set, and recording what they find."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ragsnet.arrays import Floats, Mask, spread
from ragsnet.messages import Remarks
from ragsnet.preparing import checks
from ragsnet.preparing.checks.evidence import Evidence, Finding
from ragsnet.preparing.checks.measurements import Measurements
from ragsnet.preparing.columns import Column
from ragsnet.preparing.covariates import residuals
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.draft import Draft
from ragsnet.preparing.panel import thinned
from ragsnet.preparing.sample_table import SampleTable
from ragsnet.settings.preparing import PrepareSettings

_LISTED_COMPONENTS = 5


class _Tally(NamedTuple):
    """Of all the values as read. The shares are by sample."""

    missing_shares: Floats
    zero_shares: Floats
    is_signed: bool


def inspect(draft: Draft, settings: PrepareSettings, remarks: Remarks) -> SampleTable:
    """Give the advice to `remarks`, and return what was measured of each sample."""
    evidence = Evidence.of(draft.dataset, settings)
    tally = _tally(draft.source.values)
    measured = _measurements(draft, tally, evidence)
    advice = checks.check_values(measured)
    is_blocked = checks.are_distorted(advice)
    findings = [] if is_blocked else list(checks.check_samples(evidence, measured))
    advice += [item for finding in findings for item in finding.advice]
    if settings.for_network:
        advice += checks.check_variables(draft.dataset, advice)
    for item in advice:
        remarks.advise(item)
    return _sample_table(draft, tally, evidence, findings)


def checked_within(dataset: Dataset, compare_by: str) -> Dataset:
    """The data set, with advice that takes the differences between these groups as expected."""
    provenance = dataset.provenance
    stale = [advice for advice in provenance.advice if advice.check in checks.OF_STRUCTURE]
    if not stale or provenance.options.get("compare_by") == compare_by:
        return dataset
    settings = replace(PrepareSettings.from_record(provenance.options), compare_by=compare_by)
    remarks = Remarks()
    for finding in checks.check_structure(Evidence.of(dataset, settings)):
        for advice in finding.advice:
            remarks.advise(advice)
    provenance = replace(
        provenance,
        advice=tuple(advice for advice in provenance.advice if advice not in stale),
        warnings=tuple(w for w in provenance.warnings if w not in {a.message for a in stale}),
    )
    return replace(dataset, provenance=provenance.extended(remarks))


def _tally(values: Floats) -> _Tally:
    """Most tables are complete and positive, which one pass shows."""
    lowest, nothing = values.min(), np.zeros(len(values))
    has_gaps = bool(np.isnan(lowest))

    def shares(marked: Mask) -> Floats:
        return np.asarray(marked.mean(axis=1)) if marked.any() else nothing

    return _Tally(
        shares(np.isnan(values)) if has_gaps else nothing,
        nothing if lowest > 0 else shares(values == 0),
        bool((values < 0).any() if has_gaps else lowest < 0),
    )


def _measurements(draft: Draft, tally: _Tally, evidence: Evidence) -> Measurements:
    source, panel = draft.source, evidence.panel
    chosen = thinned(np.arange(panel.n_variables), panel.n_samples)
    names = tuple(panel.variable_names[column] for column in chosen)
    column_of = dict(zip(source.variable_names, range(source.n_variables), strict=True))
    rows = np.concatenate(draft.origins)
    return Measurements(
        source.values[:, [column_of[name] for name in names]][rows],
        names,
        draft.dataset.n_variables,
        evidence.settings,
        source.provenance.options.get("scale"),
        np.nansum(source.values[rows[spread(len(rows), 12)]], axis=1),
        tally.is_signed,
    )


def _sample_table(
    draft: Draft, tally: _Tally, evidence: Evidence, findings: Sequence[Finding]
) -> SampleTable:
    dataset, components = draft.dataset, evidence.components
    flags: list[list[str]] = [[] for _ in dataset.sample_names]
    for finding in findings:
        for word, rows in finding.flagged.items():
            for row in rows:
                flags[row].append(word)

    def by_sample(shares: Floats) -> list[float]:
        return _rounded(np.array([sum(shares[rows]) / len(rows) for rows in draft.origins]))

    # In standard deviations of a variable, so that the scale does not depend on the panel's size.
    scores = components.directions * np.sqrt(dataset.n_samples * components.shares)
    return SampleTable(
        names=dataset.sample_names,
        statistics={
            "level": _rounded(
                dataset.values @ np.full(dataset.n_variables, 1 / dataset.n_variables)
            ),
            "missing_share": by_sample(tally.missing_shares),
            "zero_share": by_sample(tally.zero_shares),
            "distance": _rounded(evidence.distances.relative),
        },
        components={
            f"pc{number}": _rounded(column.round(5))
            for number, column in enumerate(scores.T[:_LISTED_COMPONENTS], 1)
        },
        variance_shares=_rounded(components.shares[:_LISTED_COMPONENTS]),
        flags=[";".join(words) for words in flags],
        traits={column.heading: _cells(column) for column in _by_relevance(dataset, scores)},
    )


def _by_relevance(dataset: Dataset, scores: Floats) -> list[Column]:
    """First the column that best explains the two leading components, to colour a plot by."""

    def unexplained(column: Column) -> float:
        design = np.column_stack([np.ones(len(scores)), np.nan_to_num(column.regressors())])
        left = np.square(residuals(scores[:, :2], design)).sum()
        return round(float(left) / max(1, len(scores) - design.shape[1]), 9)

    return sorted(dataset.sheet.traits(), key=unexplained)


def _rounded(values: Floats) -> list[float]:
    """To digits that do not depend on the processor."""
    return [float(f"{value:.5g}") + 0 for value in values.round(12).tolist()]


def _cells(column: Column) -> list[str | float | None]:
    cells = column.values.tolist() if column.is_numeric else column.texts()
    return [cell if known else None for cell, known in zip(cells, column.known, strict=True)]
