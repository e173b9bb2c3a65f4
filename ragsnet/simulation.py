"""Gaussian data from networks that are known."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ragsnet.arrays import Floats, Indices
from ragsnet.estimation import labelled, require_full_matrix
from ragsnet.messages import counted
from ragsnet.provenance import Provenance
from ragsnet.reading import Matrix
from ragsnet.settings.simulation import Topology
from ragsnet.settings.validation import require, require_choice, require_count
from ragsnet.system.memory import require_memory

if TYPE_CHECKING:
    import pandas as pd

_N_CLIQUES = 5
_WISHART_ROWS = 10_000
_MARGIN = 0.05

_STRONGEST_CHAIN = 0.5
"""Above it, a long chain's precision matrix is not positive definite."""


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """Simulated samples, with the precision matrix that they were drawn from."""

    data: Matrix
    sparse_precision: "sparse.csr_array[np.float64]"
    topology: Topology

    @property
    def n_edges(self) -> int:
        return (self.sparse_precision.nnz - self.data.n_variables) // 2

    @property
    def edges(self) -> "pd.DataFrame":
        """The true edges, strongest first: source, target, pcor, weight and sign."""
        import pandas as pd

        upper = sparse.triu(self.sparse_precision, 1).tocoo()
        roots = np.sqrt(self.sparse_precision.diagonal())
        pcor = -upper.data / (roots[upper.row] * roots[upper.col])
        order = np.lexsort((upper.col, upper.row, -np.abs(pcor)))
        names = np.array(self.data.variable_names)
        columns = {
            "source": names[upper.row],
            "target": names[upper.col],
            "pcor": pcor,
            "weight": np.abs(pcor),
            "sign": np.where(pcor < 0, -1, 1),
        }
        return pd.DataFrame({name: values[order] for name, values in columns.items()})

    def precision(self) -> "pd.DataFrame":
        require_full_matrix(self.data.n_variables, 1.2)
        return labelled(self.sparse_precision.toarray(), self.data.variable_names)

    def __repr__(self) -> str:
        return f"<Simulation: {self.topology} with {counted(self.n_edges, 'edge')}; {self.data!r}>"


def simulate(
    topology: Topology = "chain",
    *,
    n_samples: int = 100,
    n_variables: int = 100,
    strength: float | None = None,
    seed: int = 0,
) -> Simulation:
    """Draw a network, and then samples from it.

    The network depends on the seed but not on `n_samples`.

    Args:
        topology: The paper's "chain", "star", "clique" or "random" (which is dense, and nearly
            the identity); or "sparse-random", "scale-free" or "empty".
        n_samples: The number of samples.
        n_variables: The number of variables.
        strength: The off-diagonal entry of a chain (up to 0.5) or clique (below 1). By default
            the paper's 0.25.
        seed: The seed of all that is random.
    """
    require_choice("--topology", topology, Topology)
    require_count("--n-samples", n_samples, 1)
    require_count("--n-variables", n_variables, 2)
    require_count("--seed", seed, 0)
    if strength is not None:
        require(topology in ("chain", "clique"), "--strength applies to chain and clique only.")
        require(
            0 < strength <= _STRONGEST_CHAIN or (topology == "clique" and 0 < strength < 1),
            "--strength must be above 0, and at most 0.5 for a chain or below 1 for a clique.",
        )
    require_memory(40 * n_samples * n_variables, "This simulation", "Simulate less.")
    random = np.random.default_rng(seed)
    precision = _precision(topology, n_variables, strength or 0.25, random)
    data = Matrix(
        values=_draw(precision, n_samples, random),
        sample_names=_numbered("sample", n_samples),
        variable_names=_numbered("gene", n_variables),
        provenance=Provenance(name=f"simulated {topology}", format="simulation"),
    )
    return Simulation(data, precision, topology)


def _precision(
    topology: Topology, p: int, strength: float, random: np.random.Generator
) -> "sparse.csr_array[np.float64]":
    later = np.arange(1, p)
    match topology:
        case "chain":
            return _symmetric(later - 1, later, np.full(p - 1, strength), np.ones(p))
        case "star":
            return _symmetric(0 * later, later, 1 / (later + 1), np.ones(p))
        case "clique":
            require_memory(30 * p * p, f"Cliques of {p:,} variables", "Use fewer variables.")
            block = np.arange(p) * _N_CLIQUES // p
            first, second = np.nonzero(np.triu(block[:, None] == block, 1))
            return _symmetric(first, second, np.full(len(first), strength), np.ones(p))
        case "random":
            require(
                p <= _WISHART_ROWS // 2, "The dense random topology has at most 5,000 variables."
            )
            rows = random.standard_normal((_WISHART_ROWS, p))
            return sparse.csr_array(rows.T @ rows / _WISHART_ROWS)
        case "sparse-random":
            return _diagonally_dominant(*_random_pairs(p, random), p, random)
        case "scale-free":
            return _diagonally_dominant(_attachments(p, random), later, p, random)
        case "empty":
            return _symmetric(later[:0], later[:0], np.empty(0), np.ones(p))


def _random_pairs(p: int, random: np.random.Generator) -> tuple[Indices, Indices]:
    n_pairs = math.comb(p, 2)
    chosen = random.choice(n_pairs, min(3 * p // 2, n_pairs), replace=False)
    starts = np.cumsum(np.arange(p))  # Where the pairs of each higher index begin.
    below = np.searchsorted(starts, chosen, "right") - 1
    return chosen - starts[below], below + 1


def _attachments(p: int, random: np.random.Generator) -> Indices:
    """For each node after the first, an earlier one, chosen in proportion to its degree."""
    ends = [0, 1]
    for node, draw in enumerate(random.random(p - 2), 2):
        ends += [ends[int(draw * len(ends))], node]
    return np.array(ends[::2])


def _diagonally_dominant(
    first: Indices, second: Indices, p: int, random: np.random.Generator
) -> "sparse.csr_array[np.float64]":
    sizes = random.uniform(0.3, 1, len(first))
    row_sums = np.bincount(np.r_[first, second], np.r_[sizes, sizes], p).astype(float)
    return _symmetric(first, second, sizes * random.choice([-1, 1], len(first)), row_sums + _MARGIN)


def _symmetric(
    first: Indices, second: Indices, entries: Floats, diagonal: Floats
) -> "sparse.csr_array[np.float64]":
    nodes = np.arange(len(diagonal))
    at = np.r_[first, second, nodes], np.r_[second, first, nodes]
    return sparse.csr_array((np.r_[entries, entries, diagonal], at))


def _draw(
    precision: "sparse.csr_array[np.float64]", n_samples: int, random: np.random.Generator
) -> Floats:
    """With Ω = RRᵀ, Ω⁻¹Rz has covariance Ω⁻¹. SuperLU without pivoting supplies a sparse R."""
    factors = splu(
        precision.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
    )
    noise = random.standard_normal((n_samples, precision.shape[0])) * np.sqrt(factors.U.diagonal())
    return np.asarray(factors.solve(np.asarray(factors.L @ noise.T)[factors.perm_r]).T)


def _numbered(stem: str, count: int) -> tuple[str, ...]:
    return tuple(f"{stem}_{number:0{len(str(count))}}" for number in range(1, count + 1))
