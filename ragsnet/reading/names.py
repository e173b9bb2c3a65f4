"""Names that identify: without what software wraps around them, and never shared by accident."""

import re
import shlex
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from os.path import commonprefix

from ragsnet.annotation import is_placeholder
from ragsnet.errors import DataError
from ragsnet.messages import listed, suggestion

FEWEST_SAMPLES = 3  # No network is fitted to fewer, so fewer like names make no series.
MAJORITY = 1 / 2  # Where a share decides and nothing argues for another, it must exceed this.

_FILE_ENDING = (
    r"(?i)([._-]?(Aligned\..*|sorted|markdup)?\.(bam|sam|cram)"
    r"|\.(cel|idat|gpr|rcc|fastq|fq|raw|d|dia|wiff2?|mzml|mzxml|mzdata|cdf|abf|lcd|mgf|htrms|sf"
    r"|txt|tsv|csv|tab|gz|bz2|xz|zst|zip))+( \(F\d+\))?$"
)
# What STAR, RSEM, the GDC, salmon, kallisto, HTSeq, MetaPhlAn, Bracken and HUMAnN append.
_SOFTWARE_ENDING = (
    r"([._-]?ReadsPerGene\.out|[._/-]((genes|isoforms)\.results|rna_seq\.augmented_star_gene_counts"
    r"|quant(\.genes)?|abundance|((htseq|featureCounts?|gene|raw)[._-]?)?counts?|htseq"
    r"|(taxonomic_)?profile|bracken|(Abundance|Coverage)([-.](RPKs|CPM|RELAB))*))"
    r"(\.(tab|sf|txt|tsv|gz))*$"
)
_DATE = re.compile(r"\d{4}-(0[1-9]|1[0-2])-(\d\d)")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def heading_key(heading: str) -> str:
    """A heading without its case and punctuation, which R and software versions change."""
    return "".join(filter(str.isalnum, heading.casefold()))


def position(header: Sequence[str], *wanted: str) -> int | None:
    """Where the first of the wanted headings is that the header has."""
    keys = list(map(heading_key, header))
    for name in wanted:
        if name in header or (heading_key(name) and heading_key(name) in keys):
            return header.index(name) if name in header else keys.index(heading_key(name))
    return None


def as_headed(headings: Iterable[str], *wanted: str) -> str | None:
    """That heading, as the file writes it."""
    header = list(headings)
    return None if (found := position(header, *wanted)) is None else header[found]


def lacking(name: str, known: Collection[str], lead: str, remedy: str = "") -> DataError:
    """The refusal of a name, with those that there are."""
    shown = listed(list(known), 12)
    return DataError(f"{lead} {name!r}, only {shown}.{suggestion(name, known)}{remedy}")


def as_excel_shows(identifier: str) -> str:
    """A gene symbol that became a date, as the user sees it: 2020-03-01 was MARCH1, or 1-Mar."""
    date = _DATE.fullmatch(identifier)
    return f"{int(date[2])}-{_MONTHS[int(date[1]) - 1]}" if date else identifier


def bare_sample_name(name: str) -> str:
    """A sample's name without folders and endings: `D:\\raw\\GSM1.CEL.gz` is `GSM1`."""
    stem = re.sub(_SOFTWARE_ENDING, "", re.sub(_FILE_ENDING, "", name))
    is_path = stem != name or "\\" in name or name.startswith(("/", "./", "../"))
    return (re.split(r"[/\\]", stem)[-1] if is_path else name) or name


def bare_sample_names(names: Sequence[str]) -> list[str]:
    """The bare names, unless it is the folders or endings that tell the samples apart."""
    bare = list(map(bare_sample_name, names))
    return bare if len(set(bare)) == len(set(names)) else list(names)


def without_software_endings(names: Sequence[str]) -> list[str]:
    """The bare names, if all are like `A.genes.results`. File endings alone stay."""
    are_ended = all(re.search(_SOFTWARE_ENDING, name) for name in names)
    return bare_sample_names(names) if are_ended else list(names)


def numbered_apart(names: Sequence[str], only_placeholders: bool = False) -> list[str]:
    """The names, with (2), (3) and so on after the repeats."""
    taken = set(names)
    if len(taken) == len(names):
        return list(names)
    seen: Counter[str] = Counter()
    result = []
    for name in names:
        seen[name] += 1
        if seen[name] > 1 and (not only_placeholders or is_placeholder(name)):
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            name = f"{name} ({seen[name]})"
        result.append(name)
    return result


def with_each(flag: str, names: Iterable[str], joint: str = " ") -> str:
    """The option with each of the names, to be pasted into a command."""
    return joint.join(f"{flag} {shlex.quote(name)}" for name in names)


def most(tests: Iterable[object]) -> bool:
    """Whether more than half are true."""
    return sum(1 if test else -1 for test in tests) > 0


def are_mostly_distinct(texts: Sequence[str]) -> bool:
    """As names are, and classes are not."""
    return len(set(texts)) > MAJORITY * len(texts)


def has_digit(name: str) -> bool:
    """Numbered names are likelier to be samples' than bare words are."""
    return any(map(str.isdigit, name))


def common_end(names: Sequence[str]) -> str:
    """The longest text with which all of them end."""
    return commonprefix([name[::-1] for name in names])[::-1]  # noqa: RUF071 (These are no paths.)
