"""Candidate targets of given regulators, from a fit. docs/regulators-method.md has the method."""

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ragsnet.annotation import Annotation, VariableLookup
from ragsnet.arrays import Floats, Indices, ReadOnlyArrays, chunks, spread
from ragsnet.errors import DataError
from ragsnet.estimation import Fit
from ragsnet.gene_sets import read_names
from ragsnet.messages import Progress, Remarks, counted, listed, no_progress
from ragsnet.modules import Tabular
from ragsnet.qvalues import q_values
from ragsnet.selection import (
    PairList,
    Pairs,
    chance_bound,
    correlations,
    magnitude_at,
    marginal_p_values,
    p_values,
    scores_of,
)
from ragsnet.settings.regulators import TargetSettings
from ragsnet.settings.selection import FDR, TOLERATED_CHANCE
from ragsnet.system import arrow
from ragsnet.system.inputs import PathLike
from ragsnet.system.memory import require_memory
from ragsnet.system.threads import blas_threads, thread_count

_PENALTIES = np.geomspace(1e-3, 1e3, 61)
_PILOT_TARGETS = 1000
_PRIOR_REGULATORS = 10
"""Each target's scale counts this many typical values too, lest a short list level all targets."""
_CLEAR = 4.0
"""In standard deviations, about where a link passes. None counts for more in its target's scale."""
_MEDIAN_SQUARE = 0.4549  # Of a standard Gaussian.
_LINKS_AT_ONCE = 1_000_000
_BYTES_PER_LINK = 150


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Targets(ReadOnlyArrays, Tabular):
    """Links from regulators to their candidate targets, the most important first."""

    variable_names: tuple[str, ...]
    annotation: Annotation
    candidates: Indices
    """The positions of all regulators that were found, with a link or without."""
    regulators: Indices
    targets: Indices
    importance: Floats
    """In standard deviations of all links to the same target."""
    sign: Indices
    """1 if the target rises with the regulator, given the other regulators; else −1."""
    correlation: Floats
    qvalue: Floats
    penalty: float
    chance_share: float
    """At most this share of the links is expected to join independent variables."""
    warnings: tuple[str, ...] = ()

    @property
    def n_links(self) -> int:
        return len(self.targets)

    def regulons(self) -> dict[str, list[str]]:
        """The names of each regulator's targets, the most important first."""
        regulons: dict[str, list[str]] = {}
        names = self.variable_names
        for regulator, target in zip(self.regulators.tolist(), self.targets.tolist(), strict=True):
            regulons.setdefault(names[regulator], []).append(names[target])
        return regulons

    def table(self) -> pa.Table:
        """A row for each link. Labels follow, if the variables have any."""
        ends = {"regulator": self.regulators, "target": self.targets}
        names = arrow.from_texts(self.variable_names)
        columns = {end: names.take(arrow.from_numbers(at)) for end, at in ends.items()}
        for name in ("importance", "sign", "correlation", "qvalue"):
            columns[name] = arrow.from_numbers(getattr(self, name))
        if self.annotation.label_column:
            labels = arrow.from_texts(self.annotation.labels(self.variable_names))
            columns |= {
                f"{end}_label": labels.take(arrow.from_numbers(at)) for end, at in ends.items()
            }
        return pa.table(columns)

    def __repr__(self) -> str:
        return (
            f"<Targets: {counted(self.n_links, 'link')} from "
            f"{len(np.unique(self.regulators)):,} of {counted(len(self.candidates), 'regulator')}>"
        )


def targets(
    fit: Fit,
    regulators: PathLike | Iterable[str],
    *,
    fdr: float | None = None,
    top: int | None = None,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> Targets:
    """Rank each regulator's candidate targets, as GENIE3 does, and keep those that pass a test.

    Every variable is regressed on all regulators with one ridge penalty. A link's importance
    joins its coefficient with its score in the network. Links are co-expression: their
    direction comes from the list alone.

        links = ragsnet.targets(fit, "transcription_factors.txt")
        ragsnet.export(links, "regulons.gmt")

    Args:
        fit: The result of `estimate`. Whatever it was adjusted for stays removed.
        regulators: Names or labels, or a file that lists them. Absent ones are skipped.
        fdr: The largest q-value to keep, by default 0.05.
        top: Keep this many links instead, whatever their q-values.
        threads: The most cores to use.
        progress: Called with a task's name, its steps done and its steps in all.
    """
    settings = TargetSettings(fdr=fdr, top=top)
    if not isinstance(fit, Fit):
        raise DataError(f"targets takes a fit, not a {type(fit).__name__}. Call estimate first.")
    remarks, threads, level = Remarks(), thread_count(threads), settings.fdr or FDR
    candidates = _positions(fit, regulators, remarks)
    n_pairs = len(candidates) * (fit.n_variables - 1)
    expected = min(settings.top or 0, n_pairs) + level * n_pairs / 2
    require_memory(_BYTES_PER_LINK * expected, "Ranking the links", "Lower --top or --fdr.")
    with blas_threads(1):  # Its rounding depends on its threads.
        model = _Regression(fit, scores_of(fit, "per-variable", threads, progress), candidates)
        links = model.strongest(level, settings.top or 0, n_pairs)

    marginal = marginal_p_values(fit, links.first, links.second, threads)
    freedom = fit.degrees_of_freedom
    qvalue = q_values(
        np.maximum(marginal, p_values(links.values / math.sqrt(freedom), freedom)), n_pairs
    )
    kept = (
        np.arange(len(links))[: settings.top] if settings.top else np.flatnonzero(qvalue <= level)
    )
    links, chance = links[kept], chance_bound(marginal[kept], n_pairs)
    if not len(links):
        remarks.warnings.append(
            f"No link stands out from chance in {fit.n_samples} samples. "
            "--top N gives the plain ranking."
        )
    elif settings.top and chance > TOLERATED_CHANCE:
        remarks.warnings.append(
            f"Up to {chance:.0%} of these links may be chance. "
            f"A test, at a qvalue of {FDR}, passes {np.sum(qvalue[kept] <= FDR):,} of them."
        )
    remarks.log()
    return Targets(
        variable_names=fit.variable_names,
        annotation=fit.annotation,
        candidates=candidates,
        regulators=links.first,
        targets=links.second,
        importance=np.abs(links.values),
        sign=np.where(links.values < 0, -1, 1),
        correlation=correlations(fit.sample_covariance, links.first, links.second, threads),
        qvalue=qvalue[kept],
        penalty=model.penalty,
        chance_share=chance,
        warnings=tuple(remarks.warnings),
    )


def _positions(fit: Fit, regulators: PathLike | Iterable[str], remarks: Remarks) -> Indices:
    lookup = VariableLookup(fit.variable_names, fit.annotation)
    if isinstance(regulators, str | os.PathLike):
        regulators = read_names(regulators, lookup.__contains__, remarks)
    names = list(dict.fromkeys(map(str, regulators)))
    positions, absent = lookup.find(names)
    if not positions:
        given = f"such as {listed(names[:3])}" if names else "as it is empty"
        raise DataError(
            f"No regulator of the list is among the variables, {given}. The variables are called "
            f"{listed(fit.annotation.labels(fit.variable_names)[:3])} and so on."
        )
    if absent:
        remarks.notes.append(
            f"Skipped {len(absent):,} of {counted(len(names), 'regulator')}, which the data lack: "
            f"{listed(absent)}."
        )
    return np.sort(positions)


class _Regression:
    """W = (R_mm + aI)⁻¹R_mp for the correlations R and m regulators, a few targets at a time."""

    def __init__(self, fit: Fit, scores: Pairs, regulators: Indices) -> None:
        self._scores, self._regulators, self._freedom = scores, regulators, fit.degrees_of_freedom
        rows = fit.sample_covariance.pcor_factor()  # Their products are the correlations.
        left, singular, right = np.linalg.svd(rows[regulators], full_matrices=False)
        others = np.delete(np.arange(fit.n_variables), regulators)
        along = rows[others[spread(len(others), _PILOT_TARGETS)]] @ right.T
        self.penalty = _penalty(singular**2, along, len(regulators), self._freedom)
        shrunk = left * (singular / (singular**2 + self.penalty))
        self._solver = (shrunk @ right).astype(np.float32)
        # Dividing by 1 − Wⱼⱼ gives a regulator's regression on the others, without itself.
        rows[regulators] /= 1 - (shrunk * left) @ singular[:, None]
        self._rows = rows.astype(np.float32)
        labels = fit.annotation.labels(fit.variable_names)
        self._genes = np.unique(labels, return_inverse=True)[1]

    def strongest(self, level: float, count: int, n_pairs: int) -> PairList:
        """The first `count` links, and any whose importance alone has a q-value within `level`."""
        p = len(self._rows)
        width = max(1, _LINKS_AT_ONCE // len(self._regulators))
        pilot = self._squares(spread(p, _PILOT_TARGETS))[1]
        typical = [_typical(squares) for squares in pilot]

        def floor(magnitudes: NDArray[Any], pvalue: float) -> float:
            least = float(math.sqrt(self._freedom) * magnitude_at(pvalue, max(2, self._freedom)))
            rank = min(count, magnitudes.size)
            return min(least, np.partition(magnitudes, -rank, None)[-rank]) if rank else least

        def links_to(part: slice) -> PairList:
            coefficients, squares = self._squares(np.arange(p)[part])
            importance = np.sqrt(sum(map(_relative, squares, typical)) / 2)
            rows, columns = np.nonzero((importance >= floor(importance, level)) & (importance > 0))
            values = np.copysign(
                importance[rows, columns], coefficients[rows, columns], dtype=float
            )
            return PairList(self._regulators[rows], part.start + columns, values)

        parts = self._scores.map("Ranking targets", links_to, list(chunks(p, width)))
        links, n_before = PairList.joined(list(parts)), math.inf
        while len(links) < n_before:  # Benjamini and Hochberg's rule, without any p-value.
            n_before, magnitudes = len(links), np.abs(links.values)
            links = links[magnitudes >= floor(magnitudes, level * n_before / n_pairs)]
        return links.strongest_first()

    def _squares(self, targets: Indices) -> tuple[NDArray[Any], list[NDArray[Any]]]:
        """The coefficients, and the squares of them and of the scores; 0 within one gene."""
        coefficients = self._solver @ self._rows[targets].T
        scores = self._scores.block(self._regulators, targets)
        scores /= self._scores.lengths.max() ** 2 or 1  # Squares of tiny scores would underflow.
        is_other = self._genes[self._regulators, None] != self._genes[targets]
        return coefficients, [np.square(coefficients) * is_other, np.square(scores) * is_other]


def _typical(squares: NDArray[Any]) -> float:
    """The mean square of pairs that are no links."""
    return float(np.median(squares[squares > 0])) / _MEDIAN_SQUARE if squares.any() else 1.0


def _relative(squares: NDArray[Any], typical: float) -> NDArray[Any]:
    """Each column over its mean, so that an easy target does not outrank all others."""
    sums = np.minimum(squares, _CLEAR**2 * typical).sum(axis=0) + _PRIOR_REGULATORS * typical
    return np.asarray(squares / sums * (len(squares) + _PRIOR_REGULATORS))


def _penalty(eigenvalues: Floats, along: Floats, n_regulators: int, freedom: int) -> float:
    """That of generalised cross-validation, which is leave-one-out in rotated samples, plus m/n.

    Prediction is content with any mix of collinear regulators. Ranking them needs stable
    coefficients, which m/n gives: the penalty of a prior under which they explain half.
    """
    if not len(along):
        return n_regulators / freedom
    explained = np.square(along).mean(axis=0)
    kept = eigenvalues / (eigenvalues + _PENALTIES[:, None])
    residuals = 1 - explained.sum() + np.square(1 - kept) @ explained
    errors = residuals / np.square(1 - kept.sum(axis=1) / freedom)
    return float(_PENALTIES[errors.argmin()]) + n_regulators / freedom
