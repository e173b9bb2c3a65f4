"""The report in headless Chromium."""

import json
import os

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By

import ragsnet
from tests.support import frame, required_program

FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--window-size=1300,1000"),
)


@pytest.fixture(scope="module")
def browser():
    chromium, driver = required_program("chromium"), required_program("chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in (*FLAGS, *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


@pytest.fixture
def show(browser, tmp_path):
    """Open a network's report. Afterwards, check that it logged no error and fetched nothing."""
    path = tmp_path / "report.html"

    def show(network, fit=None):
        ragsnet.report(network, path, fit=fit)
        browser.get("about:blank")
        browser.get_log("performance")
        browser.get(path.as_uri())
        return lambda selector: browser.find_elements(By.CSS_SELECTOR, selector)

    yield show
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    urls = {
        e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"
    }
    assert {url for url in urls if not url.startswith("data:")} == {path.as_uri()}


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
