"""What the choice of λ does: to the score, the condition number and the partial correlations."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ragsnet.arrays import Floats, spread
from ragsnet.errors import DataError
from ragsnet.estimation.fit import Fit, to_partial_correlations
from ragsnet.reporting.palette import INK, MUTED, NEGATIVE, SERIES
from ragsnet.reporting.style import label, new_axes

_PENALTY_LABEL = "Penalty λ (log scale)"
_OTHER_VARIABLES = 12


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
        highest = min(fit.penalty * 1e3, fit.settings.largest_penalty)
        # Other targets than a scalar cost a decomposition at each step.
        penalties = np.geomspace(fit.penalty / 1e3, highest, 13 if fit.target.ndim else 37)
        strongest = strongest[: len(SERIES)]
        sampled = spread(fit.n_variables, _OTHER_VARIABLES).tolist()
        variables = list(dict.fromkeys([*sampled, *(end for pair in strongest for end in pair)]))
        conditions = np.full(len(penalties), np.nan)
        stack = np.full((len(penalties), len(variables), len(variables)), np.nan)
        for step, penalty in enumerate(penalties):
            with suppress(DataError):  # Where rounding takes over, the curves end.
                precision = fit.with_penalty(penalty).spectrum
                conditions[step] = precision.condition_number()
                stack[step] = to_partial_correlations(precision.dense(variables))
        names = [label(name) for name in fit.variable_names]
        named = {
            f"{names[a]} – {names[b]}": stack[:, variables.index(a), variables.index(b)]
            for a, b in strongest
        }
        first, second = np.triu_indices(len(sampled), 1)
        return cls(fit.penalty, penalties, conditions, named, stack[:, first, second])


def score(penalties: ArrayLike, scores: ArrayLike, chosen: float) -> Axes:
    from scipy.interpolate import PchipInterpolator

    penalties, scores = np.asarray(penalties), np.asarray(scores)
    if len(penalties) < 2:
        raise DataError("λ was fixed, so there is no curve of scores. Estimate without --lambda.")
    axes = new_axes()
    near = np.abs(np.log10(penalties / chosen)) <= 3
    near |= near.sum() < 3
    logs, distinct = np.unique(np.log(penalties[near]), return_index=True)
    values = scores[near][distinct]
    fine = np.linspace(logs[0], logs[-1], 200)
    axes.plot(np.exp(fine), PchipInterpolator(logs, values)(fine), color=NEGATIVE)
    axes.plot(np.exp(logs), values, "o", color=NEGATIVE, ms=3, label="computed")
    # The score soars for small λ, and would flatten the minimum out of sight.
    if (rise := min(values[0], values[-1]) - values.min()) > 0:
        axes.set_ylim(
            values.min() - 0.1 * rise, min(values.max() + 0.1 * rise, values.min() + 2 * rise)
        )
    axes.set_ylabel("Cross-validated loss per sample\n(lower is better)")
    return _mark_choice(axes, chosen)


def condition_number(path: PenaltyPath) -> Axes:
    axes = new_axes()
    axes.semilogy(path.penalties, path.condition_numbers, color=NEGATIVE)
    axes.set_ylabel("Condition number (log scale)")
    return _mark_choice(axes, path.chosen)


def ridge_paths(path: PenaltyPath) -> Axes:
    axes = new_axes(height=4.6)
    axes.plot(path.penalties, path.others, color=MUTED, lw=0.5)[0].set_label("some other pairs")
    for (name, values), colour in zip(path.named.items(), SERIES, strict=False):
        # matplotlib would leave a label that starts with an underscore out of the legend.
        axes.plot(path.penalties, values, color=colour, label=f" {name}")
    axes.set_ylabel("Partial correlation ρ")
    _mark_choice(axes, path.chosen)
    axes.legend(loc="upper left", bbox_to_anchor=(0, -0.17), fontsize=7)
    return axes


def _mark_choice(axes: Axes, penalty: float) -> Axes:
    axes.axvline(penalty, color=INK, ls="--", lw=1, label=f"λ = {penalty:.4g}")
    axes.set(xscale="log", xlabel=_PENALTY_LABEL)
    axes.legend(loc="best")
    return axes
