"""Checking that the results given to a report or a plot belong together."""

from dataclasses import replace

import numpy as np

from ragsnet.errors import DataError
from ragsnet.estimation import Fit
from ragsnet.messages import counted, listed, logger
from ragsnet.modules import ModuleAnalysis, Modules
from ragsnet.network.network import Network


def require_same_fit(network: Network, fit: Fit) -> None:
    if (fit.variable_names, fit.penalty) != (network.variable_names, network.details["lambda"]):
        raise DataError("This network was not selected from this fit. Check --fit.")


def analysis_for(result: Fit | Network, given: Modules | ModuleAnalysis) -> ModuleAnalysis:
    """The modules, with their variables in the order of the result."""
    analysis = ModuleAnalysis(given) if isinstance(given, Modules) else given
    if not isinstance(analysis, ModuleAnalysis):
        raise DataError(f"modules takes Modules or a ModuleAnalysis, not {type(given).__name__}.")
    known = set(result.variable_names)
    if strangers := [name for name in analysis.modules.variable_names if name not in known]:
        raise DataError(
            f"The modules come from other data: they have {counted(len(strangers), 'variable')} "
            f"unknown here ({listed(strangers)}). Check --modules."
        )
    if np.isnan(analysis.modules.membership[analysis.modules.labels > 0]).any():
        logger.warning(
            "The modules lack memberships, so their first members stand in for their hubs. "
            "Add a column named membership."
        )
    return replace(analysis, modules=analysis.modules.aligned(result.variable_names))
