"""All that a page holds of single samples: their checks, traits, scores and measurements."""

from dataclasses import replace
from typing import Any

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.messages import listed
from ragsnet.modules import Trait
from ragsnet.preparing import Dataset, SampleTable
from ragsnet.reporting import module_charts, trees
from ragsnet.reporting.charts import Field, Track
from ragsnet.reporting.contents import Contents
from ragsnet.reporting.frame import rounded
from ragsnet.reporting.packed_values import packed_to_fit, thinned
from ragsnet.reporting.palette import shortened
from ragsnet.reporting.tracks import at_columns, key_of, track
from ragsnet.reporting.trait_charts import trait_chart, trait_tracks
from ragsnet.settings.reporting import MAX_DRAWN_EDGES

MOST_TRAITS = 30

_MOST_SAMPLES = 2000
_MOST_NAMED = 12
_LONGEST_TEXT = 100
_SCORE_BYTES = 1_000_000


def samples_data(contents: Contents) -> dict[str, Any] | None:
    """The section on samples. Of very many: the flagged ones, and others at even steps."""
    if (table := contents.sample_table) is None:
        return None
    flagged, rows = contents.flagged, _shown(contents, len(table.names))
    shown = table.subset(rows)
    colourings = [
        _flags(shown),
        *at_columns(contents.sample_tracks[:MOST_TRAITS], rows),
        track("Place in the file", rows.astype(float) + 1),
    ]
    return {
        "nSamples": len(table.names),
        "nFlagged": len(flagged),
        "flagged": listed([f"{table.names[i]} ({table.flags[i]})" for i in flagged], _MOST_NAMED),
        "names": [shortened(name, _LONGEST_TEXT) for name in shown.names],
        "flags": shown.flags,
        "statistics": {name: rounded(values, 5) for name, values in shown.statistics.items()},
        "components": [rounded(scores) for scores in shown.components.values()],
        "varianceShares": table.variance_shares,
        "colourings": [one.for_page() | {"key": _key([one])} for one in colourings],
        "tree": trees.sample_tree(contents).for_page() if contents.dataset else None,
    }


def values_data(contents: Contents, most_bytes: int) -> dict[str, Any] | None:
    """The measurements and the scores, and the figures that the script fills with them."""
    if (dataset := contents.dataset) is None:
        return None
    rows = _shown(contents, dataset.n_samples)
    kept = np.flatnonzero(np.isin(rows, contents.flagged))
    summaries = contents.summaries

    def scores_of(places: Indices, columns: Indices) -> Floats:
        return np.array([contents.score(summaries[place])[rows[columns]] for place in places])

    def values_of(variables: Indices, columns: Indices) -> Floats:
        return contents.values(variables, rows[columns])

    profile = map(Field, ("title", "members", "samples", "values", "score", "tracks", "key"))
    title, first, second, x, y, samples = map(
        Field, ("title", "first", "second", "x", "y", "samples")
    )
    traits = contents.traits[:MOST_TRAITS] if summaries else []
    return {
        "nSamples": dataset.n_samples,
        "samples": [shortened(dataset.sample_names[row], _LONGEST_TEXT) for row in rows],
        "adjustment": _adjustment(dataset),
        "variables": packed_to_fit(values_of, _wanted(contents), len(rows), kept, most_bytes),
        "scores": packed_to_fit(
            scores_of, np.arange(len(summaries)), len(rows), kept, _SCORE_BYTES
        ),
        "profile": module_charts.profile_heatmap(*profile).for_page(),
        "mostProfiles": module_charts.MOST_PROFILES,
        "edge": module_charts.edge_chart(title, (first, second), x, y, samples).for_page(),
        "traits": [_trait(trait, contents, rows) for trait in traits],
    }


def _adjustment(dataset: Dataset) -> str:
    if dataset.cohorts:
        return " Each cohort is standardised alone."
    return " Covariates are regressed out." if dataset.design.shape[1] > 1 else ""


def _shown(contents: Contents, n_samples: int) -> Indices:
    return thinned(n_samples, contents.flagged, _MOST_SAMPLES)


def _flags(table: SampleTable) -> Track:
    kinds = sorted(set(table.flags))
    levels = [kind.replace(";", ", ") or "not flagged" for kind in kinds]
    return track("Flags", np.array(list(map(kinds.index, table.flags)), float), levels)


def _key(tracks: list[Track]) -> list[list[dict[str, Any]]]:
    return [[entry.for_page() for entry in line] for line in key_of(tracks)]


def _wanted(contents: Contents) -> Indices:
    """The variables that a figure can show, first those that most readers will open."""
    assert contents.network
    ends = np.column_stack([contents.network.sources, contents.network.targets]).ravel()
    first_ends, other_ends = np.split(ends, [2 * MAX_DRAWN_EDGES])
    programs, modules = (
        [summary.members[: module_charts.MOST_PROFILES] for summary in level.values()]
        for level in (contents.programs, contents.modules)
    )
    wanted = np.concatenate([first_ends, *programs, *modules, other_ends])
    return np.asarray(wanted[np.sort(np.unique(wanted, return_index=True)[1])])


def _trait(trait: Trait, contents: Contents, rows: Indices) -> dict[str, Any]:
    by = contents.split_of(trait)
    trait, by = _among(trait, rows), by and _among(by, rows)
    tracks = trait_tracks(trait, by)
    chart = trait_chart(Field("title"), Field("score"), Field("samples"), trait, by)
    return {
        "chart": chart.for_page(),
        "tracks": [one.for_page() for one in tracks],
        "key": _key(tracks),
    }


def _among(trait: Trait, rows: Indices) -> Trait:
    return replace(
        trait,
        column=replace(trait.column, values=trait.column.values[rows]),
        by=trait.by and _among(trait.by, rows),
        events=None if trait.events is None else trait.events[rows],
        subjects=None if trait.subjects is None else trait.subjects[rows],
    )
