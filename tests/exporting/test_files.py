"""What ragsnet writes, as other programs and later versions read it."""

import csv
import io
import xml.etree.ElementTree as ET
from dataclasses import replace

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import ragsnet
from ragsnet.annotation import Annotation
from ragsnet.exporting import write_graph
from ragsnet.network import network as network_module
from ragsnet.system import containers
from ragsnet.system.spreadsheet_text import unguarded
from tests.support import AWKWARD_NAMES, frame

COLUMNS = ["source", "target", "pcor", "weight", "sign", "pvalue", "qvalue", "lfdr"]
COLUMNS += ["score", "correlation", "effect", "effect_low", "effect_high", "explained"]


@pytest.fixture
def awkward(monkeypatch):
    monkeypatch.setattr(network_module, "_EDGES_PER_PART", 7)
    return ragsnet.select(ragsnet.estimate(frame(40, 11).set_axis(AWKWARD_NAMES, axis=1)), fdr=1)


@pytest.mark.parametrize(
    ("name", "separator"), [("e.csv", ","), ("e.TSV", "\t"), ("e.tsv.gz", "\t"), ("e", ",")]
)
def test_edges_as_text(tmp_path, awkward, name, separator):
    ragsnet.export(awkward, path := tmp_path / name)
    texts = pd.read_csv(path, sep=separator, keep_default_na=False, na_values=[""], dtype=str)
    found = texts.astype(awkward.edges.dtypes)  # Unlike pandas' parser, this rounds correctly.
    assert list(found.columns) == COLUMNS
    names = found[["source", "target"]]
    assert not any(name.startswith(tuple("=+-@")) for name in names.to_numpy().flat)
    found[["source", "target"]] = names.map(unguarded)
    pd.testing.assert_frame_equal(found, awkward.edges, check_exact=True)


def test_a_network_file_is_a_plain_table(tmp_path, awkward):
    awkward.save(tmp_path / "network.parquet")
    ragsnet.export(awkward, tmp_path / "edges.parquet")
    for name in ("network.parquet", "edges.parquet"):
        pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / name), awkward.edges)
    loaded = ragsnet.load(tmp_path / "network.parquet")
    assert loaded.summary() == awkward.summary()
    pd.testing.assert_frame_equal(loaded.nodes, awkward.nodes)


def test_graphml_in_networkx_and_igraph(tmp_path, awkward):
    tiny = np.full(awkward.n_edges, 1e-320)
    ragsnet.export(
        replace(awkward, statistics={**awkward.statistics, "pvalue": tiny}),
        path := tmp_path / "n.graphml",
    )
    graph = nx.read_graphml(path)
    assert type(graph) is nx.Graph
    assert [(n, d["name"], d["label"]) for n, d in graph.nodes(data=True)] == [
        (n,) * 3 for n in AWKWARD_NAMES
    ]
    for source, target, edge in awkward.to_networkx().edges(data=True):
        interaction = "positive" if edge["pcor"] > 0 else "negative"
        assert graph.edges[source, target] == edge | {"pvalue": 0, "interaction": interaction}
    other = igraph.Graph.Read_GraphML(str(path))
    assert other.vs["name"] == AWKWARD_NAMES
    assert other.es["pcor"] == awkward.pcor.tolist()
    assert other.vs["degree"] == other.degree()

    keys = ET.parse(path).findall("{http://graphml.graphdrawing.org/xmlns}key")
    assert {key.get("attr.type") for key in keys} == {"string", "int", "double"}
    assert not {key.get("attr.name") for key in keys} & {"r", "g", "b", "color", "x", "y", "size"}


def test_annotation_reaches_nodes_and_graphml_as_text(tmp_path, awkward):
    columns = {
        heading: [f"={heading}\x01", ""] for heading in ("m/z <&>", "label", "weight", "degree")
    }
    annotated = replace(awkward, annotation=Annotation.of(["007", "NA"], columns))
    ragsnet.export(annotated, tmp_path / "nodes.csv", what="nodes")
    table = pd.read_csv(tmp_path / "nodes.csv", keep_default_na=False)
    assert list(table)[-4:] == ["m/z <&>", "label", "weight", "degree_"]
    assert table["degree_"].tolist() == ["", "", "'=degree\x01", *[""] * 8]

    ragsnet.export(annotated, path := tmp_path / "n.graphml")
    graph = nx.read_graphml(path)
    node = graph.nodes["007"]
    assert (node["label_"], node["m/z <&>"]) == ("=label�", "=m/z <&>�")
    assert (node["label"], graph.nodes["NA"]["label"]) == ("=label�", "NA")
    assert node["weight"] == "=weight�"
    assert "weight" not in graph.nodes["NA"]
    assert sorted(weight for *_, weight in graph.edges(data="weight")) == sorted(abs(awkward.pcor))


@pytest.mark.parametrize("format", ["csv", "tsv"])
def test_no_text_breaks_a_row_or_starts_a_formula(format):
    texts = ["a\r=1+1", "a\n=1", "a\r\nb", "a\t=1", "\r=1", "\t=1", " =1", "'=1", "'a", "a;=1"]
    matrix = ragsnet.Matrix(values=np.eye(10), sample_names=texts, variable_names=texts)
    for result in (matrix, pd.DataFrame(dict.fromkeys(["sample", *texts], texts))):
        ragsnet.export(result, stream := io.BytesIO(), format=format)
        lines = io.StringIO(stream.getvalue().decode(), newline="")
        header, *rows = csv.reader(lines, delimiter="," if format == "csv" else "\t")
        for cells in (header[1:], [row[0] for row in rows]):
            assert list(map(unguarded, cells)) == texts
            assert not any(cell.lstrip().startswith("=") for cell in cells)


def test_graphml_overwrites_no_column_and_may_be_directed():
    names = ["a\tb", "c\rd"]
    nodes = pa.table({"name": names, **{h: [h, "\r"] for h in ("label", "label_", "x", "id")}})
    edges = [pa.table({"source": names[1:], "target": names[:1]})]
    options = {"labels": ["A", "C"], "positions": np.eye(2), "directed": True}
    write_graph(stream := io.BytesIO(), nodes, edges, **options)
    graph = nx.parse_graphml(stream.getvalue())
    assert (type(graph), list(graph.edges)) == (nx.DiGraph, [("c\rd", "a\tb")])
    kept = {"label_": "label", "label__": "label_", "x_": "x", "id_": "id"}
    assert graph.nodes["a\tb"] == {"name": "a\tb", "label": "A", "x": 1, "y": 0} | kept


def test_an_edge_is_explained_unless_its_interval_excludes_zero(csf_network):
    low, high = np.array([[0.1, -0.3, -0.1, 0, np.nan], [0.3, -0.1, 0.1, 0.2, np.nan]])
    some = csf_network.with_edges(slice(5))
    some = replace(some, statistics={**some.statistics, "effect_low": low, "effect_high": high})
    assert some.edges["explained"].tolist() == [0, 0, 1, 1, 1]
    assert some.summary()["n_unexplained"] == 2


def test_layers_reach_the_nodes_and_choose_the_edges(tmp_path):
    names = ["rna:A", "rna:B", "protein:A", "protein:B"]
    network = ragsnet.select(ragsnet.estimate(frame(30, 4).set_axis(names, axis=1)), top=6)
    layers = Annotation.of(names, {"layer": [name.partition(":")[0] for name in names]})
    network = replace(network, annotation=layers)
    ragsnet.export(network, path := tmp_path / "n.graphml", between_layers=True)
    graph = nx.read_graphml(path)
    assert nx.utils.edges_equal(graph.edges, [(a, b) for a in names[:2] for b in names[2:]])
    assert (graph.nodes["rna:B"]["layer"], graph.nodes["rna:B"]["label"]) == ("rna", "B")


def test_an_empty_network_gives_valid_files(tmp_path, csf_fit):
    ragsnet.write_results(csf_fit, ragsnet.select(csf_fit, min_pcor=1), tmp_path, report=False)
    assert list(pd.read_csv(tmp_path / "edges.csv").columns) == COLUMNS
    assert pd.read_csv(tmp_path / "nodes.csv")["degree"].tolist() == [0] * 127
    assert len(nx.read_graphml(tmp_path / "network.graphml")) == 127
    assert ragsnet.load(tmp_path / "network.parquet").edges.shape == (0, len(COLUMNS))


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
@pytest.mark.parametrize("what", ["precision", "covariance", "pcor"])
def test_matrices(tmp_path, csf_fit, csf_network, what, suffix):
    for result in (csf_fit, csf_network):
        ragsnet.export(result, path := tmp_path / f"matrix.{suffix}", what=what)
        found = getattr(pd, f"read_{suffix}")(path).set_index("variable").rename_axis(None)
        expected = getattr(result, what.replace("pcor", "partial_correlations"))()
        pd.testing.assert_frame_equal(found.astype(float), expected)


def test_impossible_exports_leave_nothing(tmp_path, csf_fit):
    with pytest.raises(ragsnet.DataError, match="no edges yet"):
        ragsnet.export(csf_fit, tmp_path / "edges.csv")
    with pytest.raises(ragsnet.UsageError, match="GraphML holds a network"):
        ragsnet.export(csf_fit, tmp_path / "a.graphml", what="precision")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "options", [{}, {"standardize": False}, {"penalty": np.float32(1), "cv": np.int64(3)}]
)
def test_a_fit_survives_its_file_and_holds_no_sample(tmp_path, options):
    fit = ragsnet.estimate(frame(17, 5), **options)
    fit.save(path := tmp_path / "fit")
    assert ragsnet.load(path).summary() == fit.summary()
    assert ragsnet.load(path).precision().equals(fit.precision())
    with np.load(path, allow_pickle=False) as archive:
        assert all(17 not in archive[name].shape for name in archive)
    assert b"sample_3" not in path.read_bytes()


def test_foreign_and_newer_files_are_refused(write, csf_fit, csf_network, monkeypatch):
    np.savez(foreign := io.BytesIO(), x=[1])
    for content in (foreign.getvalue(), frame().to_parquet(), frame().to_csv()):
        with pytest.raises(ragsnet.DataError, match=r"data\.txt: it is neither a fit"):
            ragsnet.load(write(content))
    for kind, result in (("fit", csf_fit), ("network", csf_network)):
        with monkeypatch.context() as patch:
            patch.setitem(containers.FORMAT_VERSIONS, kind, 99)
            result.save(path := write(""))
        with pytest.raises(ragsnet.DataError, match=r"data\.txt: .*version 99.*Upgrade"):
            ragsnet.load(path)
        with pytest.raises(ragsnet.DataError, match=f"ragsnet {kind}, not a data matrix"):
            ragsnet.read_matrix(path)


def test_a_long_table_keeps_every_row_in_order(monkeypatch):
    monkeypatch.setattr("ragsnet.exporting.delimited._CELLS_AT_ONCE", 5000)
    table = pd.DataFrame(
        {"n": np.arange(12_001), "last": np.where(np.arange(12_001) % 2, 0.5, np.nan)}
    )
    ragsnet.export(table, stream := io.BytesIO(), threads=2)
    assert stream.getvalue().decode() == table.to_csv(index=False, lineterminator="\n")
