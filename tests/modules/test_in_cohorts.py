"""Modules of several tables: in which cohorts they hold, and from which layers they come."""

import numpy as np
import pandas as pd
import pytest

import ragsnet
from ragsnet.modules import analyze, read_analysis, scores
from tests.modules.planted import TRUTH, cohort


def analyzed(tables, **options):
    dataset = ragsnet.prepare(tables, **options)
    fit = ragsnet.estimate(dataset)
    return fit, analyze(fit, dataset)


def test_each_module_and_program_says_where_it_holds(data, tmp_path):
    other = (3 * cohort(1, broken=[2]) + 10).add_prefix("other_", axis=0)
    fit, found = analyzed({"first": data, "second": other})
    both = ("first", "second")
    for level in (found, found.programs):
        assert level.cohorts.holding() == {1: both, 2: ("first",), 3: both, 4: both}
    members = other.iloc[:, found.modules.members(3)].corr().to_numpy()
    [row] = [row for row in found.cohorts.rows if (row.module, row.cohort) == (3, "second")]
    assert row.correlation == pytest.approx(members[np.triu_indices(len(members), 1)].mean())

    ragsnet.write_results(fit, ragsnet.select(fit, top=5), tmp_path, modules=found, report=False)
    header = (tmp_path / "module_cohorts.csv").read_text().splitlines()[0]
    assert header == "module,cohort,size,z,pvalue,qvalue,correlation,expected"
    assert read_analysis(tmp_path).programs.cohorts.holding() == found.programs.cohorts.holding()


def test_members_that_were_chosen_by_luck_do_not_make_a_module_hold():
    """In small cohorts, only members that happen to correlate in the second one are found."""
    marks = []
    for seed in range(12):
        random = np.random.default_rng(seed)
        values = pd.DataFrame(random.standard_normal((40, 200))).add_prefix("gene_")
        values.iloc[:20, :30] += 1.5 * random.standard_normal((20, 1))
        values = values.add_prefix("sample_", axis=0)
        marks += analyzed({"a": values[:20], "b": values[20:]})[1].cohorts.holding().values()
    assert len(marks) >= 6
    assert set(marks) == {("a",)}


def test_a_module_spans_layers_and_says_which(data):
    tables = {"rna": data.iloc[:, ::2], "protein": data.iloc[:, 1::2]}
    _, found = analyzed(tables)
    table = found.modules.to_pandas()
    assert found.cohorts is None
    assert table.query("module == 2")["layer"].value_counts().tolist() == [10, 10]
    assert (table["module"] > 0).sum() == np.count_nonzero(TRUTH)
    np.testing.assert_allclose(scores(found.modules, tables).values, found.scores.values)
    with pytest.raises(ragsnet.DataError, match=r"their layers \(rna, protein\), each in a file"):
        scores(found.modules, dict(zip("ab", tables.values(), strict=True)))


def test_the_livers_weight_program_holds_in_both_sexes(real):
    tables = {sex: real / f"liver/Liver{sex}3600.csv.gz" for sex in ("Female", "Male")}
    programs = analyzed(tables, sample_sheet=real / "liver/ClinicalTraits.csv")[1].programs
    weight = [row for row in programs.traits.rows if row.trait == "weight_g"]
    best = max(weight, key=lambda row: row.correlation)
    assert programs.cohorts.holding()[best.module] == ("Female", "Male")
