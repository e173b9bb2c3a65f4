"""Write figures/report.png, the README's picture of the report. Needs Chromium and Selenium."""

import io
import os
import shutil
import tempfile
from pathlib import Path

from PIL import Image, ImageOps
from selenium import webdriver
from selenium.webdriver.common.by import By

import ragsnet

DOCS = Path(__file__).parent
EXAMPLES = DOCS.parent / "example_data"


def write_report(path: Path) -> None:
    sheet = EXAMPLES / "leukemia_samples.csv"
    dataset = ragsnet.prepare(EXAMPLES / "leukemia_genes.parquet", sample_sheet=sheet)
    fit = ragsnet.estimate(dataset)
    modules = ragsnet.modules.analyze(fit, dataset, EXAMPLES / "go_process.gmt.gz")
    ragsnet.report(ragsnet.select(fit), path, fit=fit, modules=modules)


def photograph(page: Path) -> Image.Image:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = ["--headless", "--hide-scrollbars", "--disable-background-networking"]
    flags += ["--window-size=1320,1400", "--force-device-scale-factor=1.5", "--disable-lcd-text"]
    for flag in flags + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(
        options, webdriver.ChromeService(shutil.which("chromedriver"))
    ) as browser:
        browser.get(page.as_uri())
        return Image.open(io.BytesIO(browser.find_element(By.ID, "network").screenshot_as_png))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_report(page := Path(folder) / "report.html")
        picture = ImageOps.expand(photograph(page).convert("RGB"), 12, "white")
    small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    small.save(DOCS / "figures" / "report.png", optimize=True)
