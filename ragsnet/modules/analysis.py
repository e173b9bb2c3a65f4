"""All that can be learned about modules from what is at hand."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ragsnet.estimation import Fit
from ragsnet.messages import Progress, no_progress
from ragsnet.modules.enriching import Enrichment, GeneSets, enrich
from ragsnet.modules.finding import find
from ragsnet.modules.partition import Modules
from ragsnet.modules.scoring import ModuleScores, scores
from ragsnet.modules.trait_tests import ModuleTraits, associate, chosen_traits
from ragsnet.preparing import Dataset
from ragsnet.settings.modules import MIN_SIZE, RESOLUTION


@dataclass(frozen=True)
class ModuleAnalysis:
    """Modules, with whichever of their scores, traits and enrichment could be had."""

    modules: Modules
    scores: ModuleScores | None = None
    traits: ModuleTraits | None = None
    enrichment: Enrichment | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        parts = self.scores, self.traits, self.enrichment
        return tuple(dict.fromkeys(text for part in parts if part for text in part.warnings))


def analyze(
    fit: Fit,
    dataset: Dataset | None = None,
    gene_sets: GeneSets | None = None,
    *,
    trait: str | Iterable[str] = (),
    reference: Mapping[str, str] | None = None,
    resolution: float = RESOLUTION,
    min_size: int = MIN_SIZE,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> ModuleAnalysis:
    """`find`; given data, `scores`; if it has a sample sheet, `traits`; given sets, `enrich`.

    The other arguments are those of these four.
    """
    chosen = None
    if dataset and (dataset.sheet or trait or reference):
        chosen = chosen_traits(dataset, trait, reference)  # A mistyped one fails before the work.
    modules = find(
        fit, resolution=resolution, min_size=min_size, seed=seed, threads=threads, progress=progress
    )
    found = tested = enriched = None
    if dataset:
        found = scores(modules, dataset)
        if chosen is not None:
            progress("Testing traits", 0, 1)
            tested = associate(found, dataset, chosen)
    if gene_sets is not None:
        progress("Testing gene sets", 0, 1)
        enriched = enrich(modules, gene_sets)
    return ModuleAnalysis(modules, found, tested, enriched)
