"""Every codec is read to the last byte or refused, and written wherever a name asks for it."""

import bz2
import gzip
import lzma
import struct
import zlib

import numpy as np
import pyarrow as pa
import pytest

import ragsnet
from ragsnet.system.inputs import Input
from ragsnet.system.outputs import open_output
from tests.support import chain

PARTS = b"a,b\n1,2\n", b"3,4\n" * 50, b"5,6\n"
COMPRESS = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zst": lambda data: pa.compress(data, "zstd", asbytes=True),
}
DECOMPRESS = {
    "gz": gzip.decompress,
    "bz2": bz2.decompress,
    "xz": lzma.decompress,
    "zst": lambda data: pa.CompressedInputStream(pa.BufferReader(data), "zstd").read(),
}
every_codec = pytest.mark.parametrize("suffix", COMPRESS)


def content(stored):
    return Input("data", "data", stored).content()


def bgzip_block(data):
    body = zlib.compress(data, wbits=-15)
    header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(body) + 25)
    return header + body + struct.pack("<II", zlib.crc32(data), len(data))


@every_codec
@pytest.mark.parametrize("padding", [0, 4, 70_000])
def test_all_streams_are_read_whatever_the_padding(suffix, padding):
    streams = [COMPRESS[suffix](part) + bytes(padding) for part in (b"", *PARTS, b"")]
    assert content(b"".join(streams)) == b"".join(PARTS)


@every_codec
def test_content_larger_than_every_buffer(suffix):
    data = np.random.default_rng(0).bytes(150_000) + b"0," * 2_200_000
    assert content(COMPRESS[suffix](data) * 2) == data * 2


@every_codec
def test_a_later_stream_that_is_cut_or_damaged_is_refused(suffix):
    first, second, third = map(COMPRESS[suffix], PARTS)
    cuts = [second[:length] for length in range(1, len(second))]
    for rest in (*cuts, b"X" + second[1:] + third, bytes(4) + second[:-1], second + b"7,8\n"):
        with pytest.raises(ragsnet.DataError, match="damaged or cut off"):
            content(first + rest)


def test_bgzip_cut_at_the_end_of_a_block():
    blocks = b"".join(map(bgzip_block, PARTS))
    whole = blocks + bgzip_block(b"")
    assert content(whole + whole + bytes(9)) == b"".join(PARTS) * 2
    for cut in (blocks, whole + blocks, blocks + bytes(28)):
        with pytest.raises(ragsnet.DataError, match="bgzip ends a file"):
            content(cut)


def test_pzstd_cut_before_a_frame():
    frame = COMPRESS["zst"](PARTS[0])
    preface = struct.pack("<III", 0x184D2A50, 4, len(frame))
    assert content((preface + frame) * 2) == PARTS[0] * 2
    with pytest.raises(ragsnet.DataError, match="announced but absent"):
        content(preface + frame + preface)


def test_zstd_with_a_long_window():
    """One stored block under the header of `zstd --long=31` on a pipe."""
    header = b"\x28\xb5\x2f\xfd\0" + bytes([(31 - 10) << 3])
    assert content(header + (len(PARTS[0]) << 3 | 1).to_bytes(3, "little") + PARTS[0]) == PARTS[0]


@every_codec
def test_a_name_decides_the_compression(suffix, tmp_path):
    with open_output(path := tmp_path / f"out.{suffix.upper()}") as stream:
        stream.writelines(PARTS)
    assert DECOMPRESS[suffix](path.read_bytes()) == b"".join(PARTS)


def test_every_kind_of_result_can_be_compressed(tmp_path):
    fit = ragsnet.estimate(chain(30, 6))
    network = ragsnet.select(fit, top=3)
    writers = {
        "fit.npz": fit.save,
        "network.parquet": network.save,
        "edges.tsv": lambda path: ragsnet.export(network, path),
        "network.svg": lambda path: ragsnet.plot(network, path),
        "report.html": lambda path: ragsnet.report(network, path),
    }
    for name, write in writers.items():
        write(plain := tmp_path / name)
        write(compressed := tmp_path / f"{name}.gz")
        assert gzip.decompress(compressed.read_bytes()) == plain.read_bytes(), name
    assert ragsnet.load(tmp_path / "fit.npz.gz").penalty == fit.penalty
    assert ragsnet.load(tmp_path / "network.parquet.gz").n_edges == 3
