"""AnnData files."""

import io
import warnings

import numpy as np

from ragsnet.errors import DataError, decoding, needing_extra
from ragsnet.reading.formats.grid import Grid, check_dimensions

HDF5_MAGIC = b"\x89HDF\r\n\x1a\n"


def read_h5ad(data: bytes) -> Grid:
    with needing_extra("anndata", "Reading .h5ad files"):
        import anndata

    # anndata warns of old layouts and repeated names, both of which are fine here.
    with decoding("AnnData file"), warnings.catch_warnings(action="ignore"):
        annotated = anndata.read_h5ad(io.BytesIO(data))
        if annotated.X is None:
            raise DataError("it has no matrix X. Copy a layer into X and save it again.")
        n_rows, n_columns = annotated.shape
        check_dimensions(n_rows, n_columns)
        numbers = np.full((n_rows, 1 + n_columns), np.nan)
        numbers[:, 1:] = annotated.X.toarray() if hasattr(annotated.X, "toarray") else annotated.X
    sample_names = [str(name) for name in annotated.obs_names]
    return Grid(
        format="AnnData",
        header=["", *map(str, annotated.var_names)],
        numbers=numbers,
        is_word=np.zeros(numbers.shape, bool),
        column_text=lambda column: sample_names,
        id_column=0,
        variables_in="columns",
    )
