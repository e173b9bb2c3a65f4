"""The report on a comparison of groups: one page that needs no network."""

from typing import Any

import numpy as np

from ragsnet.arrays import Indices
from ragsnet.comparing import Comparison, Tests
from ragsnet.reporting.frame import rounded, write_page
from ragsnet.reporting.layout import draw
from ragsnet.reporting.methods.comparison import methods
from ragsnet.system.outputs import Destination

_MOST_EDGES = 20_000
_MOST_VALUES = 500_000
_OVERVIEW_EDGES = 50
_MEMBERS_SHOWN = 24


def write_report(comparison: Comparison, destination: Destination) -> None:
    summary = comparison.summary()
    paragraph, references = methods(summary)
    write_page(
        "comparison/page.html",
        destination,
        summary=summary,
        data=_page_data(comparison),
        n_union=len(comparison.union),
        paragraph=paragraph,
        references=references,
    )


def _page_data(comparison: Comparison) -> dict[str, Any]:
    union, modules = comparison.union, comparison.pooled_modules
    listed = _by_interest(comparison)[:_MOST_EDGES]
    sources, targets = union.sources[listed], union.targets[listed]
    overview = draw(sources[:_OVERVIEW_EDGES], targets[:_OVERVIEW_EDGES], modules.variable_names)
    numbers = comparison.module_tests.order() + 1
    members = [modules.members(number)[:_MEMBERS_SHOWN] for number in numbers]
    ends = np.column_stack([sources, targets]).ravel()
    first_ends, other_ends = np.split(ends, [2 * max(_OVERVIEW_EDGES, comparison.n_differences)])
    return {
        "levels": comparison.levels,
        "fdr": comparison.settings.fdr,
        "samples": {"name": comparison.sample_names, "group": comparison.labels.tolist()},
        "values": _values(
            comparison, np.concatenate([first_ends, *members[:20], other_ends, *members])
        ),
        "variables": {
            "name": comparison.variable_names,
            "module": modules.labels.tolist(),
            "order": comparison.variable_tests.order().tolist(),
            **_tests(comparison.variable_tests, slice(None)),
        },
        "modules": {
            "number": numbers.tolist(),
            "size": np.bincount(modules.labels)[numbers].tolist(),
            "members": [each.tolist() for each in members],
            "correlation": [rounded(r[numbers - 1], 2) for r in comparison.module_correlations()],
            **_tests(comparison.module_tests, numbers - 1),
        },
        "edges": {
            "source": sources.tolist(),
            "target": targets.tolist(),
            "change": union.changes(comparison.levels, min(comparison.n_differences, _MOST_EDGES)),
            "qvalue": rounded(union.qvalue[listed]),
            "selected": union.is_edge[:, listed].astype(int).tolist(),
            **{
                name: [rounded(row[listed].round(2), 2) for row in getattr(union, name)]
                for name in ("correlation", "effect", "low", "high")
            },
        },
        "overview": {
            "nEdges": min(_OVERVIEW_EDGES, len(listed)),
            "variables": overview.nodes.tolist(),
            "positions": overview.positions.round(2).tolist(),
        },
    }


def _by_interest(comparison: Comparison) -> Indices:
    """The differences, then the other edges at their ends, then the rest, strongest first."""
    union, count = comparison.union, comparison.n_differences
    ends = np.array([union.sources, union.targets])
    is_beside = np.isin(ends[:, count:], ends[:, :count]).any(axis=0)
    others = np.lexsort((-np.abs(union.pcor[:, count:]).max(axis=0), ~is_beside))
    return np.concatenate([np.arange(count), count + others])


def _tests(tests: Tests, which: slice | Indices) -> dict[str, list[float | None]]:
    return {
        "statistic": rounded(tests.statistic[which].round(1)),
        "qvalue": rounded(tests.qvalue[which]),
    }


def _values(comparison: Comparison, wanted: Indices) -> dict[int, list[int]]:
    """In hundredths of a standard deviation, for the first of these variables that fit."""
    firsts = np.sort(np.unique(wanted, return_index=True)[1])
    variables = wanted[firsts[: _MOST_VALUES // len(comparison.labels)]]
    hundredths = np.rint(100 * comparison.values[:, variables].T).astype(int)
    return dict(zip(variables.tolist(), hundredths.tolist(), strict=True))
