"""What quantifies transcripts and microbes."""

from ragsnet.reading.layouts.declarations import Measure, PerSample, Wide
from ragsnet.reading.layouts.marks import CONTROL_PROBES

METAPHLAN = Wide(
    name="MetaPhlAn",
    signs=("clade_name",),
    row_names=("clade_name",),
    describing=("NCBI_tax_id", "clade_taxid"),
    sample_affix="_profile$",
    scale="proportion",
)
MOTHUR = Wide(
    name="mothur shared",
    signs=("label", "Group", "numOtus"),
    row_names=("Group",),
    variables_in="columns",
    describing=("label", "numOtus", "numASVs"),
    scale="counts",
)
OTU_TABLE = Wide(name="OTU table", signs=("#OTU ID",), row_names=("#OTU ID",))

DESEQ2 = Wide(
    name="DESeq2 results with counts",
    signs=("baseMean", "log2FoldChange"),
    row_names=(),
    describing=("stat",),
)

TABLES = (
    DESEQ2,
    METAPHLAN,
    MOTHUR,
    MOTHUR._replace(signs=("label", "Group", "numASVs")),
    OTU_TABLE,
)

_STRANDS = tuple(Measure(n, "counts") for n in ("unstranded", "stranded_first", "stranded_second"))

PER_SAMPLE = (
    PerSample(
        name="salmon",
        signs=("Name", "EffectiveLength", "NumReads"),
        variables="Name",
        measures=(Measure("NumReads", "counts"), Measure("TPM")),
    ),
    PerSample(
        name="kallisto",
        signs=("target_id", "eff_length", "est_counts"),
        variables="target_id",
        measures=(Measure("est_counts", "counts"), Measure("tpm")),
    ),
    *(
        PerSample(
            name="RSEM",
            signs=(variables, other, "expected_count"),
            variables=variables,
            measures=(Measure("expected_count", "counts"), Measure("TPM"), Measure("FPKM")),
            describing=(other,),
        )
        for variables, other in (("gene_id", "transcript_id(s)"), ("transcript_id", "gene_id"))
    ),
    PerSample(
        name="GDC STAR counts",
        signs=("gene_id", "unstranded", "tpm_unstranded"),
        variables="gene_id",
        measures=(*_STRANDS, *(Measure(f"{n}_unstranded") for n in ("tpm", "fpkm", "fpkm_uq"))),
        describing=("gene_name", "gene_type"),
    ),
    PerSample(
        name="STAR",
        signs=("N_unmapped",),
        has_header=False,
        counts_strands=True,
        headings=("gene", *(strand.name for strand in _STRANDS)),
        variables="gene",
        measures=_STRANDS,
    ),
    PerSample(
        name="MetaPhlAn",
        signs=("#clade_name", "relative_abundance"),
        variables="#clade_name",
        measures=(Measure("relative_abundance", "proportion"),),
        omits_zeros=True,
    ),
    PerSample(
        name="Bracken",
        signs=("name", "taxonomy_id", "new_est_reads"),
        variables="name",
        measures=(
            Measure("new_est_reads", "counts"),
            Measure("fraction_total_reads", "proportion"),
        ),
        omits_zeros=True,
    ),
    PerSample(
        name="NanoString RCC",
        signs=("CodeClass", "Name", "Count"),
        ends_at="</Code_Summary>",
        variables="Name",
        measures=(Measure("Count", "counts"),),
        describing=("CodeClass", "Accession"),
        flags=(CONTROL_PROBES,),
    ),
)
