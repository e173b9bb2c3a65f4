"""Finding modules, from a fit alone."""

from dataclasses import replace
from functools import cache

import numpy as np

from ragsnet.arrays import Indices
from ragsnet.errors import DataError
from ragsnet.estimation import Fit
from ragsnet.messages import Progress, no_progress
from ragsnet.modules.cluster_tests import ClusterTests
from ragsnet.modules.merge_clusters import merged, with_unassigned
from ragsnet.modules.naming import Naming
from ragsnet.modules.nearest_neighbors import nearest_graph
from ragsnet.modules.partition import Modules
from ragsnet.modules.programs import program_labels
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
    """Group the variables into modules, and those into programs. 0 stands for none.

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
    with blas_threads(threads):
        graph = nearest_graph(scores_of(fit, "per-variable", threads, progress))
    with blas_threads(1):  # The matrices are small from here on.
        progress("Testing modules", 0, 1)
        tests = ClusterTests.of(fit)
        unknown = np.full(fit.n_variables, np.nan)
        unweighted = Modules(
            variable_names=fit.variable_names,
            labels=_module_labels(graph, tests, resolution, min_size, seed),
            membership=unknown,
            loading=unknown,
            annotation=fit.annotation,
            settings={"resolution": float(resolution), "min_size": int(min_size), "seed": seed},
            provenance=fit.provenance,
        )
        modules = unweighted.weighted(tests.profiles)
        labels = program_labels(modules, tests.profiles)
        programs = replace(unweighted, labels=labels, naming=Naming("program"))
        modules = replace(modules, programs=programs.weighted(tests.profiles))
        progress("Testing modules", 1, 1)
    return modules


def _module_labels(
    graph: Graph, tests: ClusterTests, resolution: float, min_size: int, seed: int
) -> Indices:
    @cache  # Most modules gain no member, and need no second test.
    def passing_part(cluster: tuple[int, ...]) -> Indices:
        core = tests.core(np.array(cluster))
        return core if len(core) >= min_size and tests.is_real(core) else core[:0]

    def passing(clusters: list[Indices]) -> Indices:
        parts = (passing_part(tuple(cluster.tolist())) for cluster in clusters)
        return numbered_by_size([part for part in parts if len(part)], graph.n_nodes)

    clusters = graph.clusters(resolution * max(1, graph.n_nodes / _VARIABLES_PER_RESOLUTION), seed)
    cores = [core for core in map(tests.core, clusters) if len(core)]
    labels = with_unassigned(passing(merged(cores, tests)), graph)
    return passing([members for members in grouped(labels) if labels[members[0]]])
