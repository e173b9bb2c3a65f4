"""Dendrograms: of the modules over their programs, and of the samples over their traits."""

import numpy as np

from ragsnet.arrays import chunks
from ragsnet.messages import counted
from ragsnet.modules import ModuleTree
from ragsnet.reporting.charts import Heatmap, Series, Track
from ragsnet.reporting.contents import Contents
from ragsnet.reporting.dendrogram import average_linkage, branches
from ragsnet.reporting.packed_values import thinned
from ragsnet.reporting.palette import POSITIVE, UNASSIGNED
from ragsnet.reporting.tracks import at_columns, in_distinct_colours, key_of
from ragsnet.reporting.trait_heatmap import grid, leading_traits
from ragsnet.settings.modules import PROGRAM_CORRELATION

_MOST_LEAVES = 500  # Of the samples' tree. More would be under two pixels apart.

_MOST_TRACKS = 10
_VALUES_AT_ONCE = 1_000_000


def module_tree(contents: Contents) -> Heatmap:
    """With each module's program, and its correlation with the leading traits. Needs the fit."""
    assert contents.analysis
    tree = ModuleTree.of(tuple(contents.modules), contents.score_correlations)
    order = tree.order()
    leaves = [contents.modules[tree.modules[leaf]] for leaf in order]
    cut, tracks = [], []
    if programs := list(contents.programs.values()):
        cut = [Series("rule", None, [1 - PROGRAM_CORRELATION], POSITIVE)]
        numbers = np.array([leaf.program for leaf in leaves], float)
        levels = ["", *(program.code for program in programs)]
        colours = [UNASSIGNED, *(program.colour for program in programs)]
        place = np.searchsorted([0, *contents.programs], numbers).astype(float)
        tracks = [Track("Program", place, levels, colours)]
    tests = contents.analysis.traits
    traits = leading_traits(tests.rows, _MOST_TRACKS) if tests else {}
    return Heatmap(
        title=f"The tree of the {counted(len(leaves), 'module')}",
        rows=list(traits),
        columns=[leaf.code for leaf in leaves],
        values=grid(traits, np.array([leaf.number for leaf in leaves]), "correlation").T.round(3),
        reach=1.0,
        scale_label="Correlation with the module's score",
        tracks=tracks,
        above=branches(tree.linkage, order, "1 − correlation of scores", cut),
    )


def sample_tree(contents: Contents) -> Heatmap:
    """The samples by average linkage, over the traits that go most with their differences."""
    assert contents.dataset
    samples = thinned(contents.dataset.n_samples, contents.flagged, _MOST_LEAVES)
    n_variables = len(contents.labels)
    products = np.zeros((len(samples), len(samples)))
    for part in chunks(n_variables, _VALUES_AT_ONCE // len(samples)):
        values = contents.standardized(np.arange(n_variables)[part], samples)
        products += values.T @ values
    lengths = products.diagonal()
    distances = np.sqrt((lengths[:, None] + lengths - 2 * products).clip(0) / n_variables)
    linkage, order = average_linkage(distances)
    tracks = at_columns(in_distinct_colours(contents.sample_tracks[:_MOST_TRACKS]), samples[order])
    part_of = "" if len(samples) == contents.dataset.n_samples else f"{len(samples):,} of "
    return Heatmap(
        title=f"The tree of {part_of}the {counted(contents.dataset.n_samples, 'sample')}",
        rows=[],
        columns=[contents.dataset.sample_names[sample] for sample in samples[order]],
        values=np.empty((0, len(samples))),
        reach=1.0,
        scale_label="",
        tracks=tracks,
        above=branches(linkage, order, "Distance (SD)"),
        key=key_of(tracks),
    )
