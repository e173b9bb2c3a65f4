"""One scale for each variable, which makes the partial correlations of all variables comparable."""

import numpy as np

from ragsnet.arrays import Floats, chunks, spread
from ragsnet.estimation.fit import Fit
from ragsnet.messages import Progress, no_progress
from ragsnet.selection.pairs import TILE_SIZE, Pairs
from ragsnet.settings.selection import NullName


def scores_of(
    fit: Fit, null: NullName = "per-variable", threads: int = 1, progress: Progress = no_progress
) -> Pairs:
    """What a null ranks the pairs by: ρⱼₖ if it is pooled, else ρⱼₖ/(sⱼsₖ)."""
    pooled = Pairs(fit.spectrum, threads, progress)
    if null == "pooled":
        return pooled
    return Pairs(fit.spectrum, threads, progress, variable_scales(pooled))


def variable_scales(pooled: Pairs) -> Floats:
    p = pooled.n_variables
    panel = spread(p, 2000)
    squares = np.concatenate([pooled.block(rows, panel) for rows in chunks(p, TILE_SIZE)])
    squares[panel, np.arange(len(panel))] = 0
    squares /= max(float(np.abs(squares).max()), 1e-300)
    np.square(squares, out=squares)
    variances = np.ones(p)
    for _ in range(8):
        found = np.maximum(squares @ (1 / variances[panel]).astype(squares.dtype), 1e-12)
        variances *= (found / variances) ** 0.75
        variances /= np.exp(np.log(variances).mean())
    return np.sqrt(variances)
