"""The options that bring stored modules into a report or a plot."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import ragsnet
from ragsnet.cli.options.common import OptionGroup, panel
from ragsnet.settings.validation import require

_showing = panel("Showing modules")


@dataclass(frozen=True)
class ModuleFiles(OptionGroup):
    modules: Annotated[
        Path | None,
        _showing(
            "--modules",
            "The table from modules find; or the folder of a run, for its traits and sets too.",
            "PATH",
        ),
    ] = None
    traits: Annotated[
        Path | None, _showing("--traits", "The table from modules traits.", "FILE")
    ] = None
    enrichment: Annotated[
        Path | None, _showing("--enrichment", "The table from modules enrich.", "FILE")
    ] = None

    def check(self) -> None:
        require(
            bool(self.modules) or not (self.traits or self.enrichment),
            "--traits and --enrichment need --modules.",
        )

    def paths(self) -> tuple[Path | None, Path | None, Path | None]:
        """The tables of modules, traits and enrichment."""
        folder = self.modules
        if folder is None or not folder.is_dir():
            return self.modules, self.traits, self.enrichment
        traits, enrichment = (
            path if path.exists() else None
            for path in (folder / "module_traits.csv", folder / "module_enrichment.csv")
        )
        return folder / "modules.csv", self.traits or traits, self.enrichment or enrichment

    def read(self) -> "ragsnet.modules.ModuleAnalysis | None":
        modules, traits, enrichment = self.paths()
        return ragsnet.modules.read_analysis(modules, traits, enrichment) if modules else None
