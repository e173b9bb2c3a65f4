"""Modules in a few readable lines."""

from typing import TYPE_CHECKING

from ragsnet.messages import counted, listed
from ragsnet.settings.modules import MIN_SIZE, SIGNIFICANCE

if TYPE_CHECKING:
    from ragsnet.modules import Enrichment, ModuleAnalysis, Modules, ModuleTraits

_SHOWN = 3


def describe_analysis(analysis: "ModuleAnalysis") -> str:
    parts = [describe_modules(analysis.modules)]
    if analysis.modules.n_modules and analysis.traits:
        parts.append(describe_traits(analysis.modules, analysis.traits))
    if analysis.modules.n_modules and analysis.enrichment:
        parts.append(describe_enrichment(analysis.modules, analysis.enrichment))
    return "\n".join(parts)


def describe_modules(modules: "Modules") -> str:
    if not (sizes := list(modules.sizes.values())):
        size = modules.settings.get("min_size", MIN_SIZE)
        return _entry("Modules", f"none: no {size} or more variables hold together beyond chance")
    return _entry(
        "Modules",
        f"{len(sizes):,}, holding {sum(sizes):,} of {counted(modules.n_variables, 'variable')}; "
        f"the largest has {max(sizes):,}",
    )


def describe_traits(modules: "Modules", traits: "ModuleTraits") -> str:
    if not traits.rows:
        return _entry("Traits", "nothing to test")
    rows = sorted(traits.significant(), key=lambda row: row.pvalue)
    return _entry(
        "Traits",
        f"{counted(len({row.module for row in rows}), 'module')} with q ≤ {SIGNIFICANCE}",
        *(
            f"{_named(modules, row.module)}: {row.estimate:+.3g} for {listed([row.trait])}"
            + (f" {listed([row.level])} against {listed([row.reference])}" if row.level else "")
            + f" (q = {row.qvalue:.1g})"
            for row in rows[:_SHOWN]
        ),
    )


def describe_enrichment(modules: "Modules", enrichment: "Enrichment") -> str:
    rows = sorted(enrichment.best().values(), key=lambda row: row.pvalue)
    return _entry(
        "Gene sets",
        f"{counted(len(rows), 'module')} with q ≤ {SIGNIFICANCE}",
        *(
            f"{_named(modules, row.module)}: {listed([row.set])} (q = {row.qvalue:.1g})"
            for row in rows[:_SHOWN]
        ),
    )


def _named(modules: "Modules", module: int) -> str:
    return f"module {module} ({listed(modules.hubs(module, 2))})"


def _entry(label: str, *lines: str) -> str:
    return f"{label:<11}" + f"\n{'':11}".join(lines)
