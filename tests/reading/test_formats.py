"""Each kind of file gives the matrix that it holds."""

import bz2
import datetime
import gzip
import lzma
import os
import re
import sys
import threading

import anndata
import h5py
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from scipy import sparse

import ragsnet
from ragsnet.system import inputs
from tests.support import CSF, frame, pairs

TABLE = frame()
GENES = TABLE.T
COUNTS = (GENES * 10).round().astype(int)
CSV = TABLE.to_csv()


def tsv(table, **options):
    return table.to_csv(sep="\t", **options)


def preceded(table, **columns):
    return table.assign(**columns)[[*columns, *table.columns]]


def assert_reads(path, expected=TABLE, **options):
    found = ragsnet.read_matrix(path, **options).to_pandas()
    pd.testing.assert_frame_equal(found, expected.astype(float), check_exact=True)


GCT = "#1.2\n5\t12\n" + tsv(preceded(GENES, Description=7), index_label="Name")
GEO = (
    '!Series_title\t"x"\n!Sample_n\t1\t2\n!series_matrix_table_begin\n{}!series_matrix_table_end\n'
)
TEXTS = {
    "csv": CSV,
    "genes in rows": GENES.to_csv(),
    "xena corner": tsv(GENES, index_label="sample"),
    "spaces": TABLE.to_csv(sep=" "),
    "spaces, with a title and words": "My data\n"
    + preceded(TABLE, arm="a,b").to_csv(sep=" ", index_label="id"),
    "aligned": TABLE.to_string(),
    "decimal commas": TABLE.to_csv(sep=";", decimal=","),
    "quoted decimal commas": TABLE.to_csv(decimal=","),
    "sep line": "sep=|\n" + TABLE.to_csv(sep="|"),
    "title": "My data,,,,,\nExported by:,me\n,,,,,\n" + CSV + ",,,,,\n\n",
    "empty columns": "".join(f",{line},,\n" for line in CSV.splitlines()),
    "write.table": TABLE.to_csv(sep=" ", index_label=False, quoting=2),
    "row counter": TABLE.reset_index()
    .rename(index=lambda i: i + 1)
    .to_csv(sep="\t", index_label=False),
    "names last": TABLE.assign(id=TABLE.index).to_csv(index=False),
    "hash header": "# Built by a tool\n" + tsv(GENES, index_label="#OTU ID"),
    "comment in the body": CSV.replace("sample_3,", "# the treated\nsample_3,"),
    "units row": CSV.replace("\n", "\n" + ",mg" * 5 + "\n", 1),
    "no units": CSV.replace("\n", "\n" + ",-" * 5 + "\n", 1),
    "groups above": ",a,a,a,b,b\n" + CSV,
    "counts of reads above": "".join(f"# READS_{n}" + "\t9" * 12 + "\n" for n in ("IN", "OUT"))
    + tsv(GENES, index_label="# Gene Family"),
    "totals": CSV + "Total,1,2,3,4,5\n",
    "line break in a description": preceded(GENES, note='two\nlines, "quoted"').to_csv(),
    "gct 1.2": GCT,
    "gct of read counts": GCT.replace("5\t12", "6\t12") + "__no_feature" + "\t7" * 13 + "\n",
    "gct 1.3": "#1.3\n5\t12\t2\t1\n"
    + tsv(preceded(pd.concat([GENES[:1].rename({"gene_0": "dose"}), GENES]), a=1, b=2)),
    "geo": GEO.format(tsv(GENES, index_label="ID_REF", quoting=2)),
    "mzTab": "MTD\tmzTab-version\t2.0.0-M\n"
    + "".join(f"MTD\tassay[{n}]\tsample_{n}\n" for n in range(12))
    + tsv(
        GENES.set_axis([f"abundance_assay[{n}]" for n in range(12)], axis=1)
        .assign(**{"abundance_study_variable[1]": 20.5})
        .reset_index(names="SML_ID")
        .set_axis(["SML"] * 5),
        index_label="SMH",
    )
    + "SFH\tSMF_ID\nSMF\t1\n",
    "featureCounts": "# Program:featureCounts\n"
    + tsv(preceded(GENES, Chr=1, Start=5, End=9, Strand="+", Length=4), index_label="Geneid"),
    "salmon": tsv(preceded(GENES, gene_name=list("ABCDE")), index_label="gene_id"),
    "cBioPortal": tsv(preceded(GENES, Entrez_Gene_Id=range(70, 75)), index_label="Hugo_Symbol"),
    "class column": preceded(TABLE, Label=[0, 1] * 6).to_csv(),
    "class row": GENES.to_csv().replace("\n", "\nLabel" + ",0,1" * 6 + "\n", 1),
    "class words": preceded(TABLE, outcome=["ill", "well"] * 6).to_csv(),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text(write, name):
    assert_reads(write(TEXTS[name]))


@pytest.mark.parametrize(
    "compress", [gzip.compress, bz2.compress, lzma.compress, lambda b: pa.compress(b, "zstd", True)]
)
def test_compression_is_judged_by_content(write, compress):
    halves = CSV.encode()[:99], CSV.encode()[99:]  # Two members, as bgzip and cat make.
    assert_reads(write(b"".join(map(compress, halves)), "misleading.xlsx"))
    with pytest.raises(ragsnet.DataError, match="cut off"):
        ragsnet.read_matrix(write(compress(CSV.encode())[:-30]))


def test_a_geo_data_set(write):
    table = GENES.rename(columns=lambda name: f"GSM{name[7:]}")
    body = tsv(preceded(table, IDENTIFIER="A", GI=7), index_label="ID_REF")
    text = f"^DATASET = GDS1\n#ID_REF = x\n!dataset_table_begin\n{body}!dataset_table_end\n"
    assert_reads(write(text), table.T)


def test_a_named_pipe_is_read_once(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[gzip.compress(CSV.encode())]).start()
    assert_reads(pipe)


def test_endless_expansion_and_endless_input_are_refused(write, monkeypatch):
    with pytest.raises(ragsnet.LimitError, match="expands to more than 250 MB"):
        ragsnet.read_matrix(write(bz2.compress(b"1," * 2**20) * 100_000))
    monkeypatch.setattr(inputs, "MAX_BYTES", 10**7)
    with pytest.raises(ragsnet.LimitError, match="larger than the limit"):
        ragsnet.read_matrix("/dev/zero")


@pytest.mark.parametrize("summary", ["__no_feature", "N_unmapped"])
def test_read_counts_without_a_header(write, summary):
    counts = pd.concat([COUNTS, COUNTS[:1].rename({"gene_0": summary})])
    assert_reads(
        write(tsv(counts, header=False)),
        COUNTS.T.rename(lambda name: f"sample_{int(name[7:]) + 1}"),
    )


@pytest.mark.parametrize("heading", ["ID_REF", "", "anything"])
def test_integer_ids(write, heading):
    ids = ["7157", "1956", "4609", "672", "5728"]
    assert_reads(
        write(GENES.set_axis(ids).to_csv(index_label=heading)), TABLE.set_axis(ids, axis=1)
    )


@pytest.mark.parametrize("table", [GENES, COUNTS])
def test_numbers_as_sample_names(write, table):
    table = table.set_axis([f"{i:03}" for i in range(12)], axis=1)
    assert_reads(write(table.to_csv(index_label="x1")), table.T)


@pytest.mark.parametrize(
    "stored",
    [
        TABLE,
        GENES,
        GENES.reset_index(),
        GENES.rename_axis("probe"),
        TABLE.astype(str),
        TABLE.astype("Float64"),
    ],
)
def test_parquet(write, stored):
    assert_reads(write(stored.to_parquet()))


@pytest.mark.parametrize("stored", [TABLE, GENES, GENES.reset_index()])
@pytest.mark.parametrize("compression", ["uncompressed", "lz4", "zstd"])
def test_feather(tmp_path, stored, compression):
    stored.to_feather(path := tmp_path / "table", compression=compression)
    assert_reads(path)


def test_parquet_with_integer_ids(write):
    stored = GENES.set_axis([7157, 1956, 4609, 672, 5728])
    for table in (stored, stored.reset_index(names="entrez")):
        assert_reads(write(table.to_parquet()), stored.T.rename(columns=str))


def test_parquet_with_a_named_range_or_binary_ids(write):
    for ids in (range(1, 6), range(100, 150, 10)):
        stored = GENES.set_axis(pd.RangeIndex(ids.start, ids.stop, ids.step, name="entrez"))
        assert_reads(
            write(stored.to_parquet()), stored.T.rename(columns=str).rename_axis(columns=None)
        )
    stored = GENES.rename(str.encode).reset_index(names="id")
    assert_reads(write(stored.to_parquet()))


@pytest.mark.parametrize(
    ("member", "kind"),
    [("matrix/barcodes", "10x Genomics"), ("row_attrs/Gene", "loom"), ("values", "holds values")],
)
def test_other_hdf5_files_are_named(tmp_path, member, kind):
    with h5py.File(path := tmp_path / "data.h5", "w") as file:
        file[member] = [1, 2]
    with pytest.raises(ragsnet.DataError, match=f"it is an HDF5 file.*{kind}") as refusal:
        ragsnet.read_matrix(path)
    assert "damaged" not in str(refusal.value)


def test_workbook(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Read me first"])
    sheet = workbook.create_sheet("values")
    names = [datetime.date(2020, 3, 1), *GENES.index[1:]]
    sheet.append([None, "gene", *GENES.columns])
    for number, (name, row) in enumerate(zip(names, GENES.to_numpy(), strict=True), 1):
        sheet.append([number, name, *row])
    workbook.save(path := tmp_path / "book.xlsx")
    expected = TABLE.rename(columns={"gene_0": "1-Mar"})
    assert_reads(path, expected)
    assert "into dates: 1-Mar" in ragsnet.estimate(path).warnings[0]

    workbook.copy_worksheet(sheet)
    workbook.save(path)
    with pytest.raises(ragsnet.DataError, match=r"values, values Copy.*--worksheet"):
        ragsnet.read_matrix(path)
    assert_reads(path, expected, worksheet="values")


@pytest.mark.parametrize("cells", [["XFD1048576"], ["A1", "XFD1048576"], ["DF1000000"]])
def test_a_stray_cell_far_away_is_refused_at_once(tmp_path, cells):
    workbook = openpyxl.Workbook()
    notes = workbook.create_sheet("notes")
    for cell in cells:
        notes[cell] = "x"
    workbook.active.append(["gene", *GENES.columns])
    for name, row in GENES.iterrows():
        workbook.active.append([name, *row])
    workbook.save(path := tmp_path / "book.xlsx")
    with pytest.raises(ragsnet.LimitError, match=r"worksheet notes spans .* stray cells"):
        ragsnet.read_matrix(path)
    assert_reads(path, worksheet="Sheet")


@pytest.mark.parametrize("layout", [np.array, sparse.csr_matrix])
def test_anndata(tmp_path, layout, monkeypatch):
    obs, var = (pd.DataFrame(index=pd.Index(list(names), object)) for names in TABLE.axes)
    anndata.AnnData(layout(TABLE.to_numpy()), obs, var).write_h5ad(path := tmp_path / "cells.h5ad")
    assert_reads(path)
    monkeypatch.setitem(sys.modules, "anndata", None)
    with pytest.raises(ragsnet.MissingExtraError, match=r'pip install ".\[anndata\]"'):
        ragsnet.read_matrix(path)


@pytest.mark.parametrize("gene", ["PAR1", "FEA1", "RDX"])
def test_a_gene_is_no_magic_number(write, gene):
    table = TABLE.rename(columns={"gene_0": gene})
    assert ragsnet.read_matrix(write(table.to_csv(index=False))).variable_names == tuple(table)


def test_encodings(write):
    table = TABLE.rename(columns={"gene_0": "µ-é"})
    path = write(table.to_csv().encode("cp1252"))
    assert_reads(path, table)
    assert "Windows-1252" in ragsnet.read_matrix(path).provenance.warnings[0]
    table = TABLE.rename(columns={"gene_0": "基因"})
    assert_reads(write(table.to_csv().encode("gbk")), table, encoding="gbk")


def test_thousands_marks(write):
    table = (TABLE * 1000).round(1)
    assert_reads(write(table.to_csv(sep="\t", float_format="{:,.1f}".format)), table)
    french = table.to_csv(sep=";", float_format="{:_.1f}".format).replace(".", ",")
    assert_reads(write(re.sub(r"(?<=\d)_", "\N{NO-BREAK SPACE}", french)), table)
    path = write(table.to_csv(sep="\t", float_format="{:,.0f}".format))
    with pytest.raises(ragsnet.DataError, match=r"line 2: the comma in 20,126 .* --decimal"):
        ragsnet.read_matrix(path)
    assert ragsnet.read_matrix(path, decimal="point").values[0, 0] == 20126
    assert ragsnet.read_matrix(path, decimal="comma").values[0, 0] == 20.126


@pytest.mark.parametrize(
    ("encoding", "separator", "decimal", "line_end", "title"),
    [
        ("utf-8-sig", ",", ".", "\r\n", "CSF proteins\n\n"),
        ("utf-16", "\t", ",", "\r\n", ""),
        ("cp1252", ";", ",", "\r", "Données;;\n"),
        ("utf-16-be", " , ", ".", "\n\n", ""),
    ],
)
def test_the_example_in_other_forms(
    write, csf_network, encoding, separator, decimal, line_end, title
):
    text = CSF.read_text().replace(",", separator).replace(".", decimal)
    path = write((title + text).replace("\n", line_end).encode(encoding))
    assert pairs(ragsnet.select(ragsnet.estimate(path))) == pairs(csf_network)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("\n,,\n", "no table"),
        (CSV.splitlines()[0], "no rows"),
        (CSV[:-12], r"line 13 has 5 cells.*cut off"),
        (GCT[: GCT.rindex("gene_4")], "announces 5 rows.*there are 4"),
        (GEO.format("ID_REF\tGSM1\n"), "RNA-seq"),
        (GEO.format(tsv(GENES))[:-40], "closing line"),
        (TABLE.to_parquet()[:-50], "damaged or cut off"),
        (b"RDX3\nX\n", "R data file"),
        (bytes(range(256)).replace(b"\1", b"\0\0") * 9, "binary file"),
        ("a,b\nx,y\nz,w\n", "no table of numbers"),
        ("N_unmapped\t9\t9\t9\n" + tsv(COUNTS.iloc[:, :3], header=False), "one sample's STAR"),
        (TABLE.corr().to_csv(), "correlation or covariance"),
        ("source,target,pcor,weight\na,b,1,1\nb,c,2,2\n", "edge table"),
        (tsv(GENES.iloc[:, :3], header=["expected_count", "TPM", "FPKM"]), "one sample's RSEM"),
    ],
)
def test_refusals_name_the_file_and_the_cause(write, content, message):
    with pytest.raises(ragsnet.DataError, match=rf"data.txt: .*{message}"):
        ragsnet.read_matrix(write(content))


@pytest.mark.parametrize(
    ("name", "shape", "side"),
    [
        ("GSE19161_series_matrix.txt.gz", (61, 658), "rows"),
        ("Leukemia_hgu95av2.gct", (48, 12_564), "rows"),
        ("test_p100.gct", (96, 96), "rows"),
        ("featureCounts_counts.txt", (9, 3683), "rows"),
        ("salmon.merged.gene_counts.tsv", (96, 7989), "rows"),
        ("cbioportal_data_rppa.txt", (876, 198), "rows"),
        ("R_counts.rpkm", (12, 38_828), "rows"),
        ("gene_expression.xlsx", (36, 5276), "rows"),
        ("metaboanalyst_human_cachexia.csv", (77, 63), "columns"),
        ("10x_pbmc68k_reduced.h5ad", (700, 765), "columns"),
    ],
)
def test_real_files_need_no_option(real, name, shape, side):
    matrix = ragsnet.read_matrix(real / "formats" / name)
    assert (matrix.values.shape, matrix.provenance.variables_in) == (shape, side)
    dataset = ragsnet.prepare(matrix)
    dropped = dataset.provenance.dropped
    n_dropped = sum(len(dropped[reason]) for reason in dropped if reason.startswith("variables"))
    assert (dataset.n_samples, dataset.n_variables + n_dropped) == shape
