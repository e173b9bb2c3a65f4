"""Which files of a folder are the samples', of what kind they are, and whose."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from ragsnet.errors import DataError, LimitError
from ragsnet.messages import Remarks, counted, listed
from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.lines import HEAD_LINES, Line, decoded_text, read_lines
from ragsnet.reading.cells.notation import Notation
from ragsnet.reading.folders import Folder
from ragsnet.reading.heuristics import vocabulary
from ragsnet.reading.heuristics.header import find_header
from ragsnet.reading.layouts.declarations import Measure, PerSample
from ragsnet.reading.layouts.recognition import Match, recognise
from ragsnet.reading.names import FEWEST_SAMPLES, bare_sample_name, common_end


def find_sample_files(
    folder: Folder, layouts: Sequence[PerSample], encoding: str | None, remarks: Remarks
) -> tuple[PerSample, list[Path]]:
    """The largest set of files of one kind. Alignments, logs and sheets may lie beside them."""
    heads = {path: _head(folder, path, encoding) for path in folder.files}
    layout, paths = _commonest({path: recognise(head, layouts) for path, head in heads.items()})
    if not paths:
        layout, paths = _commonest({path: guess_layout(head) for path, head in heads.items()})
    if layout is None or (not layout.signature and len(paths) < FEWEST_SAMPLES):
        raise DataError(
            "it is a folder, but not one of a file for each sample, of a 10x matrix or of Parquet "
            + (f"parts. Name a file in it: {listed([*heads])}." if heads else "parts: it is empty.")
        )
    ending, depths = common_end([path.name for path in paths]), {len(p.parts) for p in paths}
    others = sorted(heads.keys() - set(paths))
    alike = [path for path in others if path.name.endswith(ending) and len(path.parts) in depths]
    if ending and alike:
        remarks.warnings.append(
            "These files are named like the samples' but hold something else, and were left out: "
            f"{listed(alike)}."
        )
    remarks.notes.append(
        f"Joined {counted(len(paths), 'file')}, such as {paths[0]}"
        + (f", and passed over {len(others):,}, such as {others[0]}." if others else ".")
    )
    return layout, paths


def guess_layout(head: Sequence[Line]) -> Match[PerSample] | None:
    """For a table with names in its first column and numbers in another."""
    if len(head) <= 1 or (separator := dialect.guess_separator(head)) == " ":
        return None
    width = dialect.find_width(head, separator)
    numeric = dialect.find_numeric_columns(head, separator, Notation())
    start, has_header = find_header(head, separator, Notation())
    header = dialect.split(head[start].text(), separator) if has_header else []
    header = [h or f"column {n}" for n, h in enumerate([""] * (width - len(header)) + header, 1)]
    values = [c for c in numeric if 0 < c < width and not vocabulary.is_annotation(header[c])]
    values = [column for column in values if not vocabulary.is_quality(header[column])] or values
    if not values or len(header) != width:
        return None
    layout = PerSample(
        name="folder of files",
        signature=(),
        variables=header[0],
        measures=tuple(Measure(header[column]) for column in values),
        annotation=tuple(name for c, name in enumerate(header) if c and c not in numeric),
        # A lone column of values is often headed by its sample, so its place must serve.
        headings=tuple(header) if len(values) == 1 or not has_header else (),
        has_header=has_header,
        omits_zeros=header[0].startswith(("# Gene Family", "# Pathway", "# Reaction")),  # HUMAnN
    )
    return Match(layout, start, separator)


def names_of_samples(paths: Sequence[Path]) -> list[str]:
    """By their folders if each file has its own; else by the files, less their usual endings."""
    for depth in range(min(len(path.parts) for path in paths) - 1):
        if len(set(names := [path.parts[depth] for path in paths])) == len(paths):
            return names
    for names in ([bare_sample_name(path.name) for path in paths], [path.stem for path in paths]):
        if len(set(names)) == len(paths):
            ending = re.search(r"(\.[A-Za-z_]+)+$", common_end(names))
            return [name.removesuffix(ending[0] if ending else "") for name in names]
    return [path.as_posix() for path in paths]


def _head(folder: Folder, path: Path, encoding: str | None) -> list[Line]:
    try:
        return read_lines(decoded_text(folder.head(path), encoding, Remarks()), HEAD_LINES)
    except (DataError, LimitError):  # It is no text.
        return []


def _commonest(found: dict[Path, Match[PerSample] | None]) -> tuple[PerSample | None, list[Path]]:
    """RSEM and HUMAnN write several like files for a sample. Of RSEM's, genes are preferred."""
    layouts = {path: match.layout for path, match in found.items() if match}
    kinds = defaultdict(list)
    for path, own in layouts.items():
        marks = [mark in path.name for mark in (".genes.", ".alleles.", "pathcoverage")]
        kinds[*marks, own.signature, own.variables, len(own.headings)].append(path)
    paths = max(kinds.values(), key=lambda own: (len(own), ".genes." in own[0].name), default=[])
    return layouts[paths[0]] if paths else None, paths
