"""What the names in a table give away."""

import re
from collections.abc import Sequence
from functools import lru_cache


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


def _set_of(*lines: str) -> frozenset[str]:
    return frozenset(" ".join(lines).split())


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
    r"^(?-i:b\d{4}|Y[A-P][LR]\d{3}[WC](-[A-Z])?|Rv\d{4}c?)$|^(otu|asv|zotu)[\W_]?\d|^[kd]__",
    r"^HMDB\d|^FBgn\d|^WBGene\d|^AT\dG\d{5}|^\w{3}-(mir|let)-\d|^gene[-:]",
    r"^(gene|probe|protein|prot|peptide|metabolite|compound|feature|variable|var|g)[\W_]?\d",
    r"^(?-i:[OPQ]\d[A-Z\d]{3}\d)$",  # UniProt
    r"[a-z]{3}(ate|ine|ose|ol|ide|one| acid)$|^[a-z]{2,5}[ (]\w?-?\d+:\d",  # Metabolites, lipids
)
_SYMBOL = re.compile(r"[A-Z][A-Z\d]{1,9}(-[A-Z\d]+)?(\|.+)?|[A-Z][a-z]{1,5}\d[a-z\d]{0,3}")
_STEM = re.compile(r"[A-Za-z]*")

# The rest is matched against a heading's words, in lower case and one space apart.
_WORD = re.compile(r"[#%]|[A-Z]+s?(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+|[^\W\d_]+")
_STATISTIC = (
    r"\b([pqe] ?val(ue)?s?|p ?adj\w*|adj\w* p|fdr|anova|bonferroni|t ?test|fold ?change"
    r"|log ?(2|10)? ?(fc|fold\w*)|lfc|base mean|ave expr|psms?|peptide counts?"
    r"|(?<!natriuretic )(?<!antimicrobial )peptides)\b"
)
_PROPERTY = (
    r"(\w+ )?(entrez|pubchem|chemspider|tax ?id|locus ?link)( [a-z]+)*"
    r"|([a-z]+ )*(m ?z|retention (time|index)|mol\w* (weight|mass)|k ?da)"
    r"( (in|min|max|med|mins?|minutes|s|sec|seconds|k|da|kda|calc\w*|error|range|ppm|values?))*"
    r"|(neutral|exact|monoisotopic|calc\w*) (m )?(mass|mw)( [a-z]+)*|(mz|rt) ?(med|min|max)"
)
_ID_COUNT_OR_PLACE = (
    r"(\w+ )+ids?|id|(#|num|number of) [a-z ]+|(n|no|num) ?([a-z]+ )?(sequences|spectra|peaks)"
    r"|([a-z]+ )?(start|end|stop) ?(pos\w*|bp)|gene (start|end)( bp)?"
)
_SUMMARY_WORDS = _set_of(
    "score scores probability prob coverage length mass charge mean average avg median stdev",
    "stddev stderr variance statistic confidence dispersion frequency position weight",
)
_SHORT_WORDS = _set_of(
    "% pep mw rt ri ccs pi stat se sem sd std var cv rsd sum total min max maximum minimum ratio",
    "fc rank index number num pos size gc width freq missing quality error snr lod loq lloq uloq",
    "vip cluster module lr time ppm reference corr auc fill isotopes significance",
)
_FILLERS = _set_of("of per in row all calc exp da count content log log2")
_SURE_MEASURE_WORDS = _set_of(
    "intensity intensities abundance abundances area areas height quantity lfq baq count counts",
    "reads tpm fpkm rpkm cpm signal npx rfu",
)
_MEASURE_WORDS = _SURE_MEASURE_WORDS | _set_of(
    "quant amount raw norm normalized normalised scaled imputed transformed zscore log log2 log10",
    "vst rlog conc concentration expression expr value values ratio beta ct cq frac razor unique",
    "unshared corrected",
)
_ASIDE_WORDS = _set_of(
    "rt mz sd se cv rsd lod loq lloq uloq stderr stdev error score pep flag flags call detection",
    "nbeads narrays width fwhm coverage cov length status snr charge sequences rating rank conf",
    "background chromosome coordinate probability prob",
)
_ALSO_GROUPS = _set_of("ct cq sd se cv rt pep norm beta call cov rank unique")
_LABEL = (
    r"(visit|batch|plate|run|injection|acquisition|study)( (order|no|number|group))*"
    r"|sex|gender|(\w+ )?bar ?code|index|order|well( position)?|subarray|timepoint|(bio )?replicate"
    r"|subject|patient|donor|condition|treatment|diagnosis|disease|status|genotype|cohort|site"
    r"|date|case|tissue|total (events|reads)|(library|lib) size"
    r"|(sample|class|case|disease|group) (type|label|group|status|number|no|volume|amount)"
)
_TRAIT = (
    r"(age|bmi|time|visit|dose|day|week|run|injection|acquisition|study)"
    r"( (at \w+|years?|yrs?|y|order|no|number|point|day|days|weeks|group|h|hr|min))*"
    r"|month|year|days? since [a-z ]+|outcome|phenotype|stage|grade|smoking|smoker|rin|pmi"
    r"|(body |sample )?(weight|height)( kg| cm| g)?"
)
_ROLES = {
    "sample": r"(\w )?(sample|subject|patient|individual|participant|donor|animal|mouse|specimen"
    r"|run|replicate|(raw )?file|filename|cell|barcode|library|reference|channel)s?( ?(id|name))?",
    "variable": r"(\w+ )?(gene|protein|peptide|metabolite|compound|molecule|analyte|assay|feature"
    r"|variable|target|probe|transcript|lipid|marker|biomarker|cytokine|otu|asv|taxon|symbol"
    r"|accession|precursor|fragment|transition|ion|sequence)s?( ?(ids?|names?|symbol|groups?))?"
    r"|(precursor|product|fragment) (charge|mz)|(\w+ )+sequence",
}


@lru_cache(maxsize=1024)
def words(heading: str) -> tuple[str, ...]:
    """`log2FoldChange` has the words log2, fold and change."""
    return tuple(word.lower() for word in _WORD.findall(heading))


def describes_variables(heading: str) -> bool:
    """True for a mass or a statistic, which only a gene, protein or compound has."""
    phrase = " ".join(words(heading))
    return bool(re.search(_STATISTIC, phrase) or re.fullmatch(_PROPERTY, phrase))


def is_descriptor(heading: str) -> bool:
    """True for a heading that names neither a sample nor a variable, whichever it describes."""
    is_id = re.fullmatch(_ID_COUNT_OR_PLACE, " ".join(words(heading))) is not None
    return is_id or describes_variables(heading)


def is_label(heading: str) -> bool:
    """True for what numbers or classifies the samples, and is nobody's variable."""
    return re.fullmatch(_LABEL, " ".join(words(heading))) is not None


def is_trait(heading: str) -> bool:
    """True for whatever is recorded of a sample or its donor. Age may be meant as a variable."""
    return is_label(heading) or re.fullmatch(_TRAIT, " ".join(words(heading))) is not None


def is_no_sample(heading: str, among_numbered: bool) -> bool:
    """True for a summary or a property. Words as short as `SD` could also name a group."""
    found = set(words(heading))
    if found & _SUMMARY_WORDS:
        return True
    if any(map(str.isdigit, heading)) or not found & _SHORT_WORDS:
        return False
    return among_numbered or found <= _SHORT_WORDS | _FILLERS


def is_summary(cell: str) -> bool:
    return cell.lower() in ("average", "mean", "median", "stdev", "stddev", "std dev", "rsd")


def is_numbered_group(heading: str) -> bool:
    own = " ".join(word for word in words(heading) if word not in _MEASURE_WORDS)
    return re.fullmatch(r"group \d+", own) is not None


def is_measure(heading: str) -> bool:
    """True for a word such as `Intensity` or `TPM`, but not for its error or its score."""
    return not _MEASURE_WORDS.isdisjoint(words(heading)) and not is_aside(heading)


def is_surely_measure(heading: str) -> bool:
    """`Norm` and `CT` may also name a group of samples."""
    return is_measure(heading) and not _SURE_MEASURE_WORDS.isdisjoint(words(heading))


def could_name_groups(found: Sequence[str]) -> bool:
    """True if no word goes beyond such as `CT` and `RT`: a control, and radiotherapy."""
    return not any(is_measure(w) or is_aside(w) for w in set(found) - _ALSO_GROUPS) and not (
        is_descriptor(" ".join(found))
    )


def is_taxon(name: str) -> bool:
    return re.match(r"[kd]__|D_0__|(?i:z?otu|asv)[\W_]?\d|Unassigned;", name) is not None


def is_aside(heading: str) -> bool:
    """True for what is given beside each measurement: its p-value, its retention time."""
    return not _ASIDE_WORDS.isdisjoint(words(heading)) or is_descriptor(heading)


def role(heading: str) -> str | None:
    """Whether a column of a long table says that it names the "sample" or the "variable"."""
    phrase = " ".join(words(heading))
    return next((name for name, pattern in _ROLES.items() if re.fullmatch(pattern, phrase)), None)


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
