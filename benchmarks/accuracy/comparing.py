"""Error rates and power of `compare`, simulated and on real data. Writes docs/compare-method.md.

The tests do not depend on the fused fit, so these studies run them without it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import ragsnet
from benchmarks import harness
from ragsnet.annotation import Annotation
from ragsnet.comparing.groups import Groups
from ragsnet.comparing.permutations import PermutationTests, Workers
from ragsnet.messages import Remarks
from ragsnet.settings.comparing import CompareSettings

FIRST_SEED = 90_000  # None of these seeds was used in developing the method.
LEVEL = 0.05


@dataclass(frozen=True)
class Design:
    name: str
    sizes: tuple[int, ...] = (100, 100)
    n_variables: int = 200
    topology: str | None = "sparse-random"
    """None for independent variables."""
    n_changed: int = 0
    """In the last group: half of them removed, and half reversed."""
    unequal_scales: bool = False
    tail_freedom: int | None = None
    subjects: str | None = None
    """Across the groups, "paired" or "half paired"; or "repeated" twice within one."""
    batches: bool = False
    n_factors: int = 0
    """Each makes a module, with correlations of about 0.7, of an equal share of the variables."""


CHANGED = (
    Design("Random, 30 changed", n_changed=30),
    Design("Scale-free, 30 changed", topology="scale-free", n_changed=30),
    Design("Chain, 30 changed", topology="chain", n_changed=30),
    Design("Random, 100 changed", n_changed=100),
    Design("Random, 30, 60 + 140, unequal scales", (60, 140), n_changed=30, unequal_scales=True),
    Design("Random, 30, heavy tails", n_changed=30, tail_freedom=5),
    Design("Random, 30, paired", n_changed=30, subjects="paired"),
    Design("Random, 30, three groups of 100", (100, 100, 100), n_changed=30),
    Design("Random, no change"),
    Design("Four strong modules, no change", (30, 90), 100, n_factors=4),
)
_SMALLER = Design("Equal groups", (50, 50), 100)
UNCHANGED = (
    _SMALLER,
    replace(_SMALLER, name="Unequal sizes", sizes=(20, 80)),
    replace(_SMALLER, name="Unequal means and variances", sizes=(30, 70), unequal_scales=True),
    replace(_SMALLER, name="Heavy tails (t, 4 df)", sizes=(30, 70), tail_freedom=4),
    replace(_SMALLER, name="Paired", subjects="paired"),
    replace(_SMALLER, name="Two samples of each subject", sizes=(40, 60), subjects="repeated"),
    replace(_SMALLER, name="Unbalanced batches, adjusted for", batches=True),
    replace(_SMALLER, name="Three groups", sizes=(20, 30, 50)),
    replace(_SMALLER, name="Four strong modules", sizes=(30, 90), n_factors=4),
    Design("Few variables", (40, 60), 10),
    Design("Many variables, heavy tails", (15, 25), 2000, tail_freedom=4),
    Design("Half of them paired, no network", (20, 20), 2000, None, subjects="half paired"),
    Design("Two of each subject, no network", (16, 24), 12_000, None, subjects="repeated"),
)


class Source(NamedTuple):
    name: str
    data: str
    sheet: str | Path
    by: str
    subject: str | None = None


REAL = (
    Source(
        "Colon, normal and tumour",
        "truth/cptac_colon_paired.parquet",
        "cptac_colon_paired_samples.csv",
        "tissue",
        "patient",
    ),
    Source(
        "Leukemia, B and T",
        "leukemia_full.parquet",
        harness.ROOT / "example_data" / "leukemia_samples.csv",
        "lineage",
    ),
    Source(
        "Metabolites, two APOE classes", "metabolites.csv", "metabolites_samples.csv", "apoe_class"
    ),
)


class Study(NamedTuple):
    values: np.ndarray
    labels: np.ndarray
    subjects: np.ndarray | None = None
    batches: np.ndarray | None = None


class Findings(NamedTuple):
    pvalue: float
    n_modules: int
    modules: int
    variables: set[int]
    edges: set[tuple[int, int]]


def precisions(design: Design, seed: int, random: np.random.Generator) -> list[np.ndarray]:
    """Of the other groups, and of the last."""
    strength = 0.4 if design.topology == "chain" else None
    network = ragsnet.simulate(
        design.topology, n_samples=1, n_variables=design.n_variables, strength=strength, seed=seed
    )
    usual = network.sparse_precision.toarray()
    changed = usual.copy()
    j, k = random.permutation(np.argwhere(np.triu(usual, 1)))[: design.n_changed].T
    changed[j, k] = changed[k, j] = -usual[j, k] * (np.arange(len(j)) % 2)
    return [usual, changed]


def draw(design: Design, seed: int) -> tuple[Study, set[tuple[int, int]]]:
    """A study, and the edges that differ in it."""
    random, p = np.random.default_rng(seed), design.n_variables
    matrices = precisions(design, seed, random) if design.topology else []
    labels = np.repeat(np.arange(len(design.sizes)), design.sizes)
    n = len(labels)
    values = random.standard_normal((n, p))
    subjects = {
        "paired": np.arange(n) % (n // 2),
        "half paired": np.arange(n) % (3 * n // 4),
        "repeated": np.arange(n) // 2,
    }.get(design.subjects)
    if subjects is not None:  # Half of the variance is the subject's.
        values += random.standard_normal((n, p))[subjects]
    if design.tail_freedom:
        values /= np.sqrt(random.chisquare(design.tail_freedom, (n, 1)))
    for is_last, precision in enumerate(matrices):
        rows = (labels == labels[-1]) == is_last
        values[rows] = np.linalg.solve(np.linalg.cholesky(precision).T, values[rows].T).T
    if design.n_factors:
        factors = random.normal(0, 1.5 * values.std(), (n, design.n_factors))
        values += factors.repeat(p // design.n_factors, axis=1)
    if design.unequal_scales:
        values = (values + random.normal(0, 3, (n, p))[labels]) * random.lognormal(0, 0.7, (n, p))[
            labels
        ]
    batches = (random.random(n) < 0.2 + 0.6 * labels).astype(int) if design.batches else None
    if batches is not None:
        values += random.normal(0, 2, (2, p))[batches]
    changed = np.argwhere(np.triu(np.subtract(*matrices))).tolist() if matrices else []
    return Study(values, labels, subjects, batches), set(map(tuple, changed))


def _tests(study: Study, permutations: int, seed: int) -> PermutationTests:
    n, p = study.values.shape
    samples = tuple(map(str, range(n)))
    dataset = ragsnet.Dataset(
        values=study.values,
        sample_names=samples,
        variable_names=tuple(map(str, range(p))),
        sample_annotation=Annotation.of(samples, {"group": list(map(str, study.labels))}),
        design=np.column_stack([np.ones(n), *([] if study.batches is None else [study.batches])]),
        groups=study.subjects,
    )
    settings = CompareSettings(permutations=permutations, seed=seed)
    return PermutationTests.of(Groups.of(dataset, "group", Remarks()), settings)


def global_pvalue(study: Study, permutations: int, seed: int) -> float:
    no_modules = np.zeros(study.values.shape[1], int)
    return _tests(study, permutations, seed).rewiring(no_modules, Workers())[0].pvalue[0]


def findings(study: Study, permutations: int, seed: int) -> Findings:
    tests = _tests(study, permutations, seed)
    modules = ragsnet.modules.find(tests.pooled)
    network, by_module, by_variable, edges = tests.at_all_levels(modules.labels, Workers())
    pairs = edges.pairs[edges.qvalue <= LEVEL]
    return Findings(
        network.pvalue[0],
        modules.n_modules,
        by_module.n_found(LEVEL),
        set(np.flatnonzero(by_variable.qvalue <= LEVEL).tolist()),
        set(zip(pairs.first.tolist(), pairs.second.tolist(), strict=True)),
    )


def power(seeds: range, permutations: int, design: Design) -> dict[str, object]:
    counts = []
    for seed in seeds:
        study, edges = draw(design, seed)
        found, ends = findings(study, permutations, seed), {end for edge in edges for end in edge}
        counts.append(
            (
                *(len(found.edges & edges), len(found.edges - edges)),
                *(len(found.variables & ends), len(found.variables - ends)),
                found.pvalue <= LEVEL,
            )
        )
    true, false, true_ends, false_ends, differs = np.array(counts).T
    return {
        "Network": design.name,
        "Edges, true / false": f"{true.mean():.1f} / {false.mean():.2f}",
        "Found": f"{true.mean() / design.n_changed:.0%}" if design.n_changed else "–",
        "False": f"{false.sum() / (true + false).sum():.1%}" if design.n_changed else "–",
        "Variables, true / false": f"{true_ends.mean():.1f} / {false_ends.mean():.2f}",
        "Global p ≤ 0.05": f"{differs.sum()} of {len(seeds)}",
    }


def error_rate(seeds: range, permutations: int, design: Design) -> dict[str, object]:
    pvalues = np.array([global_pvalue(draw(design, s)[0], permutations, s) for s in seeds])
    return {
        "Study": design.name,
        "Samples × variables": f"{' + '.join(map(str, design.sizes))} × {design.n_variables:,}",
        "Global p ≤ 0.05": f"{np.mean(pvalues <= LEVEL):.1%}",
        "Median p": f"{np.median(pvalues):.2f}",
    }


def real_studies(
    sources: Sequence[Source], most_variables: int | None = None
) -> Iterator[tuple[str, Study]]:
    """In each, the larger group is the first."""
    for name, data, sheet, by, subject in sources:
        if path := harness.real_file(data):
            dataset = ragsnet.prepare(path, sample_sheet=path.parent / sheet, group_by=subject)
            levels = dataset.sheet.levels(by).values.astype(int)
            labels = (levels != np.bincount(levels).argmax()).astype(int)
            yield name, Study(dataset.values[:, :most_variables], labels, dataset.groups)


def random_split(study: Study, most_variables: int, seed: int) -> Study:
    """The first group alone, cut at random into a third and the rest."""
    random = np.random.default_rng(seed)
    values = study.values[study.labels == 0]
    variables = random.permutation(values.shape[1])[:most_variables]
    return Study(
        values[:, variables], (random.permutation(len(values)) < len(values) / 3).astype(int)
    )


def controls(
    seeds: range, n_full: int, permutations: int, named: tuple[str, Study]
) -> dict[str, object]:
    name, study = named
    split = partial(random_split, study, 1000)
    found = [findings(split(seed), permutations, seed) for seed in seeds[:n_full]]
    pvalues = [each.pvalue for each in found]
    pvalues += [global_pvalue(split(seed), permutations, seed) for seed in seeds[n_full:]]
    return {
        "Data": name,
        "Global p ≤ 0.05": f"{np.count_nonzero(np.array(pvalues) <= LEVEL)} of {len(seeds)}",
        "Median p": f"{np.median(pvalues):.2f}",
        **{
            f"Any {noun}": f"{sum(bool(getattr(each, f'{noun}s')) for each in found)} of {n_full}"
            for noun in ("module", "variable", "edge")
        },
    }


def differences(permutations: int, named: tuple[str, Study]) -> dict[str, object]:
    name, study = named
    found = findings(study, permutations, 0)
    sizes = " + ".join(map(str, np.bincount(study.labels)))
    return {
        "Data": name,
        "Samples × variables": f"{sizes} × {study.values.shape[1]:,}",
        "Global p": f"{found.pvalue:.3g}",
        "Modules": f"{found.modules} of {found.n_modules}",
        "Variables": f"{len(found.variables):,}",
        "Edges": len(found.edges),
    }


def main() -> None:
    options = harness.parser(__doc__)
    options.add_argument("--only", choices=("power", "null", "real", "splits"), help="one table")
    arguments = options.parse_args()
    harness.silence()
    page = harness.Page("compare-method", arguments)
    some = slice(1 if arguments.small else None)

    def seeds(count: int) -> range:
        return range(FIRST_SEED, FIRST_SEED + count)[some]

    def shuffles(count: int) -> int:
        return 19 if arguments.small else count

    if arguments.small:
        changed = [replace(CHANGED[0], n_variables=40, n_changed=6)]
        real = partial(real_studies, REAL[-1:], 30)
    else:
        changed, real = CHANGED, partial(real_studies, REAL)
    tables = {
        "power": map(partial(power, seeds(20), shuffles(199)), changed),
        "null": map(partial(error_rate, seeds(200), shuffles(99)), UNCHANGED[some]),
        "real": map(partial(differences, shuffles(999)), real()),
        "splits": map(partial(controls, seeds(100), len(seeds(20)), shuffles(99)), real()),
    }
    for name, rows in tables.items():
        if arguments.only in (None, name):
            page.table(name, list(rows))


if __name__ == "__main__":
    main()
