"""Folders of one file for each sample, and of the parts of a Parquet table."""

import gzip

import pandas as pd
import pytest

import ragsnet
from tests.support import frame

COUNTS = (frame(4, 6) * 10).round().set_axis(["A1", "A2", "A10", "B1"])
SUMMARY = "".join(
    f"N_{name}{{0}}\t9000\t9000\t9000{{1}}\n"
    for name in ("unmapped", "multimapping", "noFeature", "ambiguous")
)
GDC = "gene_id gene_name gene_type unstranded stranded_first stranded_second tpm_unstranded"

# The file's name, what precedes the lines, a line, and what follows them.
KINDS = {
    "kallisto": (
        "{}/abundance.tsv",
        "target_id length eff_length est_counts tpm\n",
        "{g} 9 8 {n} 1",
        "",
    ),
    "RSEM": (
        "{}.genes.results",
        "gene_id transcript_id(s) expected_count TPM\n",
        "{g} t {n} 1",
        "",
    ),
    "STAR": ("{}_ReadsPerGene.out.tab", SUMMARY.format("", ""), "{g} 999 3 {n}", ""),
    "GDC STAR counts": (
        "{}/0f3a.rna_seq.augmented_star_gene_counts.tsv",
        f"#gene-model\n{GDC}\n" + SUMMARY.format("\t\t", "\t"),
        "{g} S{g} coding {n} 2 3 0.5",
        "",
    ),
    "HTSeq": ("{}.htseq.counts.gz", "", "{g} {n}", "__no_feature 70\n__ambiguous 3\n"),
    "folder of files": (
        "{}.txt",
        "#Program\nGeneid Chr Start Length {}.bam\n",
        "{g} 1 5 9 {n}",
        "",
    ),
}


def fill(folder, name, head, line, tail):
    for sample, counts in COUNTS.iterrows():
        lines = "".join(line.format(g=gene, n=int(n)) + "\n" for gene, n in counts.items())
        text = (head.format(sample) + lines + tail).replace(" ", "\t").encode()
        path = folder / name.format(sample)
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(gzip.compress(text) if name.endswith(".gz") else text)


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_for_each_sample(tmp_path, kind):
    fill(tmp_path, *KINDS[kind])
    (tmp_path / "reads.bam").write_bytes(gzip.compress(bytes(5000)))
    (tmp_path / "samples.csv").write_text("sample,age\nA1,3\nA2,4\nA10,5\nB1,6\n")
    matrix = ragsnet.read_matrix(tmp_path)
    pd.testing.assert_frame_equal(matrix.to_pandas(), COUNTS)
    assert (matrix.provenance.format, matrix.provenance.warnings) == (kind, ())


def test_another_measurement_and_other_names(tmp_path):
    fill(tmp_path, *KINDS["GDC STAR counts"])
    matrix = ragsnet.read_matrix(tmp_path, measure="tpm_unstranded", name_from="gene_name")
    assert (matrix.variable_names[0], matrix.values.max()) == ("Sgene_0", 0.5)


@pytest.mark.parametrize("merged", [[], ["gene_2"], list(COUNTS)[1:]])
def test_metaphlan_fills_its_last_column_only_for_merged_species(tmp_path, merged):
    head = "#mpa_vJan25\n#clade_name\tNCBI_tax_id\trelative_abundance\tadditional_species\n"
    for sample, counts in COUNTS.iterrows():
        rows = (f"{g}\t2\t{n}" + "\ts__a,s__b" * (g in merged) for g, n in counts.items())
        (tmp_path / f"{sample}.txt").write_text(head + "\n".join(rows))
    pd.testing.assert_frame_equal(ragsnet.read_matrix(tmp_path).to_pandas(), COUNTS)


def test_humanns_coverages_are_no_samples_and_an_absent_pathway_is_zero(tmp_path):
    fill(tmp_path, "{}_pathabundance.tsv", "#@Pathway {}_Abundance\n", "{g} {n}", "")
    fill(tmp_path, "{}_pathcoverage.tsv", "#@Pathway {}_Coverage\n", "{g} 0.5", "")
    for path in tmp_path.iterdir():
        path.write_text(path.read_text().replace("@", " ") + "rare\t3\n" * ("B1" in path.name))
    matrix = ragsnet.read_matrix(tmp_path)
    assert matrix.values.tolist() == COUNTS.assign(rare=[0, 0, 0, 3]).to_numpy().tolist()


def test_of_rsems_genes_isoforms_and_alleles_the_genes_are_taken(tmp_path):
    fill(tmp_path, *KINDS["RSEM"])
    head = "transcript_id gene_id expected_count TPM\n"
    fill(tmp_path, "{}.isoforms.results", head, "t{g} {g} 1 1", "")
    fill(tmp_path, "{}.alleles.results", f"allele_id {head}", "a{g} t{g} {g} 1 1", "")
    pd.testing.assert_frame_equal(ragsnet.read_matrix(tmp_path).to_pandas(), COUNTS)


def test_a_taxon_that_a_profile_omits_is_zero(tmp_path):
    head = "#mpa_v30\n#clade_name\tNCBI_tax_id\trelative_abundance\nk__B\t2\t100\n"
    (tmp_path / "A_profile.txt").write_text(head + "k__B|s__x\t2|7\t100\n")
    (tmp_path / "B_profile.txt").write_text(head + "k__B|s__y\t2|8\t60\nk__B|s__x\t2|7\t40\n")
    found = ragsnet.read_matrix(tmp_path).to_pandas().to_dict()
    assert found == {"s__x": {"A": 100, "B": 40}, "s__y": {"A": 0, "B": 60}}


def test_unknown_files_with_several_numbers_ask(tmp_path):
    fill(tmp_path, "{}.tsv", "gene reads rate\n", "{g} {n} 0.5", "")
    with pytest.raises(ragsnet.DataError, match="--measure reads or --measure rate"):
        ragsnet.read_matrix(tmp_path)
    assert ragsnet.read_matrix(tmp_path, measure="reads").to_pandas().equals(COUNTS)


def test_bracken_lists_only_the_taxa_that_it_found(tmp_path):
    header = "name\ttaxonomy_id\ttaxonomy_lvl\tadded_reads\tnew_est_reads\tfraction_total_reads\n"
    found = {"a": {"E. coli": 30, "B. ovatus": 10}, "b": {"S. mitis": 5, "E. coli": 15}}
    for sample, reads in found.items():
        total = sum(reads.values())
        lines = (f"{taxon}\t{len(taxon)}\tS\t1\t{n}\t{n / total}\n" for taxon, n in reads.items())
        (tmp_path / f"{sample}.bracken").write_text(header + "".join(lines))
    matrix = ragsnet.read_matrix(tmp_path)
    assert matrix.sample_names == ("a", "b")
    assert matrix.variable_names == ("E. coli", "B. ovatus", "S. mitis")
    assert matrix.values.tolist() == [[30, 10, 0], [15, 0, 5]]
    shares = ragsnet.read_matrix(tmp_path, measure="fraction_total_reads")
    assert shares.values.tolist() == [[0.75, 0.25, 0], [0.75, 0, 0.25]]


def test_a_line_without_values_is_no_variable(tmp_path):
    fill(tmp_path, *KINDS["kallisto"][:3], "\t\t\t\t\nspikes\t\t\t\t\n\t\t\t\t\n")
    assert ragsnet.read_matrix(tmp_path).to_pandas().equals(COUNTS)


def test_lines_are_matched_by_name_and_a_damaged_file_is_named(tmp_path):
    fill(tmp_path, *KINDS["kallisto"])
    checksum = ragsnet.read_matrix(tmp_path).provenance.sha256
    path = tmp_path / "A2" / "abundance.tsv"
    header, *lines = path.read_text().splitlines(keepends=True)
    path.write_text(header + "".join(reversed(lines)))
    matrix = ragsnet.read_matrix(tmp_path)
    assert matrix.to_pandas().equals(COUNTS)
    assert matrix.provenance.sha256 != checksum
    path.write_text(header + "".join(lines[:-1]))
    with pytest.raises(ragsnet.DataError, match=r"A2/abundance\.tsv 5, .* cut off"):
        ragsnet.read_matrix(tmp_path)
    path.write_text("")
    assert "A2/abundance.tsv" in ragsnet.read_matrix(tmp_path).provenance.warnings[0]


def test_one_sample_s_file_or_another_folder_is_refused(tmp_path):
    with pytest.raises(ragsnet.DataError, match="it is empty"):
        ragsnet.read_matrix(tmp_path)
    fill(tmp_path, *KINDS["kallisto"])
    with pytest.raises(ragsnet.DataError, match=r"one sample's kallisto output\. Give the folder"):
        ragsnet.read_matrix(tmp_path / "A1" / "abundance.tsv")
    (tmp_path / "A1" / "abundance.tsv").write_text(COUNTS.to_csv())
    with pytest.raises(ragsnet.DataError, match=r"Name a file in it: abundance\.tsv"):
        ragsnet.read_matrix(tmp_path / "A1")


def test_parquet_parts_as_spark_writes_them(tmp_path):
    table = frame().reset_index(names="id")
    for number, rows in enumerate((slice(0, 5), slice(5, 5), slice(5, 12))):
        table[rows].to_parquet(tmp_path / f"part-{number:05}.snappy.parquet", index=False)
    (tmp_path / "_SUCCESS").touch()
    (tmp_path / ".part-00000.snappy.parquet.crc").write_bytes(b"crc")
    assert ragsnet.read_matrix(tmp_path).to_pandas().equals(frame())


def test_the_keys_of_partitions_are_no_measurements(tmp_path):
    frame().assign(shard=[1] * 6 + [2] * 6).to_parquet(tmp_path / "wide", partition_cols=["shard"])
    matrix = ragsnet.read_matrix(tmp_path / "wide")
    assert matrix.to_pandas().equals(frame())
    assert matrix.sample_annotation.columns["shard"] == tuple("111111222222")
    lines = frame().rename_axis(index="sample", columns="gene").stack().reset_index(name="value")
    lines.to_parquet(tmp_path / "long", partition_cols=["sample"])
    assert ragsnet.read_matrix(tmp_path / "long").to_pandas().equals(frame())
