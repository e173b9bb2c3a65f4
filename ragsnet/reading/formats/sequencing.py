"""What quantifies transcripts and microbes."""

from ragsnet.reading.layouts.declarations import Long, Measure, PerSample, Wide
from ragsnet.reading.layouts.flags import CONTROL_PROBES

METAPHLAN = Wide(
    name="MetaPhlAn",
    signature=("clade_name",),
    annotation=("NCBI_tax_id", "clade_taxid"),
    scale="proportion",
)
MOTHUR = Wide(
    name="mothur shared",
    signature=("label", "Group", "numOtus"),
    row_names=("Group",),
    variables_in="columns",
    annotation=("label", "numOtus", "numASVs"),
    scale="counts",
)
OTU_TABLE = Wide(name="OTU table", signature=("#OTU ID",))

DESEQ2 = Wide(
    name="DESeq2 results with counts",
    signature=("baseMean", "log2FoldChange"),
    row_names=None,
    annotation=("stat",),
)

CUFFDIFF = Long(
    name="Cuffdiff replicates",
    signature=("tracking_id", "condition", "replicate"),
    samples=("condition",),
    replicates=("replicate",),
    variables=("tracking_id",),
    measures=tuple(map(Measure, ("FPKM", "raw_frags", "external_scaled_frags"))),
)

_MOTHUR_ASVS = MOTHUR._replace(signature=("label", "Group", "numASVs"))
TABLES = (DESEQ2, CUFFDIFF, METAPHLAN, MOTHUR, _MOTHUR_ASVS, OTU_TABLE)

_STRANDS = tuple(Measure(n, "counts") for n in ("unstranded", "stranded_first", "stranded_second"))

PER_SAMPLE = (
    PerSample(
        name="salmon",
        signature=("Name", "EffectiveLength", "NumReads"),
        measures=(Measure("NumReads", "counts"), Measure("TPM")),
    ),
    PerSample(
        name="kallisto",
        signature=("target_id", "eff_length", "est_counts"),
        measures=(Measure("est_counts", "counts"), Measure("tpm")),
    ),
    *(
        PerSample(
            name="RSEM",
            signature=(variables, other, "expected_count"),
            measures=(Measure("expected_count", "counts"), Measure("TPM"), Measure("FPKM")),
            annotation=(other,),
        )
        for variables, other in (("gene_id", "transcript_id(s)"), ("transcript_id", "gene_id"))
    ),
    PerSample(
        name="GDC STAR counts",
        signature=("gene_id", "unstranded", "tpm_unstranded"),
        measures=(*_STRANDS, *(Measure(f"{n}_unstranded") for n in ("tpm", "fpkm", "fpkm_uq"))),
        annotation=("gene_name", "gene_type"),
    ),
    PerSample(
        name="STAR",
        signature=("N_unmapped",),
        has_header=False,
        counts_strands=True,
        headings=("gene", *(strand.name for strand in _STRANDS)),
        variables="gene",
        measures=_STRANDS,
    ),
    PerSample(
        name="MetaPhlAn",
        signature=("#clade_name", "relative_abundance"),
        measures=(Measure("relative_abundance", "proportion"),),
        omits_zeros=True,
    ),
    PerSample(
        name="Bracken",
        signature=("name", "taxonomy_id", "new_est_reads"),
        measures=(
            Measure("new_est_reads", "counts"),
            Measure("fraction_total_reads", "proportion"),
        ),
        omits_zeros=True,
    ),
    PerSample(
        name="NanoString RCC",
        signature=("Name", "CodeClass", "Count"),
        ends_at="</Code_Summary>",
        measures=(Measure("Count", "counts"),),
        annotation=("CodeClass", "Accession"),
        flags=(CONTROL_PROBES,),
    ),
)
