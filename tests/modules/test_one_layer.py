"""Modules of several layers can be scored in one of them alone."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ragsnet
from ragsnet.modules import find, preservation, scores


def modules_of(rna, protein):
    layers = ragsnet.prepare({"rna": rna, "protein": protein}, join="layers")
    return find(ragsnet.estimate(layers))


def test_a_layer_is_known_by_its_variables(data):
    rna, protein = data.iloc[:, ::2], data.iloc[:, 1::2]
    found = modules_of(rna, protein)
    alone = scores(found, protein)
    assert_allclose(alone.values, scores(found, protein.add_prefix("protein:")).values)
    assert np.isfinite(alone.values).all()
    assert {name.partition(":")[0] for name in alone.missing} == {"rna"}
    assert len(preservation(found, protein, permutations=20).rows) == found.n_modules > 0


def test_layers_with_the_same_variables_are_told_apart_by_the_file(data, tmp_path):
    rna = data.iloc[:, ::2]
    protein = data.iloc[:, 1::2].set_axis(rna.columns, axis=1)
    found = modules_of(rna, protein)
    for name in ("protein.csv", "new.csv"):
        protein.rename(index="sample_{}".format).to_csv(tmp_path / name)
    expected = scores(found, protein.add_prefix("protein:")).values
    assert_allclose(scores(found, tmp_path / "protein.csv").values, expected)
    with pytest.raises(ragsnet.DataError, match=r"rna and protein alike.* as in rna\.csv"):
        scores(found, tmp_path / "new.csv")
