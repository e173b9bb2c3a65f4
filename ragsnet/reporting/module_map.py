"""The map: a disc for each module, and a region for each program.

Labels are packed along with the discs and are measured in the map's own units. So none covers a
disc, and the page and the plot show the same map.
"""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.messages import counted
from ragsnet.reporting.charts import Description
from ragsnet.reporting.contents import Contents
from ragsnet.reporting.layout import ASPECT
from ragsnet.reporting.map_layout import embed, enclosing_circle, nearest, pack
from ragsnet.reporting.module_summary import ModuleSummary
from ragsnet.reporting.palette import shortened

_MOST_DISCS = 1500
_MOST_NAMED_MODULES = 18
_MOST_PROGRAMS_IN_FULL = 20
_LINE_LETTERS = 24
_LINE_SPACING = 1.18
_PROGRAM_TYPE = 1.15  # Beside that of a module's label.
# In units of the type's size, on a slide with type of about 11 points. The discs get what the
# labels leave of this area, which allows for the gaps between circles within circles.
_MAP_AREA = 1400
_LEAST_DISC_AREA = 600
_MOST_LABEL_AREA = 1250
_COLLECTION = re.compile(r"\b(GO[BCM][PCF]|HALLMARK|KEGG|REACTOME|WP)_")  # As MSigDB's names begin.


@dataclass(frozen=True)
class Label(Description):
    """One line of text, centred on its place."""

    text: str
    size: float
    is_bold: bool = False
    x: float = 0
    y: float = 0
    width: float = 0
    """Whoever draws it with a wider font must squeeze it to this."""

    @classmethod
    def of(cls, text: str, size: float, is_bold: bool = False) -> Self:
        """With the width that it has in a common sans-serif font."""
        ems = sum(map(_letter_width, text)) * (1.08 if is_bold else 1)
        return cls(text, size, is_bold, width=ems * size)

    def at(self, x: float, y: float) -> "Label":
        """Placed, and rounded to what a screen can show."""
        size, x, y, width = (round(float(one), 2) for one in (self.size, x, y, self.width))
        return Label(self.text, size, self.is_bold, x, y, width)


@dataclass(frozen=True)
class Disc:
    """A module, or the region of a program. The y axis points down."""

    summary: ModuleSummary
    x: float
    y: float
    radius: float
    above: Sequence[Label]
    """Its name, if it gets one."""
    type_size: float

    @property
    def inside(self) -> list[Label]:
        """A module's number, and its first hub for those who zoom in."""
        if self.summary.level == "program":
            return []
        number, hub = Label.of(self.summary.name, 1), Label.of(_hub_line(self.summary.hubs[:1]), 1)
        size = min(0.95 * self.radius, 1.6 * self.radius / number.width, 1.7 * self.type_size)
        small = min(0.23 * self.radius, 1.25 * self.radius / (hub.width or 1), self.type_size)
        hub_line = Label.of(hub.text, small).at(self.x, self.y + 0.45 * size + 0.55 * small)
        return [Label.of(number.text, size).at(self.x, self.y), *[hub_line] * (not self.above)]


@dataclass(frozen=True)
class ModuleMap:
    """Regions come before the discs that lie on them."""

    title: str
    discs: Sequence[Disc]
    type_size: float

    @classmethod
    def of(cls, contents: Contents) -> Self:
        """For at least one module. Relatedness comes from the fit, else from the edges."""
        every = sorted(contents.modules.values(), key=lambda module: -len(module.members))
        modules = every[:_MOST_DISCS]
        programs = [
            p for p in contents.programs.values() if p.number in {m.program for m in modules}
        ]
        radii = np.sqrt([len(module.members) for module in modules])
        points = embed(nearest(_similarities(contents, modules)))
        names = _names(modules, programs)
        disc_area = max(_MAP_AREA - _area(names), _LEAST_DISC_AREA, len(modules))
        size = float(np.sqrt(np.pi * np.square(radii).sum() / disc_area))
        if len(modules) <= _MOST_NAMED_MODULES:  # A few discs need not fill a slide.
            size = max(size, radii.max() / 4)
        labels = {one: _labels(names.get(one, ()), size) for one in (*modules, *programs)}

        # Each program's modules are packed in a circle, and the circles with the other modules.
        program_of = np.array([module.program if programs else 0 for module in modules])
        parts = [np.flatnonzero(program_of == program.number) for program in programs]
        boxes = np.array([_box(labels[module]) for module in modules])
        regions = [_region(points[rows], radii[rows], boxes[rows], size) for rows in parts]
        loose = np.flatnonzero(program_of == 0)
        outer = [*programs, *(modules[row] for row in loose)]
        outer_radii = np.r_[[radius for _, radius in regions], radii[loose]]
        centres = pack(
            np.vstack([*(points[rows].mean(axis=0) for rows in parts), points[loose]]),
            outer_radii,
            np.array([_box(labels[one]) for one in outer]),
            gap=0.45 * size,
            aspect=ASPECT,
        )
        placed = list(zip(outer, centres, outer_radii, strict=True))
        for rows, (offsets, _), centre in zip(parts, regions, centres, strict=False):
            placed += zip(
                (modules[row] for row in rows), centre + offsets, radii[rows], strict=True
            )

        title = counted(len(every), "module")
        title += f" and {counted(len(programs), 'program')}" if programs else ""
        title += f" (the {len(modules):,} largest modules)" if len(modules) < len(every) else ""
        return cls(title, [_disc(*one, labels[one[0]], size) for one in placed], size)

    def corners(self) -> Floats:
        """Two opposite ones of a box around all discs and labels."""
        boxes = [(disc.x, disc.y, disc.radius, disc.radius) for disc in self.discs]
        boxes += [(at.x, at.y, at.width / 2, at.size) for disc in self.discs for at in disc.above]
        middles, halves = np.hsplit(np.array(boxes), 2)
        return np.array([(middles - halves).min(axis=0), (middles + halves).max(axis=0)])


def _similarities(contents: Contents, modules: Sequence[ModuleSummary]) -> Floats:
    assert contents.analysis
    every = contents.analysis.modules
    rows = np.searchsorted(sorted(every.sizes), [module.number for module in modules])
    if contents.fit:
        return contents.score_correlations[np.ix_(rows, rows)]
    assert contents.network
    n = len(modules)
    disc_of: Indices = np.full(every.labels.max() + 1, n)
    disc_of[[module.number for module in modules]] = np.arange(n)
    discs = disc_of[every.labels]
    cells = discs[contents.network.sources] * (n + 1) + discs[contents.network.targets]
    counts = np.bincount(cells, minlength=(n + 1) ** 2).reshape(n + 1, n + 1)[:n, :n]
    radii = np.sqrt([len(module.members) for module in modules])
    return np.asarray((counts + counts.T) / np.outer(radii, radii))


Lines = Sequence[tuple[str, float, bool]]
"""Each with the size of its type, and whether that is bold."""


def _names(
    modules: Sequence[ModuleSummary], programs: Sequence[ModuleSummary]
) -> dict[ModuleSummary, Lines]:
    """Every program, and the modules whose best set says something new; of a few modules, all."""
    names: dict[ModuleSummary, Lines] = {}
    for rank, program in enumerate(programs):
        in_full = rank < _MOST_PROGRAMS_IN_FULL
        lines = _wrapped(f"{program.code} {program.best_set}" if in_full else program.code)
        names[program] = [(line, _PROGRAM_TYPE, True) for line in lines]
        names[program] = [
            *names[program],
            (_hub_line(program.hubs[: 3 if in_full else 1]), 1, False),
        ]

    said = {program.best_set for program in programs[:_MOST_PROGRAMS_IN_FULL]} | {""}
    is_crowded = len(modules) > _MOST_NAMED_MODULES
    sizes = {program.number: len(program.members) for program in programs}
    for module in sorted(modules, key=lambda module: module.sets[0].pvalue if module.sets else 1):
        is_whole_program = sizes.get(module.program) == len(module.members)
        if is_whole_program or (is_crowded and programs and module.best_set in said):
            continue
        if len(names) - len(programs) == _MOST_NAMED_MODULES or _area(names) > _MOST_LABEL_AREA:
            break
        said.add(module.best_set)
        lines = (
            _wrapped(f"{module.code} {module.best_set}")
            if module.best_set
            else [_hub_line(module.hubs[:2])]
        )
        names[module] = [(line, 1, False) for line in lines]
    return names


def _area(names: dict[ModuleSummary, Lines]) -> float:
    return float(sum(np.prod(_box(_labels(lines, 1))) for lines in names.values()))


def _labels(lines: Lines, size: float) -> list[Label]:
    return [Label.of(text, scale * size, is_bold) for text, scale, is_bold in lines if text]


def _box(labels: Sequence[Label]) -> tuple[float, float]:
    width = max((label.width for label in labels), default=0)
    return width, _LINE_SPACING * sum(label.size for label in labels)


def _region(points: Floats, radii: Floats, boxes: Floats, size: float) -> tuple[Floats, float]:
    """The centres of discs from that of a circle around them and their labels, and its radius."""
    centres = pack(points, radii, boxes, gap=0.06 * float(np.median(radii)))
    tops = centres - np.column_stack([np.zeros(len(radii)), radii])
    corners = [tops + boxes * side for side in ((-0.5, 0), (0.5, 0), (-0.5, -0.9), (0.5, -0.9))]
    reaches = np.r_[radii, np.zeros(4 * len(radii))]
    middle, radius = enclosing_circle(np.vstack([centres, *corners]), reaches)
    return centres - middle, radius + 0.3 * size


def _disc(
    summary: ModuleSummary, centre: Floats, radius: float, labels: Sequence[Label], size: float
) -> Disc:
    x, y = centre.tolist()
    heights = _LINE_SPACING * np.array([label.size for label in labels])
    middles = y - radius - heights.sum() + heights.cumsum() - 0.6 * heights
    above = [label.at(x, middle) for label, middle in zip(labels, middles, strict=True)]
    return Disc(summary, x, y, float(radius), above, size)


def _wrapped(name: str) -> list[str]:
    """No more than two lines."""
    spaced = " ".join(_COLLECTION.sub("", name).replace("_", " ").split())
    if len(spaced) <= _LINE_LETTERS:
        return [spaced] if spaced else []
    first = textwrap.wrap(spaced, _LINE_LETTERS)[0]
    return [first, shortened(spaced[len(first) :].strip(), _LINE_LETTERS + 2)]


def _hub_line(hubs: Sequence[str]) -> str:
    lines = (", ".join(hubs[:count]) for count in range(len(hubs), 0, -1))
    fitting = (line for line in lines if len(line) <= _LINE_LETTERS)
    return next(fitting, shortened("".join(hubs[:1]), _LINE_LETTERS))


@cache
def _letter_width(letter: str) -> float:
    """In ems, as in Arial."""
    if letter in " ,.:;ijlftrI()-":
        return 0.32
    return 0.72 if letter.isupper() or letter in "mw" else 0.56 if letter.isascii() else 1.0
