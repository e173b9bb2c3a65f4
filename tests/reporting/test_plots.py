import io
import xml.etree.ElementTree as ET
from itertools import combinations
from typing import get_args

import numpy as np
import pytest
from scipy import stats

import ragsnet
from ragsnet.reporting import report as report_module
from ragsnet.settings.reporting import PlotKind
from tests.support import frame


@pytest.mark.parametrize("what", get_args(PlotKind))
def test_every_plot_keeps_names_as_text(what):
    names = [r"$\oops{$", "<b>&", "_x", "基因", "e"]
    fit = ragsnet.estimate(frame(60).set_axis(names, axis=1))
    ragsnet.plot(fit, stream := io.BytesIO(), what=what, format="svg")
    text = "".join(ET.fromstring(stream.getvalue()).itertext())
    if what in ("network", "heatmap", "ridge-paths"):
        assert all(name in text for name in names)
    else:
        assert ("pairs" if what == "histogram" else f"λ = {fit.penalty:.4g}") in text


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")]
)
def test_formats_follow_the_suffix_and_repeat(tmp_path, csf_network, suffix, start):
    first, second = (tmp_path / f"{name}.{suffix}" for name in "ab")
    for path in (first, second):
        ragsnet.plot(csf_network, path, what="histogram")
    assert first.read_bytes().startswith(start)
    assert first.read_bytes() == second.read_bytes()


def test_the_histogram_counts_every_pair_and_draws_the_null(csf_network):
    axes = ragsnet.plot(csf_network, what="histogram").axes[0]
    counts, null = axes.patches[0].get_data().values, axes.lines[0].get_ydata()
    assert counts.sum() == 127 * 126 / 2
    summary, bounds = csf_network.summary(), axes.patches[0].get_data().edges
    shape = (summary["kappa"] - 1) / 2
    shares = np.diff(stats.beta(shape, shape, loc=-1, scale=2).cdf(bounds))
    np.testing.assert_allclose(null, summary["eta0"] * counts.sum() * shares, atol=1e-8)


def test_no_two_names_overlap_and_a_part_says_so(csf_fit):
    axes = ragsnet.plot(ragsnet.select(csf_fit, top=500)).axes[0]
    boxes = [text.get_window_extent() for text in axes.texts]
    assert len(boxes) > 60
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert "the strongest of 500 edges" in axes.get_title("left")


def test_plots_that_cannot_be_drawn(csf_fit, csf_network):
    with pytest.raises(ragsnet.DataError, match="needs the fit"):
        ragsnet.plot(csf_network, what="ridge-paths")
    with pytest.raises(ragsnet.DataError, match="λ was fixed"):
        ragsnet.plot(ragsnet.estimate(frame(), penalty=1))
    with pytest.raises(ragsnet.UsageError, match="not jpg"):
        ragsnet.plot(csf_fit, "plot.jpg")
    with pytest.raises(ragsnet.DataError, match="not selected from this fit"):
        ragsnet.report(csf_network, io.BytesIO(), fit=csf_fit.with_penalty(1))


def test_a_huge_network_makes_a_bounded_page():
    table = frame(8, 30_000).add_prefix("<é>" * 15)
    ragsnet.report(ragsnet.select(ragsnet.estimate(table), top=300_000), page := io.BytesIO())
    assert report_module._DATA_BYTES / 2 < page.tell() < 10_000_000
    assert b"strongest of 300,000 edges" in page.getvalue()
