"""What proteomics software and affinity platforms export."""

from ragsnet.reading.layouts.declarations import Flag, Long, Measure, Wide, intensities
from ragsnet.reading.layouts.flags import DECOY_COLUMNS, DECOY_NAMES

MAXQUANT = Wide(
    name="MaxQuant protein groups",
    signature=("Majority protein IDs",),
    row_names=("Protein IDs", "Majority protein IDs"),
    measures=(
        # Where there are experiments, a channel without one is the sum over them.
        Measure("Reporter intensity corrected {}", "intensity", sample=r"\d+[\W_].+"),
        Measure("Reporter intensity corrected {}", "intensity", sample=r"\d+"),
        Measure("Reporter intensity {}", "intensity", sample=r"\d+[\W_].+"),
        Measure("Reporter intensity {}", "intensity", sample=r"\d+"),
        *(Measure(f"Ratio {pair} normalized {{}}", "intensity") for pair in ("H/L", "M/L", "H/M")),
        *intensities("LFQ intensity {}", "Intensity {}", "iBAQ {}", "Top3 {}"),
        Measure("MS/MS count {}", "counts"),
    ),
    together=("Ratio H/L normalized", "Ratio M/L normalized"),
    not_samples="peptides",
    annotation=("Gene names", "Protein names", "Majority protein IDs", "Mol. weight [kDa]"),
    flags=DECOY_COLUMNS,
)
MAXQUANT_PEPTIDES = MAXQUANT._replace(
    name="MaxQuant peptides",
    signature=("Sequence", "Unique (Groups)"),
    row_names=("Sequence",),
    annotation=("Gene names", "Protein names", "Leading razor protein", "Modifications"),
)
MAXQUANT_SITES = MAXQUANT._replace(
    name="MaxQuant sites",
    signature=("Positions within proteins", "Localization prob"),
    row_names=("id",),
    has_multiplicities=True,
    annotation=("Gene names", "Protein", "Amino acid", "Position", "Localization prob"),
)

_PEPTIDES_USED = ("Razor ", "", "Unique ", "Total ")
_INTENSITIES = ("MaxLFQ ", *_PEPTIDES_USED, "MaxLFQ Unique ", "MaxLFQ Total ")
FRAGPIPE = Wide(
    name="FragPipe proteins",
    signature=("Protein", "Protein ID", "Entry Name", "Protein Probability"),
    measures=(
        *(Measure(f"{{}} {kind}Intensity", "intensity") for kind in _INTENSITIES),
        *(Measure(f"{{}} {kind}Spectral Count", "counts") for kind in _PEPTIDES_USED),
    ),
    not_samples="Combined|Summarized",
    annotation=("Gene", "Gene Names", "Protein ID", "Entry Name", "Description", "Organism"),
)
FRAGPIPE_PEPTIDES = FRAGPIPE._replace(
    name="FragPipe peptides",
    signature=("Peptide Sequence", "Protein", "Entry Name"),
    row_names=("Modified Sequence", "Peptide Sequence", "Sequence"),
    annotation=("Gene", "Protein", "Protein ID", "Protein Description", "Charge"),
    flags=tuple(flag._replace(heading="Protein") for flag in DECOY_NAMES),
)
FRAGPIPE_SITES = FRAGPIPE_PEPTIDES._replace(
    name="FragPipe sites",
    signature=("Index", "Best Localization Probability"),
    row_names=("Index",),
    annotation=("Gene", "Protein", "Peptide", "Best Localization Probability"),
)
TMT_INTEGRATOR = Wide(
    name="TMT-Integrator",
    signature=("Index", "ReferenceIntensity"),
    annotation=("NumberPSM", "MaxPepProb", "ReferenceIntensity", "Spectrum Number", "Start", "End"),
    scale="log",
)

PROTEOME_DISCOVERER = Wide(
    name="Proteome Discoverer",
    signature=("Accession", "calc. pI"),
    measures=intensities(
        "Abundances (Normalized): {}",
        "Abundance: {}",
        "Abundances (Scaled): {}",
        "Abundances (Grouped): {}",
    ),
    not_samples=r"(Ratio|CV|Counts?|Standard\WError)\b.*",
    annotation=("Gene Symbol", "Gene", "Description", "MW [kDa]", "MW in kDa", "Master"),
    flags=DECOY_COLUMNS,
)

DIA_NN = Wide(
    name="DIA-NN matrix",
    signature=("Protein.Group", "First.Protein.Description"),
    row_names=("Precursor.Id", "Protein.Group"),
    annotation=("N.Sequences", "N.Proteotypic.Sequences", "Proteotypic", "Precursor.Charge"),
    scale="intensity",
)
DIA_NN_REPORT = Long(
    name="DIA-NN report",
    signature=("Run", "Protein.Group", "Precursor.Id"),
    samples=("Run",),
    variables=("Protein.Group",),
    measures=intensities("PG.MaxLFQ", "PG.Normalised", "PG.Quantity"),
    flags=DECOY_NAMES,
)

SPECTRONAUT = Long(
    name="Spectronaut report",
    signature=("R.FileName",),
    samples=("R.FileName", "R.Label"),
    variables=("PG.ProteinGroups", "PG.ProteinAccessions", "PG.UniProtIds", "PG.Genes"),
    measures=(
        *intensities("PG.Quantity", "PG.MS2Quantity", "PG.MS1Quantity"),
        Measure("PG.Log2Quantity", "log"),
    ),
    flags=DECOY_NAMES,
    missing=("Filtered",),
)
SPECTRONAUT_PIVOT = Wide(
    name="Spectronaut pivot report",
    signature=("PG.ProteinGroups",),
    sample_affix=r"^\[\d+\] |\.(PEP|EG|FG|PTM)\..*",
    row_names=("PG.ProteinGroups", "PG.ProteinAccessions", "PG.Genes"),
    measures=(
        *intensities("{}.PG.Quantity", "{}.PG.MS2Quantity", "{}.PG.MS1Quantity"),
        Measure("{}.PG.Log2Quantity", "log"),
        Measure(
            "{}.PEP.Quantity", "intensity", row_names=("PEP.GroupingKey", "PEP.StrippedSequence")
        ),
        Measure("{}.EG.TotalQuantity (Settings)", "intensity", row_names=("EG.PrecursorId",)),
        Measure("{}.PTM.Quantity", "intensity", row_names=("PTM.CollapseKey",)),
    ),
    annotation=("PG.Genes", "PG.ProteinGroups", "PG.ProteinNames", "PG.ProteinDescriptions"),
    flags=tuple(flag._replace(heading="PG.ProteinGroups") for flag in DECOY_NAMES),
    missing=("Filtered",),
)

_OLINK_CONTROLS = (
    Flag("samples", "Sample_Type", "of controls", ".*control.*"),
    Flag("samples", None, "of controls", r"(control.sample|(neg|plate).?(ctrl|control)|ipc\b).*"),
    Flag("variables", "AssayType", "of control assays", ".*ctrl"),
    Flag("variables", None, "of control assays", r"(inc|det|ext|amp)\w* (ctrl|control).*"),
)
OLINK = Long(
    name="Olink NPX",
    signature=("SampleID", "Assay", "NPX"),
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
    signature=("Assay",),
    variables_in="columns",
    corner=("OlinkID", "Uniprot ID"),
    margin=r"Uniprot ID|OlinkID|Unit|.*\b(LOD|[LU]LOQ|LQL)\b.*"
    r"|Missing Data freq.*|Normalization|Assay warning",
    flags=_OLINK_CONTROLS,
    missing=("No Data",),
)

SOMASCAN = Wide(
    name="SomaScan ADAT",
    signature=("PlateId", "SampleId"),
    row_names=("SampleId",),
    variables_in="columns",
    corner=("SeqId",),
    column_names=("SeqId",),
    annotation=("EntrezGeneSymbol", "Target", "TargetFullName", "UniProt", "Organism", "Dilution"),
    scale="intensity",
    flags=(
        Flag("samples", "SampleType", "of calibrators, buffers and controls", unless="Sample"),
        Flag("variables", "Type", "of reagents that measure no protein", unless="Protein"),
    ),
)

TABLES: tuple[Wide | Long, ...] = (
    *(MAXQUANT, MAXQUANT_PEPTIDES, MAXQUANT_SITES),
    *(FRAGPIPE, FRAGPIPE_PEPTIDES, TMT_INTEGRATOR, FRAGPIPE_SITES),
    FRAGPIPE_PEPTIDES._replace(signature=("Sequence", "Charge States", "Protein ID")),
    PROTEOME_DISCOVERER,
    # Its users choose the columns.
    PROTEOME_DISCOVERER._replace(signature=("Accession", "Sum PEP Score")),
    PROTEOME_DISCOVERER._replace(signature=("Accession", "Master")),
    *(DIA_NN_REPORT, DIA_NN, SPECTRONAUT, SPECTRONAUT._replace(signature=("R.Label",))),
    *(SPECTRONAUT_PIVOT._replace(signature=(key,)) for key in SPECTRONAUT_PIVOT.row_names or ()),
    *(OLINK, OLINK._replace(signature=("SampleID", "Assay", "Quantified_value"))),
    *(OLINK_WIDE, SOMASCAN),
)
