"""Reading long tables and plain matrices, against pyarrow's parsing of the same file."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from benchmarks import harness
from benchmarks.processes import measure

# Each child reports the CPU time of the call alone, and has one thread.
_TIMED = """
import sys, time
{imports}
start = time.process_time()
{call}
open(sys.argv[2], "a").write(f"{{time.process_time() - start}} ")
"""
READERS = {
    "pyarrow": _TIMED.format(
        imports="from pyarrow import csv",
        call="csv.read_csv(sys.argv[1], csv.ReadOptions(use_threads=False, block_size=1 << 24))",
    ),
    "ragsnet": _TIMED.format(
        imports="from ragsnet import read_matrix", call="read_matrix(sys.argv[1], threads=1)"
    ),
}


def names(pattern: str, count: int, indices: np.ndarray | None = None) -> pa.Array:
    distinct = pa.array([pattern.format(number) for number in range(count)])
    return distinct if indices is None else distinct.take(indices)


def levels(n_samples: int, n_variables: int) -> np.ndarray:
    random = np.random.default_rng(0)
    return random.normal(random.normal(8, 2, n_variables), 1, (n_samples, n_variables)).round(4)


def tidy(n_samples: int, n_variables: int) -> pa.Table:
    samples, variables = np.divmod(np.arange(n_samples * n_variables), n_variables)
    return pa.table(
        {
            "sample": names("S{:04}", n_samples, samples),
            "protein": names("P{:05}", n_variables, variables),
            "value": levels(n_samples, n_variables).ravel(),
        }
    )


def olink(n_samples: int, n_variables: int) -> pa.Table:
    samples, variables = np.divmod(np.arange(n_samples * n_variables), n_variables)
    return pa.table(
        {
            "SampleID": names("S{:04}", n_samples, samples),
            "Index": samples,
            "OlinkID": names("OID{:05}", n_variables, variables),
            "UniProt": names("P{:05}", n_variables, variables),
            "Assay": names("GENE{}", n_variables, variables),
            "MissingFreq": variables % 100 / 100,
            "Panel": names("Explore_{}", 8, variables % 8),
            "PlateID": names("Plate{}", n_samples, samples // 88),
            "QC_Warning": names("PASS", 1, 0 * samples),
            "LOD": variables % 997 / 1000,
            "NPX": levels(n_samples, n_variables).ravel(),
        }
    )


def genes_in_rows(n_samples: int, n_variables: int) -> pa.Table:
    columns = {f"sample_{n}": row for n, row in enumerate(levels(n_samples, n_variables))}
    return pa.table({"gene": names("ENSG{:011}", n_variables), **columns})


def genes_in_columns(n_samples: int, n_variables: int) -> pa.Table:
    columns = {f"ENSG{n:011}": row for n, row in enumerate(levels(n_samples, n_variables).T)}
    return pa.table({"sample": names("sample_{}", n_samples), **columns})


STUDIES = {
    "Long, 3 columns": (tidy, 1000, 5000),
    "Long, Olink's 11 columns": (olink, 1000, 5000),
    "Genes in rows": (genes_in_rows, 200, 20_000),
    "Genes in columns": (genes_in_columns, 200, 20_000),
}


def compare(path: Path, repeats: int) -> dict[str, str]:
    """The best of some runs, taken in turns so that a busy machine slows both readers alike."""
    logs = {reader: path.with_suffix(f".{reader}") for reader in READERS}
    peaks = {}
    for reader in [*READERS] * repeats:
        peaks[reader] = measure(sys.executable, "-c", READERS[reader], path, logs[reader])
    seconds = {reader: min(map(float, log.read_text().split())) for reader, log in logs.items()}
    for log in logs.values():
        log.unlink()
    return {
        "File": f"{path.stat().st_size / 1e6:,.0f} MB",
        **{reader: f"{seconds[reader]:.2f} s" for reader in READERS},
        "Ratio": f"{seconds['ragsnet'] / seconds['pyarrow']:.1f}",
        "Peak memory": f"{peaks['ragsnet'].peak_bytes / 1e6:,.0f} MB",
    }


def main() -> None:
    arguments = harness.parser(__doc__).parse_args()
    studies = {"Long, 3 columns": (tidy, 50, 200)} if arguments.small else STUDIES
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        for name, (make, n_samples, n_variables) in studies.items():
            csv.write_csv(
                make(n_samples, n_variables), path, csv.WriteOptions(quoting_style="none")
            )
            shape = {"Table": name, "Samples × variables": f"{n_samples:,} × {n_variables:,}"}
            rows.append(shape | compare(path, 1 if arguments.small else 3))
    harness.Page("inputs", arguments).table("reading-speed", rows)


if __name__ == "__main__":
    main()
