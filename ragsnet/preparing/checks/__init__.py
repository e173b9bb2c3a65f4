"""The checks of a study, and the order in which they run."""

from functools import partial

from ragsnet.arrays import Indices
from ragsnet.messages import Advice
from ragsnet.preparing.checks import (
    drift,
    hidden,
    loading,
    logarithms,
    outliers,
    repeats,
    sheet_columns,
    variables,
    zeros,
)
from ragsnet.preparing.checks.qc_data import QcData
from ragsnet.preparing.checks.raw_values import RawValues
from ragsnet.preparing.cleaning import MIN_SAMPLES
from ragsnet.preparing.dataset import Dataset

OF_STRUCTURE = (sheet_columns.TECHNICAL, sheet_columns.BIOLOGICAL, drift.NAME, *hidden.NAMES)
"""The names under which `check_structure` advises."""


def run_checks(
    dataset: Dataset, qc: QcData, raw: RawValues
) -> tuple[list[Advice], dict[str, Indices]]:
    """All the advice, and the rows that get each word of samples.csv's flags."""
    advice = list(zeros.check_binary(raw)) or [
        *zeros.check_rare(raw, dataset.n_variables),
        *zeros.check_detection(raw),
        *logarithms.check(raw),
    ]
    found, corrected = {item.check for item in advice}, qc
    flagged: dict[str, Indices] = {}
    # On values that are far from their right scale, the other checks would only echo that.
    if found <= {zeros.BELOW_LIMIT, zeros.RARE}:
        for check in (outliers.check, partial(loading.check, raw=raw), repeats.check):
            if result := check(corrected):
                advice += result.advice
                flagged |= result.flagged
                corrected = result.corrected
        advice += check_structure(corrected) if qc.settings.for_network else ()
    if not any("group_by" in item.keywords for item in advice):
        advice += repeats.check_subjects(qc)
    if qc.settings.for_network:
        advice += variables.check_names(dataset)
        if not found & {zeros.BINARY, zeros.RARE, zeros.FOR_MISSING}:
            advice += variables.check_twins(dataset)
    return advice, flagged


def check_structure(qc: QcData) -> list[Advice]:
    """What the leading components follow."""
    if qc.degrees_of_freedom <= MIN_SAMPLES:
        return []
    advice, qc = sheet_columns.check(qc)
    has_biology = any(item.check == sheet_columns.BIOLOGICAL for item in advice)
    # A slow wave lingers at its extremes, which makes groups of neighbours that are none.
    rest = drift.check(qc) or hidden.check(qc, has_biology=has_biology)
    return [*advice, rest] if rest else advice
