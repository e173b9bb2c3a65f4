"""Modules, with their sets and traits, as the page's script takes them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from ragsnet.arrays import Indices
from ragsnet.estimation import Fit
from ragsnet.modules import Association, EnrichedSet, ModuleAnalysis, Modules, profiles_of
from ragsnet.network.network import Network
from ragsnet.reporting.frame import FINE_DIGITS, rounded
from ragsnet.reporting.module_map import MOST_LABELS, ModuleMap
from ragsnet.reporting.module_names import ModuleName, module_names
from ragsnet.reporting.palette import shortened
from ragsnet.reporting.trait_heatmap import (
    grid,
    leading_traits,
    trait_heatmap,
    trait_label,
)
from ragsnet.settings.modules import SIGNIFICANCE

Row = TypeVar("Row", EnrichedSet, Association)

MOST_FOR_A_MODULE = 6

_MOST_DRAWN_MEMBERS = 100
_PARTNERS = 2
_MOST_ROWS = 3000
_MOST_SET_MEMBERS = 100
_MOST_COLOURINGS = 30
_LONGEST_TEXT = 120


def modules_data(analysis: ModuleAnalysis, network: Network, fit: Fit | None) -> dict[str, Any]:
    """For at least one module, with its variables in the network's order."""
    names = module_names(analysis)
    plan = ModuleMap.of(analysis, network, fit)
    return {
        "list": [
            {
                "number": number,
                "bestSet": shortened(name.best_set, _LONGEST_TEXT),
                "members": analysis.modules.members(number).tolist(),
                "partners": _partners(analysis.modules.members(number), fit) if fit else [],
            }
            for number, name in names.items()
        ],
        "membership": rounded(analysis.modules.membership, FINE_DIGITS),
        "mostDrawn": _MOST_DRAWN_MEMBERS,
        "map": _map(plan),
        "sets": analysis.enrichment and _sets(analysis.enrichment.rows, analysis.modules),
        "traits": analysis.traits and _traits(analysis.traits.rows, names, plan),
    }


def _partners(members: Indices, fit: Fit) -> list[list[int]]:
    """For each drawn member, the places of those that it correlates with most.

    In a tight module no single pair stands out given all the others, so few become edges. These
    links then give its picture a shape.
    """
    profiles = profiles_of(fit, members[:_MOST_DRAWN_MEMBERS])
    closeness = np.abs(profiles @ profiles.T)
    np.fill_diagonal(closeness, -1)
    closest = np.argsort(-closeness, axis=1, kind="stable")[:, : min(_PARTNERS, len(members) - 1)]
    places: list[list[int]] = closest.tolist()
    return places


def _map(plan: ModuleMap) -> dict[str, Any]:
    return {
        "numbers": [name.number for name in plan.names],
        "labels": plan.labels(),
        "positions": plan.positions.round(2).tolist(),
        "radii": rounded(plan.radii),
        "colours": plan.colours,
        "links": plan.links.tolist(),
        "mostLabels": MOST_LABELS,
    }


def _sets(rows: Sequence[EnrichedSet], modules: Modules) -> dict[str, Any]:
    rows = _significant(rows)
    return _numbers(rows, "module", "overlap", "set_size", "fold", "qvalue") | {
        "name": [shortened(row.set, _LONGEST_TEXT) for row in rows],
        "description": [shortened(row.description, _LONGEST_TEXT) for row in rows],
        "members": [
            modules.members_called(row.module, row.members)[:_MOST_SET_MEMBERS] for row in rows
        ],
    }


def _traits(
    rows: Sequence[Association], names: dict[int, ModuleName], plan: ModuleMap
) -> dict[str, Any] | None:
    if not (heatmap := trait_heatmap(rows, names)):
        return None
    colourings = leading_traits(rows, _MOST_COLOURINGS)
    correlations = grid(colourings, np.array([name.number for name in plan.names]), "correlation")
    rows = _significant(rows)
    fields = ("module", "estimate", "low", "high", "qvalue", "n_samples")
    labels = [shortened(trait_label(row), _LONGEST_TEXT) for row in rows]
    return {
        "tests": _numbers(rows, *fields)
        | {"name": labels, "correlation": rounded([row.correlation for row in rows], FINE_DIGITS)},
        "heatmap": heatmap.for_page(),
        "colourings": list(zip(colourings, rounded(correlations.T, FINE_DIGITS), strict=True)),
    }


def _significant(rows: Sequence[Row]) -> list[Row]:
    """Each module's best findings, strongest first. Where many, no module loses its very best."""
    seen: Counter[int] = Counter()
    ranked = []
    for row in sorted((row for row in rows if row.qvalue <= SIGNIFICANCE), key=lambda r: r.pvalue):
        seen[row.module] += 1
        if seen[row.module] <= MOST_FOR_A_MODULE:
            ranked.append((seen[row.module], row))
    ranked.sort(key=lambda item: item[0])
    return sorted((row for _, row in ranked[:_MOST_ROWS]), key=lambda row: row.pvalue)


def _numbers(rows: Sequence[Row], *fields: str) -> dict[str, Any]:
    return {field: rounded([getattr(row, field) for row in rows]) for field in fields}
