"""Checking a study before anything is fitted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ragsnet.errors import DataError
from ragsnet.messages import Advice, Progress, Remarks, as_options, counted, no_progress
from ragsnet.preparing import covariates
from ragsnet.preparing.checks.outliers import named_controls
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.inputs import Inputs, read_inputs
from ragsnet.preparing.joining import Tables
from ragsnet.preparing.preparation import prepare_silently
from ragsnet.preparing.sample_table import SampleTable
from ragsnet.preparing.sheet_roles import names_subjects
from ragsnet.system.threads import blas_threads, thread_count

if TYPE_CHECKING:
    import pandas as pd

Keywords = dict[str, Any]

_OF_THE_SCALE = ("transform", "missing")
_QUESTIONS = {
    "min_present": "Can you do without the variables that most samples lack?",
    "drop_outliers": "Did the flagged samples fail, or are they controls?",
    "normalize": "Do the samples differ in level only by loading, dilution or depth?",
    "average_replicates": "Are the replicates repeated measurements of one specimen?",
    "group_by": "Does {} name your subjects?",
    "adjust_for": "Is {} a nuisance, and no part of what you study?",
    "adjust_hidden": "Is what divides the samples technical, such as batches or sample quality?",
}


class Question(NamedTuple):
    """An option that only the user can decide on, since what it removes may be biology."""

    text: str
    keywords: Keywords
    """The arguments of `prepare` to add if the answer is yes."""
    n_samples_lost: int
    n_variables_lost: int
    variance_lost: float
    """As a share of each remaining variable's, on average."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StudyCheck:
    """What is wrong with a study, the options that it needs, and those left to the user."""

    dataset: Dataset
    """The data as they would be fitted with the options given."""
    later_advice: tuple[Advice, ...]
    """What shows only once `keywords` are added, such as an outlier among logged counts."""
    keywords: Keywords
    """The arguments of `prepare` to add or replace. They remove nothing that could be biology."""
    table_keywords: dict[str, Keywords]
    """By name, further arguments that only some of several tables need."""
    questions: tuple[Question, ...]
    corrected: Dataset
    """The data as they would be fitted with those keywords."""

    @property
    def options(self) -> tuple[str, ...]:
        """`keywords`, as command-line words."""
        return as_options(self.keywords)

    @property
    def further_options(self) -> tuple[str, ...]:
        """The words to add to `options` if the answer to every question is yes."""
        return tuple(word for each in self.questions for word in as_options(each.keywords))

    @property
    def n_samples(self) -> int:
        return self.dataset.n_samples

    @property
    def n_variables(self) -> int:
        return self.dataset.n_variables

    @property
    def advice(self) -> tuple[Advice, ...]:
        """What `estimate` would say too."""
        return self.dataset.provenance.advice

    @property
    def samples(self) -> "pd.DataFrame":
        """The table of samples.csv."""
        return self._sample_table.to_pandas()

    def summary(self) -> dict[str, Any]:
        """What `ragsnet check --json` prints, less the command."""
        provenance, table = self.dataset.provenance, self._sample_table
        return {
            "n_samples": self.n_samples,
            "n_variables": self.n_variables,
            "advice": [advice.to_json() for advice in self.advice],
            "later_advice": [advice.to_json() for advice in self.later_advice],
            "options": list(self.options),
            "further_options": list(self.further_options),
            "format": provenance.format,
            "variables_in": provenance.variables_in,
            "variance_shares": list(table.variance_shares),
            "flagged": {n: f for n, f in zip(table.names, table.flags, strict=True) if f},
            "warnings": list(provenance.warnings),
            "notes": list(provenance.notes),
            "questions": [
                {"options": list(as_options(each.keywords))}
                | {name: value for name, value in each._asdict().items() if name != "keywords"}
                for each in self.questions
            ],
        }

    @property
    def _sample_table(self) -> SampleTable:
        assert self.dataset.samples is not None
        return self.dataset.samples

    def __repr__(self) -> str:
        found = ", ".join(advice.check for advice in (*self.advice, *self.later_advice))
        return (
            f"<StudyCheck: {counted(self.n_samples, 'sample')} × "
            f"{counted(self.n_variables, 'variable')}, {found or 'no advice'}>"
        )


def check(
    data: Tables, *, threads: int | None = None, progress: Progress = no_progress, **options: Any
) -> StudyCheck:
    """Run the checks of `prepare`, follow the advice that is safe, and price the rest.

    Args:
        data: Anything that `prepare` takes.
        threads: The most cores to use.
        progress: Called with a task's name, its steps done and its steps in all.
        options: The arguments of `prepare`.
    """
    inputs = read_inputs(data, **options)
    with blas_threads(thread_count(threads)):
        dataset, remarks = prepare_silently(inputs)
        messages = {advice.message for advice in remarks.advice}
        replace(remarks, warnings=[w for w in remarks.warnings if w not in messages]).log()
        own = {}
        for done, name in enumerate(inputs.tables):
            progress("Trying the advice", done, len(inputs.tables))
            alone = replace(inputs, tables={name: inputs.tables[name]}, remarks=Remarks())
            own[name], later = _safe_keywords(alone, None if inputs.settings.join else dataset)
        corrected = prepare_silently(inputs, own)[0] if any(own.values()) else dataset
        questions = tuple(_questions(inputs, own, corrected))
    later = [*corrected.provenance.advice] if inputs.settings.join else later
    first = next(iter(own.values()))
    common = {k: v for k, v in first.items() if all(its.get(k) == v for its in own.values())}
    rest = {name: {k: v for k, v in its.items() if k not in common} for name, its in own.items()}
    return StudyCheck(
        dataset=dataset,
        later_advice=tuple(_untold(later, remarks.advice)),
        keywords=common,
        table_keywords={name: its for name, its in rest.items() if its},
        questions=questions,
        corrected=corrected,
    )


def _safe_keywords(inputs: Inputs, dataset: Dataset | None) -> tuple[Keywords, list[Advice]]:
    """For one table, what cannot be biology; and the advice that shows as that is added."""
    (name,) = inputs.tables
    keywords: Keywords = {}
    later: list[Advice] = []
    dataset = dataset or prepare_silently(inputs)[0]
    tried: list[Keywords] = []
    while (step := _safe_step(dataset)) and step not in tried:
        tried.append(step)
        try:
            trial = prepare_silently(inputs, {name: keywords | step})[0]
        except DataError as error:
            later.append(Advice("unworkable", f"The last advice cannot be followed here: {error}"))
            break
        lost = set(dataset.sample_names) - set(trial.sample_names)
        if "drop_outliers" in step and not lost <= named_controls(dataset.sample_names):
            break
        dataset, keywords = trial, keywords | step
        later += _untold(dataset.provenance.advice, later)
    return keywords, later


def _safe_step(dataset: Dataset) -> Keywords:
    """The right scale and the subjects. Then `drop_outliers`, in case it drops only controls."""
    advised = [keyword for item in dataset.provenance.advice for keyword in item.keywords.items()]
    safe = {
        name: value
        for name, value in advised
        if name in _OF_THE_SCALE or (name == "group_by" and names_subjects(value))
    }
    return safe or {name: value for name, value in advised if name == "drop_outliers"}


def _untold(advice: Sequence[Advice], told: Sequence[Advice]) -> list[Advice]:
    known = [(item.check, item.keywords) for item in told]
    return [item for item in advice if (item.check, item.keywords) not in known]


def _questions(inputs: Inputs, own: Mapping[str, Keywords], base: Dataset) -> Iterator[Question]:
    """One for each option that is still advised, and for each covariate, with what it costs."""
    asked: list[Keywords] = []
    for item in base.provenance.advice:
        terms = item.keywords.get("adjust_for", ())
        for term in terms or [item.keywords.get("group_by")]:
            keywords = {"adjust_for": [term]} if terms else dict(item.keywords)
            name = next((name for name in _QUESTIONS if name in keywords), None)
            if name is None or keywords in asked:
                continue
            asked.append(keywords)
            more = {table: its | keywords for table, its in own.items()}
            try:
                trial = prepare_silently(inputs, more)[0]
            except DataError:
                continue  # An option that would be refused is not worth asking about.
            yield Question(
                _QUESTIONS[name].format(term),
                keywords,
                max(0, base.n_samples - trial.n_samples),
                max(0, base.n_variables - trial.n_variables),
                _variance_lost(base, trial),
            )


def _variance_lost(before: Dataset, after: Dataset) -> float:
    def variances(dataset: Dataset) -> dict[str, float]:
        values = dataset.values
        if dataset.cohorts:  # Each was scaled to what its design leaves, so start from the whole.
            values = covariates.standardized(values, dataset.design[:, :1])
        squares = covariates.sums_of_squares(values, dataset.design) / dataset.n_samples
        return dict(zip(dataset.variable_names, squares, strict=True))

    old, new = variances(before), variances(after)
    kept = [new[name] / old[name] for name in new if name in old]
    return round(max(0, 1 - float(np.mean(kept or [0]))), 3)
