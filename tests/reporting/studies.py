"""A small study with known modules, sets and traits, and names that look like markup."""

from typing import NamedTuple

import numpy as np
import pandas as pd

import ragsnet

MARKUP = "</script><b>x"
N_MODULES, SIZE = 9, 8


class Study(NamedTuple):
    fit: object
    network: object
    analysis: object
    folder: object

    def module_of(self, name):
        modules = self.analysis.modules
        return int(modules.labels[modules.variable_names.index(name)])


def make_study(folder):
    """Block b holds g{b}_0 to g{b}_7. Block 0 follows `dose`; blocks 0 and 1 are gene sets."""
    random = np.random.default_rng(0)
    factors = random.standard_normal((120, N_MODULES))
    values = factors.repeat(SIZE, axis=1) + 0.6 * random.standard_normal((120, N_MODULES * SIZE))
    names = [f"g{block}_{member}" for block in range(N_MODULES) for member in range(SIZE)]
    names[2 * SIZE] = MARKUP
    samples = pd.Index([f"sample_{i}" for i in range(120)], name="sample")
    pd.DataFrame(values, samples, names).to_csv(folder / "data.csv")
    traits = {"dose": factors[:, 0].round(3), "<b>site": ["<b>a", "<b>b"] * 60}
    pd.DataFrame(traits, samples).to_csv(folder / "sheet.csv")
    notes = ["<b>a kinase" if name == "g3_1" else "" for name in names]
    pd.DataFrame({"name": names, "<b>note": notes}).to_csv(folder / "notes.csv", index=False)
    (folder / "sets.gmt").write_text(
        "\t".join(["Ribosome", "<b>translation", *names[:SIZE]])
        + "\n"
        + "\t".join(["<b>$x^$ set", "", *names[SIZE : 2 * SIZE]])
        + "\n"
    )
    matrix = ragsnet.read_matrix(folder / "data.csv", annotation=folder / "notes.csv")
    dataset = ragsnet.prepare(matrix, sample_sheet=folder / "sheet.csv")
    fit = ragsnet.estimate(dataset)
    network = ragsnet.select(fit, top=200)
    return Study(fit, network, ragsnet.modules.analyze(fit, dataset, folder / "sets.gmt"), folder)
