"""Running the R packages."""

import functools
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from ragsnet.arrays import Floats

PACKAGES = {
    "genenet": ("corpcor", "fdrtool"),
    "huge": ("huge",),
    "wgcna": ("WGCNA",),
    "rags2ridges": ("rags2ridges",),
}


@functools.cache
def is_installed(peer: str) -> bool:
    loading = "; ".join(f"library({package})" for package in PACKAGES[peer])
    return bool(shutil.which("Rscript")) and not (
        subprocess.run(["Rscript", "-e", loading], capture_output=True, check=False).returncode
    )


def blas() -> str:
    """The folder of the library that R multiplies with, which is named after its kind."""
    asking = ["Rscript", "-e", "cat(extSoftVersion()['BLAS'])"]
    return Path(subprocess.check_output(asking, text=True)).parent.name


def command(peer: str, values: Floats, folder: Path) -> list[str]:
    """The values go as raw doubles, so that R spends no time on parsing."""
    values.T.tofile(data := folder / "values.bin")
    return [
        "Rscript",
        str(Path(__file__).with_name(f"{peer}.R")),
        str(data),
        *map(str, values.shape),
    ]


def genenet(values: Floats) -> tuple[Floats, Floats]:
    """The pcor and lfdr of each pair, in the order of `np.triu_indices`."""
    with tempfile.TemporaryDirectory() as name:
        output = Path(name) / "result.bin"
        arguments = [*command("genenet", values, Path(name)), str(output)]
        subprocess.run(arguments, capture_output=True, check=True)
        pcor, lfdr = np.fromfile(output).reshape(2, -1)
    return pcor, lfdr
