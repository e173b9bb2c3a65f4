"""What earlier releases wrote and documented keeps working."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ragsnet
from tests.support import REFERENCE, ROOT


def test_files_of_format_version_1_open_whole():
    """The files were made from the reference data, and must never be made again."""
    folder = ROOT / "tests" / "data" / "format-1"
    fit = ragsnet.estimate(REFERENCE / "tall.csv", penalty=0.5)
    old_fit, old_network = (
        ragsnet.load(folder / "fit.npz"),
        ragsnet.load(folder / "network.parquet"),
    )
    assert_allclose(old_fit.precision(), fit.precision())
    assert old_fit.cv_score == pytest.approx(fit.cv_score)
    assert old_fit.provenance.sha256 == fit.provenance.sha256
    network = ragsnet.select(fit, top=4)
    pd.testing.assert_frame_equal(old_network.edges, network.edges)
    pd.testing.assert_frame_equal(old_network.nodes, network.nodes)
    assert old_network.summary().keys() <= network.summary().keys()
    assert ragsnet.merge([folder / "shard.parquet"]).edges["frequency"].max() == 1
