"""The share of chance edges on real data, by shuffling and as reported. For docs/accuracy.md."""

from itertools import product

import numpy as np

import ragsnet
from benchmarks import harness
from benchmarks.accuracy._studies import Study, held_out_studies, studies
from ragsnet.arrays import Mask
from ragsnet.selection import select_edges
from ragsnet.settings.selection import SelectSettings

NULLS = ("per-variable", "pooled")
METHODS = ("lfdr", "direct")


def shuffled(study: Study, seed: int) -> tuple[ragsnet.Fit, Mask]:
    """A fit from scratch, λ included, after the samples of a random half were shuffled."""
    random, values = np.random.default_rng([1000, seed]), study.values.copy()
    is_moved = random.random(values.shape[1]) < 0.5
    values[:, is_moved] = random.permutation(values[:, is_moved])
    return ragsnet.estimate(values), is_moved


def share_by_shuffling(shuffles: list[tuple[ragsnet.Fit, Mask]], settings: SelectSettings) -> float:
    across = []
    for fit, is_moved in shuffles:
        edges = select_edges(fit, settings).edges
        across.append(is_moved[edges.first] != is_moved[edges.second])
    return 2 * float(np.concatenate(across).mean())


def cells(
    study: Study, fit: ragsnet.Fit, shuffles: list[tuple[ragsnet.Fit, Mask]], **options: str
) -> str:
    network = ragsnet.select(fit, **options)
    if not network.n_edges:
        return "0"
    reported = network.summary()["chance_share"]
    measured = share_by_shuffling(shuffles, SelectSettings(**options))
    known = [truth.known_share(network.sources, network.targets) for truth in study.truths.values()]
    told = "too few" if reported is None else f"{reported:.1%}"
    return f"{network.n_edges:,}; **{measured:.1%}** ({told})" + "".join(
        f"; {share:.0%}" for share in known[:1]
    )


def row(study: Study, is_small: bool = False) -> dict[str, str]:
    fit = ragsnet.estimate(study.values)
    n_shuffles = 2 if is_small or fit.n_variables > 1000 else 10
    shuffles = [shuffled(study, seed) for seed in range(n_shuffles)]
    return {"Data": study.label} | {
        f"{method}, {null}": cells(study, fit, shuffles, method=method, null=null)
        for method, null in product(METHODS, NULLS)
    }


def main() -> None:
    arguments = harness.parser(__doc__).parse_args()
    harness.silence()
    page = harness.Page("accuracy", arguments)
    page.table("chance", [row(study, arguments.small) for study in studies(arguments.small)])
    if not arguments.small:
        page.table("held-out", [row(study) for study in held_out_studies()])


if __name__ == "__main__":
    main()
