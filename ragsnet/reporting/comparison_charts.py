"""The figures of a comparison. Each shows the difference itself, in one picture for all groups."""

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.comparing import Differences
from ragsnet.errors import DataError
from ragsnet.messages import counted
from ragsnet.network.graph import Graph
from ragsnet.reporting.charts import Axis, Chart, Heatmap, KeyEntry, Series, Track
from ragsnet.reporting.diagrams import Diagram
from ragsnet.reporting.layout import draw
from ragsnet.reporting.palette import INK, LEVELS, MUTED, SLATE, shortened
from ragsnet.settings.reporting import PlotSettings

MOST_MEMBERS = 16  # Two groups' heat maps then fit side by side on a phone.
_MOST_ROWS = 10  # What a slide can hold.
_STAGGER = 0.1  # Between the groups' intervals, in rows.
_THINNEST, _WIDEST = 1.6, 4.0  # In points.
# Blue and orange stand for signs in the heat maps, so no group has them.
_GROUP_COLOURS = (*LEVELS[:4], *LEVELS[7:])


def comparison_picture(found: Differences, asked: PlotSettings) -> Chart | Heatmap | Diagram | str:
    """What `plot` draws. A text says why there is nothing to draw."""
    if asked.module is not None and asked.kind == "profile":
        return module_heatmap(found, asked.module)
    what = asked.kind or ("differences" if found.edges and not found.modules else "modules")
    if asked.names_one or what not in ("modules", "differences", "network"):
        raise DataError(
            "A comparison has the plots modules, differences and network, and a heat map for each "
            "--module. For the others, plot a group's folder under groups/."
        )
    if what == "modules":
        return module_chart(found) or "No module was shown to differ."
    picture = effect_chart(found) if what == "differences" else edge_diagram(found, asked.max_edges)
    return picture or "No single edge was shown to differ."


def group_colours(found: Differences) -> list[str]:
    """One for each group."""
    return [_GROUP_COLOURS[group % len(_GROUP_COLOURS)] for group in range(len(found.levels))]


def module_chart(found: Differences) -> Chart | None:
    """A row for each of the most changed modules, with a point for each group."""
    if not (modules := found.most_changed[:_MOST_ROWS]):
        return None
    values = np.array([module.correlations for module in modules])
    rows = np.arange(len(modules), dtype=float)
    points = [
        Series("points", own, rows, colour, level)
        for own, colour, level in zip(values.T, group_colours(found), found.levels, strict=True)
    ]
    return Chart(
        _title(len(modules), len(found.modules), "module", "most changed"),
        "The longer the line, the more the module differs.",
        Axis("Mean correlation", limits=(min(0.0, float(values.min()) - 0.05), 1.0)),
        Axis("", categories=[found.module_title(module) for module in modules]),
        [_segments(values.min(axis=1), values.max(axis=1), rows, MUTED, 3), *points],
    )


def effect_chart(found: Differences) -> Chart | None:
    """A row for each of the surest edges, with each group's effect and its interval."""
    if not (edges := found.edges[:_MOST_ROWS]):
        return None
    series = [Series("rule", [0], None, SLATE)]
    places = _STAGGER * np.linspace(-1, 1, len(found.levels)) * np.sqrt(len(found.levels) - 1)
    for group, (level, colour) in enumerate(zip(found.levels, group_colours(found), strict=True)):
        effect, low, high = np.array([(e.effect, e.low, e.high) for e in edges])[..., group].T
        rows = np.arange(len(edges)) + places[group].clip(-0.4, 0.4)
        series += [
            _segments(low, high, rows, colour),
            Series("points", effect, rows, colour, level),
        ]
    return Chart(
        _title(len(edges), len(found.edges), "edge", "surest"),
        "The effect is the correlation that is left when neighbouring variables are held fixed.",
        Axis("Effect, with its 95% interval", limits=(-1.0, 1.0)),
        Axis("", categories=[found.edge_title(edge) for edge in edges]),
        series,
    )


def module_heatmap(found: Differences, module: int | str) -> Heatmap:
    """The correlations among a module's central members, in each group, side by side."""
    numbers = {str(number): number for number in range(1, found.module_of.max() + 1)}
    if str(module) not in numbers:
        raise DataError(f"There is no module {module} among the {counted(len(numbers), 'module')}.")
    members = found.central_members(numbers[str(module)], MOST_MEMBERS)
    labels, n_groups = [found.labels[member] for member in members], len(found.levels)
    # An empty column of a nameless white group parts each group from the next.
    groups = np.c_[
        np.arange(n_groups).repeat(len(members)).reshape(n_groups, -1), [n_groups] * n_groups
    ]
    values = np.pad(found.correlations(members), ((0, 0), (0, 0), (0, 1)))
    differs = any(row.number == numbers[str(module)] for row in found.modules)
    return Heatmap(
        f"Module {module}: {'wired differently' if differs else 'not shown to differ'}",
        labels,
        ([*labels, ""] * n_groups)[:-1],
        np.hstack(list(values))[:, :-1],
        1,
        "Correlation",
        tracks=[
            Track(
                "Group",
                groups.ravel()[:-1].astype(float),
                [*found.levels, ""],
                [*group_colours(found), "#FFFFFF"],
            )
        ],
    )


def edge_styles(found: Differences) -> tuple[list[str], Floats, list[KeyEntry]]:
    """Each differing edge's colour, of the group where it is strongest; its width; and the key."""
    effects = np.nan_to_num([edge.effect for edge in found.edges]).reshape(-1, len(found.levels))
    kinds = np.abs(effects).argmax(axis=1)
    kinds[[edge.change == "reversed" for edge in found.edges]] = len(found.levels)
    meanings = [*(f"stronger in {shortened(level)}" for level in found.levels), "reversed"]
    colours = [*group_colours(found), INK]
    key = [KeyEntry(meanings[kind], colours[kind], "line") for kind in np.unique(kinds)]
    key += [KeyEntry("not shown to differ", MUTED, "line"), KeyEntry("Wider differs more")]
    widths = (_WIDEST * np.ptp(effects, axis=1)).clip(_THINNEST, _WIDEST)
    return [colours[kind] for kind in kinds], widths, key


def clustered_edges(found: Differences, most: int) -> tuple[Indices, Indices]:
    """The differing edges to draw, the largest clusters first, and the ends of their bridges.

    Lone pairs are drawn only if there is little else. `effect_chart` shows them better.
    """
    ends = np.array([edge.ends for edge in found.edges], np.intp).reshape(-1, 2)
    bridges, n_edges = found.bridges(), np.zeros(len(ends), np.intp)
    if len(ends):
        first, second = np.vstack([ends, bridges]).T
        for nodes in Graph.of(len(found.names), first, second, np.ones(len(first))).components():
            is_inside = np.isin(ends[:, 0], nodes)
            n_edges[is_inside] = is_inside.sum()
    count = min(most, max(int(np.sum(n_edges > 1)), _MOST_ROWS))
    shown = np.argsort(-n_edges, kind="stable")[:count]
    return shown, bridges[np.isin(bridges, ends[shown]).all(axis=1)]


def edge_diagram(found: Differences, most_edges: int) -> Diagram | None:
    """One network for all groups, in which only the differing edges have colours."""
    if not found.edges:
        return None
    shown, bridges = clustered_edges(found, most_edges)
    ends = np.vstack([bridges, [found.edges[edge].ends for edge in shown]])
    drawing = draw(ends[:, 0], ends[:, 1], found.labels)
    degrees = np.bincount(ends[len(bridges) :].ravel())
    order = np.argsort(-degrees[drawing.nodes], kind="stable")
    nodes, place = drawing.nodes[order], np.zeros(len(degrees), np.intp)
    place[nodes] = np.arange(len(nodes))
    colours, widths, key = edge_styles(found)
    part = f"{len(shown):,} of " if len(shown) < len(found.edges) else ""
    return Diagram(
        f"{part}{counted(len(found.edges), 'differing edge')}",
        [found.labels[node] for node in nodes],
        drawing.positions[order],
        4 + 1.8 * np.sqrt(degrees[nodes]),
        [SLATE] * len(nodes),
        ["dot"] * len(nodes),
        place[ends],
        np.r_[np.full(len(bridges), _THINNEST / 2), widths[shown]],
        [MUTED] * len(bridges) + [colours[edge] for edge in shown],
        np.zeros(len(ends), bool),
        key,
    )


def _title(n_shown: int, n_found: int, noun: str, superlative: str) -> str:
    found = counted(n_found, f"differing {noun}")
    return f"The {n_shown} {superlative} of {found}" if n_shown < n_found else found


def _segments(
    starts: Floats, ends: Floats, rows: Floats, colour: str, width: float = 1.5
) -> Series:
    """A level line in each row."""
    breaks = np.full(len(rows), np.nan)
    x, y = np.column_stack([starts, ends, breaks]), np.column_stack([rows, rows, breaks])
    return Series("line", x.ravel(), y.ravel(), colour, width=width)
