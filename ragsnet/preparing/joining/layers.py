"""Layers: other variables of the same samples, such as RNA and protein."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from ragsnet.annotation import LABEL, LAYER, Annotation, free_heading
from ragsnet.errors import DataError, about
from ragsnet.messages import Remarks, counted, in_words, listed
from ragsnet.preparing import cleaning, covariates
from ragsnet.preparing.checks.qc_data import QcData
from ragsnet.preparing.dataset import Dataset, FilledCells
from ragsnet.preparing.diagnostics import described, diagnose
from ragsnet.preparing.joining import parts as joint
from ragsnet.preparing.joining.swaps import check_swaps
from ragsnet.preparing.preprocessing import Preprocessed, preprocess
from ragsnet.preparing.sheet_matching import match_names
from ragsnet.reading import Matrix


def with_common_samples(tables: dict[str, Matrix], remarks: Remarks) -> dict[str, Matrix]:
    """The samples that every layer has, under the first layer's names and in its order."""
    for name, table in tables.items():
        _require_distinct_names(name, table)
    names = next(iter(tables.values())).sample_names
    matches = {layer: match_names(names, table.sample_names) for layer, table in tables.items()}
    common = tuple(name for name in names if all(name in rows for rows in matches.values()))
    if len(common) < cleaning.MIN_SAMPLES:
        shown = (f"{layer} has {listed(t.sample_names, 2)}" for layer, t in tables.items())
        raise DataError(
            f"the layers have {counted(len(common), 'sample')} in common: {'; '.join(shown)}. "
            "Make the samples' names agree."
        )
    aligned = {}
    sheet: dict[str, tuple[str, ...]] = {}
    for layer, table in tables.items():
        rows = [matches[layer][name][0] for name in common]
        own = [table.sample_names[row] for row in rows]
        others = sorted(set(range(table.n_samples)) - set(rows))
        lone = [table.sample_names[row] for row in others]
        remarks.drop(lone, "sample", f"in {layer} but not in every layer")
        if loose := [f"{a} = {b}" for a, b in zip(common, own, strict=True) if a != b]:
            remarks.notes.append(f"Matched samples of {layer} by like names: {listed(loose, 3)}.")
        for heading, cells in table.sample_annotation.columns_for(own).items():
            is_new = sheet.get(heading, cells) != cells
            sheet[f"{layer}:{heading}" if is_new else heading] = cells
        is_whole = rows == list(range(table.n_samples))
        values = table.values if is_whole else table.values[rows]
        aligned[layer] = replace(table, values=values, sample_names=common)
    annotation = Annotation.of(common, sheet)
    return {layer: replace(t, sample_annotation=annotation) for layer, t in aligned.items()}


def join(tables: dict[str, Matrix], include: Sequence[str] | None, remarks: Remarks) -> Dataset:
    """The variables side by side, as `LAYER:NAME`. Each layer's hidden components serve all."""
    preprocessed, own = _preprocessed_alike(tables, include, remarks)
    parts = {layer: diagnose(each, own[layer]) for layer, each in preprocessed.items()}
    joint.gather(own, remarks)
    first = next(iter(parts.values()))
    names = tuple(f"{layer}:{name}" for layer, p in parts.items() for name in p.variable_names)
    sizes = [f"{layer} ({counted(p.n_variables, 'variable')})" for layer, p in parts.items()]
    remarks.notes.append(
        f"Joined {in_words(sizes)} as layers on the same {counted(first.n_samples, 'sample')}."
    )
    hidden = [part.design[:, first.known_design.shape[1] :] for part in parts.values()]
    filled = None
    if any(part.filled for part in parts.values()):
        filled = FilledCells(names, np.hstack([part.is_filled() for part in parts.values()]))
    dataset = replace(
        first,
        values=np.hstack([part.values for part in parts.values()]),
        variable_names=names,
        annotation=Annotation.of(names, _annotation(parts)),
        provenance=joint.joined_provenance(parts, own, first.provenance.settings),
        design=np.hstack([first.known_design, *hidden]),
        n_hidden=sum(part.n_hidden for part in parts.values()),
        is_constrained=any(part.is_constrained for part in parts.values()),
        filled=filled,
    )
    with about(dataset.provenance.name):
        _require_fittable(dataset)

    flags = [[*chain(*words)] for words in zip(*map(joint.flags_of, parts.values()), strict=True)]
    for row in check_swaps(parts, remarks):
        flags[row].append("swap")
    by_layer = joint.statistics_of(parts.values())
    weights = [part.n_variables for part in parts.values()]
    statistics = {h: np.average(values, axis=0, weights=weights) for h, values in by_layer.items()}
    statistics["distance"] = np.max(by_layer["distance"], axis=0)
    return described(dataset, QcData.of(dataset), statistics, flags)


def _preprocessed_alike(
    tables: dict[str, Matrix], include: Sequence[str] | None, remarks: Remarks
) -> tuple[dict[str, Preprocessed], dict[str, Remarks]]:
    """A sample that one layer sets aside goes from all, and they are prepared again without it."""
    while True:
        done, own = {}, {layer: Remarks() for layer in tables}
        for layer, table in tables.items():
            with joint.within(table):
                done[layer] = preprocess(table, include, own[layer])
        sets = [
            [[each.source.sample_names[row] for row in rows] for rows in each.origins]
            for each in done.values()
        ]
        if all(each == sets[0] for each in sets):
            return done, own
        kept = [{name for names in each for name in names} for each in sets]
        if all(each == kept[0] for each in kept):
            raise DataError(
                "--average-replicates finds different replicates in each layer. Name them in a "
                "--sample-sheet, and give that column to --group-by."
            )
        for layer, its in own.items():
            for why, names in its.dropped.items():
                if why.startswith("samples "):
                    remarks.drop(names, "sample", f"{why.removeprefix('samples ')} in {layer}")
        common = list(set.intersection(*kept))
        for layer, table in tables.items():
            with joint.within(table):
                fewer = cleaning.keep_samples(table, np.isin(table.sample_names, common))
                tables = tables | {layer: cleaning.require_size(fewer, remarks)}


def _annotation(parts: Mapping[str, Dataset]) -> dict[str, list[str]]:
    """Each layer has its own source of labels, so they are settled before the columns meet."""
    are_labelled = any(part.annotation.label_column for part in parts.values())
    blocks = []
    for layer, part in parts.items():
        columns = part.annotation.columns_for(part.variable_names)
        ours = {LAYER: (layer,) * part.n_variables}
        if are_labelled:
            ours[LABEL] = part.annotation.labels(part.variable_names)
        if part.annotation.label_column == LABEL:
            del columns[LABEL]
        taken = [*ours, *columns]
        blocks.append(
            ours | {free_heading(h, taken) if h in ours else h: c for h, c in columns.items()}
        )
    return joint.stacked_columns(blocks, [part.n_variables for part in parts.values()])


def _require_distinct_names(layer: str, table: Matrix) -> None:
    if not table.provenance.has_sample_names:
        raise DataError(
            f"{layer} does not name its samples, and layers are never matched by position. Add "
            "the samples' names."
        )
    if repeated := [name for name, count in Counter(table.sample_names).items() if count > 1]:
        raise DataError(
            f"{layer} has several samples called {listed(repeated)}, which cannot be matched. "
            "Rename them, or average them first with ragsnet prepare --average-replicates."
        )


def _require_fittable(dataset: Dataset) -> None:
    if len(set(dataset.variable_names)) < dataset.n_variables:
        raise DataError(
            f"the colons in {in_words(dataset.provenance.tables)} give two variables one name. "
            "Rename a table."
        )
    if covariates.spare_samples(dataset.design) < 0:
        raise DataError(
            f"the layers' {dataset.n_hidden} hidden components leave nothing to fit. Give "
            "--adjust-hidden a smaller number."
        )
