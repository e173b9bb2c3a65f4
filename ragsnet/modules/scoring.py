"""Each module's level in each sample, of the same cohort or of a new one."""

from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

import numpy as np
import pyarrow as pa

from ragsnet.annotation import Annotation
from ragsnet.arrays import Floats, ReadOnlyArrays
from ragsnet.errors import DataError, about
from ragsnet.messages import Remarks, counted, in_words, listed, logger
from ragsnet.modules.naming import Naming
from ragsnet.modules.partition import Modules
from ragsnet.modules.tables import Tabular
from ragsnet.preparing import Dataset, FilledCells, Tables, carried_options, prepare, residuals
from ragsnet.system import arrow


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ModuleScores(ReadOnlyArrays, Tabular):
    """What WGCNA calls eigengenes."""

    sample_names: tuple[str, ...]
    modules: tuple[int, ...]
    values: Floats
    """Samples by modules. NaN for a module of which nothing was measured."""
    missing: tuple[str, ...] = ()
    """The members of modules that the data lacks."""
    warnings: tuple[str, ...] = ()
    naming: Naming = field(default_factory=Naming)

    def table(self) -> pa.Table:
        """The column sample, then module_1, module_2 and so on."""
        columns = [arrow.from_texts(self.sample_names), *map(arrow.from_numbers, self.values.T)]
        headings = (f"{self.naming.level}_{self.naming.name(module)}" for module in self.modules)
        return pa.table(columns, ["sample", *headings])

    def __repr__(self) -> str:
        return (
            f"<ModuleScores: {counted(len(self.sample_names), 'sample')} × "
            f"{counted(len(self.modules), self.naming.level)}>"
        )


def scores(
    modules: Modules, data: Tables, *, programs: bool = False, **preparing: Any
) -> ModuleScores:
    """Sum each module's standardised variables, weighted by their loadings.

    On the data that was fitted, that is the module's first principal component. Modules from
    elsewhere have no loadings, and get their first component in these data. A score has mean 0 and
    standard deviation 1 in the cohort, before any covariates are regressed out of it.

    Args:
        modules: The result of `find` or `read_modules`.
        data: The result of `prepare`, or anything that it takes. Variables are matched by name.
        programs: Score the programs instead of the modules.
        preparing: Arguments of `prepare`. The transform is that of the fit, if it is known.
    """
    modules = modules.at_level(programs)
    dataset = cohort(modules, data, preparing)
    remarks = Remarks()
    missing = remark_on_missing(modules, dataset, remarks)
    remarks.log()
    return ModuleScores(
        sample_names=dataset.sample_names,
        modules=tuple(modules.sizes),
        values=residuals(raw_scores(modules, dataset), dataset.design),
        missing=missing,
        warnings=tuple(remarks.warnings),
        naming=modules.naming,
    )


def raw_scores(modules: Modules, dataset: Dataset) -> Floats:
    """Samples by modules, with the covariates still in. NaN for a module that was not measured."""
    present = modules.measured_in(dataset)
    values = np.full((dataset.n_samples, modules.n_modules), np.nan)
    sizes = present.sizes
    for column, module in enumerate(modules.sizes):
        if module in sizes:
            members = present.members(module)
            total = _standardized(dataset.values[:, members]) @ present.loading[members]
            values[:, column] = _standardized(total) if total.any() else np.nan
    return values


def cohort(modules: Modules, data: Tables, preparing: dict[str, Any]) -> Dataset:
    """The data, on the scale and under the names of those in which the modules were found."""
    if preparing or not isinstance(data, Dataset):
        data = prepare(data, **carried_options(modules.provenance) | preparing, for_network=False)
    return _named_as_layer(data, modules)


def _named_as_layer(dataset: Dataset, modules: Modules) -> Dataset:
    """One layer alone has its own names, where the modules of several have `LAYER:NAME`."""
    known, own, source = (
        set(modules.variable_names),
        dataset.variable_names,
        dataset.provenance.name,
    )
    layers = filter(None, dict.fromkeys(modules.annotation.layers(modules.variable_names)))
    fitting = [layer for layer in layers if any(f"{layer}:{name}" in known for name in own)]
    if not fitting or not known.isdisjoint(own):
        return dataset
    called = [layer for layer in fitting if f"{PurePath(source).name}.".startswith(f"{layer}.")]
    layer, *others = called or fitting
    if others:
        with about(source):
            raise DataError(
                f"Its variables are in the layers {in_words(fitting)} alike. "
                f"To say which it is, name the file after its layer, as in {layer}.csv."
            )
    logger.info(f"Took {source or 'the data'} as the layer {layer}.")
    names = tuple(f"{layer}:{name}" for name in own)
    return replace(
        dataset,
        variable_names=names,
        annotation=Annotation.of(names, dataset.annotation.columns_for(own)),
        filled=dataset.filled and FilledCells(names, dataset.is_filled()),
    )


def remark_on_missing(modules: Modules, dataset: Dataset, remarks: Remarks) -> tuple[str, ...]:
    """The members that the data lack. Data that have none of the variables are refused."""
    with about(dataset.provenance.name):
        left = modules.aligned(dataset.variable_names).sizes
    names, level = set(dataset.variable_names), modules.naming.level
    members = [modules.variable_names[index] for index in np.flatnonzero(modules.labels)]
    if missing := tuple(name for name in members if name not in names):
        remarks.warnings.append(
            f"The data lacks {len(missing):,} of the {level}s' "
            f"{counted(len(members), 'variable')}: {listed(missing)}."
        )
    if thin := [module for module, size in modules.sizes.items() if 2 * left.get(module, 0) < size]:
        remarks.warnings.append(
            f"Fewer than half of the members were measured in {counted(len(thin), level)}: "
            f"{listed(list(map(modules.naming.name, thin)), 10)}."
        )
    return missing


def _standardized(values: Floats) -> Floats:
    return np.asarray((values - values.mean(axis=0)) / values.std(axis=0, ddof=1))
