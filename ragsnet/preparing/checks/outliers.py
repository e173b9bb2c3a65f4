"""Failed samples, blanks and pooled controls."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ragsnet.arrays import Mask
from ragsnet.messages import Advice, counted, listed
from ragsnet.preparing.checks.evidence import Evidence, Finding

_BLANK = re.compile(r"(?<![a-z])(blanks?|blk|ntc|buffer|solvent)(?![a-z])", re.IGNORECASE)
_POOL = re.compile(r"(?<![a-z])([pt]?qc|pool|pooled)(?![a-z])", re.IGNORECASE)


def check(evidence: Evidence) -> Finding | None:
    kinds = flags(evidence)
    is_flagged = np.any(list(kinds.values()), axis=0)
    if not is_flagged.any():
        return None
    return Finding(
        [] if evidence.settings.drop_outliers else list(_advice(evidence, kinds)),
        evidence.only(~is_flagged),
        {kind: evidence.rows[marked] for kind, marked in kinds.items()},
    )


def flags(evidence: Evidence) -> dict[str, Mask]:
    """The samples that `--drop-outliers` leaves out, by kind. A telling name needs less proof."""
    distances, names = evidence.distances, evidence.panel.sample_names
    is_far = distances.is_far | (_named(_BLANK, names) & (distances.relative > 1.3))
    is_pool = distances.is_near | (_named(_POOL, names) & (distances.relative < 0.8))
    is_blank = np.zeros(len(names), bool)
    if is_far.any():
        values = evidence.panel.values
        is_low = (values[is_far] < values[~is_far].mean(axis=0)).mean(axis=1) > 0.9
        is_blank[is_far] = is_low | _named(_BLANK, names)[is_far]
    return {"outlier": is_far & ~is_blank, "blank": is_blank, "pool": is_pool}


def _named(pattern: re.Pattern[str], names: Sequence[str]) -> Mask:
    matches: Mask = np.array([pattern.search(name) is not None for name in names])
    return matches if matches.mean() < 0.4 else np.zeros_like(matches)


def _advice(evidence: Evidence, kinds: dict[str, Mask]) -> Iterator[Advice]:
    relative = evidence.distances.relative
    for kind, marked in kinds.items():
        if not marked.any():
            continue
        rows = sorted(
            np.flatnonzero(marked).tolist(), key=lambda row: -abs(np.log(relative[row] + 1e-9))
        )
        samples = f"{counted(len(rows), 'sample')} ({listed(evidence.names(rows), 8)})"
        lie, they = ("lies", "it") if len(rows) == 1 else ("lie", "them")
        low, high = (f"{extreme(relative[marked]):.2g}" for extreme in (np.min, np.max))
        times = f"{low if low == high else f'{low} to {high}'} times as far"
        seen = {
            "outlier": f"{lie} {times} from the mean as a typical one. One such sample, whether "
            "failed or of another kind, can make or hide many edges.",
            "blank": f"{lie} {times} from the mean as a typical one, with values like those of a "
            "blank or a failed run. That links all variables.",
            "pool": f"{lie} only {times} from the mean as a typical one, as a pooled control (QC) "
            "does. A pool adds no evidence, but is counted as if it did.",
        }[kind]
        yield Advice(
            f"{kind}s",
            f"{samples} {seen} Leave {they} out with --drop-outliers.",
            ("--drop-outliers",),
        )
