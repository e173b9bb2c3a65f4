"""The record that follows the data into every result."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple, Self

from ragsnet.messages import Advice, Remarks
from ragsnet.settings.preparing import PrepareSettings
from ragsnet.settings.reading import Orientation

_ORIGIN = ("name", "sha256", "format", "variables_in", "orientation_reason")


class Conditions(NamedTuple):
    """The conditions of a designed experiment, where they explain most of the variance."""

    columns: tuple[str, ...]
    """Of the sample sheet. It is empty if the conditions show only in the samples' names."""
    share: float


class Imputation(NamedTuple):
    """How many gaps were filled in, and a phrase that says with what."""

    n_values: int
    by: str


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """Where the data came from, what was done to it, and what the user was told."""

    name: str = "data"
    sha256: str | None = None
    format: str = "array"
    variables_in: Orientation = "columns"
    orientation_reason: str = "the convention for arrays and data frames"
    has_sample_names: bool = field(default=True, compare=False)
    """False if the samples were only numbered. It matters to joining alone, and is not stored."""
    scale: str | None = None
    """What the file's format says of its values: "counts", "intensity", "log" or "proportion"."""
    na_values: tuple[str, ...] = ()
    reading: dict[str, Any] = field(default_factory=dict)
    """The arguments that `read_matrix` was given."""
    name_from: str | None = None
    """The column of the annotation that gave the variables their names."""
    preparation: PrepareSettings | None = None
    include: tuple[str, ...] = ()
    """The variables that a list chose."""
    imputed: Imputation | None = None
    conditions: Conditions | None = None
    tables: tuple[str, ...] = ()
    """The names of the layers or cohorts."""
    by_table: dict[str, Any] = field(default_factory=dict)
    """For each of them its file's name, sha256 and format, its size and its own options."""
    details: dict[str, Any] = field(default_factory=dict)
    """What else a reader of the summary may want to know. Nothing here steers the code."""
    dropped: dict[str, list[str]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    advice: tuple[Advice, ...] = ()

    @property
    def settings(self) -> PrepareSettings:
        """How the data were prepared; the defaults if they are not prepared yet."""
        return self.preparation or PrepareSettings()

    @property
    def options(self) -> dict[str, Any]:
        """The facts and the details in one mapping, as summaries and stored files hold them."""
        imputed, conditions = self.imputed, self.conditions
        facts = {
            "scale": self.scale,
            "na_values": list(self.na_values),
            "reading": self.reading,
            "name_from": self.name_from,
            **(self.preparation.recorded() if self.preparation else {}),
            "include": list(self.include),
            "imputed": imputed and {"count": imputed.n_values, "by": imputed.by},
            "conditions": conditions and conditions._asdict() | {"columns": [*conditions.columns]},
            "tables": list(self.tables),
            "by_table": self.by_table,
        }
        return _given(facts) | self.details

    def with_settings(self, **changes: Any) -> Self:
        """With some choices of preparing changed."""
        return replace(self, preparation=replace(self.settings, **changes))

    def extended(self, remarks: Remarks, **options: object) -> Self:
        """With what a further step did and said."""
        return replace(
            self,
            **_typed(self.options | _given(options) | remarks.details),
            dropped=self.dropped | remarks.dropped,
            notes=(*self.notes, *remarks.notes),
            warnings=(*self.warnings, *remarks.warnings),
            advice=(*self.advice, *remarks.advice),
        )

    def summary(self) -> dict[str, Any]:
        """The keys that every result's summary takes from its data."""
        origin = {key: getattr(self, key) for key in (*_ORIGIN, "options")}
        return {
            "warnings": list(self.warnings),
            "notes": list(self.notes),
            "input": origin | {"dropped": {why: [*names] for why, names in self.dropped.items()}},
            "format": self.format,
            "advice": [advice.to_json() for advice in self.advice],
        }

    @classmethod
    def from_summary(cls, summary: Mapping[str, Any]) -> Self:
        """The inverse of `summary`."""
        return cls.from_json({**summary, **summary["input"]})

    def to_json(self) -> dict[str, Any]:
        """As a fit file holds it."""
        summary = self.summary()
        return {**summary["input"], **{k: summary[k] for k in ("notes", "warnings", "advice")}}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        """The inverse of `to_json`. Files of format 1 hold no advice."""
        return cls(
            **{key: stored[key] for key in (*_ORIGIN, "dropped")},
            **_typed(stored["options"]),
            notes=tuple(stored["notes"]),
            warnings=tuple(stored["warnings"]),
            advice=tuple(map(Advice.from_json, stored.get("advice", ()))),
        )


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, [], {})}


def _typed(options: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that `Provenance.options` was made from."""
    rest = dict(options)
    chosen = {f.name: rest.pop(f.name) for f in fields(PrepareSettings) if f.name in rest}
    imputed, conditions = rest.pop("imputed", None), rest.pop("conditions", None)
    return {
        **{name: rest.pop(name, None) for name in ("scale", "name_from")},
        **{name: rest.pop(name, {}) for name in ("reading", "by_table")},
        **{name: tuple(rest.pop(name, ())) for name in ("na_values", "include", "tables")},
        "preparation": PrepareSettings(**chosen) if chosen else None,
        "imputed": imputed and Imputation(imputed["count"], imputed["by"]),
        "conditions": conditions and Conditions(tuple(conditions["columns"]), conditions["share"]),
        "details": rest,
    }
