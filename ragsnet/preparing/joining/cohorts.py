"""Cohorts: other samples with the same variables, such as two hospitals' patients."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ragsnet.annotation import Annotation, free_heading
from ragsnet.arrays import Floats
from ragsnet.errors import DataError, about
from ragsnet.messages import Remarks, counted, in_words, listed
from ragsnet.preparing import cleaning, covariates
from ragsnet.preparing.checks.qc_data import QcData
from ragsnet.preparing.dataset import Dataset, FilledCells
from ragsnet.preparing.diagnostics import described, diagnose
from ragsnet.preparing.joining import parts as joint
from ragsnet.preparing.preprocessing import preprocess
from ragsnet.preparing.sample_sheet import SampleSheet
from ragsnet.preparing.sheet_cells import Columns
from ragsnet.preparing.sheet_matching import match_names
from ragsnet.reading import Matrix
from ragsnet.settings.preparing import COHORT


def with_distinct_samples(
    tables: dict[str, Matrix], sheet: Columns | None, remarks: Remarks
) -> tuple[dict[str, Matrix], Annotation]:
    """A name that several cohorts use becomes `COHORT:NAME`. The sheet gains a column `cohort`."""
    names = _told_apart(tables)
    samples, cohorts = sum(names.values(), ()), [c for c in names for _ in names[c]]
    plain = tuple(name for table in tables.values() for name in table.sample_names)
    if shared := list(dict.fromkeys(a for a, b in zip(plain, samples, strict=True) if a != b)):
        remarks.notes.append(
            f"Took {counted(len(shared), 'name')} that the cohorts share for different samples, "
            f"each called COHORT:NAME: {listed(shared, 3)}."
        )
    blocks = [table.sample_annotation.columns_for(table.sample_names) for table in tables.values()]
    own = Annotation.of(samples, joint.stacked_columns(blocks, list(map(len, names.values()))))
    everyone = replace(next(iter(tables.values())), sample_names=samples, sample_annotation=own)
    if sheet is not None and shared and not any(set(ids) >= set(samples) for ids in sheet.values()):
        if keyed := _with_joined_names(sheet, tables, names):
            sheet = keyed
        else:  # Samples of one name share a row, as the tissues of one patient may.
            everyone = replace(everyone, sample_names=plain)
    columns = dict(joint.sheet_for(everyone, sheet, remarks).columns)
    for heading in [heading for heading in columns if heading.casefold() == COHORT]:
        cells = columns.pop(heading)
        if not len(set(cells)) == len(set(zip(cells, cohorts, strict=True))) == len(tables):
            columns[new := free_heading(f"{heading}_in_sheet", columns)] = cells
            remarks.notes.append(f"The sample sheet's own column {heading} is now called {new}.")
    return (
        {cohort: replace(table, sample_names=names[cohort]) for cohort, table in tables.items()},
        Annotation.of(samples, columns | {COHORT: cohorts}),
    )


def join(tables: dict[str, Matrix], include: Sequence[str] | None, remarks: Remarks) -> Dataset:
    """The samples one under the other, each cohort centred and scaled alone.

    The design gives each its own mean, covariates and hidden components.
    """
    from scipy.linalg import block_diag

    parts, own = {}, {cohort: Remarks() for cohort in tables}
    for cohort, table in tables.items():
        with joint.within(table):
            source = _with_own_settings(table, own[cohort])
            parts[cohort] = diagnose(preprocess(source, include, own[cohort]), own[cohort])
    joint.gather(own, remarks)
    settings = next(iter(tables.values())).provenance.settings
    provenance = joint.joined_provenance(parts, own, settings)
    with about(provenance.name):
        names = _common_variables(parts, remarks)
    aligned = [_only(part, names) for part in parts.values()]
    sizes = [f"{cohort} ({counted(p.n_samples, 'sample')})" for cohort, p in parts.items()]
    remarks.notes.append(
        f"Joined {in_words(sizes)} as cohorts with the "
        f"same {counted(len(names), 'variable')}. Each was centred and scaled alone."
    )
    samples = sum(_told_apart(parts).values(), ())  # Averages are named after their subjects.
    cells = joint.stacked_columns([p.sheet.cells for p in aligned], [p.n_samples for p in aligned])
    sheet = SampleSheet(samples, Annotation.of(samples, cells).columns)
    known = block_diag(*(part.known_design for part in aligned))
    known[:, 0] = 1  # The first cohort's mean becomes the intercept.
    hidden = block_diag(*(part.design[:, part.known_design.shape[1] :] for part in aligned))
    filled = None
    if any(part.filled for part in aligned):
        filled = FilledCells(names, np.vstack([part.is_filled() for part in aligned]))
    dataset = Dataset(
        values=np.vstack(list(map(_standardized, aligned))),
        sample_names=samples,
        variable_names=names,
        provenance=provenance,
        annotation=Annotation.of(names, _annotation(aligned)),
        sample_annotation=Annotation.of(samples, cells),
        design=np.hstack([known, hidden]),
        groups=sheet.groups(settings.group_by) if settings.group_by else None,
        is_constrained=any(part.is_constrained for part in aligned),
        n_hidden=hidden.shape[1],
        filled=filled,
    )
    statistics = {h: np.concatenate(values) for h, values in joint.statistics_of(aligned).items()}
    flags = [words for part in aligned for words in joint.flags_of(part)]
    return described(dataset, QcData.of(dataset), statistics, flags)


def _with_joined_names(
    sheet: Columns, tables: Mapping[str, Matrix], names: Mapping[str, Sequence[str]]
) -> Columns | None:
    """The sheet with a column of the samples' new names, if one of its own names their cohorts."""
    if not (key := next((cells for cells in sheet.values() if set(cells) >= set(tables)), None)):
        return None
    joined = list(next(iter(sheet.values())))
    for cohort, table in tables.items():
        rows = [row for row, cell in enumerate(key) if cell == cohort]
        matches = (match_names(table.sample_names, [c[r] for r in rows]) for c in sheet.values())
        found = max(matches, key=len)
        for old, new in zip(table.sample_names, names[cohort], strict=True):
            for place in found.get(old, ()):
                joined[rows[place]] = new
    return {free_heading("sample", sheet): joined, **sheet}


def _with_own_settings(table: Matrix, remarks: Remarks) -> Matrix:
    """Centring a cohort already takes out a covariate that is the same throughout it."""
    sheet, settings = SampleSheet.of(table), table.provenance.settings
    varying = [term for term in settings.adjust_for if len(set(sheet.column(term).texts())) > 1]
    if same := [term for term in settings.adjust_for if term not in varying]:
        remarks.notes.append(f"All samples have the same {in_words(same)}.")
    return replace(table, provenance=table.provenance.with_settings(adjust_for=varying))


def _common_variables(parts: Mapping[str, Dataset], remarks: Remarks) -> tuple[str, ...]:
    common = set.intersection(*(set(part.variable_names) for part in parts.values()))
    if len(common) < cleaning.MIN_VARIABLES:
        shown = (f"{cohort} has {listed(p.variable_names, 2)}" for cohort, p in parts.items())
        is_compared = next(iter(parts.values())).provenance.settings.compare_by == COHORT
        raise DataError(
            f"the cohorts keep {counted(len(common), 'variable')} in common: {'; '.join(shown)}. "
            "Use one kind of ID in all, with --id-column or --name-from."
            + " If they are layers on the same samples, name the groups with --by."
            * is_compared
        )
    for cohort, part in parts.items():
        lone = [name for name in part.variable_names if name not in common]
        remarks.drop(lone, "variable", f"in {cohort} but not in every cohort")
    return tuple(name for name in next(iter(parts.values())).variable_names if name in common)


def _only(part: Dataset, names: tuple[str, ...]) -> Dataset:
    if names == part.variable_names:
        return part
    columns = cleaning.positions_among(part.variable_names, names)
    return replace(part, values=part.values[:, columns], variable_names=names)


def _told_apart(tables: Mapping[str, Matrix]) -> dict[str, tuple[str, ...]]:
    """Each cohort's samples, with its own name before any that another cohort uses too."""
    uses = Counter(name for table in tables.values() for name in set(table.sample_names))
    return {
        cohort: tuple(f"{cohort}:{n}" if uses[n] > 1 else n for n in table.sample_names)
        for cohort, table in tables.items()
    }


def _standardized(part: Dataset) -> Floats:
    """To a variance of 1 once the design is regressed out, whatever the cohort's size."""
    freedom = part.n_samples - covariates.rank(part.design)
    spreads = np.sqrt(covariates.sums_of_squares(part.values, part.design) / freedom)
    return np.asarray((part.values - part.values.mean(axis=0)) / spreads)


def _annotation(parts: Sequence[Dataset]) -> Columns:
    """Each column comes from the first cohort that has it."""
    blocks = [part.annotation.columns_for(part.variable_names) for part in parts]
    return {h: next(b[h] for b in blocks if h in b) for block in blocks for h in block}
