"""The report in headless Chromium."""

import pytest

import ragsnet
from tests.support import frame


@pytest.fixture
def show(open_page, tmp_path):
    def show(network, fit=None):
        ragsnet.report(network, tmp_path / "report.html", fit=fit)
        return open_page(tmp_path / "report.html")

    return show


def texts(elements):
    return [element.get_attribute("textContent") for element in elements]


def test_a_search_shows_the_neighbours(show, csf_network, csf_fit):
    find = show(csf_network, csf_fit)
    sections = [section.get_attribute("id") for section in find("section")]
    assert sections == ["result", "network", "edges", "hubs", "diagnostics", "methods"]
    assert (len(find("#graph line")), len(find("#graph line.negative"))) == (51, 6)
    assert [image.get_property("naturalWidth") > 0 for image in find("img")] == [True] * 5
    assert "λ = 0.03803, chosen by leave-one-out" in find(".methods")[0].text

    find("#search")[0].send_keys("tau")
    assert texts(find("#neighbours h3")) == ["tau"]
    assert texts(find("#neighbours .links button")) == ["p_tau", "Ab_42"]
    assert sorted(texts(find("#graph text"))) == ["Ab_42", "p_tau", "tau"]
    find("#graph circle")[2].click()
    assert texts(find("#neighbours h3")) == ["Ab_42"]
    find("#reset")[0].click()
    assert len(find("#graph line")) == 51


def test_zooming_filtering_and_sorting(show, csf_network):
    find = show(csf_network)

    def gap():
        first, second = (float(circle.get_attribute("cx")) for circle in find("#graph circle")[:2])
        return first - second

    before = gap()
    find("#zoom-in")[0].click()
    assert gap() == pytest.approx(1.4 * before)
    find("#edges input")[0].send_keys("TAU")
    assert len(find("#edges tbody tr")) == 3
    for _ in range(2):
        find("#edges th button")[2].click()
    shown = [float(text) for text in texts(find("#edges td:nth-child(3)"))]
    assert shown == sorted(shown)
    assert shown[0] < 0


def test_markup_in_a_name_stays_text(show):
    name = "</script><b>x"
    find = show(ragsnet.select(ragsnet.estimate(frame(60).rename(columns={"gene_3": name}))))
    assert name in texts(find("#graph text"))
    assert name in texts(find("#hubs button"))
    find("#search")[0].send_keys(name)
    assert texts(find("#neighbours h3")) == [name]
    assert find("b") == []


def test_an_empty_network_still_explains_itself(show, csf_fit):
    find = show(ragsnet.select(csf_fit, min_pcor=0.99), csf_fit)
    assert "No edges" in find(".lead")[0].text
    assert "Try --top" in find(".warning")[0].text
    assert len(find("img")) == 4
