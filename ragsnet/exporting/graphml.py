"""GraphML for Cytoscape, Gephi, igraph and networkx, streamed so that millions of edges fit."""

import sys
from collections.abc import Mapping
from html import escape
from typing import BinaryIO

import numpy as np
import pyarrow as pa

from ragsnet.exporting.text import Renderer, join
from ragsnet.network.network import Network
from ragsnet.system import arrow
from ragsnet.system.threads import thread_map

_OPENING = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
"""


def write_graphml(stream: BinaryIO, network: Network, all_statistics: bool, threads: int) -> None:
    render = Renderer(escape)
    table = network.node_table(all_statistics)
    nodes = {"name": table["name"], "label": table["name"]} | {
        name: table[name] for name in table.column_names if table[name].null_count < len(table)
    }
    edge_names = [
        "pcor",
        "weight",
        "sign",
        *(name for name in network.statistics if name != "pcor"),
    ]
    interactions = arrow.from_texts(["negative", "positive"])

    def edge_lines(part: pa.Table) -> pa.Array:
        is_positive = (arrow.to_floats(part["sign"]) > 0).astype(np.int8)
        interaction = interactions.take(arrow.from_numbers(is_positive))
        return join(
            [
                *('<edge source="', render(part["source"]), '" target="', render(part["target"])),
                '">',
                *_data({name: part[name] for name in edge_names}, render),
                *('<data key="interaction">', interaction, "</data></edge>\n"),
            ]
        )

    first_part = next(network.edge_tables())
    keys = [_key("node", name, column.type) for name, column in nodes.items()]
    keys += [_key("edge", name, first_part[name].type) for name in edge_names]
    keys += [_key("edge", "interaction", interactions.type)]
    stream.write(
        f'{_OPENING}{"".join(keys)}<graph id="ragsnet" edgedefault="undirected">\n'.encode()
    )
    node_lines = ['<node id="', render(nodes["name"]), '">', *_data(nodes, render), "</node>\n"]
    stream.write(arrow.concatenated(join(node_lines)))
    for texts in thread_map(edge_lines, network.edge_tables(), threads):
        stream.write(arrow.concatenated(texts))
    stream.write(b"</graph>\n</graphml>\n")


def _key(owner: str, name: str, kind: pa.DataType) -> str:
    is_whole, is_real = pa.types.is_integer(kind), pa.types.is_floating(kind)
    type_name = "int" if is_whole else "double" if is_real else "string"
    return f'<key id="{name}" for="{owner}" attr.name="{name}" attr.type="{type_name}"/>\n'


def _data(columns: Mapping[str, pa.ChunkedArray], render: Renderer) -> list[str | pa.Array]:
    pieces: list[str | pa.Array] = []
    for name, column in columns.items():
        if pa.types.is_floating(column.type):  # igraph rejects a file with a subnormal number.
            values = arrow.to_floats(column)
            column = arrow.from_numbers(np.where(np.abs(values) < sys.float_info.min, 0, values))
        element = [f'<data key="{name}">', render(column), "</data>"]
        pieces += [join(element, null="emit_null")] if column.null_count else element
    return pieces
