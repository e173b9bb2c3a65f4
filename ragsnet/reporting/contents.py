"""The results that a report or a plot is made from, checked to belong together."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask, chunks
from ragsnet.errors import DataError, UsageError
from ragsnet.estimation import Fit
from ragsnet.fingerprints import require_same_data, require_same_fit
from ragsnet.messages import counted, listed, logger
from ragsnet.modules import (
    Association,
    ModuleAnalysis,
    Modules,
    Trait,
    chosen_traits,
    scores,
    variable_correlations,
)
from ragsnet.network.network import Network
from ragsnet.preparing import Column, Dataset, SampleTable, residuals
from ragsnet.reporting.charts import Track
from ragsnet.reporting.module_summary import ModuleSummary, summaries_of
from ragsnet.reporting.tracks import track
from ragsnet.reporting.trait_charts import splitting_trait

_MOST_TELLING_LEVELS = 8
_VALUES_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class Contents:
    """Whatever is at hand of one analysis, with the variables of all parts in one order."""

    result: Fit | Network
    fit: Fit | None
    analysis: ModuleAnalysis | None
    dataset: Dataset | None

    @classmethod
    def of(
        cls,
        result: Fit | Network,
        fit: Fit | None = None,
        modules: Modules | ModuleAnalysis | None = None,
        dataset: Dataset | None = None,
    ) -> Self:
        """Refuses parts that come from another analysis."""
        if isinstance(result, Fit):
            fit = result
        elif fit:
            require_same_fit(result, fit)
        if dataset is not None:
            if not isinstance(dataset, Dataset):
                raise DataError(
                    f"dataset takes the result of prepare, not {type(dataset).__name__}."
                )
            require_same_data(result, dataset)
        analysis = None if modules is None else _analysis_for(result, modules, fit or dataset)
        return cls(result, fit, analysis, dataset)

    @property
    def network(self) -> Network | None:
        """None if only a fit was given."""
        return self.result if isinstance(self.result, Network) else None

    @cached_property
    def layers(self) -> tuple[list[str], Indices]:
        """The names of the layers without what they all begin with, and each variable's layer."""
        each = self.result.annotation.layers(self.result.variable_names)
        names = list(dict.fromkeys(each))
        words = [name.split("_") for name in names]
        while min(map(len, words)) > 1 and len({one[0] for one in words}) == 1:
            words = [one[1:] for one in words]
        short = list(map("_".join, words))
        return short if len(names) > 1 else [], np.array(list(map(names.index, each)))

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Each variable's symbol, or else its name. If layers share any, the layer too."""
        labels = self.result.annotation.labels(self.result.variable_names)
        names, layer_of = self.layers
        if len(set(zip(layer_of.tolist(), labels, strict=True))) == len(set(labels)):
            return labels
        return tuple(f"{names[n]}:{label}" for n, label in zip(layer_of, labels, strict=True))

    @cached_property
    def modules(self) -> dict[int, ModuleSummary]:
        """By number."""
        return summaries_of(self.analysis, self.labels) if self.analysis else {}

    @cached_property
    def programs(self) -> dict[int, ModuleSummary]:
        """By number."""
        analysis = self.analysis and self.analysis.programs
        return summaries_of(analysis, self.labels) if analysis else {}

    @cached_property
    def summaries(self) -> list[ModuleSummary]:
        """The programs, then the modules."""
        return [*self.programs.values(), *self.modules.values()]

    @property
    def leading(self) -> ModuleSummary:
        """The one to show first: the program that follows a trait best, else the best enriched."""

        def claim(one: ModuleSummary) -> tuple[float, float]:
            tests = [test.pvalue for test in one.findings]
            return min(tests, default=1), one.sets[0].pvalue if one.sets else 1

        return min((self.programs or self.modules).values(), key=claim)

    def analysis_of(self, summary: ModuleSummary) -> ModuleAnalysis:
        """That of the modules or that of the programs."""
        assert self.analysis
        is_own_level = summary.level == self.analysis.modules.naming.level
        analysis = self.analysis if is_own_level else self.analysis.programs
        assert analysis
        return analysis

    @cached_property
    def traits(self) -> list[Trait]:
        """Those that were tested, by their strongest finding, then the sheet's others."""
        if not (self.dataset and self.dataset.sheet):
            return []
        best: dict[str, Association] = {}
        for test in self.tests:
            best.setdefault(test.trait, test)
        usual = {trait.name: trait for trait in chosen_traits(self.dataset)}
        traits = []
        for test in best.values():
            with suppress(DataError, UsageError):  # It was tested with another sample sheet.
                traits.append(_as_tested(self.dataset, test, usual.pop(test.trait, None)))
        return [*traits, *usual.values()]

    @cached_property
    def tests(self) -> list[Association]:
        """Of programs and modules against traits, best first."""
        tests = (test for summary in self.summaries for test in summary.tests)
        return sorted(tests, key=lambda test: test.pvalue)

    def split_of(self, trait: Trait) -> Trait | None:
        """What to colour a trait's chart by: the cohorts, unless the trait calls for another."""
        assert self.dataset
        split = splitting_trait(trait, self.traits)
        if (
            split is None
            and self.dataset.cohorts
            and trait.events is None
            and trait.name != "cohort"
        ):
            return chosen_traits(self.dataset, ["cohort:categorical"])[0]
        return split

    @property
    def sample_table(self) -> SampleTable | None:
        """What the checks measured of each sample."""
        return (self.dataset and self.dataset.samples) or (self.fit and self.fit.samples) or None

    @property
    def sample_names(self) -> Sequence[str]:
        """None are known of a stored fit or network."""
        if self.dataset:
            return self.dataset.sample_names
        return self.sample_table.names if self.sample_table else ()

    @cached_property
    def flagged(self) -> Indices:
        """The samples that the checks found something amiss with."""
        flags = self.sample_table.flags if self.sample_table else ()
        return np.flatnonzero(list(map(bool, flags)))

    @cached_property
    def sample_tracks(self) -> list[Track]:
        """The columns of the sample sheet, first those that go with the main differences."""
        tracks = []
        for heading, cells in (self.sample_table.traits if self.sample_table else {}).items():
            if any(isinstance(cell, str) for cell in cells):
                column = Column.categorical(heading, [str(cell or "") for cell in cells])
                tracks.append(track(heading, column.values, column.levels))
            else:
                tracks.append(track(heading, np.array(cells, float)))
        # Dates and subjects go with any difference, having so many levels, and show little.
        return sorted(tracks, key=lambda one: len(one.levels) > _MOST_TELLING_LEVELS)

    def are_edges(self, first: Indices, second: Indices) -> Mask:
        """For each of these pairs of variables. Without a network, none is."""
        codes = self._pair_codes(first, second)
        return np.asarray(self._edge_codes[np.searchsorted(self._edge_codes, codes)] == codes)

    def values(self, variables: Indices, samples: Indices | None = None) -> Floats:
        """A row for each of these variables, as it was fitted: without the covariates' part."""
        rows = self._adjusted.T
        return rows[variables] if samples is None else rows[np.ix_(variables, samples)]

    def standardized(self, variables: Indices, samples: Indices | None = None) -> Floats:
        """Their `values`, in standard deviations from the mean of all samples."""
        means, deviations = (one[variables, None] for one in self._means_and_deviations)
        return np.asarray((self.values(variables, samples) - means) / deviations)

    @cached_property
    def score_correlations(self) -> Floats:
        """Between the modules, in the order of `modules`. Needs the fit."""
        assert self.analysis
        assert self.fit
        return self.analysis.modules.links(self.fit)

    def correlations(self, traits: Sequence[Trait]) -> dict[tuple[str, str], Floats]:
        """By trait and level, each variable's own, under the model of the modules' tests."""
        assert self.analysis
        assert self.dataset
        return variable_correlations(self.analysis.modules, self.dataset, traits)

    def score(self, summary: ModuleSummary) -> Floats:
        """In each sample of the data set."""
        return self._scores[summary.level][summary.number]

    @cached_property
    def _adjusted(self) -> Floats:
        assert self.dataset
        values, design = self.dataset.values, self.dataset.design
        if design.shape[1] == 1:
            return values
        adjusted = residuals(values, design)
        adjusted += values.mean(axis=0)
        return adjusted

    @cached_property
    def _means_and_deviations(self) -> tuple[Floats, Floats]:
        """Without a second copy of the data. A constant variable's deviation counts as 1."""
        n_samples, n_variables = self._adjusted.shape
        means, squares = self._adjusted.mean(axis=0), np.zeros(n_variables)
        for samples in chunks(n_samples, _VALUES_AT_ONCE // n_variables):
            centred = self._adjusted[samples] - means
            squares += np.einsum("ij,ij->j", centred, centred)
        return means, np.sqrt(np.where(squares > 0, squares / (n_samples - 1), 1))

    def _pair_codes(self, first: Indices, second: Indices) -> Indices:
        lower, higher = np.minimum(first, second), np.maximum(first, second)
        return np.asarray(lower * self.result.n_variables + higher)

    @cached_property
    def _edge_codes(self) -> Indices:
        """Sorted, and ending in one that is larger than any pair's."""
        network = self.network
        codes = self._pair_codes(network.sources, network.targets) if network else np.empty(0, int)
        return np.append(np.sort(codes), self.result.n_variables**2)

    @cached_property
    def _scores(self) -> dict[str, dict[int, Floats]]:
        assert self.analysis
        assert self.dataset
        by_level: dict[str, dict[int, Floats]] = {}
        for part in filter(None, (self.analysis, self.analysis.programs)):
            found = part.scores
            if not found or found.sample_names != self.dataset.sample_names:
                found = scores(part.modules, self.dataset)
            by_level[part.modules.naming.level] = dict(
                zip(found.modules, found.values.T, strict=True)
            )
        return by_level


def _as_tested(dataset: Dataset, test: Association, usual: Trait | None) -> Trait:
    """As a number or a factor, and with the reference, that the test had."""
    trait = usual or chosen_traits(dataset, [test.trait])[0]
    if trait.by or trait.events is not None:
        return trait
    if bool(trait.levels) != bool(test.level):
        (trait,) = chosen_traits(
            dataset, [f"{test.trait}:{'categorical' if test.level else 'numeric'}"]
        )
    return replace(trait, reference=test.reference) if test.reference in trait.levels else trait


def _analysis_for(
    result: Fit | Network, given: Modules | ModuleAnalysis, data: Fit | Dataset | None
) -> ModuleAnalysis:
    """With both levels, and the variables in the order of the result."""
    analysis = ModuleAnalysis(given) if isinstance(given, Modules) else given
    if not isinstance(analysis, ModuleAnalysis):
        raise DataError(f"modules takes Modules or a ModuleAnalysis, not {type(given).__name__}.")
    known = set(result.variable_names)
    if strangers := [name for name in analysis.modules.variable_names if name not in known]:
        raise DataError(
            f"The modules come from other data: they have {counted(len(strangers), 'variable')} "
            f"unknown here ({listed(strangers)}). Check --modules."
        )
    if analysis.modules.programs and not analysis.programs:
        analysis = replace(analysis, programs=ModuleAnalysis(analysis.modules.programs))
    analysis = analysis.aligned(result.variable_names)
    if data:
        analysis = replace(analysis, modules=analysis.modules.measured_in(data))
    if np.isnan(analysis.modules.membership[analysis.modules.labels > 0]).any():
        logger.warning(
            "The modules lack memberships, so their hubs are unknown. Give the run's folder, or "
            "the fit."
        )
    return analysis
