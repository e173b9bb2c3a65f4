"""What the names in a table give away."""

import re
from collections.abc import Sequence


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


_ID_HEADING = _any_of(
    r"[#\W]*([a-z]+[\W_]*){0,2}[\W_](ids?|names?|symbols?|ref|no|number)\W*",
    r"[#\W]*(gene|probe|probeset|sample|subject|patient|feature|protein|metabolite|compound"
    r"|transcript|entrez|entrezgene|cell|row|variable)s?(ids?|names?|symbols?)?",
    r"#?(id|name|symbol|barcode|accession|index|rn|unnamed: 0)",
)
_GENE_ANNOTATION = _any_of(
    r"chr|chrom|chromosome|start|end|strand|(gene|effective|transcript)?[\W_]?length",
    r"entrez[\W_]?(gene)?[\W_]?(id)?|(gene|hugo|hgnc)[\W_]?(id|name|symbol)|transcript_id\(s\)",
    r"(row )?(m/z|retention time)",
)
_SAMPLE_ANNOTATION = _any_of(r"label|class|group|batch")
_COUNTER_SUMMARY = re.compile(r"__[a-z_A-Z]+|N_(unmapped|multimapping|noFeature|ambiguous)")
_TOTAL = _any_of(r"(grand )?totals?:?|sum|mean|average")
_DATE = _any_of(
    r"\d{1,2}-(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(-\d+)?", r"(mar|sep|oct|dec)-\d\d"
)
_SAMPLE_NAME = _any_of(
    r"^(GSM|[SED]R[RXS]|SAM[NED]A?)\d{3}|^(TCGA|GTEX|TARGET)[-._]|^(?-i:[ACGT]{12})",
    r"\.(bam|sam|cram|cel|fastq|fq|mzml|raw)\b",
    r"(^|[\W_])(sample|subject|patient|donor|mouse|animal|individual|cell|rep|replicate|control"
    r"|ctrl|case|treated|tumou?r|normal|obs)s?[\W_]*\d",
    r"^s[\W_]?\d+$",
)
_VARIABLE_NAME = _any_of(
    r"^ENS[A-Z]*[GTP]\d{6}|_at$|^AFFX|^ILMN_\d|^A_\d\d_P\d|^cg\d{8}|^[NX][MRP]_\d{6}",
    r"^HMDB\d|^FBgn\d|^WBGene\d|^AT\dG\d{5}|^\w{3}-(mir|let)-\d|^gene[-:]",
    r"^(gene|probe|protein|prot|peptide|metabolite|compound|feature|variable|var|g)[\W_]?\d",
    r"^(?-i:[OPQ]\d[A-Z\d]{3}\d)$",  # UniProt
    r"[a-z]{3}(ate|ine|ose|ol|ide|one| acid)$|^[a-z]{2,5}[ (]\w?-?\d+:\d",  # Metabolites, lipids
)
_SYMBOL = re.compile(r"[A-Z][A-Z\d]{1,9}(-[A-Z\d]+)?(\|.+)?|[A-Z][a-z]{1,5}\d[a-z\d]{0,3}")
_STEM = re.compile(r"[A-Za-z]*")


def is_id_heading(name: str) -> bool:
    return len(name) < 40 and _ID_HEADING.fullmatch(name) is not None


def is_gene_annotation(name: str) -> bool:
    """True for a heading that describes variables, which must then be the rows."""
    return _GENE_ANNOTATION.fullmatch(name) is not None


def is_sample_annotation(name: str) -> bool:
    return _SAMPLE_ANNOTATION.fullmatch(name) is not None


def is_annotation(name: str) -> bool:
    """True for a heading whose values are no measurements, even when they are numbers."""
    return is_gene_annotation(name) or is_sample_annotation(name) or name.lower() == "description"


def is_counter_summary(name: str) -> bool:
    """True for the lines in which HTSeq and STAR count the reads that belong to no gene."""
    return _COUNTER_SUMMARY.fullmatch(name) is not None


def is_total(name: str) -> bool:
    return _TOTAL.fullmatch(name) is not None


def is_date(name: str) -> bool:
    return _DATE.fullmatch(name) is not None


def look_like_samples(names: Sequence[str]) -> bool:
    return _mostly(_SAMPLE_NAME, names)


def look_like_variables(names: Sequence[str]) -> bool:
    return _mostly(_VARIABLE_NAME, names)


def look_like_symbols(names: Sequence[str]) -> bool:
    """Gene symbols have many stems, where numbered samples such as WT1, WT2, KO1 have few."""
    stems = {_STEM.findall(name)[0] for name in names if _SYMBOL.fullmatch(name)}
    return len(stems) > max(2, 0.4 * len(names))


def _mostly(pattern: re.Pattern[str], names: Sequence[str]) -> bool:
    return sum(pattern.search(name) is not None for name in names) > 0.6 * len(names)
