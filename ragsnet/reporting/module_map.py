"""The map of the modules: a disc for each, beside those that it resembles or has edges with."""

import textwrap
from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.estimation import Fit
from ragsnet.modules import ModuleAnalysis, Modules
from ragsnet.network.network import Network
from ragsnet.reporting.layout import distances_between
from ragsnet.reporting.map_layout import nearest, place_discs
from ragsnet.reporting.module_names import ModuleName, module_names
from ragsnet.reporting.palette import REGIONS, shortened

FEW_MODULES = 20
MOST_LABELS = 36

_MOST_DISCS = 1500
_LINE_LETTERS = 22
_FEWEST_EDGES = 2
_LONGEST_LINK = 8  # In typical radii. Longer lines would cross the map and tell little.


@dataclass(frozen=True)
class ModuleMap:
    names: list[ModuleName]
    """In the order of their claim to a label: the enriched first, then the large."""
    positions: Floats
    radii: Floats
    colours: list[str]
    links: Indices
    """Rows of two discs and the number of edges between them: each disc's busiest link nearby."""
    n_modules: int

    @classmethod
    def of(cls, analysis: ModuleAnalysis, network: Network, fit: Fit | None) -> Self:
        """For at least one module, with its variables in the network's order."""
        modules = analysis.modules
        sizes = modules.sizes
        largest = sorted(module_names(analysis).values(), key=lambda name: -sizes[name.number])
        names = sorted(largest[:_MOST_DISCS], key=lambda name: name.pvalue)
        numbers = np.array([name.number for name in names])
        radii = np.sqrt([sizes[number] for number in numbers.tolist()])
        between = _edges_between(modules, numbers, network)
        ties = nearest(between / np.outer(radii, radii))
        if fit:
            rows = np.searchsorted(sorted(sizes), numbers)
            ties += nearest(modules.links(fit)[np.ix_(rows, rows)])
        positions = place_discs(ties, radii)
        is_near = distances_between(positions) < _LONGEST_LINK * np.median(radii)
        links = _busiest(between * is_near)
        return cls(names, positions, radii, _colours(positions), links, len(sizes))

    def labels(self) -> list[tuple[list[str], list[str]]]:
        """For each disc, the lines that name its best set, if any, and those of its hubs."""
        n_hubs = 3 if len(self.names) <= FEW_MODULES else 2
        return [
            (_wrapped(name.best_set), [_hub_line(name.hubs)])
            if name.best_set
            else ([], [shortened(hub, _LINE_LETTERS) for hub in name.hubs[:n_hubs]])
            for name in self.names
        ]


def _edges_between(modules: Modules, numbers: Indices, network: Network) -> Indices:
    n = len(numbers)
    disc_of = np.full(modules.labels.max() + 1, n)
    disc_of[numbers] = np.arange(n)
    discs = disc_of[modules.labels]
    cells = discs[network.sources] * (n + 1) + discs[network.targets]
    counts = np.bincount(cells, minlength=(n + 1) ** 2).reshape(n + 1, n + 1)[:n, :n]
    np.fill_diagonal(counts, 0)
    return counts + counts.T


def _busiest(between: Indices) -> Indices:
    pairs = np.column_stack([np.arange(len(between)), between.argmax(axis=1)])
    first, second = np.unique(np.sort(pairs), axis=0).T
    links = np.column_stack([first, second, between[first, second]])
    return np.asarray(links[links[:, 2] >= _FEWEST_EDGES])


def _colours(positions: Floats) -> list[str]:
    """Once round the colour wheel, so that a colour tells where on the map a module lies."""
    ranks = np.arctan2(positions[:, 1], positions[:, 0]).argsort(kind="stable").argsort()
    wheel = np.array([list(bytes.fromhex(colour[1:])) for colour in REGIONS])
    turns, stops = ranks / len(ranks), np.arange(len(wheel)) / len(wheel)
    channels = np.column_stack([np.interp(turns, stops, column, period=1) for column in wheel.T])
    return [f"#{bytes(colour).hex()}" for colour in channels.round().astype(np.uint8)]


def _wrapped(name: str) -> list[str]:
    spaced = " ".join(name.replace("_", " ").split())
    if len(spaced) <= _LINE_LETTERS + 2:
        return [spaced]
    first = textwrap.wrap(spaced, _LINE_LETTERS)[0]
    return [first, shortened(spaced[len(first) :].strip(), _LINE_LETTERS + 2)]


def _hub_line(hubs: tuple[str, ...]) -> str:
    line = ", ".join(hubs[:2])
    return line if len(line) <= _LINE_LETTERS + 2 else shortened(hubs[0], _LINE_LETTERS + 2)
