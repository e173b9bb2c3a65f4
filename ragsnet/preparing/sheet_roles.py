"""What a column of the sample sheet is for, as far as its heading and its values tell."""

import re

import numpy as np

from ragsnet.preparing.cleaning import MIN_SAMPLES, SAMPLES_TO_A_LEVEL
from ragsnet.preparing.columns import Column
from ragsnet.preparing.sheet_cells import HOURS_IN, quantities, spelling_key

_SUBJECT = re.compile(
    r"(u?subj(ect)?|pat(ient)?|pt|donor|indiv(idual)?|ind|participant|person|volunteer|case|animal|mouse"
    r"|mice|rat|pig|fish|plant|pair)s?(id|no|nr)?"
)
_BATCH = re.compile(
    r"(batch(es)?|plate|run|lane|flowcell|chip|slide|plex|librar(y|ies)|lib|pool|cage|tank"
    r"|litter|parent|dam|sire)s?(id)?"
)
_IDENTIFIER = re.compile(r"p?ids?|no|nr|num|number|code|barcode|tag|eartag|name|index|idx")
_COUNTER = re.compile(rf"{_IDENTIFIER.pattern}|row|column|unnamed|x|s|sl|serial|sample|record|ear")
_PREFIX = re.compile(r"bcr|submitter|characteristics|ch")  # Of TCGA's and GEO's headings.
_TIME = re.compile(r"time(point)?s?|tp|visit|zt")
_DATE_HEADING = re.compile(r"date|dob|birthdate|birthday|datum")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"""( \d{{1,4}} ([-/.]) \d\d? \2 (\d\d?|\d{{4}}) | (19|20)\d\d (0\d|1[012]) [0-3]\d
    | (\d\d?[-/.\ ]*)? {_MONTH} [-/.\ ]* \d\d?,? [-/.\ ]* \d{{2,4}} | \d\d?[-/\ ]?{_MONTH}[-/\ ]?\d*
    ) ([t\ ]\d\d?:.*)?""",
    re.VERBOSE,
)
_CONTROL = re.compile(
    r"((healthy|normal|negative|vehicle|adjacent|solid tissue) )?"
    r"(controls?|ctrl?|ctl|con|normal|healthy|hc|wt|wild ?type|vehicle|veh|dmso|pbs|saline|mock"
    r"|sham|placebo|baseline|naive|pre|before|none|no|negative|non ?tumou?r"
    r"|un(treated|stimulated|stim|infected|affected))"
)
_MOST_LEVELS = 50  # More are names or free text, however large the study.
_LEAST_KNOWN_SHARE = 0.1  # A column that is emptier holds comments.
_CHANCE_OF_NO_TIE = 1e-3  # So one measured trait in a thousand is taken for a counter.


def heading_words(heading: str) -> list[str]:
    """`PatientID`, `patient_id` and `Patient ID 2` all give patient and id."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", heading)]


def names_subjects(heading: str) -> bool:
    """True for `donor` and `mouse_no`, but not for `donor_age`."""
    words = _telling_words(heading)
    nouns = [_SUBJECT.fullmatch(word) for word in words if not _IDENTIFIER.fullmatch(word)]
    return any(nouns) and (all(nouns) or words[-1] == "id")


def names_batches(heading: str) -> bool:
    """True for what is processed, housed or bred together: `batch`, `seq_run`, `cage_id`."""
    words = [word for word in _telling_words(heading) if not _IDENTIFIER.fullmatch(word)]
    return bool(words and _BATCH.fullmatch(words[-1]))


def is_time(column: Column) -> bool:
    """Whether it says when a sample was taken: `week`, or levels such as `6h` and `24h`."""
    words = [word for word in heading_words(column.heading) if word[1:]]  # Not a lone s or d.
    if any(_TIME.fullmatch(word) or word in HOURS_IN for word in words):
        return True
    n_timed = sum(found.unit in HOURS_IN for found in quantities(column.levels).values())
    return 2 * n_timed > len(column.levels)


def control_level(column: Column) -> str | None:
    """The level that has a usual name for a control, if only one has."""
    named = [
        level
        for level in column.levels
        if _CONTROL.fullmatch(re.sub("[-_]", " ", spelling_key(level)))
    ]
    return named[0] if len(named) == 1 else None


def why_uninformative(column: Column) -> str | None:
    """Why a column can explain nothing, if so."""
    known = column.values[column.known]
    if len(known) < max(MIN_SAMPLES, _LEAST_KNOWN_SHARE * len(column.values)):
        return "mostly empty"
    if np.ptp(known) == 0:
        return "constant"
    if len(column.levels) > min(_MOST_LEVELS, len(known) / SAMPLES_TO_A_LEVEL + 1):
        return "too many levels"
    return None


def why_no_trait(column: Column) -> str | None:
    """Why a column is not tested unless it is named, if so."""
    if _holds_dates(column):
        return "dates"
    if names_subjects(column.heading) and len(np.unique(column.values[column.known])) > 2:
        return "identifiers"
    return why_uninformative(column) or ("identifiers" if _holds_identifiers(column) else None)


def _telling_words(heading: str) -> list[str]:
    return [word for word in heading_words(heading) if not _PREFIX.fullmatch(word)]


def _holds_dates(column: Column) -> bool:
    if any(map(_DATE_HEADING.fullmatch, heading_words(column.heading))):
        return True
    texts = set(column.texts()) - {""}
    return 2 * sum(bool(_DATE.fullmatch(text.lower())) for text in texts) > len(texts)


def _holds_identifiers(column: Column) -> bool:
    """Whole numbers under a heading such as `No.`, or too closely packed to have no ties."""
    known, words = column.values[column.known], _telling_words(column.heading)
    if not column.is_numeric or (known % 1).any() or is_time(column):
        return False
    is_counter = all(map(_COUNTER.fullmatch, words)) if words else column.heading == "#"
    if is_counter or words[-1:] == ["id"] or names_batches(column.heading):
        return True
    n, span = len(known), np.ptp(known) + 1
    # The birthday problem: n measurements over so short a span would hardly all differ.
    is_packed = span == n or np.exp(-n * (n - 1) / (2 * span)) < _CHANCE_OF_NO_TIE
    return bool(is_packed and len(np.unique(known)) == n)
