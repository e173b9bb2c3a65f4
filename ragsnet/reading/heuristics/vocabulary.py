"""What the names in a table give away."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from ragsnet.reading.names import has_digit, most

_MIXED_CASE = re.compile(
    r"[#%]|(?<![^\W_])[a-z]{3}[A-Z](?![A-Za-z])"  # A bacterial gene, such as fdrA, is one word.
    r"|[A-Z]+s?(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+|[^\W\d_]+"
)
# Gene families share a stem too: three KEGG pathways have 0.49 or more a name.
_STEMS_PER_SYMBOL = 0.4
_STEMS_OF_GROUPS = 2  # However few the samples, they may be WT and KO.


@lru_cache(maxsize=1024)
def words(heading: str) -> tuple[str, ...]:
    """`log2FoldChange` has the words log2, fold and change."""
    return tuple(word.lower() for word in _MIXED_CASE.findall(heading))


def _name(*patterns: str) -> Callable[[str], bool]:
    """A test of a whole name, in any case."""
    fullmatch = re.compile("|".join(patterns), re.IGNORECASE).fullmatch
    return lambda name: fullmatch(name) is not None


def _phrase(*patterns: str) -> Callable[[str], bool]:
    """A test of all the words of a heading, in lower case and one space apart."""
    pattern = "|".join(patterns)
    return lambda heading: re.fullmatch(pattern, " ".join(words(heading))) is not None


def _most_have(*patterns: str) -> Callable[[Sequence[str]], bool]:
    """A test of whether most names hold one of the patterns."""
    pattern = "(?i)" + "|".join(patterns)
    return lambda names: most(re.search(pattern, name) for name in names)


def _set_of(*lines: str) -> frozenset[str]:
    return frozenset(" ".join(lines).split())


is_id_heading = _name(
    r"[#\W]*([a-z]{1,20}[\W_]*){0,2}[\W_](ids?|names?|symbols?|ref|no|number)\W*",
    r"[#\W]*(gene|probe|probeset|sample|subject|patient|feature|protein|metabolite|compound"
    r"|transcript|entrez|entrezgene|cell|row|variable)s?(ids?|names?|symbols?)?",
    r"#?(id|name|symbol|barcode|accession|index|rn|unnamed: 0)",
)
# Headings over numbers that describe the variables, which must then be the rows.
_GENE_ANNOTATION = (
    r"chr|chrom|chromosome|start|end|strand|(gene|effective|transcript)?[\W_]?length",
    r"entrez[\W_]?(gene)?[\W_]?(id)?|(gene|hugo|hgnc)[\W_]?(id|name|symbol)|transcript_id\(s\)",
    r"(row )?(m/z|retention time)",
)
_CLASS_LABEL = r"label|class|group|batch"
is_gene_annotation, is_class_label = _name(*_GENE_ANNOTATION), _name(_CLASS_LABEL)
# Its values are no measurements, even when they are numbers.
is_annotation = _name(*_GENE_ANNOTATION, _CLASS_LABEL, "description")
is_total = _name(r"(grand )?totals?:?|sum|mean|average")
is_summary = _name(r"average|mean|median|stdev|stddev|std dev|rsd")
is_date = _name(
    r"\d{1,2}-(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(-\d+)?", r"(mar|sep|oct|dec)-\d\d"
)
is_taxon = _name(r"((?-i:[kd]__|D_0__|Unassigned;)|(z?otu|asv)[\W_]?\d).*")
# The lines in which HTSeq and STAR count the reads that belong to no gene.
is_counter_summary = _name(r"(?-i:__[a-z_A-Z]+|N_(unmapped|multimapping|noFeature|ambiguous))")

look_like_samples = _most_have(
    r"^(GSM|[SED]R[RXS]|SAM[NED]A?)\d{3}|^(TCGA|GTEX|TARGET)[-._]|^(?-i:[ACGT]{12})",
    r"\.(bam|sam|cram|cel|fastq|fq|mzml|raw)\b|^s[\W_]?\d+$",
    r"(^|[\W_])(sample|subject|patient|donor|mouse|animal|individual|cell|rep|replicate|control"
    r"|ctrl|case|treated|tumou?r|normal|obs)s?[\W_]*\d",
)
look_like_variables = _most_have(
    r"^ENS[A-Z]*[GTP]\d{6}|_at$|^AFFX|^ILMN_\d|^A_\d\d_P\d|^cg\d{8}|^[NX][MRP]_\d{6}",
    r"^(?-i:b\d{4}|Y[A-P][LR]\d{3}[WC](-[A-Z])?|Rv\d{4}c?)$|^(otu|asv|zotu)[\W_]?\d|^[kdpcofgs]__",
    r"^HMDB\d|^FBgn\d|^WBGene\d|^AT\dG\d{5}|^\w{3}-(mir|let)-\d|^gene[-:]|^(XLOC|TCONS|MSTRG)[_.]\d",
    r"^(gene|probe|protein|prot|peptide|metabolite|compound|feature|variable|var|g)[\W_]?\d",
    # UniProt's own pattern for accessions, alone, of an isoform, in a group or in a FASTA header.
    r"^(?-i:(sp\||tr\||UniRef\d+_)?([OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d([A-Z][A-Z\d]{2}\d){1,2}))"
    r"(-\d+)?($|[;|_])|^OG\d{7}",
    # Metabolites, lipids, and what Metabolon could not identify.
    r"[a-z]{3}(ate|ine|ose|ol|ide|one| acid)\*?$|^[a-z]{2,5}[ (]\w?-?\d+:\d|^X\W+\d{5}$",
    # Species, by their Latin endings, and the genera and families of microbes.
    r"^\[?(?-i:[A-Z][a-z]{2,}(a|[eiau]s|um|er|[io]x|on|io)\]?[ _.]"
    r"(spp?\b.*|[a-z]{2,}(a|ae|i|[eiun]s|um|[ai]le|ense|ax)))$|^(CAG-|UBA|UMGS)\d",
    r"(bacter|[a-z]{4}ium|coccus|monas|bacillus|ella|oides|aceae|spira|vibrio|myces|stipes|cola"
    r"|phil(a|us)|baculum|[a-z]{3}(?<!ox|em)ia)(_[A-Z])?$",
)

# No gene, compound or sample is called so, whatever else the heading says.
is_statistic = _phrase(
    r".*\b([pq] ?val(ue)?s?|e ?values?|p ?adj\w*|adj\w* ?p|anova|bonferroni|t ?test|fold ?change"
    r"|log ?(2|10)? ?(fc|fold\w*)|base mean|ave expr)\b.*",
    r"(\w+ )?(entrez|pubchem|chemspider|tax ?id|locus ?link)( [a-z]+)*",
    r"([a-z]+ )*(m z|retention (time|index))( [a-z]+)*",
    r"(neutral|exact|monoisotopic|calc\w*) (m )?(mass|mw)( [a-z]+)*|(mz|rt) ?(med|min|max)",
)
# These also occur in names: PSM, `Amyloid beta peptides`, `Kininogen high molecular weight`.
suggests_statistic = _phrase(
    r".*\b(fdr|lfc|psms?|peptides|peptide counts?)\b.*",
    r"([a-z]+ )*(mz|mol\w* (weight|mass)|k ?da)( (in|min|max|k|da|kda|calc\w*|error|ppm|values?))*",
)
suggests_id_or_count = _phrase(
    r"(\w+ )+ids?|id|(#|num|number of) [a-z ]+|(n|no|num) ?([a-z]+ )?(sequences|spectra|peaks)",
    r"([a-z]+ )?(start|end|stop) ?(pos\w*|bp)|gene (start|end)( bp)?|.*\b(psms?|peptides)\b.*",
)
# What numbers or classifies the samples.
is_label = _phrase(
    r"(visit|batch|plate|injection|acquisition|study)( (order|no|number|group))*",
    r"run (order|no|number)|(sample|subject|patient|donor|animal|mouse|batch|plate|cage|run) id",
    r"sex|gender|(\w+ )?bar ?code|index|order|well( position)?|subarray|timepoint|(bio )?replicate",
    r"subject|patient|donor|condition|treatment|diagnosis|disease|status|genotype|cohort|site",
    r"date|case|tissue|total (events|reads)|(library|lib) size",
    r"(sample|class|case|disease|group) (type|label|group|status|number|no|volume|amount)",
)
_is_phenotype = _phrase(
    r"(age|bmi|time|visit|dose|day|week|run|injection|acquisition|study)"
    r"( (at \w+|years?|yrs?|y|order|no|number|point|day|days|weeks|group|h|hr|min))*",
    r"month|year|days? since [a-z ]+|outcome|phenotype|stage|grade|smoking|smoker|rin|pmi",
    r"(body |sample )?(weight|height)( kg| cm| g)?",
)
_names_sample = _phrase(
    r"(\w )?(sample|subject|patient|individual|participant|donor|animal|mouse|specimen"
    r"|run|replicate|(raw )?file|filename|cell|barcode|library|reference|channel)s?( ?(id|name))?"
)
_names_variable = _phrase(
    r"(\w+ )?(gene|protein|peptide|metabolite|compound|molecule|analyte|assay|feature"
    r"|variable|target|probe|transcript|lipid|marker|biomarker|cytokine|otu|asv|taxon|symbol"
    r"|accession|precursor|fragment|transition|ion|sequence)s?( ?(ids?|names?|symbol|groups?))?",
    r"(precursor|product|fragment) (charge|mz)|(\w+ )+sequence",
)

_AVERAGE_WORDS = _set_of("mean average avg median stdev stddev stderr variance")
_PROPERTY_WORDS = _set_of(
    "score scores probability prob coverage length mass charge statistic confidence dispersion",
    "frequency position weight",
)
_SHORT_WORDS = _set_of(
    "% pep mw rt ri ccs pi stat se sem sd std var cv rsd sum total min max maximum minimum ratio",
    "fc rank index number num pos size gc width freq missing quality error snr lod loq lloq uloq",
    "vip cluster module lr time ppm reference corr auc fill isotopes significance",
)
_FILLERS = _set_of("of per in row all calc exp da count content log log2")
_TERMS = (_AVERAGE_WORDS | _PROPERTY_WORDS | _SHORT_WORDS | _FILLERS) | _set_of(
    "fdr lfc psm psms peptide peptides counts mz mol molecular k kda id ids # n no unique razor",
    "sequence localization protein",
)
_SURE_MEASURE_WORDS = _set_of(
    "intensity intensities abundance abundances area areas height quantity lfq baq count counts",
    "reads tpm fpkm rpkm cpm signal npx rfu",
)
_MEASURE_WORDS = _SURE_MEASURE_WORDS | _set_of(
    "quant amount raw norm normalized normalised scaled imputed transformed zscore log log2 log10",
    "vst rlog conc concentration expression expr value values ratio beta ct cq frac razor unique",
    "unshared corrected",
)
_QUALITY_WORDS = _set_of(
    "rt mz sd se cv rsd lod loq lloq uloq stderr stdev error score pep flag flags call detection",
    "nbeads narrays width fwhm coverage cov length status snr charge sequences rating rank conf",
    "background chromosome coordinate probability prob",
)
_ALSO_GROUPS = _set_of("ct cq sd se cv rt pep norm beta call cov rank unique")


def describes_variables(heading: str) -> bool:
    """True for a statistic or a mass, but not for a name that merely contains such a word."""
    return is_statistic(heading) or (suggests_statistic(heading) and is_only_terms(heading))


def suggests_annotation(heading: str) -> bool:
    """True if a heading holds a word for a statistic, a mass, an ID or a count."""
    return is_statistic(heading) or suggests_statistic(heading) or suggests_id_or_count(heading)


def suggests_non_sample(heading: str, among_numbered: bool) -> bool:
    """True for a summary or a property. Words as short as `SD` could also name a group."""
    found = set(words(heading))
    is_short = not has_digit(heading) and (among_numbered or found <= _SHORT_WORDS | _FILLERS)
    return bool(found & (_AVERAGE_WORDS | _PROPERTY_WORDS) or (is_short and found & _SHORT_WORDS))


def is_only_terms(heading: str) -> bool:
    """True for `# Unique Peptides`, and false for a name that merely contains such a word."""
    return _TERMS.issuperset(words(heading))


def is_like_samples_by_nature(heading: str) -> bool:
    """True for a mean, a total or a reference, which its values cannot tell from a sample."""
    return not (_AVERAGE_WORDS | _SHORT_WORDS).isdisjoint(words(heading))


def is_trait(heading: str) -> bool:
    """True for whatever is recorded of a sample or its donor. Age may be meant as a variable."""
    return is_label(heading) or _is_phenotype(heading)


def is_numbered_group(heading: str) -> bool:
    """True for `Group 1 Area`, as PEAKS heads the mean of some samples."""
    own = " ".join(word for word in words(heading) if word not in _MEASURE_WORDS)
    return re.fullmatch(r"group \d+", own) is not None


def is_measure(heading: str, surely: bool = False) -> bool:
    """True for `Intensity` or `TPM`, but not for its error. `Norm` and `CT` may also be groups."""
    known = _SURE_MEASURE_WORDS if surely else _MEASURE_WORDS
    return not known.isdisjoint(words(heading)) and not is_quality(heading)


def is_quality(heading: str) -> bool:
    """True for what is given beside each measurement: its p-value, its retention time."""
    return not _QUALITY_WORDS.isdisjoint(words(heading)) or suggests_annotation(heading)


def could_name_groups(found: Sequence[str]) -> bool:
    """True if no word goes beyond such as `CT` and `RT`: a control, and radiotherapy."""
    others = set(found) - _ALSO_GROUPS
    return not (
        any(is_measure(w) or is_quality(w) for w in others) or suggests_annotation(" ".join(found))
    )


def role(heading: str) -> str | None:
    """Whether a column of a long table says that it names the "sample" or the "variable"."""
    return "sample" if _names_sample(heading) else "variable" if _names_variable(heading) else None


def look_like_symbols(names: Sequence[str]) -> bool:
    """Gene symbols have many stems, where numbered samples such as WT1, WT2, KO1 have few."""
    symbol = r"[A-Z][A-Z\d]{1,9}(-[A-Z\d]+)?(\|.+)?|[A-Z][a-z]{1,5}\d[a-z\d]{0,3}"
    stems = {re.split("[^A-Za-z]", name)[0] for name in names if re.fullmatch(symbol, name)}
    return len(stems) > max(_STEMS_OF_GROUPS, _STEMS_PER_SYMBOL * len(names))
