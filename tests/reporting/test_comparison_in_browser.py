from dataclasses import replace

import numpy as np
import pytest

import ragsnet
from ragsnet.reporting import comparison as page
from tests.comparing.studies import HOSTILE, QUICK, labelled_comparison, study


@pytest.fixture(scope="module")
def comparison():
    return labelled_comparison()


@pytest.fixture
def show(open_page, tmp_path):
    def show(comparison, **options):
        page.write_report(comparison, tmp_path / "report.html", **options)
        return open_page(tmp_path / "report.html")

    return show


def test_the_page_opens_with_the_findings_and_colours_only_the_differences(comparison, show):
    find = show(comparison)
    assert find("#conclusion")[0].text == comparison.summary()["conclusion"]
    assert f"{HOSTILE}2 – SYM3: reversed" in find("#findings")[0].text
    assert HOSTILE in find("h1")[0].text
    assert not find("img")
    assert find("#edge-detail h3")[0].text == f"{HOSTILE}2 – SYM3: reversed"
    assert "wired differently" in find("#module-detail h3")[0].text
    assert len(find("#edges-chart .marks circle")) == 2 * comparison.n_differences
    colours = [line.get_attribute("stroke") for line in find("#graph line.positive")]
    assert sorted(colours) == ["#009E73", "#222222"]  # Stronger in a, and reversed.
    saved = [button.text for button in find("button.save")]
    assert (saved.count("Save as SVG"), saved.count("Save as CSV")) == (5, 3)


def test_any_edge_or_variable_leads_to_its_picture(comparison, show):
    find = show(comparison)
    assert "given the neighbours" in find("#edge-detail svg")[0].text
    find("#edge-detail button.name")[0].click()
    assert "given the neighbours" not in find("#edge-detail svg")[0].text

    edge = find("#edges tbody button")[-1]
    edge.click()
    assert find("#edge-detail h3")[0].text == f"{edge.text}: not shown to differ"
    assert len(find("#edge-detail .marks circle")) == 270

    find("#search")[0].send_keys("GENE_9")
    assert find("#graph circle.chosen")[0].get_attribute("aria-label") == "SYM9"
    find("#edges input")[0].send_keys("gene_9")
    assert find("#edges tbody button")[0].text == "SYM8 – SYM9"


def test_without_sample_values_the_correlations_stay(comparison, show, tmp_path):
    said = ("sample_17 is far from the rest.",)
    provenance = replace(comparison.provenance, warnings=said, notes=said)
    find = show(replace(comparison, provenance=provenance), sample_values=False)
    assert "sample_17" not in (tmp_path / "report.html").read_text()
    assert not find("#edge-detail circle, #sample-values")
    assert find("#module-detail .cells")
    assert f"{comparison.differences['a_correlation'][0]:.2f} in a" in find("#edge-detail")[0].text


def test_a_comparison_without_edges_or_modules(show):
    data, sheet = study((10, 10, 10), levels=["a", "b", "c"], changed=False)
    data[:] = np.random.default_rng(0).standard_normal(data.shape)
    find = show(ragsnet.compare(data, "group", sample_sheet=sheet, min_pcor=0.99, **QUICK))
    assert "No group has an edge" in find("#edges")[0].text
    find("#variables tbody button")[1].click()
    assert find("#showing")[0].text.endswith("has no edge in any group")
