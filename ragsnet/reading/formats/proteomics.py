"""What proteomics software and affinity platforms export."""

from ragsnet.reading.layouts.declarations import Flag, Long, Measure, Wide
from ragsnet.reading.layouts.marks import DECOY_NAMES, DECOYS

MAXQUANT = Wide(
    name="MaxQuant protein groups",
    signs=("Majority protein IDs",),
    row_names=("Protein IDs", "Majority protein IDs"),
    measures=(
        # Where there are experiments, a channel without one is the sum over them.
        Measure("Reporter intensity corrected {}", "intensity", sample=r"\d+[\W_].+"),
        Measure("Reporter intensity corrected {}", "intensity", sample=r"\d+"),
        Measure("Reporter intensity {}", "intensity", sample=r"\d+[\W_].+"),
        Measure("Reporter intensity {}", "intensity", sample=r"\d+"),
        Measure("Ratio H/L normalized {}", "intensity"),
        Measure("LFQ intensity {}", "intensity"),
        Measure("Intensity {}", "intensity"),
        Measure("iBAQ {}", "intensity"),
        Measure("Top3 {}", "intensity"),
        Measure("MS/MS count {}", "counts"),
    ),
    not_samples=r"peptides|(.*_)?__\d",
    describing=("Gene names", "Protein names", "Majority protein IDs", "Mol. weight [kDa]"),
    flags=DECOYS,
)
MAXQUANT_PEPTIDES = MAXQUANT._replace(
    name="MaxQuant peptides",
    signs=("Sequence", "Leading razor protein", "Unique (Groups)"),
    row_names=("Sequence",),
    describing=("Gene names", "Protein names", "Leading razor protein"),
)
MAXQUANT_SITES = MAXQUANT._replace(
    name="MaxQuant sites",
    signs=("Positions within proteins", "Localization prob"),
    row_names=("id",),
    describing=("Gene names", "Protein", "Amino acid", "Position", "Localization prob"),
)

FRAGPIPE = Wide(
    name="FragPipe proteins",
    signs=("Protein", "Protein ID", "Entry Name", "Protein Probability"),
    row_names=("Protein",),
    measures=(
        *(
            Measure(f"{{}} {kind}Intensity", "intensity")
            for kind in (
                "MaxLFQ ",
                "Razor ",
                "",
                "Unique ",
                "Total ",
                "MaxLFQ Unique ",
                "MaxLFQ Total ",
            )
        ),
        *(
            Measure(f"{{}} {kind}Spectral Count", "counts")
            for kind in ("Razor ", "", "Unique ", "Total ")
        ),
    ),
    not_samples="Combined|Summarized",
    describing=("Gene", "Gene Names", "Protein ID", "Entry Name", "Description", "Organism"),
    flags=DECOY_NAMES,
)
FRAGPIPE_PEPTIDES = FRAGPIPE._replace(
    name="FragPipe peptides",
    signs=("Peptide Sequence", "Protein", "Entry Name"),
    row_names=("Modified Sequence", "Peptide Sequence"),
    describing=("Gene", "Protein", "Protein ID", "Protein Description", "Charge"),
    flags=tuple(flag._replace(heading="Protein") for flag in DECOY_NAMES),
)
TMT_INTEGRATOR = Wide(
    name="TMT-Integrator",
    signs=("Index", "ReferenceIntensity"),
    row_names=("Index",),
    describing=("NumberPSM", "MaxPepProb", "ReferenceIntensity", "Spectrum Number", "Start", "End"),
    scale="log",
    flags=DECOY_NAMES,
)

PROTEOME_DISCOVERER = Wide(
    name="Proteome Discoverer",
    signs=("Accession", "calc. pI"),
    row_names=("Accession",),
    measures=(
        Measure("Abundances (Normalized): {}", "intensity"),
        Measure("Abundance: {}", "intensity"),
        Measure("Abundances (Scaled): {}", "intensity"),
        Measure("Abundances (Grouped): {}", "intensity"),
    ),
    not_samples=r"(Ratio|CV|Counts?|Standard\WError)\b.*",
    describing=("Gene Symbol", "Gene", "Description", "MW [kDa]", "MW in kDa", "Master"),
    flags=DECOYS,
)

DIA_NN = Wide(
    name="DIA-NN matrix",
    signs=("Protein.Group", "First.Protein.Description"),
    row_names=("Precursor.Id", "Protein.Group"),
    describing=("N.Sequences", "N.Proteotypic.Sequences", "Proteotypic", "Precursor.Charge"),
    scale="intensity",
    flags=DECOY_NAMES,
)
DIA_NN_REPORT = Long(
    name="DIA-NN report",
    signs=("Run", "Protein.Group", "Precursor.Id"),
    samples=("Run",),
    variables=("Protein.Group",),
    measures=tuple(
        Measure(name, "intensity") for name in ("PG.MaxLFQ", "PG.Normalised", "PG.Quantity")
    ),
    flags=DECOY_NAMES,
)

SPECTRONAUT = Long(
    name="Spectronaut report",
    signs=("R.FileName",),
    samples=("R.FileName", "R.Label"),
    variables=("PG.ProteinGroups", "PG.ProteinAccessions", "PG.UniProtIds", "PG.Genes"),
    measures=(
        *(Measure(f"PG.{kind}Quantity", "intensity") for kind in ("", "MS2", "MS1")),
        Measure("PG.Log2Quantity", "log"),
    ),
    flags=DECOY_NAMES,
    missing=("Filtered",),
)
SPECTRONAUT_PIVOT = Wide(
    name="Spectronaut pivot report",
    signs=("PG.ProteinGroups",),
    sample_affix=r"^\[\d+\] |\.(PEP|EG|FG)\..*",
    row_names=("PG.ProteinGroups", "PG.ProteinAccessions", "PG.Genes"),
    measures=(
        *(Measure(f"{{}}.PG.{kind}Quantity", "intensity") for kind in ("", "MS2", "MS1")),
        Measure("{}.PG.Log2Quantity", "log"),
    ),
    describing=("PG.Genes", "PG.ProteinNames", "PG.ProteinDescriptions"),
    flags=DECOY_NAMES,
    missing=("Filtered",),
)

_OLINK_CONTROLS = (
    Flag("samples", "Sample_Type", "of controls", ".*control.*"),
    Flag(
        "samples",
        None,
        "of controls",
        r"(control[_ ]sample|(neg|plate)[_ ]?(ctrl|control)|ipc\b).*",
    ),
    Flag("variables", "AssayType", "of control assays", ".*ctrl"),
    Flag("variables", None, "of control assays", r"(inc|det|ext|amp)\w* (ctrl|control).*"),
)
OLINK = Long(
    name="Olink NPX",
    signs=("SampleID", "Assay", "NPX"),
    samples=("SampleID",),
    variables=("Assay",),
    told_apart_by=("OlinkID", "Panel"),
    measures=(
        *(Measure(name, "log") for name in ("NPX", "PCNormalizedNPX", "ExtNPX")),
        Measure("Quantified_value"),
        Measure("Count", "counts"),
    ),
    flags=_OLINK_CONTROLS,
    missing=("No Data",),
)
OLINK_WIDE = Wide(
    name="Olink wide",
    signs=("Assay",),
    row_names=("Assay",),
    variables_in="columns",
    corner=("OlinkID", "Uniprot ID"),
    margin=r"Uniprot ID|OlinkID|Unit|.*\b(LOD|[LU]LOQ|LQL)\b.*"
    r"|Missing Data freq.*|Normalization|Assay warning",
    flags=_OLINK_CONTROLS,
    missing=("No Data",),
)

SOMASCAN = Wide(
    name="SomaScan ADAT",
    signs=("PlateId", "SampleId"),
    row_names=("SampleId",),
    variables_in="columns",
    corner=("SeqId",),
    column_names=("SeqId",),
    describing=("EntrezGeneSymbol", "Target", "TargetFullName", "UniProt", "Organism", "Dilution"),
    scale="intensity",
    flags=(
        Flag("samples", "SampleType", "of calibrators, buffers and controls", unless="Sample"),
        Flag("variables", "Type", "of reagents that measure no protein", unless="Protein"),
    ),
)

TABLES = (
    MAXQUANT,
    MAXQUANT_PEPTIDES,
    MAXQUANT_SITES,
    FRAGPIPE,
    FRAGPIPE_PEPTIDES,
    TMT_INTEGRATOR,
    PROTEOME_DISCOVERER,
    # Its users choose the columns.
    PROTEOME_DISCOVERER._replace(signs=("Accession", "Sum PEP Score")),
    PROTEOME_DISCOVERER._replace(signs=("Accession", "Master")),
    DIA_NN_REPORT,
    DIA_NN,
    SPECTRONAUT,
    SPECTRONAUT._replace(signs=("R.Label",)),
    SPECTRONAUT_PIVOT,
    SPECTRONAUT_PIVOT._replace(signs=("PG.ProteinAccessions",)),
    SPECTRONAUT_PIVOT._replace(signs=("PG.Genes",)),
    OLINK,
    OLINK._replace(signs=("SampleID", "Assay", "Quantified_value")),
    OLINK_WIDE,
    SOMASCAN,
)
