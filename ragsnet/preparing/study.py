"""Checking a study before anything is fitted."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import TYPE_CHECKING, Any

from ragsnet.errors import DataError
from ragsnet.messages import Advice, Progress, counted, no_progress
from ragsnet.preparing.checks import is_a_choice
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.inputs import Inputs, read_inputs
from ragsnet.preparing.preparation import prepare_silently
from ragsnet.preparing.sample_table import SampleTable
from ragsnet.reading import Data
from ragsnet.settings.preparing import PrepareSettings
from ragsnet.system.threads import blas_threads, thread_count

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROUNDS = 6
_SWITCHES = ("--drop-outliers", "--average-replicates")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StudyCheck:
    """What is wrong with a study, and the options that mend it."""

    dataset: Dataset
    """The data as they would be fitted with the options given."""
    later_advice: tuple[Advice, ...]
    """What shows only once `advice` is followed, such as an outlier among logged counts."""
    options: tuple[str, ...]
    """The command-line words that follow it, less what is likely to remove biology."""
    keywords: dict[str, Any]
    """The same, as arguments of `prepare` to add or replace."""
    further_options: tuple[str, ...]
    """The words to add to `options` if the groups of samples that were found are technical."""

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
            "advice": _as_json(self.advice),
            "later_advice": _as_json(self.later_advice),
            "options": list(self.options),
            "further_options": list(self.further_options),
            "format": provenance.format,
            "variables_in": provenance.variables_in,
            "variance_shares": list(table.variance_shares),
            "flagged": {
                n: flags for n, flags in zip(table.names, table.flags, strict=True) if flags
            },
            "warnings": list(provenance.warnings),
            "notes": list(provenance.notes),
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
    data: Data, *, threads: int | None = None, progress: Progress = no_progress, **options: Any
) -> StudyCheck:
    """Run the checks of `prepare`, then try their advice until there is no more to follow.

    Args:
        data: A `Matrix`, a file, or a data frame or array with samples in rows.
        threads: The most cores to use.
        progress: Called with a task's name, its steps done and its steps in all.
        options: The arguments of `prepare`.
    """
    chosen = {f.name: options.pop(f.name) for f in fields(PrepareSettings) if f.name in options}
    settings = PrepareSettings.given(**chosen)
    inputs = read_inputs(data, settings, **options)
    with blas_threads(thread_count(threads)):
        dataset, remarks = prepare_silently(inputs, settings)
        messages = {advice.message for advice in remarks.advice}
        replace(remarks, warnings=[w for w in remarks.warnings if w not in messages]).log()
        later, mended, choices = _follow(inputs, settings, remarks.advice, progress)
    before = asdict(settings)
    keywords = {name: value for name, value in asdict(mended).items() if value != before[name]}
    return StudyCheck(
        dataset=dataset,
        later_advice=tuple(later),
        options=tuple(_words(keywords, settings)),
        keywords=keywords,
        further_options=tuple(_options_of(choices)),
    )


def with_options(settings: PrepareSettings, words: Sequence[str]) -> PrepareSettings:
    """The settings once the command-line words of some advice are added."""
    remaining = iter(words)
    for flag in remaining:
        name = flag.removeprefix("--").replace("-", "_")
        value: Any = flag in _SWITCHES or next(remaining)
        if name == "adjust_for":
            value = [*settings.adjust_for, value]
        elif name == "min_present":
            value = float(value)
        settings = replace(settings, **{name: value})
    return settings


def _follow(
    inputs: Inputs, settings: PrepareSettings, advice: Sequence[Advice], progress: Progress
) -> tuple[list[Advice], PrepareSettings, list[Advice]]:
    """The further advice, the last settings that are known to work, and the choices then left."""
    later: list[Advice] = []
    told = {(item.check, item.options) for item in advice}
    for done in range(_MOST_ROUNDS):
        sure = [item for item in advice if not is_a_choice(item, advice)]
        mended = with_options(settings, _options_of(sure))
        if mended == settings:
            break
        progress("Trying the advice", done, _MOST_ROUNDS)
        try:
            advice = prepare_silently(inputs, mended)[1].advice
        except DataError as error:
            later.append(Advice("unworkable", f"The last advice cannot be followed here: {error}"))
            break
        settings = mended
        later += [item for item in advice if (item.check, item.options) not in told]
        told.update((item.check, item.options) for item in advice)
    return later, settings, [item for item in advice if is_a_choice(item, advice)]


def _options_of(advice: Sequence[Advice]) -> list[str]:
    return [word for item in advice for word in item.options]


def _words(keywords: dict[str, Any], given: PrepareSettings) -> list[str]:
    words = []
    for name, value in keywords.items():
        flag = f"--{name.replace('_', '-')}"
        if name == "adjust_for":
            words += [word for term in value[len(given.adjust_for) :] for word in (flag, term)]
        else:
            words += [flag] if value is True else [flag, str(value)]
    return words


def _as_json(advice: Sequence[Advice]) -> list[dict[str, Any]]:
    return [asdict(item) | {"options": list(item.options)} for item in advice]
