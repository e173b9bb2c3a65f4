"""What a page holds of each trait that is no secret of any one sample."""

from typing import Any

import numpy as np

from ragsnet.modules import Trait
from ragsnet.reporting import module_charts
from ragsnet.reporting.charts import Field
from ragsnet.reporting.contents import Contents
from ragsnet.reporting.frame import FINE_DIGITS, rounded
from ragsnet.reporting.packed_values import packed
from ragsnet.reporting.sample_data import MOST_TRAITS
from ragsnet.reporting.trait_charts import headline

_CORRELATION_BYTES = 1_000_000


def traits_data(contents: Contents) -> dict[str, Any] | None:
    """Each module's test against each trait, and each member's own correlation with it."""
    if not (contents.modules and (traits := contents.traits[:MOST_TRAITS])):
        return None
    members = np.sort(np.concatenate([module.members for module in contents.modules.values()]))
    # A factor has correlations for each level. Those of the best tests are held.
    correlations = contents.correlations(traits)
    claims = dict.fromkeys([*((test.trait, test.level) for test in contents.tests), *correlations])
    terms = [term for term in claims if term in correlations][
        : _CORRELATION_BYTES // (2 * len(members))
    ]
    by_name = {trait.name: trait for trait in traits}
    fields = map(Field, ("title", "membership", "correlation", "names", "tips", "axis"))
    return {
        "list": [_trait(trait, contents, terms) for trait in traits],
        "nTraits": len(contents.traits),
        "terms": [module_charts.correlation_label(by_name[name], level) for name, level in terms],
        "correlations": packed(
            lambda rows, columns: np.array([correlations[terms[row]][columns] for row in rows]),
            np.arange(len(terms)),
            members,
        ),
        "hubsChart": module_charts.hubs_chart(*fields).for_page(),
        "mostNamedHubs": module_charts.MOST_NAMED_HUBS,
    }


def _trait(trait: Trait, contents: Contents, terms: list[tuple[str, str]]) -> dict[str, Any]:
    """With a value, a q-value and the place of a term for each program and module."""
    tests = [summary.test_by_trait.get(trait.name) for summary in contents.summaries]
    headlines = [headline(test, trait) if test else ("", np.nan, np.nan) for test in tests]
    statistics, values, qvalues = zip(*headlines, strict=True)
    place_of = {level: place for place, (name, level) in enumerate(terms) if name == trait.name}
    first = min(place_of.values(), default=None)
    return {
        "name": trait.name,
        "statistic": max(statistics),
        "values": rounded(np.round(values, 2), FINE_DIGITS),
        "qvalues": rounded(qvalues),
        "terms": [place_of.get(test.level, first) if test else first for test in tests],
    }
