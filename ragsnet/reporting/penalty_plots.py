"""What the choice of λ does: to the score, the condition number and the partial correlations."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ragsnet.arrays import Floats, spread
from ragsnet.errors import DataError
from ragsnet.estimation import Fit, to_partial_correlations
from ragsnet.reporting.charts import Axis, Chart, Series
from ragsnet.reporting.palette import INK, MUTED, NEGATIVE, SERIES, shortened

_PENALTY = Axis("Penalty λ (log scale)", is_log=True)
_OTHER_VARIABLES = 12
_DECADES = 3  # On either side of the chosen λ.
_FEWEST_POINTS = 3  # To show a minimum.


@dataclass(frozen=True)
class PenaltyPath:
    """The fit, done again at other penalties."""

    chosen: float
    penalties: Floats
    condition_numbers: Floats
    named: dict[str, Floats]
    """The partial correlations of the strongest pairs."""
    others: Floats

    @classmethod
    def trace(cls, fit: Fit, strongest: Sequence[tuple[int, int]]) -> Self:
        """At even steps of log λ around the fit's own."""
        highest = min(fit.penalty * 10.0**_DECADES, fit.settings.largest_penalty)
        # Other targets than a scalar cost a decomposition at each step.
        penalties = np.geomspace(
            fit.penalty / 10.0**_DECADES, highest, 13 if fit.target.ndim else 25
        )
        strongest = strongest[: len(SERIES)]
        sampled = spread(fit.n_variables, _OTHER_VARIABLES).tolist()
        variables = list(dict.fromkeys([*sampled, *(end for pair in strongest for end in pair)]))
        conditions = np.full(len(penalties), np.nan)
        stack = np.full((len(penalties), len(variables), len(variables)), np.nan)
        for step, penalty in enumerate(penalties):
            with suppress(DataError):  # Where rounding takes over, the curves end.
                precision = fit.precision_at(penalty)
                conditions[step] = precision.condition_number()
                stack[step] = to_partial_correlations(precision.dense(variables))
        labels = fit.annotation.distinct_labels(fit.variable_names) if strongest else ()
        names = {variable: shortened(labels[variable]) for pair in strongest for variable in pair}
        named = {
            f"{names[a]} – {names[b]}": stack[:, variables.index(a), variables.index(b)]
            for a, b in strongest
        }
        first, second = np.triu_indices(len(sampled), 1)
        return cls(fit.penalty, penalties, conditions, named, stack[:, first, second])


def score(penalties: ArrayLike, scores: ArrayLike, chosen: float) -> Chart:
    """The cross-validated loss against λ."""
    penalties, distinct = np.unique(np.asarray(penalties, float), return_index=True)
    if len(penalties) <= 1:
        raise DataError(
            "There is no curve of scores: λ was fixed with --lambda, or chosen by compare "
            "together with the fusion. Try --what ridge-paths."
        )
    near = np.abs(np.log10(penalties / chosen)) <= _DECADES
    near |= near.sum() < _FEWEST_POINTS
    penalties, values = penalties[near], np.asarray(scores, float)[distinct][near]
    # The score soars for small λ, and would flatten the minimum out of sight.
    least, limits = values.min(), None
    if (rise := min(values[0], values[-1]) - least) > 0:
        limits = least - 0.1 * rise, min(values.max() + 0.1 * rise, least + 2 * rise)
    return Chart(
        "The choice of λ",
        "How badly the fit predicts samples that it has not seen. Look for a clear minimum away "
        "from both ends.",
        _PENALTY,
        Axis("Cross-validated loss (lower is better)", limits=limits),
        [
            Series("line", penalties, values, NEGATIVE),
            Series("points", penalties, values, NEGATIVE, "computed"),
            _choice(chosen),
        ],
    )


def condition_number(path: PenaltyPath) -> Chart:
    """That of the precision matrix, against λ."""
    return Chart(
        "Conditioning",
        "How sensitive the estimate is to small changes in the data. A larger λ steadies it.",
        _PENALTY,
        Axis("Condition number (log scale)", is_log=True),
        [Series("line", path.penalties, path.condition_numbers, NEGATIVE), _choice(path.chosen)],
    )


def ridge_paths(path: PenaltyPath) -> Chart:
    """The strongest partial correlations against λ, among some others."""
    others = [
        Series("line", path.penalties, values, MUTED, "" if index else "some other pairs", 0.5)
        for index, values in enumerate(path.others.T)
    ]
    named = [
        Series("line", path.penalties, values, colour, name)
        for (name, values), colour in zip(path.named.items(), SERIES, strict=False)
    ]
    return Chart(
        "Ridge paths",
        "A larger λ shrinks every partial correlation. A sound edge stands out from the grey "
        "lines over a wide range.",
        _PENALTY,
        Axis("Partial correlation ρ"),
        [*others, *named, _choice(path.chosen)],
    )


def _choice(penalty: float) -> Series:
    return Series("rule", [penalty], None, INK, f"λ = {penalty:.4g}")
