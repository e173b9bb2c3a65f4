"""Write the manual's pictures of the report and of the guide. Needs Chromium and Selenium."""

import io
import os
import shutil
import tempfile
from pathlib import Path

from PIL import Image, ImageOps
from selenium import webdriver
from selenium.webdriver.common.by import By

import ragsnet
from tests.examples import check_examples

DOCS = Path(__file__).parent
EXAMPLES = DOCS.parent / "example_data"
SCALE = 1.5
OF_GUIDE = {
    "guide-profile": ("tutorial", "results/program5.png"),
    "guide-trait": ("small-experiment", "results/program4.png"),
    "guide-edge": ("single-edges", "results/edge.png"),
    "guide-compare": ("compare", "modules.png"),
}
"""Each with the page whose commands draw it, and the file that they write."""


def write_report(path: Path) -> None:
    """Of the leukemia example. Its network is drawn on the way."""
    sheet = EXAMPLES / "leukemia_samples.csv"
    dataset = ragsnet.prepare(EXAMPLES / "leukemia_genes.parquet", sample_sheet=sheet)
    fit = ragsnet.estimate(dataset)
    modules = ragsnet.modules.analyze(fit, dataset, EXAMPLES / "go_process.gmt.gz")
    network = ragsnet.select(fit)
    ragsnet.plot(network, modules=modules, what="network").savefig(stream := io.BytesIO(), dpi=160)
    save(Image.open(stream), "network")
    ragsnet.report(network, path, fit=fit, modules=modules, dataset=dataset)


def photograph(page: Path) -> dict[str, Image.Image]:
    """The map, and the first figures of the leading program."""
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = ["--headless", "--hide-scrollbars", "--disable-background-networking"]
    flags += [
        "--window-size=1320,2600",
        f"--force-device-scale-factor={SCALE}",
        "--disable-lcd-text",
    ]
    for flag in flags + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(
        options, webdriver.ChromeService(shutil.which("chromedriver"))
    ) as browser:
        browser.get(page.as_uri())
        pictures = {
            name: Image.open(io.BytesIO(browser.find_element(By.ID, section).screenshot_as_png))
            for name, section in (("report", "network"), ("report-module", "detail"))
        }
        detail, hubs = (
            browser.find_element(By.ID, name).rect for name in ("detail", "detail-hubs")
        )
    module = pictures["report-module"]
    height = round(SCALE * (hubs["y"] + hubs["height"] - detail["y"]))
    return pictures | {"report-module": module.crop((0, 0, module.width, height))}


def save(picture: Image.Image, name: str) -> None:
    framed = ImageOps.expand(picture.convert("RGB"), 12, "white")
    small = framed.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    small.save(DOCS / "figures" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_report(page := Path(folder) / "report.html")
        for name, picture in photograph(page).items():
            save(picture, name)
    for name, (guide, file) in OF_GUIDE.items():
        with tempfile.TemporaryDirectory() as folder:
            check_examples(Path(folder), f"docs/{guide}.md")
            save(ImageOps.scale(Image.open(Path(folder, file)), 0.45), name)
