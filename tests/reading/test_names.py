"""A name is judged with its values, and what software adds to names is known in any table."""

import numpy as np
import pandas as pd
import pytest

import ragsnet

RANDOM = np.random.default_rng(2)
GENES = [f"{stem}{letter}" for stem in ("all", "pur", "ylb", "glx") for letter in "ABCDE"]
SAMPLES = [f"{medium}_{letter}" for medium in ("glc", "ace", "gly", "suc") for letter in "ABCD"]
LOGS = pd.DataFrame(RANDOM.normal(RANDOM.uniform(4, 12, 20), 0.6, (16, 20)), SAMPLES, GENES)
TABLES = {"logs": LOGS.round(3), "counts": (2**LOGS).round()}
SOUND_LIKE_ANNOTATION = [
    *("fdrA", "psmA", "PSM", "ID", "Lfc", "FDR", "run", "eval", "mz", "PSM alpha 3"),
    *("Amyloid beta peptides", "Kininogen high molecular weight", "Unconventional myosin-Id"),
]


def read(write, table, **options):
    return ragsnet.read_matrix(write(table.to_csv()), **options).to_pandas()


@pytest.mark.parametrize("name", SOUND_LIKE_ANNOTATION)
def test_a_variable_with_values_like_its_neighbours_stays_and_turns_nothing(write, name):
    for values in TABLES.values():
        table = values.rename(columns={"purC": name})
        assert read(write, table).equals(table)
        assert read(write, table.T).equals(table)
    scaled = ((table - table.mean()) / table.std()).round(3)
    with pytest.raises(ragsnet.DataError, match="--variables-in"):
        read(write, scaled)
    assert read(write, scaled, variables_in="columns").equals(scaled)


def test_nor_does_it_name_the_rows(write):
    table = TABLES["logs"].rename(columns={"allA": "myosin-Id"})
    assert list(ragsnet.read_matrix(write(table.to_csv(index=False))).variable_names) == [*table]


@pytest.mark.parametrize("name", ["fdrA_KO", "psmA", "low weight", "high score", "FDR mutant"])
def test_so_does_a_sample(write, name):
    for values in TABLES.values():
        table = values.rename(index={"suc_D": name})
        assert read(write, table.T).equals(table)
        assert read(write, table).equals(table)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("FDR", RANDOM.random(20)),
        ("PSMs", RANDOM.integers(1, 30, 20)),
        ("mz", RANDOM.uniform(80, 900, 20)),
        ("p-value", RANDOM.normal(0, 1, 20)),
    ],
)
def test_a_real_statistic_is_set_aside_and_shows_the_orientation(write, heading, cells):
    scaled = ((LOGS - LOGS.mean()) / LOGS.std()).round(3)
    assert read(write, scaled.T.assign(**{heading: cells})).equals(scaled)


@pytest.mark.parametrize("heading", ["# Unique peptides", "Matched peptides", "Mascot score"])
def test_counts_and_scores_are_no_samples_among_counts(write, heading):
    table = TABLES["counts"]
    cells = table.iloc[0] if "peptides" in heading else LOGS.iloc[0]
    assert read(write, table.T.assign(**{heading: cells})).equals(table)


@pytest.mark.parametrize(
    "names",
    [
        [f"{start}{n:02}" for start in ("A8Y", "I4F") for n in range(100, 110)],
        [f"A0A024R{n}" for n in range(100, 120)],
        [f"sp|B{n % 10}X{n}|{gene}_ECOLI" for n, gene in enumerate(GENES, 100)],
        [f"E9P{n}-2;F5H{n}" for n in range(100, 120)],
        [f"Nullia {gene.lower()}is" for gene in GENES],
        [f"{gene.title()}bacter" for gene in GENES],
    ],
    ids=["UniProt", "ten letters", "FASTA", "groups", "species", "genera"],
)
def test_accessions_and_taxa_are_variables(write, names):
    table = (LOGS - LOGS.mean()).round(3).set_axis(names, axis=1)
    assert read(write, table).equals(table)
    assert read(write, table.T).equals(table)


@pytest.mark.parametrize("group", ["Hypoxia", "Salmonella", "Liver tumor", "Mus musculus"])
def test_samples_are_not_taken_for_taxa(write, group):
    table = TABLES["logs"].set_axis([f"{group}_{letter}1" for letter in "abcdefghijklmnop"])
    assert read(write, table.T).equals(table)


@pytest.mark.parametrize(
    "name",
    [
        *("REV__P1;REV__P2", "rev_sp|P12345|A", "DECOY_P1", "CON__P02768", "sp|Cont_P00761|TRYP"),
        *("UNMAPPED", "READS_UNMAPPED", "UNGROUPED", "no_feature", "Unassigned;__;__"),
    ],
)
def test_decoys_and_unassigned_reads_leave_any_table(write, name):
    table = TABLES["logs"].rename(columns={"purC": name, "allA": "CON__P1;P2", "allB": "rev_1"})
    gct = "#1.3\n20\t16\t0\t0\n" + table.T.to_csv(sep="\t", index_label="id")
    long = table.rename_axis(index="sample", columns="protein").stack().rename("value")
    for content in (table.to_csv(), table.T.to_csv(), gct, long.to_csv()):
        matrix = ragsnet.read_matrix(write(content))
        assert matrix.to_pandas().equals(table.drop(columns=name))
        assert ragsnet.read_matrix(write(content), keep_flagged=True).n_variables == 20


@pytest.mark.parametrize(
    "pattern",
    [
        *("{}.isoforms.results", "rsem/{}.genes.results", "{}_Abundance-RPKs", "{}_Abundance.CPM"),
        *("{}_ReadsPerGene.out.tab", "salmon/{}/quant.sf", "{}_profile", "{}.htseq.counts"),
    ],
)
def test_samples_lose_what_software_appends_and_match_a_sheet_either_way(write, pattern):
    table, long_names = TABLES["logs"], list(map(pattern.format, SAMPLES))
    matrix = ragsnet.read_matrix(write(table.set_axis(long_names).T.to_csv()))
    assert matrix.to_pandas().equals(table)
    sheet = pd.DataFrame({"arm": ["a", "b"] * 8}, long_names)
    dataset = ragsnet.prepare(matrix, sample_sheet=write(sheet.to_csv(), "sheet.csv"))
    assert dataset.sample_annotation.columns["arm"] == tuple(sheet["arm"])


@pytest.mark.parametrize("upper", [",Set A,,,,,,,,Set B,,,,,,,", ",Set A" * 8 + ",Set B" * 8])
def test_two_lines_of_headings_make_one_name(write, upper):
    lower = "," + ",".join(map(str, [*range(126, 134)] * 2))
    text = f"{upper}\n{lower}\n"
    matrix = ragsnet.read_matrix(write(text + TABLES["logs"].T.to_csv(header=False)))
    assert matrix.sample_names == tuple(f"Set {s} {n}" for s in "AB" for n in range(126, 134))
    np.testing.assert_array_equal(matrix.values, TABLES["logs"])


def test_every_column_of_a_design_is_named(write):
    table = TABLES["logs"].copy()
    table.insert(0, "Rep", [1, 2] * 8)
    table.insert(0, "DAP", np.repeat([10, 14, 18, 22, 26, 30, 34, 38], 2))
    warnings = ragsnet.read_matrix(write(table.to_csv())).provenance.warnings
    assert "give --exclude DAP --exclude Rep." in warnings[0]


def test_a_log_fold_change_that_is_like_the_samples_stays_with_a_warning(write):
    table = TABLES["logs"].rename(index={"suc_D": "lfc KO"})
    matrix = ragsnet.read_matrix(write(table.T.to_csv()), variables_in="rows")
    assert matrix.sample_names == tuple(table.index)
    assert "--exclude 'lfc KO'" in matrix.provenance.warnings[0]
