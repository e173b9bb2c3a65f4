"""Programs: a few broad groups, each a branch of the tree of modules."""

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.modules.partition import Modules
from ragsnet.modules.profiles import correlations_of
from ragsnet.modules.tree import ModuleTree
from ragsnet.network.graph import grouped, numbered_by_size
from ragsnet.settings.modules import (
    FEWEST_PROGRAMS,
    MOST_PROGRAMS,
    PROGRAM_CORRELATION,
    PROGRAM_SHARE,
)


def program_labels(modules: Modules, profiles: Floats) -> Indices:
    """Each variable's program, from 1 by size; 0 for none."""
    if not modules.n_modules:
        return np.zeros(modules.n_variables, np.intp)
    members = [modules.members(module) for module in modules.sizes]
    correlations = correlations_of([modules.loading[some] @ profiles[some] for some in members])
    branches = ModuleTree.of(tuple(modules.sizes), correlations).cut(PROGRAM_CORRELATION)
    unions = [np.concatenate([members[leaf] for leaf in leaves]) for leaves in grouped(branches)]
    least = PROGRAM_SHARE * np.count_nonzero(modules.labels)
    count = np.clip(sum(len(union) >= least for union in unions), FEWEST_PROGRAMS, MOST_PROGRAMS)
    labels = numbered_by_size(unions, modules.n_variables)
    return np.where(labels <= count, labels, 0)
