"""GraphML for Cytoscape, Gephi, igraph and networkx, streamed so that millions of edges fit."""

import html
import re
import sys
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ragsnet.exporting.text import Renderer, join
from ragsnet.network.network import Network
from ragsnet.system import arrow
from ragsnet.system.threads import thread_map

_OPENING = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
"""
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_PLAIN_ID = re.compile("[A-Za-z_]+")
_RESERVED = ("label", "id")
"""Gephi shows the one, and igraph keeps each node's name in the other."""


def write_network(stream: BinaryIO, network: Network, nodes: pa.Table, threads: int) -> None:
    statistics = [name for name in network.statistics if name != "pcor"]
    interactions = arrow.from_texts(["negative", "positive"])

    def edges(part: pa.Table) -> pa.Table:
        is_positive = (arrow.to_floats(part["sign"]) > 0).astype(np.int8)
        part = part.select(["source", "target", "pcor", "weight", "sign", *statistics])
        return part.append_column("interaction", arrow.coded(is_positive, interactions))

    write_graph(stream, nodes, map(edges, network.edge_tables()), threads)


def write_graph(
    stream: BinaryIO, nodes: pa.Table, edges: Iterable[pa.Table], threads: int = 1
) -> None:
    """Nodes have a `name`, and edges, which come in one part or more, a `source` and a `target`.

    All other columns become attributes. Null and empty cells are left out.
    """
    attributes = {"name": nodes["name"], "label": nodes["name"]}
    for heading, column in zip(nodes.column_names, nodes.columns, strict=True):
        while heading in _RESERVED or (heading != "name" and heading in attributes):
            heading += "_"
        if column.null_count < len(column):
            attributes[heading] = column
    nodes, edges = pa.table(attributes), iter(edges)
    first = next(edges)
    edge_headings = [name for name in first.column_names if name not in ("source", "target")]
    edge_ids = _ids("edge", edge_headings, ())
    node_ids = _ids("node", nodes.column_names, edge_headings)
    render_name = Renderer(_escape)

    def edge_lines(part: pa.Table) -> pa.Array:
        source, target = render_name(part["source"]), render_name(part["target"])
        opening = '<edge source="', source, '" target="', target, '">'
        return join([*opening, *_data(part, edge_ids), "</edge>\n"])

    keys = _keys("node", nodes, node_ids) + _keys("edge", first, edge_ids)
    stream.write(f'{_OPENING}{keys}<graph id="ragsnet" edgedefault="undirected">\n'.encode())
    opening = '<node id="', render_name(nodes["name"]), '">'
    stream.write(arrow.concatenated(join([*opening, *_data(nodes, node_ids), "</node>\n"])))
    for texts in thread_map(edge_lines, chain([first], edges), threads):
        stream.write(arrow.concatenated(texts))
    stream.write(b"</graph>\n</graphml>\n")


def _escape(text: str) -> str:
    return html.escape(_NOT_IN_XML.sub("\ufffd", text))


def _ids(owner: str, headings: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
    """A key's id is its heading, if that is a valid one and free."""
    return {
        heading: heading if _PLAIN_ID.fullmatch(heading) and heading not in taken else f"{owner}{n}"
        for n, heading in enumerate(headings)
    }


def _keys(owner: str, table: pa.Table, ids: Mapping[str, str]) -> str:
    return "".join(
        f'<key id="{key}" for="{owner}" attr.name="{_escape(heading)}" '
        f'attr.type="{_type_name(table[heading].type)}"/>\n'
        for heading, key in ids.items()
    )


def _type_name(kind: pa.DataType) -> str:
    if pa.types.is_boolean(kind):
        return "boolean"
    is_whole, is_real = pa.types.is_integer(kind), pa.types.is_floating(kind)
    return "int" if is_whole else "double" if is_real else "string"


def _data(table: pa.Table, ids: Mapping[str, str]) -> list[str | pa.Array]:
    pieces: list[str | pa.Array] = []
    for heading, key in ids.items():
        column = table[heading]
        if pa.types.is_floating(column.type):  # igraph rejects a file with a subnormal number.
            values = arrow.to_floats(column)
            column = arrow.from_numbers(np.where(np.abs(values) < sys.float_info.min, 0, values))
        texts = Renderer(_escape)(column)
        if _type_name(column.type) == "string":
            is_empty = pc.equal(texts, arrow.text_scalar(""))
            texts = pc.if_else(is_empty, pa.nulls(len(texts), texts.type), texts)
        element = [f'<data key="{key}">', texts, "</data>"]
        pieces += [join(element, null="emit_null")] if texts.null_count else element
    return pieces
