"""mzTab 1.0 and mzTab-M, in which each line begins with the code of its section."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from urllib.parse import unquote

from ragsnet.errors import DataError
from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.delimited import read_delimited
from ragsnet.reading.cells.lines import Line
from ragsnet.reading.formats.exchange import exchange_table
from ragsnet.reading.layouts.declarations import Flag
from ragsnet.reading.layouts.flags import set_aside_flagged
from ragsnet.reading.names import bare_sample_name
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table

# The codes of the header and the rows: of proteins, small molecules, peptides and features.
_SECTIONS = (("PRH", "PRT"), ("SMH", "SML"), ("PEH", "PEP"), ("SFH", "SMF"))
_ABUNDANCE = re.compile(r"abundance_((assay|study_variable)\[\d+\])")
_FLAGS = (
    Flag("variables", "opt_global_cv_PRIDE:0000303_decoy_hit", "marked as decoys", "1|true"),
    Flag("variables", "opt_global_cv_MS:1002217_decoy_peptide", "marked as decoys", "1|true"),
    # OpenMS lists the members of each group again, without values.
    Flag("variables", "opt_global_result_type", "within other groups", "protein_details"),
)


def read_mztab(lines: Sequence[Line], options: ReadOptions) -> Table:
    """The first section with abundances: those of the assays, or else of the study variables."""
    sections = defaultdict(list)
    for line in lines:
        sections[line.text(3)].append(line)
    for header, body in ((sections[h], sections[b]) for h, b in _SECTIONS):
        if not (header and body):
            continue
        grid = read_delimited([header[0], *body], "\t", options)
        found: dict[str, dict[int, str]] = defaultdict(dict)
        for column, heading in enumerate(grid.header or []):
            if match := _ABUNDANCE.search(heading):
                found[match[2]][column] = match[1]
        if kinds := sorted(kind for kind in found if grid.is_number[:, [*found[kind]]].any()):
            break
    else:
        raise DataError(
            "this mzTab file has no abundances of assays or study variables, so it only lists "
            "what was identified. Give the file of the quantification."
        )
    table = exchange_table("mzTab", grid, options, id_column=1)
    table.take_measure(kind := options.chosen_measure(kinds), kinds)
    columns = table.columns
    columns.kept[0] = False
    table.annotate(columns, columns.where(lambda name: "[" not in name))
    columns.drop(~columns.at(found[kind]), "of other measurements and statistics")
    cells = (dialect.split(line.text(), "\t") for line in sections["MTD"])
    metadata = {key: value for _, key, value, *_ in ([*row, "", ""] for row in cells)}
    columns.rename(_sample_names(found[kind], metadata))
    set_aside_flagged(table, _FLAGS, options)
    return table


def _sample_names(keys: Mapping[int, str], metadata: Mapping[str, str]) -> dict[int, str]:
    """Each one's own name, or else that of its run, with its label if the run is multiplexed."""

    def name(key: str) -> str:
        # Some writers leave out the reference to the run that has the assay's number.
        run = metadata.get(f"{key}-ms_run_ref") or key.replace("assay", "ms_run")
        location = unquote(metadata.get(f"{re.split('[,|]', run)[0].strip()}-location", ""))
        file = re.sub(r"\.[A-Za-z]+$", "", bare_sample_name(re.split(r"[/\\]", location)[-1]))
        known = (metadata.get(key), metadata.get(f"{key}-description"), file)
        return next((text for text in known if text and text != "null"), key)

    def reagent(key: str) -> str:
        """The third field of a parameter, such as `[PRIDE, PRIDE:0000114, iTRAQ reagent 114, ]`."""
        fields = metadata.get(f"{key}-quantification_reagent", "").split(",")
        return "".join(fields[2:3]).strip()

    names = {column: name(key) for column, key in keys.items()}
    for suffix in (reagent, str):
        counts = Counter(names.values())
        names |= {c: f"{n} {suffix(keys[c])}".strip() for c, n in names.items() if counts[n] > 1}
    return names
