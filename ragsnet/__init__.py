"""Networks of genes, proteins or metabolites from ridge precision matrices.

    fit = ragsnet.estimate("expression.csv")
    network = ragsnet.select(fit)
    network.edges

Names load on first use, so importing the package imports no numerical library.
"""

import importlib
from typing import TYPE_CHECKING

from ragsnet.errors import (
    DataError,
    FileError,
    LimitError,
    MissingExtraError,
    RagsnetError,
    UsageError,
)
from ragsnet.version import __version__

if TYPE_CHECKING:
    from ragsnet import modules
    from ragsnet.comparing import Comparison, compare
    from ragsnet.comparison_folder import write_comparison
    from ragsnet.estimation.estimate import estimate
    from ragsnet.estimation.fit import Fit
    from ragsnet.estimation.losses import frobenius_loss, kullback_leibler_loss, quadratic_loss
    from ragsnet.exporting.export import export
    from ragsnet.loading import load
    from ragsnet.modules import Modules
    from ragsnet.network.neighbors import neighbors
    from ragsnet.network.network import Network
    from ragsnet.network.paths import PathDecomposition, paths
    from ragsnet.preparing.dataset import Dataset
    from ragsnet.preparing.preparation import prepare
    from ragsnet.preparing.study import StudyCheck, check
    from ragsnet.reading.matrix import Matrix
    from ragsnet.reading.read import read_matrix
    from ragsnet.reporting.plots import plot
    from ragsnet.reporting.report import report
    from ragsnet.resampling.shards import merge
    from ragsnet.resampling.stability import stability
    from ragsnet.results import write_results
    from ragsnet.selection.select import select
    from ragsnet.simulation import Simulation, simulate

_MODULES = {
    "check": "preparing.study",
    "StudyCheck": "preparing.study",
    "Modules": "modules",
    "neighbors": "network.neighbors",
    "compare": "comparing",
    "Comparison": "comparing",
    "write_comparison": "comparison_folder",
    "Dataset": "preparing.dataset",
    "Matrix": "reading.matrix",
    "prepare": "preparing.preparation",
    "read_matrix": "reading.read",
    "estimate": "estimation.estimate",
    "Fit": "estimation.fit",
    "frobenius_loss": "estimation.losses",
    "kullback_leibler_loss": "estimation.losses",
    "quadratic_loss": "estimation.losses",
    "export": "exporting.export",
    "load": "loading",
    "Network": "network.network",
    "PathDecomposition": "network.paths",
    "paths": "network.paths",
    "plot": "reporting.plots",
    "report": "reporting.report",
    "merge": "resampling.shards",
    "stability": "resampling.stability",
    "write_results": "results",
    "select": "selection.select",
    "Simulation": "simulation",
    "simulate": "simulation",
}

__all__ = [
    "Comparison",
    "DataError",
    "Dataset",
    "FileError",
    "Fit",
    "LimitError",
    "Matrix",
    "MissingExtraError",
    "Modules",
    "Network",
    "PathDecomposition",
    "RagsnetError",
    "Simulation",
    "StudyCheck",
    "UsageError",
    "__version__",
    "check",
    "compare",
    "estimate",
    "export",
    "frobenius_loss",
    "kullback_leibler_loss",
    "load",
    "merge",
    "modules",
    "neighbors",
    "paths",
    "plot",
    "prepare",
    "quadratic_loss",
    "read_matrix",
    "report",
    "select",
    "simulate",
    "stability",
    "write_comparison",
    "write_results",
]

if not TYPE_CHECKING:  # Type checkers should still flag a name that does not exist.

    def __getattr__(name: str) -> object:
        if name == "modules":
            return importlib.import_module("ragsnet.modules")
        if name not in _MODULES:
            raise AttributeError(f"module 'ragsnet' has no attribute {name!r}")
        return getattr(importlib.import_module(f"ragsnet.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
