"""How often `compare` takes a study's design for a difference. Writes docs/compare-method.md."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import ragsnet
from benchmarks import harness
from benchmarks.accuracy import _designs
from benchmarks.accuracy._designs import Draw
from ragsnet.comparing.broad_components import advice_on_broad_components
from ragsnet.comparing.confounders import advice_on_confounders
from ragsnet.comparing.groups import Groups
from ragsnet.comparing.permutations import PermutationTests, Workers
from ragsnet.messages import Remarks, as_options
from ragsnet.settings.comparing import CompareSettings

DRAWS, PERMUTATIONS, LEVEL = 200, 39, 0.05
FIRST_SEED = 70_000  # None of these seeds was used in developing the method.
REAL_VARIABLES = 300

Generator = np.random.Generator


class NullDesign(NamedTuple):
    title: str
    draw: Callable[[Generator], Draw]
    cause: str
    """The words by which a warning names it."""
    options: dict[str, Any]
    """Those that the warning advises. The design is run without them, and with them."""


def with_gaps(draw: Callable[[Generator], Draw], are_lowest: bool, random: Generator) -> Draw:
    """One group lacks a quarter of its values: at random, or under a soft limit of detection."""
    data, sheet = draw(random)
    data = data / data.std().median() + random.normal(20, 2, data.shape[1])  # As log intensities.
    signals = (data * are_lowest + random.normal(0, 0.5, data.shape)).to_numpy()
    is_gappy = (sheet["group"] == sheet["group"].iloc[0]).to_numpy()[:, None]
    return Draw(data.mask((signals < np.quantile(signals, 0.25)) & is_gappy), sheet)


def factor_in_one_group(random: Generator) -> Draw:
    data, sheet = _designs.hidden_factor(random)
    factor = random.standard_normal(len(data)) * (sheet["group"] == sheet["group"].iloc[0])
    return Draw(data + np.outer(factor, random.standard_normal(data.shape[1])), sheet)


@cache
def real_table(path: Path) -> Draw:
    sheet = pd.read_csv(path.with_name(f"{path.stem}_samples.csv"), index_col="sample")
    return Draw(pd.read_parquet(path).set_index("gene").T.loc[sheet.index], sheet)


def dealt(path: Path, subject: str, n_subjects: int, random: Generator) -> Draw:
    """Some real subjects and variables. The subjects are dealt into two groups at random."""
    data, sheet = real_table(path)
    chosen = random.permutation(sheet[subject].unique())[:n_subjects]
    groups = sheet[subject].map(dict(zip(chosen, np.resize(["a", "b"], n_subjects), strict=True)))
    sheet = sheet.assign(group=groups).dropna(subset="group")
    return Draw(data.loc[sheet.index, random.permutation(data.columns)[:REAL_VARIABLES]], sheet)


def swapped_pairs(path: Path, random: Generator) -> Draw:
    data, sheet = dealt(path, "patient", 24, random)
    is_first = (sheet["group"] == "a") == (sheet["tissue"] == sheet["tissue"].iloc[0])
    return Draw(data, sheet[["patient"]].assign(group=np.where(is_first, "a", "b")))


def real_repeats(path: Path, random: Generator) -> Draw:
    data, sheet = dealt(path, "condition", 40, random)
    return Draw(data, sheet[["group", "condition"]])


def tissues_as_batches(path: Path, random: Generator) -> Draw:
    data, sheet = dealt(path, "patient", 30, random)
    return Draw(data, sheet[["group", "patient"]].assign(batch=sheet["group"] + sheet["tissue"]))


def tumours(path: Path, random: Generator) -> Draw:
    data, sheet = dealt(path, "patient", 60, random)
    is_tumour = sheet["tissue"].str.lower().str.startswith("tum")
    return Draw(data[is_tumour], sheet.loc[is_tumour, ["group"]])


def designs(with_real: bool) -> Iterator[NullDesign]:
    patient, donor, batch = (
        {"group_by": "patient"},
        {"group_by": "donor"},
        {"adjust_for": ["batch"]},
    )
    limit, hidden = {"missing": "detection-limit"}, {"adjust_hidden": "auto"}
    cells = partial(_designs.cells_of_donors, n_donors=12)
    paired_cells = partial(_designs.cells_of_paired_donors, n_donors=7)
    confounded = partial(_designs.hidden_factor, confounding=1.5)
    rows = [
        ("12 pairs", _designs.paired, "--group-by patient", patient),
        ("12 patients × 2 tissues × 4 repeats", _designs.repeats, "--group-by patient", patient),
        ("Cells of 12 donors", cells, "--group-by donor", donor),
        ("Cells of 7 paired donors", paired_cells, "--group-by donor", donor),
        ("3 batches in each group", _designs.nested_batches, "--adjust-for batch", batch),
        ("A hidden factor", _designs.hidden_factor, "--adjust-hidden", hidden),
        ("One that follows the groups", confounded, "--adjust-hidden", hidden),
        ("One that acts in one group alone", factor_in_one_group, "--adjust-hidden", hidden),
        ("Random gaps in one group", _designs.unequal_gaps, "missing", {}),
    ]
    if with_real and (path := harness.real_file("truth/ecoli_precise.parquet")):
        repeats, options = partial(real_repeats, path), {"group_by": "condition"}
        rows += [("*E. coli*: conditions, with replicates", repeats, "--group-by", options)]
    if with_real and (path := harness.real_file("truth/cptac_colon_paired.parquet")):
        gaps, nested = partial(with_gaps, partial(tumours, path)), partial(tissues_as_batches, path)
        rows += [
            (
                "Colon: pairs, swapped at random",
                partial(swapped_pairs, path),
                "--group-by",
                patient,
            ),
            (
                "Colon: 2 tissues as each group's batches",
                nested,
                "--adjust-for batch",
                batch | patient,
            ),
            ("Colon: random gaps in one group", partial(gaps, False), "missing", {}),
            ("Colon: one group lacks low values", partial(gaps, True), "missing", limit),
        ]
    return map(NullDesign._make, rows)


def outcome(design: NullDesign, options: dict[str, Any], seed: int) -> tuple[bool, bool, bool]:
    """Whether the whole network differs, whether a module does, and whether a warning says why."""
    data, sheet = design.draw(np.random.default_rng(seed))
    dataset = ragsnet.prepare(data, sample_sheet=sheet, compare_by="group", **options)
    groups = Groups.of(dataset, "group", Remarks())
    tests = PermutationTests.of(groups, CompareSettings(permutations=PERMUTATIONS, seed=seed))
    network, modules, _ = tests.rewiring(ragsnet.modules.find(tests.pooled).labels, Workers())
    differs = network.pvalue[0] <= LEVEL
    advice = [*dataset.provenance.advice, *advice_on_confounders(groups)]
    advice += advice_on_broad_components(tests, dataset.n_hidden) if differs else []
    return differs, modules.n_found(LEVEL) > 0, any(design.cause in one.message for one in advice)


def row(draws: int, task: tuple[NullDesign, dict[str, Any]]) -> dict[str, object]:
    design, options = task
    seeds = range(FIRST_SEED, FIRST_SEED + draws)
    whole, module, is_told = np.array([outcome(design, options, seed) for seed in seeds]).T
    return {
        "Design": design.title,
        "Options": f"`{' '.join(as_options(options))}`" if options else "none",
        "Global p ≤ 0.05": f"{whole.mean():.1%}",
        "Any module": f"{module.mean():.1%}",
        "The same, with no warning of the cause": (
            f"{np.mean(whole & ~is_told):.1%}; {np.mean(module & ~is_told):.1%}"
        ),
    }


def main() -> None:
    arguments = harness.parser(__doc__).parse_args()
    harness.silence()
    chosen = designs(with_real=not arguments.small)
    tasks = [(one, options) for one in chosen for options in [{}, *filter(None, [one.options])]]
    if arguments.small:
        rows = [row(1, task) for task in tasks]
    else:
        rows = harness.on_all_cores(partial(row, DRAWS), tasks)
    harness.Page("compare-method", arguments).table("designs", rows)


if __name__ == "__main__":
    main()
