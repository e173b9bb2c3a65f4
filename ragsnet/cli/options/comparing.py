"""The options of comparing groups."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

from ragsnet.cli.options.common import OptionGroup, panel
from ragsnet.cli.options.selecting import Selecting
from ragsnet.settings.comparing import PERMUTATIONS, CompareSettings
from ragsnet.settings.estimation import FusedSettings
from ragsnet.settings.selection import FDR

_testing = panel("Testing differences")
_estimating = panel("Estimating")


@dataclass(frozen=True)
class Testing(OptionGroup):
    fdr: Annotated[
        float,
        _testing(
            "--fdr", "The share of false differences; with --method direct, of edges too.", "X"
        ),
    ] = FDR
    permutations: Annotated[
        int, _testing("--permutations", "How often to shuffle the groups' labels.", "N")
    ] = PERMUTATIONS
    seed: Annotated[
        int | None,
        _testing("--seed", "The seed of the permutations (else 0). Also shuffles the folds.", "N"),
    ] = None
    scheduler: Annotated[
        str | None, _testing("--scheduler", "A Dask scheduler, or its scheduler file.", "ADDRESS")
    ] = None

    def check(self) -> None:
        CompareSettings(permutations=self.permutations, fdr=self.fdr, seed=self.seed or 0)


@dataclass(frozen=True)
class Fusing(OptionGroup):
    penalty: Annotated[
        float | None, _estimating("--lambda", "Fix λ, which draws each group to the target.", "X")
    ] = None
    fusion: Annotated[
        float | None, _estimating("--fusion", "Fix what draws the groups together; 0 is none.", "X")
    ] = None
    cv: Annotated[int, _estimating("--cv", "The folds that choose both penalties.", "K")] = 5
    target: Annotated[
        str | None, _estimating("--target", "What to shrink towards, as for estimate.", "TARGET")
    ] = None
    no_standardize: Annotated[
        bool, _estimating("--no-standardize", "Fit the groups without scaling to unit variance.")
    ] = False

    def keywords(self) -> dict[str, Any]:
        keywords = super().keywords()
        keywords["standardize"] = not keywords.pop("no_standardize")
        return keywords

    def check(self) -> None:
        FusedSettings(penalty=self.penalty, fusion=self.fusion, cv=self.cv)


@dataclass(frozen=True)
class SelectingInGroups(Selecting):
    """Without an --fdr of its own: that of the differences serves for direct edges too."""

    fdr: ClassVar[None] = None  # type: ignore[misc]
