"""Rows that any table may mark as no part of the study: decoys, controls, and sums of others."""

import re

import numpy as np

from ragsnet.reading.layouts.declarations import Flag
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table

_YES = r"\+|true|yes|x|1"
DECOYS = (
    *(Flag("variables", heading, "marked as decoys", _YES) for heading in ("Reverse", "Decoy")),
    *(
        Flag("variables", heading, "marked as contaminants", _YES)
        for heading in ("Potential contaminant", "Contaminant")
    ),
    Flag("variables", "Only identified by site", "identified only by site", _YES),
)
DECOY_NAMES = (
    Flag("variables", None, "marked as decoys", r"(?-i:rev_|REV__|DECOY_|XXX_)[^;]*"),
    Flag("variables", None, "marked as contaminants", r"(?-i:contam_|CON__|Cont_|cRAP-).*"),
)
SAMPLE_TYPES = (
    Flag(
        "samples",
        "Sample type",
        "of blanks, pools and standards",
        r"(pooled[ _])?qc\b.*|.*blank|pool(ed)?|calibrat\w+|buffer|standard\b.*",
    ),
)

CONTROL_PROBES = Flag(
    "variables", "CodeClass", "of controls and other assays", unless=r"Endogenous\w*|Housekeeping"
)

_RANK = r"[a-z]__"
_UNASSIGNED = ("UNMAPPED", "UNINTEGRATED", "UNGROUPED")


def keep_one_level(table: Table, options: ReadOptions) -> None:
    """Where names such as `k__Bacteria|p__Firmicutes` nest, the outer ones are sums of the inner.

    Of a taxonomy the species stay, or its finest rank. Of functions split by taxon, the totals do.
    """
    side = table.variables
    if options.keep_flagged or not any("__" in name for name in side.names[:50]):
        return
    known = set(side.names)
    parents, _, leaves = zip(*(name.rpartition("|") for name in side.names), strict=True)
    is_nested = np.array([bool(parent) and parent in known for parent in parents])
    if 3 * is_nested.sum() < len(is_nested):
        return
    if 2 * side.where(re.compile(_RANK).match).sum() < len(side.names):
        side.drop(is_nested, "splitting a function by taxon")
        side.drop(side.where(_UNASSIGNED.__contains__), "of unassigned reads")
        return
    deepest = max(side.names, key=lambda name: name.count("|")).rpartition("|")[2]
    rank = "s__" if any(leaf.startswith("s__") for leaf in leaves) else deepest[:3]
    is_other = np.array([not leaf.startswith(rank) for leaf in leaves])
    side.drop(is_other, f"of ranks other than {rank}")
    side.about["lineage"] = parents
    if len({leaves[index] for index in side.indices()}) == side.kept.sum():
        side.names = list(leaves)
