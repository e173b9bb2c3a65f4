"""Finding modules, from a fit alone."""

import numpy as np

from ragsnet.arrays import Indices
from ragsnet.errors import DataError
from ragsnet.estimation import Fit
from ragsnet.messages import Progress, no_progress
from ragsnet.modules.evidence import Evidence
from ragsnet.modules.mending import joined, with_strays
from ragsnet.modules.nearest import nearest_graph
from ragsnet.modules.partition import Modules
from ragsnet.modules.profiles import leading_component
from ragsnet.network.graph import Graph, grouped, numbered_by_size
from ragsnet.selection import scores_of
from ragsnet.settings.modules import MIN_SIZE, RESOLUTION, require_granularity
from ragsnet.settings.validation import require_count
from ragsnet.system.threads import blas_threads, thread_count

_VARIABLES_PER_RESOLUTION = 350
"""Modularity's clusters grow with the graph, unless its resolution grows in step."""


def find(
    fit: Fit,
    *,
    resolution: float = RESOLUTION,
    min_size: int = MIN_SIZE,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> Modules:
    """Group the variables into modules. Those that belong nowhere get module 0.

    Args:
        fit: The result of `estimate`, or one group's fit from `compare`.
        resolution: Above 1 for more and smaller modules, below 1 for fewer and larger ones.
        min_size: The fewest variables in a module.
        seed: The seed of the clustering (else 0).
        threads: The most cores to use.
        progress: Called with a task's name, its steps done and its steps in all.
    """
    require_granularity(resolution, min_size)
    require_count("--seed", seed, 0)
    if not isinstance(fit, Fit):
        raise DataError("Modules are found from a fit. Call estimate first.")
    threads, seed = thread_count(threads), int(seed or 0)
    membership, loading = np.full((2, fit.n_variables), np.nan)
    with blas_threads(threads):
        graph = nearest_graph(scores_of(fit, "per-variable", threads, progress))
    with blas_threads(1):  # The matrices are small from here on.
        progress("Testing modules", 0, 1)
        evidence = Evidence.of(fit)
        modules = _modules(graph, evidence, resolution, min_size, seed)
        for members in modules:
            loading[members], variance = leading_component(evidence.profiles[members])
            membership[members] = np.clip(loading[members] * np.sqrt(variance), -1, 1)
        progress("Testing modules", 1, 1)
    return Modules(
        variable_names=fit.variable_names,
        labels=numbered_by_size(modules, fit.n_variables),
        membership=membership,
        loading=loading,
        annotation=fit.annotation,
        settings={"resolution": float(resolution), "min_size": int(min_size), "seed": seed},
        provenance=fit.provenance,
    )


def _modules(
    graph: Graph, evidence: Evidence, resolution: float, min_size: int, seed: int
) -> list[Indices]:
    def tested(clusters: list[Indices]) -> list[Indices]:
        cores = map(evidence.core, clusters)
        return [core for core in cores if len(core) >= min_size and evidence.is_real(core)]

    clusters = graph.clusters(resolution * max(1, graph.n_nodes / _VARIABLES_PER_RESOLUTION), seed)
    cores = [core for core in map(evidence.core, clusters) if len(core)]
    labels = with_strays(numbered_by_size(tested(joined(cores, evidence)), graph.n_nodes), graph)
    return tested([members for members in grouped(labels) if labels[members[0]]])
