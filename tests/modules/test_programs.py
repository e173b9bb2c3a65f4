"""Programs are the large branches of the tree of modules."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.cluster.hierarchy import linkage

import ragsnet
from ragsnet.modules import Modules, analyze, find, preservation, read_modules, scores
from ragsnet.modules.profiles import leading_component, profiles_from
from ragsnet.modules.programs import program_labels

PROGRAM = np.repeat([1, 2, 3, 0], [60, 40, 15, 60])
MODULE = np.repeat([1, 2, 3, 4, 5, 6, 0], [20, 20, 20, 20, 20, 15, 60])


@pytest.fixture(scope="module")
def nested():
    """Modules of one program correlate at about 0.6, and the others not at all."""
    random = np.random.default_rng(0)
    broad, narrow = random.standard_normal((2, 150, 7))
    signal = (1.4 * broad[:, PROGRAM] + narrow[:, MODULE]) * (MODULE > 0)
    values = pd.DataFrame(signal + random.standard_normal(signal.shape)).add_prefix("gene_")
    values = values.add_prefix("sample_", axis=0)
    dataset = ragsnet.prepare(
        values, sample_sheet=pd.DataFrame({"weight": broad[:, 2]}, values.index)
    )
    fit = ragsnet.estimate(dataset)
    return dataset, fit, find(fit)


@pytest.mark.parametrize(("n", "size", "noise"), [(300, 220, 3), (220, 300, 3), (220, 300, 0)])
def test_the_leading_component_of_a_large_program_equals_a_plain_pca(n, size, noise):
    random = np.random.default_rng(0)
    values = random.standard_normal((n, 1)) + noise * random.standard_normal((n, size))
    variances, vectors = np.linalg.eigh(np.corrcoef(values.T))
    loadings, variance = leading_component(profiles_from(values))
    assert_allclose(loadings, vectors[:, -1] * np.sign(vectors[:, -1].sum()), atol=1e-12)
    assert variance == pytest.approx(variances[-1], rel=1e-12)


def test_programs_are_the_planted_unions_of_modules(nested):
    _, _, modules = nested
    assert_array_equal(modules.labels, MODULE)
    assert_array_equal(modules.programs.labels, PROGRAM)
    assert [modules.program_of(module) for module in modules.sizes] == [1, 1, 1, 2, 2, 3]


def test_a_programs_score_is_its_first_component(nested):
    dataset, _, modules = nested
    values = dataset.values[:, PROGRAM == 1]
    first = np.linalg.svd((values - values.mean(axis=0)) / values.std(axis=0))[0][:, 0]
    table = scores(modules, dataset, programs=True).to_pandas()
    assert list(table) == ["sample", "program_1", "program_2", "program_3"]
    assert abs(np.corrcoef(first, table["program_1"])[0, 1]) == pytest.approx(1)
    membership = np.corrcoef(table["program_1"], values.T)[0, 1:]
    assert_allclose(modules.programs.membership[PROGRAM == 1], membership)


def test_the_tree_is_average_linkage_of_the_scores(nested):
    dataset, fit, modules = nested
    tree = modules.tree(fit)
    expected = linkage(scores(modules, dataset).values.T, "average", "correlation")
    assert_allclose(tree.linkage, expected, atol=1e-10)
    in_order = [modules.program_of(tree.modules[leaf]) for leaf in tree.order()]
    assert np.count_nonzero(np.diff(in_order)) == 2


def test_each_level_has_its_own_q_values(nested):
    dataset, fit, modules = nested
    found = analyze(fit, dataset, {"second": [f"gene_{j}" for j in range(60, 100)]})
    assert [row.module for row in found.traits.significant()] == [4, 5]
    [best] = found.programs.traits.significant()
    assert (best.module, best.qvalue) == (2, pytest.approx(3 * best.pvalue, rel=1e-9, abs=0))
    assert found.programs.enrichment.to_pandas().iloc[0, :3].to_dict() == {
        "program": 2,
        "set": "second",
        "overlap": 40,
    }
    kept = preservation(modules, dataset, programs=True, permutations=99).to_pandas()
    assert kept[["program", "size"]].to_numpy().tolist() == [[1, 60], [2, 40], [3, 15]]


@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        ([500, 280, 200, 20], 4),
        ([500, 281, 200, 19], 3),
        ([900, 9, 8, 7], 3),
        ([5] * 40, 30),
        ([7], 1),
    ],
)
def test_small_branches_are_no_programs(sizes, expected):
    labels = np.repeat(np.arange(1, len(sizes) + 1), sizes)
    names, ones = tuple(map(str, range(len(labels)))), np.ones(len(labels))
    modules = Modules(variable_names=names, labels=labels, membership=ones, loading=ones)
    programs = program_labels(modules, np.eye(len(sizes))[labels - 1])
    assert_array_equal(programs, np.where(labels <= expected, labels, 0))


def test_noise_has_no_programs(data):
    found = find(fit := ragsnet.estimate(data.iloc[:, 100:]))
    assert found.programs.n_modules == 0
    assert found.tree(fit).order().tolist() == []


def test_a_table_without_programs_says_so_and_keeps_a_column_of_that_name(modules, data, tmp_path):
    table = replace(modules, programs=None).to_pandas().assign(program="growth")
    table.to_csv(path := tmp_path / "modules.csv", index=False)
    assert set(read_modules(path).annotation.columns["program"]) == {"growth"}
    with pytest.raises(ragsnet.DataError, match="have no programs"):
        scores(read_modules(path), data, programs=True)
