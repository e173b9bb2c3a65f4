"""Failed samples, blanks and pooled controls."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from ragsnet.arrays import Mask
from ragsnet.messages import Advice, counted, listed
from ragsnet.preparing.checks.qc_data import CheckResult, QcData
from ragsnet.preparing.cleaning import mostly

WHY = {
    "outlier": "far from the rest",
    "blank": "resembling a blank",
    "pool": "resembling a pooled control",
}
_BLANK = re.compile(r"(?<![a-z])(blanks?|blk|ntc|buffer|solvent)(?![a-z])", re.IGNORECASE)
_POOL = re.compile(r"(?<![a-z])([pt]?qc|pool|pooled)(?![a-z])", re.IGNORECASE)
_NAMED_FAR, _NAMED_NEAR = 1.3, 0.8  # Times the typical distance: half the way for a telling name.
_LOW_SHARE = 0.9  # Of the variables. A blank is low in nearly all, an outlier in about half.


def check(qc: QcData) -> CheckResult | None:
    """Advice for each kind of sample that `flags` finds."""
    kinds = {kind: marked for kind, marked in flags(qc).items() if marked.any()}
    if not kinds:
        return None
    return CheckResult(
        [] if qc.settings.drop_outliers else [_advice(qc, *item) for item in kinds.items()],
        qc.only(~np.any(list(kinds.values()), axis=0)),
        {kind: qc.rows[marked] for kind, marked in kinds.items()},
    )


def flags(qc: QcData) -> dict[str, Mask]:
    """The samples that `--drop-outliers` leaves out, by kind. A telling name needs less proof."""
    distances, names, values = qc.distances, qc.data.sample_names, qc.data.values
    is_blank = _named(_BLANK, names)
    is_far = distances.is_far | (is_blank & (distances.relative > _NAMED_FAR))
    is_pool = distances.is_near | (_named(_POOL, names) & (distances.relative < _NAMED_NEAR))
    if is_far.any():
        is_blank |= (values < values[~is_far].mean(axis=0)).mean(axis=1) > _LOW_SHARE
    return {"outlier": is_far & ~is_blank, "blank": is_far & is_blank, "pool": is_pool}


def named_controls(names: Sequence[str]) -> set[str]:
    """Those such as `Blank_1` and `QC_3`, which cannot be biology."""
    return set(compress(names, _named(_BLANK, names) | _named(_POOL, names)))


def _named(pattern: re.Pattern[str], names: Sequence[str]) -> Mask:
    """A word that most samples have, as in `pool3_patient7`, tells nothing."""
    matches: Mask = np.array([pattern.search(name) is not None for name in names])
    return matches & ~mostly(matches)


def _advice(qc: QcData, kind: str, marked: Mask) -> Advice:
    relative = qc.distances.relative
    rows = np.flatnonzero(marked)[np.argsort(relative[marked], kind="stable")]
    rows = rows if kind == "pool" else rows[::-1]
    them, are = ("it", "is") if len(rows) == 1 else ("them", "are")
    seen = {
        "outlier": "far from the rest, which can make or hide many edges",
        "blank": "like a blank or a failed run, which links all variables",
        "pool": "as close to the mean as a pooled control (QC) is",
    }[kind]
    message = (
        f"{counted(len(rows), 'sample')} ({listed(qc.names(rows), 8)}) {are} {seen}. Unless that "
        f"is biology, leave {them} out with --drop-outliers."
    )
    return Advice(f"{kind}s", message, {"drop_outliers": True})
