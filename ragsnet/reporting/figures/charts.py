"""Charts and heat maps."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ragsnet.reporting.charts import Chart, Heatmap, Series
from ragsnet.reporting.figures.style import SIGN_COLOURS, literal, new_axes
from ragsnet.reporting.palette import INK, shortened

_LONGEST_HEADING = 48
_LETTER_INCHES = 0.06


def draw_chart(chart: Chart) -> Axes:
    labelled = [series for series in chart.series if series.label]
    is_long = len(labelled) > 3
    axes = new_axes(height=4.6 if is_long else 3.7)
    marks = [(_add(axes, series), literal(series.label)) for series in chart.series]
    axes.set(xlabel=chart.x.label, xscale="log" if chart.x.is_log else "linear")
    axes.set(ylabel=chart.y.label, yscale="log" if chart.y.is_log else "linear")
    if chart.y.limits:
        axes.set_ylim(chart.y.limits)
    # Given outright, as matplotlib would leave out a label that starts with an underscore.
    key = [mark for mark, label in marks if label], [label for _, label in marks if label]
    if is_long:
        axes.legend(*key, loc="upper left", bbox_to_anchor=(0, -0.17), fontsize=7)
    else:
        above = (0.47, 1)
        axes.legend(*key, ncols=3, loc="lower center", bbox_to_anchor=above, fontsize=8)
    return axes


def _add(axes: Axes, series: Series) -> Artist:
    x, y, colour = np.asarray(series.x), np.asarray(series.y), series.colour
    if series.kind == "bars":
        return axes.stairs(y, x, fill=True, color=colour)
    if series.kind == "rule":
        rules = [axes.axvline(value, color=colour, ls="--", lw=1) for value in x]
        return rules[0]
    shape = "o" if series.kind == "points" else "-"
    return axes.plot(x, y, shape, color=colour, lw=series.width, ms=3)[0]


def draw_heatmap(heatmap: Heatmap) -> Axes:
    rows, columns = (
        [literal(shortened(name, _LONGEST_HEADING)) for name in names]
        for names in (heatmap.rows, heatmap.columns)
    )
    has_values = heatmap.stars is not None
    cell_width, cell_height = (0.5, 0.22) if has_values else (0.12, 0.12)
    axes = new_axes(
        max(2.4, cell_width * len(columns)) + _LETTER_INCHES * max(map(len, rows)) + 1.3,
        max(1.6, cell_height * len(rows)) + _LETTER_INCHES * max(map(len, columns)) + 0.6,
    )
    reach = heatmap.reach
    cells = axes.pcolormesh(
        heatmap.values, cmap=SIGN_COLOURS, vmin=-reach, vmax=reach, edgecolors="white", lw=0.4
    )
    if heatmap.stars is not None:
        for row, column in np.argwhere(np.isfinite(heatmap.values)):
            value, has_star = heatmap.values[row, column], heatmap.stars[row, column]
            text = f"{value:z.2f}{'*' if has_star else ''}".replace("-", "−")
            colour = "white" if abs(value) > 0.75 * reach else INK
            axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", size=7, c=colour)
    slant: dict[str, Any] = {"rotation": 40 if has_values else 90, "ha": "right", "va": "center"}
    axes.set_xticks(np.arange(len(columns)) + 0.5, columns, size=7, rotation_mode="anchor", **slant)
    axes.set_yticks(np.arange(len(rows)) + 0.5, rows, size=7)
    axes.tick_params(length=0, pad=5)
    axes.spines[:].set_visible(False)
    axes.invert_yaxis()
    axes.figure.suptitle(heatmap.title, x=0.01, ha="left", size=10)
    bar = axes.figure.colorbar(cells, shrink=0.6)
    bar.set_label(heatmap.scale_label, size=8)
    bar.ax.tick_params(labelsize=7)
    return axes
