"""The few sentences with which a report opens."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ragsnet import descriptions
from ragsnet.messages import counted, listed
from ragsnet.modules import Association
from ragsnet.network.network import Network
from ragsnet.reporting.contents import Contents
from ragsnet.reporting.module_summary import ModuleSummary
from ragsnet.reporting.palette import shortened
from ragsnet.settings.modules import SIGNIFICANCE

LEAST_Q = 1e-300
"""Below about this, a q-value is rounded to 0."""

_LEAST_DECIMAL_Q = 0.001  # More zeros than these are hard to count.
_MOST_NAMED = 3
_LONGEST_NAME = 80


class Sentence(NamedTuple):
    """Its text follows a link to the module or program that it is about, if any."""

    text: str
    about: ModuleSummary | None = None
    trait: str = ""
    figures: str = ""
    """To end it with, in brackets that no line may break."""


def findings(contents: Contents, network: Network) -> list[list[Sentence]]:
    """A short paragraph each on modules, traits, gene sets, regulators, cohorts and edges."""
    parts = (
        _modules(contents, network),
        _traits(contents),
        _sets(contents),
        _regulators(contents),
        _cohorts(contents),
        _edges(contents, network),
    )
    return [paragraph for paragraph in map(list, parts) if paragraph]


def q_text(qvalue: float) -> str:
    """Such as "q = 0.012" or "q = 3e-8"."""
    if qvalue < LEAST_Q:
        return f"q < {LEAST_Q}"
    if qvalue < _LEAST_DECIMAL_Q:
        return f"q = {qvalue:.0e}".replace("-0", "-")
    return f"q = {qvalue:.2g}"


def two_decimals(number: float) -> str:
    """With a true minus sign."""
    return f"{number:z.2f}".replace("-", "−")


def _modules(contents: Contents, network: Network) -> Iterator[Sentence]:
    if contents.analysis is None:
        return
    if not contents.modules:
        yield Sentence("No group of variables rises and falls together beyond chance.")
        return
    n_members = sum(len(module.members) for module in contents.modules.values())
    yield Sentence(
        f"{n_members:,} of the {counted(network.n_variables, 'variable')} form "
        f"{counted(len(contents.modules), 'module')}: groups that rise and fall together across "
        f"the {counted(network.details['n_samples'], 'sample')}."
    )
    if contents.programs:
        yield Sentence(
            f"Related modules join into {counted(len(contents.programs), 'broad program')}."
        )


def _traits(contents: Contents) -> Iterator[Sentence]:
    if not contents.tests:
        if contents.modules:
            largest = max(contents.summaries, key=lambda summary: len(summary.members))
            size = counted(len(largest.members), "variable")
            yield Sentence(f"{_name(largest)}is the largest, with {size}.", largest)
            if not (contents.dataset and contents.dataset.sheet):
                yield Sentence("To relate it to traits, give ragsnet run a --sample-sheet.")
        return
    if not (following := _broadest(contents, lambda summary: summary.findings)):
        yield Sentence(f"No module goes with a trait at q ≤ {SIGNIFICANCE}.")
        return
    yield Sentence(
        f"{_share(contents, following, 'goes', 'go')} with a trait (q ≤ {SIGNIFICANCE})."
    )
    # Each trait once, so that one strong trait does not hide the others.
    tests = [(test, summary) for summary in following for test in summary.findings]
    said: set[object] = set()
    for test, summary in sorted(tests, key=lambda item: item[0].pvalue):
        if said.isdisjoint((test.trait, summary)) and len(said) < 2 * _MOST_NAMED:
            said |= {test.trait, summary}
            claim, figures = _association(test)
            yield Sentence(_name(summary) + claim, summary, test.trait, figures)


def _association(test: Association) -> tuple[str, str]:
    trait, level, reference = (
        shortened(t, _LONGEST_NAME) for t in (test.trait, test.level, test.reference)
    )
    rises, q = test.estimate > 0, q_text(test.qvalue)
    if not (test.qvalue <= SIGNIFICANCE and math.isfinite(test.estimate)):
        return f"goes with {trait}", q_text(test.trait_qvalue)
    if test.model == "cox":
        ratio = f"hazard ratio {two_decimals(math.exp(test.estimate))} per SD"
        return f"goes with {'earlier' if rises else 'later'} events in {trait}", f"{ratio}, {q}"
    size = f"r = {two_decimals(test.correlation)}, {q}"
    if "*" in trait:
        return f"goes with the interaction {trait}", size
    if level:
        way = "higher" if rises else "lower"
        return f"differs by {trait}, and is {way} in {level} than in {reference}", size
    return f"{'rises' if rises else 'falls'} with {trait}", size


def _sets(contents: Contents) -> Iterator[Sentence]:
    if not (contents.modules and contents.analysis and contents.analysis.enrichment):
        return
    if not (enriched := _broadest(contents, lambda summary: summary.sets)):
        yield Sentence(f"No module is enriched for a gene set at q ≤ {SIGNIFICANCE}.")
        return
    best, row = enriched[0], enriched[0].sets[0]
    yield Sentence(f"{_share(contents, enriched, 'is', 'are')} enriched for a gene set.")
    name = shortened(best.best_set, _LONGEST_NAME)
    claim = f"holds {row.overlap:,} of the {row.set_size:,} analysed members of “{name}”"
    yield Sentence(claim, best, figures=q_text(row.qvalue))


def _regulators(contents: Contents) -> Iterator[Sentence]:
    if not (contents.modules and contents.analysis and contents.analysis.regulators):
        return
    if regulated := _broadest(contents, lambda summary: summary.regulators):
        row = regulated[0].regulators[0]
        yield Sentence(f"{_share(contents, regulated, 'has', 'have')} a likely regulator.")
        yield Sentence(
            f"holds {row.overlap:,} of the {row.n_targets:,} candidate targets of "
            f"{shortened(row.label)}{', which is itself a member' * row.in_module}.",
            regulated[0],
        )
    else:
        yield Sentence("No module has a likely regulator.")


def _cohorts(contents: Contents) -> Iterator[Sentence]:
    level = [one for one in (contents.programs or contents.modules).values() if one.cohorts]
    holding = {
        summary: [row.cohort for row in summary.cohorts if row.qvalue <= SIGNIFICANCE]
        for summary in level
    }
    if everywhere := [one for one in level if len(holding[one]) == len(one.cohorts)]:
        yield Sentence(f"{_share(contents, everywhere, 'holds', 'hold')} in every cohort.")
    elif level:
        yield Sentence(f"No {level[0].level} holds in every cohort.")
    for summary in [one for one in level if one not in everywhere and holding[one]][:_MOST_NAMED]:
        yield Sentence(f"holds only in {listed(holding[summary])}.", summary)


def _edges(contents: Contents, network: Network) -> Iterator[Sentence]:
    if not network.n_edges:
        yield Sentence(
            "No edges were found. That does not show that the variables are independent."
        )
        return
    summary = network.summary()
    are = "is" if network.n_edges == 1 else "are"
    yield Sentence(f"{counted(network.n_edges, 'pair')} of variables {are} linked by an edge.")
    layers, layer_of = contents.layers
    if layers:
        n_between = (layer_of[network.sources] != layer_of[network.targets]).sum()
        yield Sentence(f"{n_between:,} of them {'joins' if n_between == 1 else 'join'} two layers.")
    yield from map(
        Sentence, filter(None, (descriptions.chance(summary), descriptions.standing(summary)))
    )


def _broadest(
    contents: Contents, rows_of: Callable[[ModuleSummary], Sequence[Any]]
) -> list[ModuleSummary]:
    """The programs that have any such rows, or else the modules. The best comes first."""
    levels = (
        list(filter(rows_of, level.values())) for level in (contents.programs, contents.modules)
    )
    return sorted(next(filter(None, levels), []), key=lambda summary: rows_of(summary)[0].pvalue)


def _share(contents: Contents, some: Sequence[ModuleSummary], singular: str, plural: str) -> str:
    level = some[0].level
    total = sum(summary.level == level for summary in contents.summaries)
    return f"{len(some):,} of {counted(total, level)} {singular if len(some) == 1 else plural}"


def _name(summary: ModuleSummary) -> str:
    name = "; ".join(
        filter(
            None,
            (", ".join(map(shortened, summary.hubs)), shortened(summary.best_set, _LONGEST_NAME)),
        )
    )
    return name and f"({name}) "
