"""The part of a network around some of its variables."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ragsnet.errors import DataError
from ragsnet.messages import listed, logger
from ragsnet.network.graph import Graph
from ragsnet.network.network import Network
from ragsnet.settings.validation import require, require_count


def neighbors(
    network: Network, names: str | Iterable[str], *, depth: int = 1, between: bool = False
) -> Network:
    """The network of some variables and their partners.

    Args:
        network: The result of `select`.
        names: One variable or several. A name from their annotation, such as a symbol, will do.
        depth: The most edges between a named variable and a partner.
        between: Also keep the edges among the outermost partners.
    """
    require_count("--depth", depth, 1)
    if not isinstance(network, Network):
        raise DataError("neighbors takes a network. Call select first.")
    names = [names] if isinstance(names, str) else list(names)
    require(bool(names), "Name at least one variable.")
    centres = np.array([index for name in names for index in _named(network, name)])
    graph = Graph.of(network.n_variables, network.sources, network.targets, network.pcor)
    if alone := [network.variable_names[c] for c in centres[np.diff(graph.starts)[centres] == 0]]:
        logger.info(f"In this network, no edge reaches {listed(alone)}.")

    steps = graph.steps_from(centres, depth)
    ends = steps[network.sources], steps[network.targets]
    edges = np.maximum(*ends) <= depth if between else np.minimum(*ends) < depth
    nodes = np.flatnonzero(steps <= depth)
    return replace(
        network,
        variable_names=tuple(network.variable_names[node] for node in nodes),
        sources=np.searchsorted(nodes, network.sources[edges]),
        targets=np.searchsorted(nodes, network.targets[edges]),
        statistics={name: values[edges] for name, values in network.statistics.items()},
        precision_diagonal=network.precision_diagonal[nodes],
        variances=network.variances[nodes],
    )


def _named(network: Network, name: str) -> list[int]:
    variables = network.variable_names
    if name not in variables:
        for heading, cells in network.annotation.columns_for(variables).items():
            if name and (found := [index for index, cell in enumerate(cells) if cell == name]):
                logger.info(f"{name} is the {heading} of {listed([variables[i] for i in found])}.")
                return found
    return [network.index_of(name)]
