"""What layers and cohorts have in common: one record and one voice for several tables."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ragsnet.annotation import Annotation
from ragsnet.errors import DataError, about
from ragsnet.messages import Remarks, in_words
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.sheet_cells import Columns
from ragsnet.preparing.sheet_cleaning import cleaned
from ragsnet.preparing.sheet_matching import match_sheet
from ragsnet.provenance import Imputation, Provenance
from ragsnet.reading import Matrix
from ragsnet.settings.preparing import PrepareSettings

_OF_VALUES = frozenset({"transform", "normalize", "missing", "min_present"})
_OWN_OPTIONS = "To give one table options of its own, use ragsnet prepare on it first."


def source_name(tables: Mapping[str, Matrix]) -> str:
    """What errors and results call the data."""
    return " + ".join(table.provenance.name for table in tables.values())


def sheet_for(table: Matrix, sheet: Columns | None, remarks: Remarks) -> Annotation:
    """The sheet's rows for a table's samples, or else its own, read as its values were."""
    samples, own = table.sample_names, table.sample_annotation
    columns = own.columns_for(samples) if sheet is None else match_sheet(sheet, samples, remarks)
    return Annotation.of(samples, cleaned(columns, table, remarks))


@contextmanager
def within(table: Matrix) -> Iterator[None]:
    """Name the table in an error. An option that does not suit it may well suit the others."""
    try:
        with about(table.provenance.name):
            yield
    except DataError as error:
        if "--" in str(error):
            error.args = (f"{error} {_OWN_OPTIONS}",)
        raise


def joined_provenance(
    parts: Mapping[str, Dataset], own: Mapping[str, Remarks], settings: PrepareSettings
) -> Provenance:
    """With what was said on reading each table."""
    records = {name: part.provenance for name, part in parts.items()}
    first, read = next(iter(records.values())), Remarks()
    on_reading = {
        name: Remarks(list(record.notes), list(record.warnings), record.dropped)
        for name, record in records.items()
    }
    gather(on_reading, read)
    by_table = {
        name: {
            **{key: getattr(record, key) for key in ("name", "sha256", "format")},
            "n_samples": parts[name].n_samples,
            "n_variables": parts[name].n_variables,
            "options": record.options | own[name].details,
        }
        for name, record in records.items()
    }
    digests = [record.sha256 or "" for record in records.values()]
    filled = [record.imputed for record in records.values() if record.imputed]
    return replace(
        Provenance().extended(read),
        name=source_name(parts),
        sha256=hashlib.sha256("".join(digests).encode()).hexdigest() if all(digests) else None,
        format=" + ".join(dict.fromkeys(record.format for record in records.values())),
        variables_in=first.variables_in,
        orientation_reason=first.orientation_reason,
        na_values=first.na_values,
        reading=first.reading,
        preparation=settings,
        include=tuple(dict.fromkeys(name for r in records.values() for name in r.include)),
        imputed=Imputation(sum(f.n_values for f in filled), filled[0].by) if filled else None,
        tables=tuple(parts),
        by_table=by_table,
    )


def gather(own: Mapping[str, Remarks], remarks: Remarks) -> None:
    """Say each table's remarks under its name, and once what several have in common."""

    def told(texts: Iterable[Sequence[str]]) -> dict[str, str]:
        tables = defaultdict(list)
        for name, its in zip(own, texts, strict=True):
            for text in its:
                tables[text].append(name)
        return {text: f"In {in_words(names)}: {text}" for text, names in tables.items()}

    remarks.notes += told(its.notes for its in own.values()).values()
    advice = {item.message: item for its in own.values() for item in its.advice}
    for text, message in told(its.warnings for its in own.values()).items():
        if item := advice.get(text):
            is_own = any(all(a.keywords != item.keywords for a in r.advice) for r in own.values())
            hint = f" {_OWN_OPTIONS}" * (is_own and not _OF_VALUES.isdisjoint(item.keywords))
            remarks.advise(replace(item, message=message + hint))
        else:
            remarks.warnings.append(message)
    for name, its in own.items():
        remarks.dropped |= {f"{why} in {name}": names for why, names in its.dropped.items()}


def stacked_columns(blocks: Sequence[Columns], sizes: Sequence[int]) -> dict[str, list[str]]:
    """Tables of text, one under the other. A column is blank for those that lack it."""
    columns: dict[str, list[str]] = {heading: [] for block in blocks for heading in block}
    for block, size in zip(blocks, sizes, strict=True):
        for heading, texts in columns.items():
            texts += block.get(heading, [""] * size)
    return columns


def flags_of(part: Dataset) -> list[list[str]]:
    """Each sample's words in the column `flags`."""
    assert part.samples is not None
    return [flags.split(";") if flags else [] for flags in part.samples.flags]


def statistics_of(parts: Iterable[Dataset]) -> dict[str, list[Sequence[float]]]:
    """For each statistic of the samples, its values in every table."""
    tables = [part.samples.statistics for part in parts if part.samples]
    return {heading: [table[heading] for table in tables] for heading in tables[0]}
