"""Every pair that is an edge in some group or differs between them, measured in all groups."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask, ReadOnlyArrays
from ragsnet.comparing.edges import EdgeTests
from ragsnet.estimation import Fit
from ragsnet.network.network import Network
from ragsnet.selection import Neighborhoods, effects_of, most_neighbors, scores_of


@dataclass(frozen=True, eq=False, kw_only=True)
class Union(ReadOnlyArrays):
    """The pairs run from the surest difference down, and then from the strongest edge down."""

    sources: Indices
    targets: Indices
    pvalue: Floats
    qvalue: Floats
    given: Indices
    """For each pair, a row of the variables that its effect holds fixed, padded with −1."""
    is_edge: Mask
    """Groups × pairs, like the arrays that follow."""
    pcor: Floats
    correlation: Floats
    effect: Floats
    """Unshrunk, and given the same other variables in every group."""
    low: Floats
    high: Floats

    @classmethod
    def of(
        cls,
        fits: Sequence[Fit],
        networks: Sequence[Network],
        freedoms: Sequence[int],
        tests: EdgeTests,
        fdr: float,
    ) -> Self:
        """From each group's fit, network and degrees of freedom, and the tests of edges."""
        p = fits[0].n_variables
        selected = [network.sources * p + network.targets for network in networks]
        tested = tests.pairs.first * p + tests.pairs.second
        codes = np.unique(np.concatenate([*selected, tested[tests.qvalue <= fdr]]))
        pcor = np.array([scores_of(f, "pooled").exact(*np.divmod(codes, p)).values for f in fits])

        ranks = np.full(len(codes), len(tested))
        _, here, there = np.intersect1d(codes, tested, assume_unique=True, return_indices=True)
        ranks[here] = there
        order = np.lexsort((-np.abs(pcor).max(axis=0), ranks))
        codes, ranks = codes[order], ranks[order]

        sources, targets = np.divmod(codes, p)
        around = Neighborhoods.of(tests.neighbors, p, most_neighbors(min(freedoms)))
        effects = [
            effects_of(fit.sample_covariance, freedom, sources, targets, around)
            for fit, freedom in zip(fits, freedoms, strict=True)
        ]
        return cls(
            sources=sources,
            targets=targets,
            pvalue=np.append(tests.pvalue, 1)[ranks],
            qvalue=np.append(tests.qvalue, 1)[ranks],
            given=around.given(sources, targets),
            is_edge=np.array([np.isin(codes, own) for own in selected]),
            pcor=pcor[:, order],
            **{
                name: np.array([getattr(each, name) for each in effects])
                for name in ("correlation", "effect", "low", "high")
            },
        )

    def __len__(self) -> int:
        return len(self.sources)

    def changes(self, levels: Sequence[str], count: int) -> list[str]:
        """In words, how each of the first pairs differs.

        A group lacks the pair if its interval holds zero, and its network has no such edge.
        """
        signs = (self.low[:, :count] > 0).astype(int) - (self.high[:, :count] < 0)
        strongest = np.nan_to_num(np.abs(self.effect[:, :count])).argmax(axis=0)
        pairs = zip(signs.T, self.is_edge[:, :count].T, strongest, strict=True)
        return [_change(levels, *pair) for pair in pairs]


def _change(levels: Sequence[str], signs: Indices, is_edge: Mask, strongest: int) -> str:
    if signs.min() < 0 < signs.max():
        return "reversed"
    if signs.any() and not signs.all() and not is_edge[signs == 0].any():
        return f"only in {' and '.join(levels[group] for group in np.flatnonzero(signs).tolist())}"
    return f"{'stronger' if len(levels) == 2 else 'strongest'} in {levels[strongest]}"
