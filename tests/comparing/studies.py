"""Small studies of groups whose differences are known."""

import numpy as np
import pandas as pd

QUICK = {"penalty": 0.1, "fusion": 0.1, "permutations": 99, "decoys": 0}
REVERSED, REMOVED = frozenset({"gene_2", "gene_3"}), frozenset({"gene_8", "gene_9"})


def study(sizes=(150, 150), p=12, levels=("control", "case"), changed=True, seed=0):
    """Data and a sample sheet. All groups share a chain, but the last may differ in two edges."""
    random = np.random.default_rng(seed)
    parts = []
    for group, size in enumerate(sizes, 1):
        links = np.full(p - 1, -0.48)
        if changed and group == len(sizes):
            links[[2, 8]] = 0.48, 0
        root = np.linalg.cholesky(np.eye(p) + np.diag(links, 1) + np.diag(links, -1))
        noise = random.standard_normal((size, p))
        if size > p:  # Without sampling error, so that the right answer is certain.
            noise = np.linalg.qr(noise - noise.mean(axis=0))[0] * np.sqrt(size)
        parts.append(np.linalg.solve(root.T, noise.T).T)
    samples = [f"sample_{i}" for i in range(sum(sizes))]
    data = pd.DataFrame(np.vstack(parts), samples, [f"gene_{j}" for j in range(p)])
    return data, pd.DataFrame({"group": np.repeat(levels, sizes)}, samples)
