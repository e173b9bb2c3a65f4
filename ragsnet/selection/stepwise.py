"""Many small stepwise regressions at once, each on a block of the correlation matrix."""

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask

_ROUNDING = 1e-12  # Keeps a variance that is explained in full from dividing noise by noise.


def stepwise(blocks: Floats, freedom: int, threshold: float) -> tuple[Floats, Indices]:
    """Regress the last variable of each block on those of the others that earn their place.

    Args:
        blocks: Correlation matrices of shape (count, m + 1, m + 1). They are overwritten.
        freedom: The degrees of freedom of the correlations.
        threshold: The χ² statistic that a regressor must reach to enter, and to stay.

    Returns:
        For each of the m candidates, its squared partial correlation with the response given
        the other chosen regressors, and the degrees of freedom that those leave.
    """
    m = blocks.shape[1] - 1
    chosen = np.zeros((len(blocks), m), bool)
    changing = np.arange(len(blocks))
    # Each step lowers a penalised likelihood; the bound only guards against rounding.
    for _ in range(4 * m):
        active = chosen[changing]
        squares, left = _partial_squares(blocks, changing, active, freedom)
        statistics = -(left - 1.5) * np.log1p(-squares)
        inside, outside = np.where(active, statistics, np.inf), np.where(active, 0, statistics)
        drops = inside.min(axis=1) < 0.999 * threshold
        adds = (outside.max(axis=1) > threshold) & (active.sum(axis=1) < freedom // 3)
        pivots = np.where(drops, inside.argmin(axis=1), outside.argmax(axis=1))[drops | adds]
        changing = changing[drops | adds]
        if not len(changing):
            break
        _sweep(blocks, changing, pivots)
        chosen[changing, pivots] ^= True
    return _partial_squares(blocks, np.arange(len(blocks)), chosen, freedom)


def _partial_squares(
    blocks: Floats, which: Indices, chosen: Mask, freedom: int
) -> tuple[Floats, Indices]:
    diagonals = np.abs(np.einsum("ijj->ij", blocks)[which]) + _ROUNDING
    products = np.square(blocks[which, -1, :-1])
    squares = products / (diagonals[:, :-1] * diagonals[:, -1:] + chosen * products)
    return np.minimum(squares, 1 - _ROUNDING), freedom - chosen.sum(axis=1, keepdims=True) + chosen


def _sweep(blocks: Floats, which: Indices, pivots: Indices) -> None:
    """The sweep operator, in the form that is its own inverse: it adds or removes a regressor."""
    each = np.arange(len(which))
    columns = blocks[which, pivots]
    heads = columns[each, pivots][:, None]
    blocks[which] -= columns[:, :, None] * (columns / heads)[:, None, :]
    columns /= np.abs(heads)
    columns[each, pivots] = -1 / heads[:, 0]
    blocks[which, pivots] = blocks[which, :, pivots] = columns
