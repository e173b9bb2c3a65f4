"""Several tables as one data set: layers on the same samples, or cohorts with the same variables.

Later steps need only the annotation's column `layer`, or the sample sheet's column `cohort`.
"""

from collections.abc import Sequence

from ragsnet.annotation import Annotation
from ragsnet.messages import Remarks
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.joining import cohorts, layers
from ragsnet.preparing.joining.parts import sheet_for, source_name
from ragsnet.preparing.joining.tables import Tables, as_matrices, choose_join, read_tables
from ragsnet.preparing.sheet_cells import Columns
from ragsnet.reading import Matrix
from ragsnet.settings.preparing import Join

__all__ = ["Tables", "as_matrices", "choose_join", "join", "matched", "read_tables", "source_name"]


def matched(
    tables: dict[str, Matrix], how: Join | None, sheet: Columns | None, remarks: Remarks
) -> tuple[dict[str, Matrix], Annotation]:
    """The tables with their samples' names agreed, and one sheet for all of them.

    Without a sheet, what the tables themselves say about their samples serves as one.
    """
    if how == "cohorts":
        return cohorts.with_distinct_samples(tables, sheet, remarks)
    if how == "layers":
        tables = layers.with_common_samples(tables, remarks)
    return tables, sheet_for(next(iter(tables.values())), sheet, remarks)


def join(tables: dict[str, Matrix], include: Sequence[str] | None, remarks: Remarks) -> Dataset:
    """Prepare and check each matched table alone, as its provenance says, and stack them."""
    how = next(iter(tables.values())).provenance.settings.join
    return (layers.join if how == "layers" else cohorts.join)(tables, include, remarks)
