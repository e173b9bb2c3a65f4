"""R's own files, as tests/data/r/make.R wrote them."""

import contextlib
import lzma
import sys

import numpy as np
import pandas as pd
import pytest
import rdata

import ragsnet
from ragsnet.messages import Remarks
from ragsnet.reading import read_columns
from tests.reading.test_reader_properties import damaged
from tests.support import ROOT

R = ROOT / "tests" / "data" / "r"
COUNTS = pd.DataFrame(
    {f"gene_{g}": [10.0 * g * g + g * s % 7 + s for s in range(1, 7)] for g in range(1, 13)},
    [f"sample_{s}" for s in range(1, 7)],
)
SAMPLES = {
    "arm": tuple("bababa"),
    "age": ("30.5", "", "32", "33", "34", "35"),
    "day": tuple(f"2021-03-0{day}" for day in range(1, 7)),
    "smoker": ("TRUE", "FALSE") * 3,
}


def expanded(name):
    return lzma.decompress((R / name).read_bytes())


@pytest.mark.parametrize("name", ["matrix", "transposed", "sparse", "data_frame", "long", "ascii"])
def test_a_lone_table_is_read_as_it_would_be_from_text(name):
    pd.testing.assert_frame_equal(ragsnet.read_matrix(R / f"{name}.rds").to_pandas(), COUNTS)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("expression_set.rds", "ExpressionSet"),
        ("summarized_experiment.rds", "SummarizedExperiment"),
        ("deseq_data_set.rds", "DESeqDataSet"),
        ("single_cell_experiment.rds", "SingleCellExperiment"),
        ("dge_list.rds", "DGEList"),
        ("workspace.RData", "matrix"),
    ],
)
def test_objects_bring_what_they_know_of_samples_and_variables(name, kind):
    matrix = ragsnet.read_matrix(R / name)
    pd.testing.assert_frame_equal(matrix.to_pandas(), COUNTS)
    assert matrix.provenance.format == f"R {kind}"
    columns = dict(matrix.sample_annotation.columns)
    of_edger = {"group", "lib.size", "norm.factors"}
    assert {h: texts for h, texts in columns.items() if h not in of_edger} == SAMPLES
    assert matrix.annotation.labels(matrix.variable_names)[:3] == ("β-actin", "gene_2", "C")


def test_measure_chooses_among_assays_and_objects():
    notes = ragsnet.read_matrix(R / "summarized_experiment.rds").provenance.notes
    assert notes == ("Read counts. --measure chooses another: doubled.",)
    with pytest.raises(ragsnet.DataError, match="--measure counts or --measure doubled"):
        ragsnet.read_matrix(R / "two_tables.RData")
    for name in ("summarized_experiment.rds", "two_tables.RData"):
        assert ragsnet.read_matrix(R / name, measure="doubled").to_pandas().equals(2 * COUNTS)
        with pytest.raises(ragsnet.DataError, match="no 'vst', only counts, doubled"):
            ragsnet.read_matrix(R / name, measure="vst")


@pytest.mark.parametrize(("depth", "is_found"), [(3, True), (4, False)])
def test_tables_are_sought_in_lists_as_deep_as_wgcna_has_them(tmp_path, depth, is_found):
    value = COUNTS.T
    for _ in range(depth):
        value = {"data": value}
    rdata.write_rds(path := tmp_path / "nested.rds", value)
    if is_found:
        assert ragsnet.read_matrix(path).to_pandas().equals(COUNTS)
    else:
        with pytest.raises(ragsnet.DataError, match="holds no table"):
            ragsnet.read_matrix(path)


def test_the_options_of_any_table_apply():
    path = R / "expression_set.rds"
    matrix = ragsnet.read_matrix(path, exclude="gene_1", columns="sample_[1-4]")
    assert matrix.to_pandas().equals(COUNTS.iloc[:4, 1:])


@pytest.mark.parametrize("name", ["whole", "real"])
def test_na_is_missing(name):
    values = ragsnet.read_matrix(R / "gaps.rds", measure=name).values
    assert np.argwhere(np.isnan(values + 1)).tolist() == [[2, 1]]


@pytest.mark.parametrize("name", ["sheet.rds", "summarized_experiment.rds"])
def test_a_data_frame_serves_as_a_sample_sheet(name):
    columns = read_columns(expanded(name), Remarks())
    assert [tuple(texts) for texts in columns.values()] == [tuple(COUNTS.index), *SAMPLES.values()]


def test_what_only_r_can_compute_is_refused_with_a_line_of_r():
    with pytest.raises(ragsnet.DataError, match=r"DelayedMatrix.*saveRDS\(as\.matrix"):
        ragsnet.read_matrix(R / "delayed.rds")


def test_a_few_bytes_that_stand_for_gigabytes_are_refused():
    with pytest.raises(ragsnet.LimitError, match="expands to more than"):
        ragsnet.read_matrix(R / "long_sequence.rds")


def test_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "rdata", None)
    with pytest.raises(ragsnet.MissingExtraError, match=r'pip install ".\[r\]"'):
        ragsnet.read_matrix(R / "matrix.rds")


@pytest.mark.parametrize("name", ["sparse.rds", "long.rds", "dge_list.rds"])
def test_damaged_bytes_give_a_matrix_or_our_own_error(write, name):
    content, n_read = expanded(name), 0
    for seed in range(60):
        with contextlib.suppress(ragsnet.RagsnetError):
            n_read += ragsnet.read_matrix(write(damaged(content, seed))).n_samples > 0
    assert n_read < 60
    with pytest.raises(ragsnet.DataError, match="damaged or cut off"):
        ragsnet.read_matrix(write(content[:-40]))
