"""What omics software exports is read with no option."""

import gzip
import io
import shutil

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import ragsnet
from tests.support import ROOT

EXPORTS = ROOT / "tests" / "data" / "exports"
MAXQUANT = EXPORTS / "maxquant_lfq_proteinGroups.txt.gz"

# File: kind, shape, first sample, first variable, first value.
INVENTED = """
maxquant_lfq_proteinGroups.txt.gz | MaxQuant | 34 43 | Drug_1 | Q84Y02;Q09041 | 1087800000
maxquant_tmt_proteinGroups.txt.gz | MaxQuant | 30 58 | 1 Set1 | Q19428 | 340890
fragpipe_combined_protein.tsv.gz | FragPipe | 34 43 | Drug_1 | sp|O12781|WHNB8_HUMAN | 2797000
tmt_integrator_abundance_gene_MD.tsv | TMT-Integrator | 25 43 | Veh_1 | AEN11 | 26.0368
proteome_discoverer_Proteins.txt.gz | Proteome | 25 47 | F3: Sample, Control | Q56NN5 | 15934000
spectronaut_report.tsv.gz | Spectronaut | 33 52 | HH190 | O01Y93 | 1531.1
diann_report.pg_matrix.tsv.gz | DIA-NN | 39 59 | XP101 | O11207 | 9889090
olink_npx_long.csv.gz | Olink | 25 54 | MG104 | LFTF12 | 10.3177
olink_npx_wide.xlsx | Olink | 30 46 | GU-01-pre | VWUD14 | 7.9129
somascan.adat.gz | SomaScan | 39 57 | GL-01-Treated | 2155-74 | 1530.4
metabolon_origscale.xlsx | Metabolon | 24 51 | NRUR-02100 | cysteine | 47262000
metabolon_data_tables.xlsx | Metabolon | 30 41 | AALV-08743 | pantothenate | 0.506153945
nightingale_results.xlsx | Nightingale | 31 42 | FC-01-WT | Total-C | 0.25941
biocrates_metidq.xlsx | Biocrates | 34 59 | SU-01-Drug | C3-DC (C4-OH) | 0.0963
mzmine_quant.csv | mzmine | 29 51 | Veh24b | 162 | 8133910
msdial_alignment.txt.gz | MS-DIAL | 24 51 | HX-01-WT | 0 | 79093
progenesis_qi.csv.gz | Progenesis | 37 44 | SB102 | 12.39_195.3537m/z | 168416
metabolights_maf.tsv.gz | MetaboLights | 27 57 | ZZ-01-Treated | pantothenate | 65900
mwtab.txt.gz | mwTab | 30 46 | Treated21a | arginine | 2474200
wgcna_expression.csv | CSV | 29 50 | F2_8 | MMT00000271 | 1.0078
deseq2_results_and_counts.csv | DESeq2 | 35 49 | TK-01-post | ENSG00000001695 | 2439.4
salmon | salmon | 26 50 | RR103 | ENST00000002404.3 | 512
nanostring_rcc | NanoString | 25 53 | Ctrl20a | ARX19 | 1344
metaphlan_merged.txt.gz | MetaPhlAn | 39 57 | ZG-01-post | s__Comane_bunama | 1.04069
biom_table.tsv | OTU table | 32 51 | Ctrl75b | 3773682 | 575
biom_table.biom.gz | BIOM | 35 43 | FV-01-obese | 1180517 | 815
mothur.shared | mothur | 24 43 | post_1 | Otu001 | 48
10x_matrix | 10x | 35 49 | ACATTTCCCAGGCTGC-1 | NFW1 | 205
maxquant_labelfree_sites.txt.gz | MaxQuant | 12 24 | Veh_1 | 0 | 35001
maxquant_tmt_sites.txt.gz | MaxQuant | 12 24 | 1 | 0 | 123807
alphapept_proteins.csv.gz | CSV | 12 22 | Veh_1 | sp|Q95040|MFT1_HUMAN | 576972.1
perseus_matrix.txt.gz | TSV | 12 24 | Veh_1 | Q95040 | 14.181
two_line_header.csv.gz | CSV | 12 24 | Replicate 1 126 | Q95040 | 0.077
complete.mzTab.gz | mzTab | 12 22 | Veh_1 | Q95040 | 52326
summary.mzTab.gz | mzTab | 12 24 | Veh_1 | Q95040 | 3082380
illumina_control_probes.txt.gz | TSV | 12 24 | Veh_1 | 5640947 | 1397.3
cuffdiff_genes.read_group_tracking.gz | Cuffdiff | 12 24 | Veh 0 | XLOC_000001 | 4.667
rsem_matrix.txt.gz | TSV | 12 24 | Veh_1 | ENSG00000900000 | 730.42
humann4_genefamilies.tsv.gz | TSV | 12 24 | Veh_1 | UniRef90_Q95040 | 1168.68
humann_unstratified.tsv.gz | TSV | 12 24 | Veh_1 | PWY-9100: invented pathway 1 | 69.84
"""
REAL = {
    "maxquant_lfq_proteinGroups.txt.gz": (15, 1375),
    "maxquant_tmt_proteinGroups.txt.gz": (20, 258),
    "fragpipe_maxlfq_combined_protein.tsv.gz": (30, 1925),
    "fragpipe_razor_combined_protein.tsv.gz": (6, 4723),
    "tmt_integrator_abundance.tsv.gz": (24, 10_671),
    "proteome_discoverer_Proteins.txt.gz": (27, 1286),
    "proteome_discoverer_small_Proteins.txt.gz": (6, 299),
    "spectronaut_protein_report.csv.gz": (12, 52),
    "spectronaut_fragment_report.csv.gz": (6, 1),
    "diann_report.pg_matrix.tsv.gz": (12, 7398),
    "olink_npx_long.csv.gz": (63, 436),
    "olink_npx_wide.xlsx": (156, 184),
    "somascan_v3.adat": (67, 20),
    "somascan_v4.adat.gz": (9, 5207),
    "metabolon_origscale.xlsx": (67, 20),
    "metabolon_data_tables.xlsx": (10, 8),
    "nightingale_results.xlsx": (50, 12),
    "nightingale_worksheet.xlsx": (50, 15),
    "biocrates_metidq.xlsx": (74, 630),
    "mzmine_quant.csv.gz": (13, 2594),
    "msdial_alignment.txt.gz": (4, 230),
    "progenesis_qi.csv.gz": (50, 411),
    "metabolights_maf.tsv.gz": (132, 218),
    "mwtab_ST000017.txt.gz": (42, 319),
    "degust_results.csv.gz": (10, 1710),
    "salmon": (3, 500),
    "nanostring_rcc": (12, 192),
    "metaphlan_merged.txt": (6, 16),
    "qiime_otu_table.txt.gz": (28, 500),
    "biom_json.biom": (27, 151),
    "mothur.shared": (100, 100),
    "10x_mtx": (80, 240),
}
MORE_REAL = {
    "kaigu_expression.txt.gz": (18, 3255),
    "HMP2_taxonomy.tsv.gz": (1595, 87),
    "hyperLOPIT_SI.csv.gz": (20, 5032),
    "countdata.rds": (8, 33_469),
    "counts.RData": (6, 7127),
    "GSE75670.Rdata": (12, 1916),
    "dds.rds": (8, 63_677),
    "Tengeler2020.rda": (27, 151),
    "10x_filtered_feature_bc_matrix.h5": (1107, 507),
    "maxquant_phospho_sites.txt.gz": (24, 755),
    "maxquant_silac_phosphosites.txt.gz": (22, 19),
    "maxquant_silac_proteinGroups.txt.gz": (22, 23),
    "genes.read_group_tracking.gz": (6, 400),
    "lipidomics_TG.mzTab.gz": (18, 121),
}


def cells(name):
    separator = "," if ".csv" in name else "\t"
    return pd.read_csv(EXPORTS / name, sep=separator, dtype=str, keep_default_na=False)


def as_tsv(table):
    return table.to_csv(sep="\t", index=False)


@pytest.mark.parametrize("line", INVENTED.strip().splitlines(), ids=lambda line: line.split()[0])
def test_invented_exports(line):
    name, kind, shape, sample, variable, value = line.split(" | ")
    matrix = ragsnet.read_matrix(EXPORTS / name)
    assert matrix.provenance.format.startswith(kind)
    assert matrix.values.shape == tuple(map(int, shape.split()))
    assert (matrix.sample_names[0], matrix.variable_names[0]) == (sample, variable)
    assert matrix.values[0, 0] == float(value)
    assert (matrix.values > 0).all()
    assert len(set(matrix.variable_names)) == matrix.n_variables
    assert not matrix.provenance.warnings


@pytest.mark.parametrize("name", REAL)
def test_real_exports(real, name):
    matrix = ragsnet.read_matrix(real / "vendors" / name)
    assert matrix.values.shape == REAL[name]
    assert len(set(matrix.variable_names)) == matrix.n_variables


@pytest.mark.parametrize("name", MORE_REAL)
def test_more_real_exports(real, name):
    matrix = ragsnet.read_matrix(real / "more-vendors" / name)
    assert (len(set(matrix.sample_names)), matrix.n_variables) == MORE_REAL[name]


@pytest.mark.parametrize(
    "name",
    [
        "maxquant_lfq_proteinGroups.txt.gz",
        "maxquant_tmt_proteinGroups.txt.gz",
        "fragpipe_combined_protein.tsv.gz",
        "tmt_integrator_abundance_gene_MD.tsv",
        "proteome_discoverer_Proteins.txt.gz",
        "spectronaut_report.tsv.gz",
        "diann_report.pg_matrix.tsv.gz",
        "olink_npx_long.csv.gz",
        "metabolights_maf.tsv.gz",
        "mothur.shared",
    ],
)
def test_neither_the_order_of_columns_nor_the_container_matters(write, name):
    expected = ragsnet.read_matrix(EXPORTS / name).to_pandas()
    table = cells(name).sample(frac=1, axis=1, random_state=0)
    for content in (table.to_csv(index=False), table.to_parquet(index=False)):
        found = ragsnet.read_matrix(write(content)).to_pandas()
        pd.testing.assert_frame_equal(found, expected, check_like=True)


def test_headings_that_r_has_rewritten(write):
    table = cells(MAXQUANT.name)
    table.columns = table.columns.str.replace(r"\W", ".", regex=True)
    found = ragsnet.read_matrix(write(table.to_csv()))
    assert found.to_pandas().equals(ragsnet.read_matrix(MAXQUANT).to_pandas())


def test_rows_that_were_added_in_a_spreadsheet(write):
    table = cells(MAXQUANT.name)
    added = pd.DataFrame([{"Score": "-"}, {"Protein IDs": "Total", "LFQ intensity Drug_1": "9"}])
    found = ragsnet.read_matrix(write(as_tsv(pd.concat([table, added]))))
    assert found.to_pandas().equals(ragsnet.read_matrix(MAXQUANT).to_pandas())


def test_a_trimmed_export_still_loses_its_decoys(write):
    table = cells(MAXQUANT.name).filter(regex="rotein IDs|^LFQ|^Reverse|^Potential|^Only")
    table.columns = table.columns.str.removeprefix("LFQ intensity ")
    found = ragsnet.read_matrix(write(as_tsv(table)))
    assert found.to_pandas().equals(ragsnet.read_matrix(MAXQUANT).to_pandas())


def test_an_export_without_its_marks_loses_decoys_by_their_names(write):
    table = cells(MAXQUANT.name).drop(columns="Reverse")
    assert table["Protein IDs"].str.startswith("REV__").any()
    found = ragsnet.read_matrix(write(as_tsv(table)))
    assert found.to_pandas().equals(ragsnet.read_matrix(MAXQUANT).to_pandas())


def test_a_report_without_its_usual_key_is_still_long(write):
    path = write(as_tsv(cells("spectronaut_report.tsv.gz").drop(columns="R.FileName")))
    with pytest.raises(ragsnet.DataError, match="--long"):
        ragsnet.read_matrix(path)


def test_a_sign_in_the_corner_or_among_the_headings_does_not_turn_a_table(write):
    table = pd.read_csv(EXPORTS / "biom_table.tsv", sep="\t", skiprows=1, index_col=0).iloc[:, :-1]
    with pytest.raises(ragsnet.DataError, match="--variables-in"):
        ragsnet.read_matrix(write(table.T.to_csv(index_label="#OTU ID")))
    assays = table.rename_axis("Assay").rename(index="IL{}".format)
    assays.insert(0, "UniProt ID", [f"P{number}" for number in range(len(table))])
    assert ragsnet.read_matrix(write(assays.to_csv())).sample_names == tuple(table)


def test_a_zero_intensity_is_missing_but_a_zero_count_is_not(write):
    table = cells(MAXQUANT.name)
    table.loc[table["Protein IDs"] == "P73N51", ["LFQ intensity Drug_1", "MS/MS count Drug_1"]] = (
        "0"
    )
    path = write(as_tsv(table))
    assert np.argwhere(np.isnan(ragsnet.read_matrix(path).values)).tolist() == [[0, 1]]
    assert ragsnet.read_matrix(path, measure="ms/ms count").values[0, 1] == 0


def test_another_measurement():
    matrix = ragsnet.read_matrix(MAXQUANT, measure="Intensity")
    assert (matrix.values.shape, matrix.values[0, 1]) == ((34, 43), 30_000_000)
    assert matrix.provenance.options["measure"] == "Intensity"
    assert (
        ragsnet.read_matrix(MAXQUANT, columns="Intensity *").to_pandas().equals(matrix.to_pandas())
    )
    with pytest.raises(ragsnet.DataError, match="no 'iBAQ', only LFQ intensity, Intensity"):
        ragsnet.read_matrix(MAXQUANT, measure="iBAQ")
    peaks = ragsnet.read_matrix(EXPORTS / "metabolon_data_tables.xlsx", measure="Peak Area Data")
    assert (peaks.variable_names[0], peaks.values[0, 0]) == ("pantothenate", 276_150)
    with pytest.raises(ragsnet.DataError, match="--measure has nothing to choose from"):
        ragsnet.read_matrix(EXPORTS / "mothur.shared", measure="TPM")


def test_triple_silac_has_two_samples_in_each_experiment():
    path = EXPORTS / "maxquant_triple_silac_proteinGroups.txt.gz"
    matrix = ragsnet.read_matrix(path)
    assert (matrix.values.shape, matrix.values[:2, 0].tolist()) == ((24, 24), [3.501, 1.526])
    assert matrix.sample_names[:2] == ("Ratio M/L normalized Veh_1", "Ratio H/L normalized Veh_1")
    named = ragsnet.read_matrix(path, columns=["Ratio M/L normalized *", "Ratio H/L normalized *"])
    assert named.to_pandas().equals(matrix.to_pandas())
    samples = tuple(f"{arm}_{n}" for arm in ("Veh", "Drug") for n in range(1, 7))
    for measure in ("Ratio M/L normalized", "Intensity"):
        assert ragsnet.read_matrix(path, measure=measure).sample_names == samples
    assert ragsnet.read_matrix(path, columns="Intensity [LMH] *").n_samples == 36
    assert ragsnet.read_matrix(path, columns=["Intensity Veh_?", "Intensity L"]).n_samples == 7


def test_the_quantity_of_a_precursor_is_named_by_it():
    matrix = ragsnet.read_matrix(EXPORTS / "spectronaut_precursor_pivot.tsv.gz")
    assert (matrix.values.shape, matrix.values[0, 0]) == ((12, 24), 17_249.8)
    assert (matrix.sample_names[0], matrix.variable_names[0]) == ("Veh_1", "_QLPVQHPNDK_.2")


def test_one_multiplicity_of_sites_can_be_named():
    matrix = ragsnet.read_matrix(EXPORTS / "maxquant_tmt_sites.txt.gz", columns="Reporter*___2")
    assert (matrix.n_samples, matrix.values[0, 0]) == (12, 24_761)
    whole = ragsnet.read_matrix(EXPORTS / "maxquant_labelfree_sites.txt.gz", columns="Intensity *")
    assert (whole.n_samples, whole.values[0, 0]) == (12, 35_001)


@pytest.mark.parametrize("kind", ["tmt", "labelfree"])
@pytest.mark.parametrize(("old", "new"), [(" ", "."), ("_+", " "), ("[ _]+", "_"), ("[ _]", ".")])
def test_multiplicities_under_cleaned_headings(write, kind, old, new):
    name = f"maxquant_{kind}_sites.txt.gz"
    table = cells(name)
    table.columns = table.columns.str.replace(old, new, regex=True)
    found, expected = map(ragsnet.read_matrix, (write(as_tsv(table)), EXPORTS / name))
    np.testing.assert_array_equal(found.values, expected.values)


@pytest.mark.parametrize(
    "headings",
    [
        [f"Intensity {group}_{n}" for group in "AB" for n in (1, 2, 3)],
        [f"Reporter intensity corrected {c} rep_{n}" for n in (1, 2, 3) for c in (1, 2)],
        [f"Reporter intensity corrected {channel}" for channel in range(1, 7)],
    ],
    ids=["replicates", "plexes", "channels"],
)
def test_samples_numbered_to_three_are_no_multiplicities(write, headings):
    table = pd.DataFrame(np.arange(1, 25).reshape(4, 6), columns=headings)
    sites = table.assign(**{"Positions within proteins": 5, "Localization prob": 1, "id": range(4)})
    np.testing.assert_array_equal(ragsnet.read_matrix(write(as_tsv(sites))).values, table.T)


@pytest.mark.parametrize("total_of_ids", ["", "276"])
def test_a_total_to_the_left_of_the_names(write, total_of_ids):
    name = "maxquant_tmt_sites.txt.gz"
    table = cells(name)
    total = dict.fromkeys(table.filter(like="ntensity"), "9")
    total |= {"Proteins": "Total", "id": total_of_ids}
    found = ragsnet.read_matrix(write(as_tsv(pd.concat([table, pd.DataFrame([total])]))))
    assert found.to_pandas().equals(ragsnet.read_matrix(EXPORTS / name).to_pandas())


def test_mztab_names_the_channels_of_a_run_and_says_when_it_has_no_values(write):
    text = gzip.decompress((EXPORTS / "complete.mzTab.gz").read_bytes()).decode()
    labels = "".join(
        f"MTD\tassay[{n}]-quantification_reagent\t[PRIDE, PRIDE:1, TMT {125 + n}, ]\n"
        for n in (1, 2)
    )
    pooled = text.replace("ms_run_ref\tms_run[2]\n", "ms_run_ref\tms_run[1]\n" + labels)
    matrix = ragsnet.read_matrix(write(pooled))
    assert matrix.sample_names[:3] == ("Veh_1 TMT 126", "Veh_1 TMT 127", "Veh_3")
    assert (
        ragsnet.read_matrix(write(text.replace("PRH", "PEH").replace("PRT", "PEP"))).n_samples == 12
    )
    with pytest.raises(ragsnet.DataError, match="no abundances of assays"):
        ragsnet.read_matrix(write(text.replace("protein_abundance", "num_psms")))


def test_10x_files_of_cell_ranger_2_and_3(tmp_path):
    path = EXPORTS / "10x_filtered_feature_bc_matrix.h5"
    found = ragsnet.read_matrix(path).to_pandas()
    with h5py.File(path) as new, h5py.File(tmp_path / "old.h5", "w") as old:
        stored = {part: new["matrix"][part][()] for part in ("data", "indices", "indptr")}
        for genome, factor in (("hg19", 1), ("mm10", 2)):
            parts = stored | {"data": factor * stored["data"], "shape": [24, 12]}
            parts |= {
                "genes": new["matrix/features/id"][()],
                "barcodes": new["matrix/barcodes"][()],
            }
            for part, cells in (parts | {"gene_names": new["matrix/features/name"][()]}).items():
                old[f"{genome}/{part}"] = cells
    np.testing.assert_array_equal(found.T, sparse.csc_array(tuple(stored.values())).toarray())
    assert (found.shape, found.iloc[0, 0], found.columns[0]) == ((12, 24), 4, "GEN1")
    assert ragsnet.read_matrix(tmp_path / "old.h5").to_pandas().equals(found)
    assert ragsnet.read_matrix(tmp_path / "old.h5", measure="mm10").to_pandas().equals(2 * found)
    with h5py.File(tmp_path / "old.h5", "r+") as old:
        old["hg19/indices"][0] = -1
    with pytest.raises(ragsnet.DataError, match="damaged"):
        ragsnet.read_matrix(tmp_path / "old.h5")


def test_samples_are_chosen_by_their_short_names_or_their_headings():
    drugs = [name for name in ragsnet.read_matrix(MAXQUANT).sample_names if "Drug" in name]
    for options in ({"columns": "Drug_*"}, {"exclude_matching": "Veh*"}):
        assert list(ragsnet.read_matrix(MAXQUANT, **options).sample_names) == drugs
    for name in ("Drug_1", "LFQ intensity Drug_1"):
        assert ragsnet.read_matrix(MAXQUANT, exclude=name).sample_names[0] == "Drug_10"
    diann = ragsnet.read_matrix(EXPORTS / "diann_report.pg_matrix.tsv.gz", exclude="XP101")
    assert diann.sample_names[0] == "XP103"
    assert (
        "matches no name"
        in ragsnet.read_matrix(MAXQUANT, exclude_matching="Veh").provenance.warnings[0]
    )


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        (MAXQUANT.name, (34, 49)),
        ("olink_npx_long.csv.gz", (27, 54)),
        ("somascan.adat.gz", (45, 62)),
        ("biocrates_metidq.xlsx", (39, 62)),
        ("msdial_alignment.txt.gz", (27, 51)),
        ("nanostring_rcc", (25, 59)),
        ("metaphlan_merged.txt.gz", (39, 76)),
    ],
)
def test_what_is_flagged_can_be_kept(name, shape):
    assert ragsnet.read_matrix(EXPORTS / name, keep_flagged=True).values.shape == shape


@pytest.mark.parametrize(
    ("name", "of_variable", "of_sample"),
    [
        ("metabolon_origscale.xlsx", {"HMDB_ID": "HMDB54151"}, {"Group": "Control"}),
        ("metabolon_data_tables.xlsx", {"SUPER_PATHWAY": "Nucleotide"}, {"GROUP_NUMBER": "1"}),
        ("olink_npx_wide.xlsx", {"Uniprot ID": "P47H30"}, {"Plate ID": "Plate1"}),
        ("spectronaut_report.tsv.gz", {"PG.ProteinAccessions": "O01Y93"}, {"R.Condition": "A"}),
        ("mwtab.txt.gz", {}, {"Diet": "Chow", "Sex": "M"}),
        ("perseus_matrix.txt.gz", {"Peptides": "16"}, {"Group": "Veh"}),
        ("mzmine_quant.csv", {"row m/z": "332.60333"}, {}),
        ("wgcna_expression.csv", {"gene_symbol": "Dblf2", "LocusLinkID": "43364"}, {}),
    ],
)
def test_what_an_export_says_of_its_variables_and_samples_is_kept(name, of_variable, of_sample):
    matrix = ragsnet.read_matrix(EXPORTS / name)
    for annotation, expected in (
        (matrix.annotation, of_variable),
        (matrix.sample_annotation, of_sample),
    ):
        assert {heading: annotation.columns[heading][0] for heading in expected} == expected


def test_reagents_of_one_target_stay_apart_until_named_by_it():
    matrix = ragsnet.read_matrix(EXPORTS / "somascan.adat.gz", name_from="Target")
    assert (matrix.n_variables, len(set(matrix.variable_names))) == (57, 56)


def wide(annotation, heading):
    """Three samples of four variables, whose values are 1 to 12."""
    values = np.arange(1, 13).reshape(3, 4)
    columns = {name: [cell.format(row) for row in range(4)] for name, cell in annotation.items()}
    for pattern, factor in heading.items():
        columns |= {pattern.format(s): factor * row for s, row in zip("ABC", values, strict=True)}
    return as_tsv(pd.DataFrame(columns))


@pytest.mark.parametrize(
    ("annotation", "heading"),
    [
        (
            {
                "Sequence": "v{}",
                "Leading razor protein": "P1",
                "Unique (Groups)": "yes",
                "PEP": "0",
            },
            {"Intensity {}": 7, "LFQ intensity {}": 1},
        ),
        (
            {"id": "v{}", "Positions within proteins": "5", "Localization prob": "0.9"},
            {"Intensity {}___1": 7, "Intensity {}": 1, "Localization prob {}": 0.01},
        ),
        (
            {"Protein IDs": "v{}", "Majority protein IDs": "P{}", "Ratio H/L normalized": "3"},
            {"Intensity L {}": 7, "Ratio H/L {}": 2, "Ratio H/L normalized {}": 1},
        ),
        (
            {"Peptide Sequence": "v{}", "Protein": "P1", "Entry Name": "X", "Start": "4"},
            {"{} Spectral Count": 7, "{} Intensity": 1, "{} Novel Intensity": 3},
        ),
        (
            {"PG.ProteinGroups": "v{}", "PG.Qvalue": "0.01"},
            {"[1] {}.raw.PG.Quantity": 1, "[1] {}.raw.PG.NrOfPrecursorsIdentified": 7},
        ),
        (
            {"id": "v{}", "area": "5", "mz_range:min": "1"},
            {"datafile:{}.mzML:height": 7, "datafile:{}.mzML:area": 1, "datafile:{}.mzML:rt": 3},
        ),
        (
            {"Index": "v{}", "Protein": "P1", "Best Localization Probability": "0.9"},
            {"{} Localization Probability": 0.01, "{} Intensity": 7, "{} MaxLFQ Intensity": 1},
        ),
        (
            {"id": "v{}", "Positions within proteins": "5", "Localization prob": "0.9"},
            {"Intensity.{}___1": 0.25, "Intensity.{}___2": 0.75, "Intensity___1": 9},
        ),
        (
            {"PG.ProteinGroups": "P1", "PEP.StrippedSequence": "v{}"},
            {"[1] {}.raw.PEP.Quantity": 1},
        ),
        (
            {"Protein.Group": "P1", "First.Protein.Description": "x", "Precursor.Id": "v{}"},
            {"/data/{}.d": 1},
        ),
        (
            {"Sequence": "v{}", "Modifications": "Unmodified", "Unique (Groups)": "yes"},
            {"Experiment {}": 2, "Intensity {}": 1},
        ),
        (
            {"Sequence": "v{}", "Charge States": "2", "Protein": "P1", "Protein ID": "P1"},
            {"{} Spectral Count": 7, "{} Intensity": 1},
        ),
        (
            {"PG.ProteinGroups": "P1", "PTM.CollapseKey": "v{}", "PTM.SiteLocation": "5"},
            {"[1] {}.raw.PTM.SiteProbability": 0.01, "[1] {}.raw.PTM.Quantity": 1},
        ),
    ],
)
def test_kindred_exports(write, annotation, heading):
    found = ragsnet.read_matrix(write(wide(annotation, heading))).to_pandas()
    assert (list(found.index), list(found)) == (list("ABC"), ["v0", "v1", "v2", "v3"])
    assert found.to_numpy().ravel().tolist() == list(range(1, 13))


def test_functions_split_by_taxon_keep_their_totals(write):
    names = [
        "UNMAPPED",
        "PWY-1",
        "PWY-1|g__A.s__b",
        "PWY-1|unclassified",
        "PWY-2",
        "PWY-2|g__A.s__b",
    ]
    table = pd.DataFrame(np.arange(18).reshape(6, 3) + 0.5, names, ["SRR101", "SRR102", "SRR103"])
    assert ragsnet.read_matrix(write(table.to_csv())).variable_names == ("PWY-1", "PWY-2")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("mwtab.txt.gz", "cut off"),
        ("somascan.adat.gz", "cut off"),
        ("biom_table.biom.gz", "cut off"),
    ],
)
def test_an_export_that_was_cut_off_is_refused(write, name, message):
    text = gzip.decompress((EXPORTS / name).read_bytes())
    with pytest.raises(ragsnet.DataError, match=message):
        ragsnet.read_matrix(write(text[: len(text) * 2 // 3]))


def test_10x_types_and_mismatches(tmp_path):
    folder = shutil.copytree(EXPORTS / "10x_matrix", tmp_path / "outs")
    features = gzip.decompress((folder / "features.tsv.gz").read_bytes())
    (folder / "features.tsv.gz").write_bytes(features.replace(b"Gene Expression", b"Antibody", 4))
    assert ragsnet.read_matrix(folder).n_variables == 45
    assert ragsnet.read_matrix(folder, measure="antibody").n_variables == 4
    (folder / "features.tsv.gz").write_bytes(b"".join(io.BytesIO(features).readlines()[1:]))
    with pytest.raises(ragsnet.DataError, match=r"49 rows .* 48 features"):
        ragsnet.read_matrix(folder)
