"""What to call a module: by its best gene set, and by its hubs."""

from typing import NamedTuple

from ragsnet.modules import ModuleAnalysis


class ModuleName(NamedTuple):
    number: int
    hubs: tuple[str, ...]
    best_set: str = ""
    """Empty unless a set is significant."""
    pvalue: float = 1.0

    def __str__(self) -> str:
        return f"M{self.number} {self.best_set or ', '.join(self.hubs)}"


def module_names(analysis: ModuleAnalysis) -> dict[int, ModuleName]:
    best = analysis.enrichment.best() if analysis.enrichment else {}
    names = {}
    for number in analysis.modules.sizes:
        enrichment = (best[number].set, best[number].pvalue) if number in best else ()
        names[number] = ModuleName(number, tuple(analysis.modules.hubs(number)), *enrichment)
    return names
