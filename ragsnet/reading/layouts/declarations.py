"""The terms in which `formats` declares each kind of export.

Headings are compared without case and punctuation. Patterns are regular expressions that must
match a whole cell, in any case; they stay text until a file of the kind is read.
"""

from typing import Literal, NamedTuple

from ragsnet.settings.reading import Orientation

Scale = Literal["counts", "intensity", "log", "proportion"]


class Measure(NamedTuple):
    """One of the things that a file gives for every sample and variable."""

    heading: str
    """In a wide table, `{}` stands for the sample."""
    scale: Scale | None = None
    """An intensity of zero is a missing value."""
    sample: str = ".+"
    """What the sample's part of the heading looks like."""
    row_names: tuple[str, ...] = ()
    """What it measures, if not what the table's usual rows are."""

    @property
    def name(self) -> str:
        return self.heading.replace("{}", "").strip(" :.")


def intensities(*headings: str) -> tuple[Measure, ...]:
    """Measures in which zero means that nothing was found."""
    return tuple(Measure(heading, "intensity") for heading in headings)


class Flag(NamedTuple):
    """A mark on samples or variables that are no part of the study."""

    of: Literal["samples", "variables"]
    heading: str | None
    """The annotation that holds the mark; None for the name itself."""
    reason: str
    marked: str = ".+"
    unless: str = ""


class Wide(NamedTuple):
    """A table with samples along one side and variables along the other."""

    name: str
    signature: tuple[str, ...]
    """Headings that the header must have."""
    row_names: tuple[str, ...] | None = ()
    """The first of these that there is names the rows; by default the signature's first heading.
    With None, they are found as in any table."""
    variables_in: Orientation = "rows"
    measures: tuple[Measure, ...] = ()
    """The usual one first. Without any, the values are the numbers that describe nothing."""
    together: tuple[str, ...] = ()
    """The names of measures that are different samples, as the channels of triple SILAC are."""
    has_multiplicities: bool = False
    """Whether `___1` to `___3` split a measurement by the modifications on the peptide."""
    not_samples: str = ""
    """What takes a sample's place in the headings of totals."""
    sample_affix: str = ""
    """What the software adds to the names of samples."""
    annotation: tuple[str, ...] = ()
    """Headings of annotation. Where measures or a corner find the values, the ones to keep."""
    corner: tuple[str, ...] = ()
    """In a table with several lines of headings, the label of a line that is filled just where
    the values are. They lie to the right of it, and the other lines have their labels in its
    column."""
    column_names: tuple[str, ...] = ()
    """The label of the line that names the columns, if the header does not."""
    margin: str = ""
    """The labels of lines below the header that describe the columns."""
    scale: Scale | None = None
    flags: tuple[Flag, ...] = ()
    missing: tuple[str, ...] = ()
    worksheets: tuple[str, ...] = ()
    """Where a workbook has the table, the usual one first."""
    name_from: tuple[str, ...] = ()
    """The annotation that names variables better than the table does."""


class Long(NamedTuple):
    """A table with a line for each sample and variable."""

    name: str
    signature: tuple[str, ...]
    samples: tuple[str, ...]
    variables: tuple[str, ...]
    """Of each, the first heading that there is."""
    measures: tuple[Measure, ...]
    told_apart_by: tuple[str, ...] = ()
    """What distinguishes variables of one name."""
    replicates: tuple[str, ...] = ()
    """And samples of one name."""
    flags: tuple[Flag, ...] = ()
    missing: tuple[str, ...] = ()


class PerSample(NamedTuple):
    """A file for each sample, with a line for each variable."""

    name: str
    signature: tuple[str, ...]
    measures: tuple[Measure, ...]
    variables: str = ""
    """What names the lines, if not the signature's first heading."""
    annotation: tuple[str, ...] = ()
    has_header: bool = True
    """Without one, the signs are cells of the first line."""
    headings: tuple[str, ...] = ()
    """What to call the columns, if not what a header does."""
    counts_strands: bool = False
    """Whether the measures count both strands, the first and the second, whatever the library."""
    omits_zeros: bool = False
    ends_at: str = ""
    flags: tuple[Flag, ...] = ()
