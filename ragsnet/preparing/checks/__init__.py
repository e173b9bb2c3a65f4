"""The checks of a study, one to a module, and the order in which they run."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ragsnet.messages import Advice
from ragsnet.preparing.checks import (
    detection,
    hidden_factor,
    hidden_groups,
    loading,
    logarithms,
    names,
    order,
    outliers,
    presence,
    rarity,
    repeats,
    sheet_columns,
    twins,
)
from ragsnet.preparing.checks.evidence import Evidence, Finding
from ragsnet.preparing.checks.measurements import Measurements
from ragsnet.preparing.dataset import Dataset

OF_STRUCTURE = (
    sheet_columns.TECHNICAL,
    sheet_columns.BIOLOGICAL,
    order.NAME,
    hidden_groups.NAME,
    hidden_groups.KINDS,
    hidden_factor.NAME,
)
"""The names under which `check_structure` advises."""

_FEWEST_DEGREES_OF_FREEDOM = 4


def check_values(measured: Measurements) -> list[Advice]:
    """Faults of scale and of zeros."""
    return list(presence.check(measured)) or [
        advice for module in (rarity, detection, logarithms) for advice in module.check(measured)
    ]


def are_distorted(advice: Sequence[Advice]) -> bool:
    """Whether the values are so far from their right scale that other checks would only echo it."""
    return any(item.check != detection.MILD for item in advice)


def is_a_choice(item: Advice, advice: Sequence[Advice]) -> bool:
    """Whether following this item of the advice is likely to remove the biology under study."""
    if item.check == hidden_factor.NAME:  # The hidden components would take the column with them.
        return any(other.check == sheet_columns.BIOLOGICAL for other in advice)
    return item.check in (sheet_columns.BIOLOGICAL, hidden_groups.KINDS)


def check_variables(dataset: Dataset, earlier: Sequence[Advice]) -> list[Advice]:
    is_sparse = any(item.check in (presence.NAME, rarity.NAME, detection.ZEROS) for item in earlier)
    return [*names.check(dataset), *(() if is_sparse else twins.check(dataset))]


def check_samples(evidence: Evidence, measured: Measurements) -> Iterator[Finding]:
    """Each check sees the data as if the faults before it were mended."""
    steps: tuple[Callable[[Evidence], Finding | None], ...] = (
        outliers.check,
        partial(loading.check, measured=measured),
        repeats.check,
    )
    for step in steps:
        if finding := step(evidence):
            yield finding
            evidence = finding.mended
    if evidence.settings.for_network:
        yield from check_structure(evidence)


def check_structure(evidence: Evidence) -> Iterator[Finding]:
    if evidence.degrees_of_freedom < _FEWEST_DEGREES_OF_FREEDOM:
        return
    has_biology = False
    if columns := sheet_columns.check(evidence):
        yield columns
        evidence = columns.mended
        has_biology = any(advice.check == sheet_columns.BIOLOGICAL for advice in columns.advice)
    if drift := order.check(evidence):
        yield drift
    if groups := hidden_groups.check(evidence, is_drifting=bool(drift), has_biology=has_biology):
        yield groups
    elif not drift and (factor := hidden_factor.check(evidence)):
        yield factor
