"""Running the checks on a data set, and recording what they find."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ragsnet.arrays import Floats, Mask
from ragsnet.messages import Remarks
from ragsnet.preparing import checks
from ragsnet.preparing.checks.conditions import find_conditions
from ragsnet.preparing.checks.qc_data import QcData
from ragsnet.preparing.checks.raw_values import RawValues
from ragsnet.preparing.columns import Column
from ragsnet.preparing.covariates import residuals
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.preprocessing import Preprocessed
from ragsnet.preparing.sample_table import SampleTable

_LISTED_COMPONENTS = 5  # The columns pc1 to pc5 of samples.csv.


def diagnose(preprocessed: Preprocessed, remarks: Remarks) -> Dataset:
    """Give the advice to `remarks`, and the data set what was measured of each sample."""
    dataset, source, origins = preprocessed
    qc, rows = QcData.of(dataset), np.concatenate(origins)
    raw = RawValues(source, rows, qc.data.variable_names)
    advice, flagged = checks.run_checks(dataset, qc, raw)
    remarks.advise(*advice)
    flags: list[list[str]] = [[] for _ in origins]
    for word, some in flagged.items():
        for row in some:
            flags[row].append(word)
    sizes = list(map(len, origins))

    def shares(marked: Mask) -> Floats:
        counts = np.count_nonzero(marked, axis=1) if marked.any() else np.zeros(len(marked))
        return np.add.reduceat(counts[rows], np.cumsum(sizes) - sizes) / sizes / source.n_variables

    statistics = {
        "level": dataset.values.mean(axis=1),
        "missing_share": shares(np.isnan(source.values)),
        "zero_share": shares(source.values == 0),
        "distance": qc.distances.relative,
    }
    return described(dataset, qc, statistics, flags)


def described(
    dataset: Dataset, qc: QcData, statistics: Mapping[str, Floats], flags: Sequence[Sequence[str]]
) -> Dataset:
    """With its table of samples, and the conditions of the experiment if they stand out."""
    components = qc.components
    # In standard deviations of a variable, so that the scale does not depend on their number.
    scores = components.directions * np.sqrt(dataset.n_samples * components.shares)
    samples = SampleTable(
        names=dataset.sample_names,
        statistics={heading: _rounded(values) for heading, values in statistics.items()},
        components={
            f"pc{number}": _rounded(column.round(5))
            for number, column in enumerate(scores.T[:_LISTED_COMPONENTS], 1)
        },
        variance_shares=_rounded(components.shares[:_LISTED_COMPONENTS]),
        flags=[";".join(dict.fromkeys(words)) for words in flags],
        traits={column.heading: _cells(column) for column in _by_relevance(dataset, scores)},
    )
    provenance = replace(dataset.provenance, conditions=find_conditions(qc))
    return replace(dataset, samples=samples, provenance=provenance)


def checked_within(dataset: Dataset, compare_by: str) -> Dataset:
    """The data set, with advice that takes the differences between these groups as expected."""
    provenance = dataset.provenance
    stale = [advice for advice in provenance.advice if advice.check in checks.OF_STRUCTURE]
    if not stale or provenance.settings.compare_by == compare_by:
        return dataset
    within = replace(dataset, provenance=provenance.with_settings(compare_by=compare_by))
    remarks = Remarks()
    remarks.advise(*checks.check_structure(QcData.of(within)))
    provenance = replace(
        provenance,
        advice=tuple(advice for advice in provenance.advice if advice not in stale),
        warnings=tuple(w for w in provenance.warnings if w not in {a.message for a in stale}),
    )
    return replace(dataset, provenance=provenance.extended(remarks))


def _by_relevance(dataset: Dataset, scores: Floats) -> list[Column]:
    """First the column that best explains the two leading components, to colour a plot by."""

    def unexplained(column: Column) -> float:
        design = np.column_stack([np.ones(len(scores)), column.complete_regressors()])
        left = np.square(residuals(scores[:, :2], design)).sum()
        return round(float(left) / max(1, len(scores) - design.shape[1]), 9)

    return sorted(dataset.sheet.traits(), key=unexplained)


def _rounded(values: Floats) -> list[float]:
    """To digits that do not depend on the processor."""
    return [float(f"{value:.5g}") + 0 for value in values.round(12).tolist()]


def _cells(column: Column) -> list[str | float | None]:
    cells = column.values.tolist() if column.is_numeric else column.texts()
    return [cell if known else None for cell, known in zip(cells, column.known, strict=True)]
