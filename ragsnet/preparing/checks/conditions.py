"""Whether the study is a designed experiment whose conditions explain most of the variance."""

import re

from ragsnet.preparing.checks.qc_data import QcData
from ragsnet.preparing.checks.sheet_columns import is_technical
from ragsnet.preparing.replicates import rows_by_label
from ragsnet.provenance import Conditions

_BETWEEN_PARTS = re.compile(r"[\W_]+")
_LEAST_GAIN = 0.05  # In adjusted R². A column that adds less is not worth naming.
_BEYOND_CHANCE = 1 / 3  # The least adjusted R². In duplicates, chance alone gives an R² of a half.


def find_conditions(qc: QcData) -> Conditions | None:
    """Cross the columns, the most telling first, as long as half of the samples are replicates.

    Without a sheet, the parts of names such as `KO_12h_2` serve as columns.
    """
    sheet, n = qc.data.sheet, qc.data.n_samples
    columns = (c for c in sheet.conditions() if c.known.all() and not is_technical(c.heading))
    cells = {column.heading: column.texts() for column in columns}
    parts = list(map(_BETWEEN_PARTS.split, qc.data.sample_names))
    if not sheet and len(set(map(len, parts))) == 1:
        cells = {str(place): list(part) for place, part in enumerate(zip(*parts, strict=True))}
    chosen: list[str] = []
    adjusted = share = 0.0
    while True:
        so_far = [cells[heading] for heading in chosen]
        crossed = {h: rows_by_label(zip(*so_far, its, strict=True)) for h, its in cells.items()}
        fits = {h: qc.resemblance(sets) for h, sets in crossed.items() if 2 * len(sets) <= n}
        best = max(fits, key=fits.__getitem__, default=None)
        if best is None or fits[best] < adjusted + _LEAST_GAIN:
            break
        chosen, adjusted = [*chosen, best], fits[best]
        share = 1 - (1 - adjusted) * (n - len(crossed[best])) / (n - 1)  # The plain R².
    if adjusted < _BEYOND_CHANCE or 2 * share <= 1:
        return None
    return Conditions(tuple(chosen) if sheet else (), round(share, 3))
