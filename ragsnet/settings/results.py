"""The files of a run's folder."""

RESULT_FILES = {
    "fit.npz": "",
    "network.parquet": "",
    "edges.csv": "",
    "nodes.csv": "",
    "network.graphml": "",
    "samples.csv": "sample,level,missing_share,",
    "modules.csv": "name,module,membership,loading",
    "module_scores.csv": "",
    "module_traits.csv": "module,trait,level,",
    "module_enrichment.csv": "module,set,overlap,",
    "report.html": "",
    "summary.json": "",
}
"""With the text that tells each from a user's own file of that name, where one is likely."""
