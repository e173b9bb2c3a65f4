"""The files of a run's folder."""

RESULT_FILES = (
    "fit.npz",
    "network.parquet",
    "edges.csv",
    "nodes.csv",
    "network.graphml",
    "report.html",
    "summary.json",  # Last, so that its presence marks a finished run.
)
