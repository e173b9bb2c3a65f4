"""Several tables, as layers and as cohorts, and the table that `prepare` writes."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import ragsnet
from ragsnet.reporting.methods import data as methods
from tests.preparing.test_checks import invoke


def table(samples, variables, seed=0):
    """From two ranges of numbers, or a prefix for the variables' names."""
    prefix, numbers = variables if isinstance(variables, tuple) else ("gene", variables)
    values = np.random.default_rng(seed).normal(10, 1, (len(samples), len(numbers)))
    return pd.DataFrame(values, [f"S{n:02}" for n in samples], [f"{prefix}_{n}" for n in numbers])


def counts(frame, seed=0):
    depths = np.random.default_rng(seed).uniform(0.5, 8, (len(frame), 1))
    return (2 ** (frame - 4) * depths).round()


def said(dataset):
    return " ".join([*dataset.provenance.notes, *dataset.provenance.warnings])


RNA, PROTEIN = table(range(20), range(30)), table(range(2, 22), ("protein", range(10)), 1)
EAST, WEST = table(range(20), range(12)), table(range(20, 50), range(2, 14), 1)


def test_layers_are_matched_by_name_and_transformed_alone():
    protein = (2**PROTEIN)[::-1].rename(index=lambda name: f"raw/{name.lower()}.raw")
    dataset = ragsnet.prepare({"rna": counts(RNA), "protein": protein}, transform="clr")
    logs = [np.log(counts(RNA)[2:]), np.log(2 ** PROTEIN[:18])]
    expected = np.hstack([part.sub(part.mean(axis=1), axis=0) for part in logs])
    assert_allclose(dataset.values, expected)
    assert dataset.sample_names == tuple(RNA.index[2:])
    names = dataset.variable_names
    assert (names[0], names[-1]) == ("rna:gene_0", "protein:protein_9")
    assert dataset.annotation.layers(names) == ("rna",) * 30 + ("protein",) * 10
    assert dataset.provenance.dropped["samples in rna but not in every layer"] == ["S00", "S01"]
    assert "2 samples in protein but not in every layer" in said(dataset)
    assert "as layers on the same 18 samples" in said(dataset)


def test_each_layer_keeps_its_own_most_variable():
    dataset = ragsnet.prepare({"rna": 100 * RNA, "protein": PROTEIN}, most_variable=4)
    expected = [set(part[-18:].var().nlargest(4).index) for part in (RNA, PROTEIN[:18])]
    own = dataset.annotation.own_names(dataset.variable_names)
    assert [set(own[:4]), set(own[4:])] == expected


def test_a_sample_that_one_layer_drops_goes_from_all():
    rna, protein = table(range(30), range(100)), table(range(30), ("protein", range(60)), 1)
    protein.iloc[3] += np.random.default_rng(2).normal(0, 5, 60)
    rna.iloc[5, :80] = np.nan
    dataset = ragsnet.prepare({"rna": rna, "protein": protein}, drop_outliers=True)
    assert_allclose(dataset.values, pd.concat([rna, protein], axis=1).drop(["S03", "S05"]))
    assert dataset.provenance.dropped["samples far from the rest in protein"] == ["S03"]
    assert dataset.provenance.dropped["samples missing most variables in rna"] == ["S05"]


def test_cohorts_are_standardised_alone_at_a_degree_of_freedom_each():
    dataset = ragsnet.prepare({"east": EAST, "west": 7 * WEST + 100})
    shared = [f"gene_{n}" for n in range(2, 12)]
    expected = np.vstack([stats.zscore(part[shared], ddof=1) for part in (EAST, WEST)])
    assert_allclose(dataset.residuals(), expected, atol=1e-12)
    assert dataset.sheet.cells["cohort"] == ("east",) * 20 + ("west",) * 30
    assert {name: len(rows) for name, rows in dataset.cohorts.items()} == {"east": 20, "west": 30}
    lone = dataset.provenance.dropped["variables in west but not in every cohort"]
    assert lone == ["gene_12", "gene_13"]
    fit = ragsnet.estimate({"east": EAST, "west": WEST}, penalty=1)
    assert fit.degrees_of_freedom == 48
    assert_allclose(fit.precision(), ragsnet.estimate(dataset, penalty=1).precision())


def test_each_cohort_has_its_own_covariates():
    random = np.random.default_rng(0)
    age, sex = random.uniform(20, 80, 50), ["f"] * 20 + ["m", "f"] * 15
    sheet = pd.DataFrame({"age": age, "sex": sex}, [*EAST.index, *WEST.index])

    def prepared(slope):
        west = WEST.add(slope * age[20:], axis=0)
        options = {"sample_sheet": sheet, "adjust_for": ["age", "sex"]}
        return ragsnet.prepare({"east": EAST, "west": west}, **options)

    assert_allclose(prepared(3).residuals(), prepared(0).residuals(), atol=1e-9)
    assert prepared(0).design.shape[1] == 5


@pytest.mark.parametrize("keyed", ["by cohort", "by joined name", "by name alone"])
def test_cohorts_may_use_the_same_names(keyed):
    tables = {"east": EAST, "west": WEST[:20].set_axis(EAST.index)}
    sheet = pd.DataFrame({"id": [*EAST.index] * 2, "age": np.arange(40) * 1.5})
    places = ["east"] * 20 + ["west"] * 20
    expected = sheet["age"]
    if keyed == "by cohort":
        sheet["place"] = places
    elif keyed == "by joined name":
        sheet["id"] = [f"{place}:{name}" for place, name in zip(places, sheet["id"], strict=True)]
    else:
        sheet, expected = sheet[:20], [*sheet["age"][:20]] * 2
    dataset = ragsnet.prepare(tables, join="cohorts", sample_sheet=sheet[::-1])
    assert dataset.sample_names[::20] == ("east:S00", "west:S00")
    assert_allclose(dataset.sheet.column("age").values, expected)


def test_a_sheets_own_column_cohort_is_kept():
    sheet = pd.DataFrame({"Cohort": ["old", "young"] * 25}, [*EAST.index, *WEST.index])
    dataset = ragsnet.prepare({"east": EAST, "west": WEST}, sample_sheet=sheet)
    assert dataset.sheet.cells["Cohort_in_sheet"] == ("old", "young") * 25
    assert ragsnet.prepare(EAST, sample_sheet=sheet).cohorts == {}


def test_where_may_leave_a_cohort_out():
    tables = {"east": EAST, "west": WEST, "north": table(range(50, 60), range(12), 2)}
    dataset = ragsnet.prepare(tables, where_not={"cohort": "west"})
    assert (list(dataset.cohorts), dataset.values.shape) == (["east", "north"], (30, 12))


@pytest.mark.parametrize(
    ("other", "join", "message"),
    [
        (table(range(20), range(30), 1), None, "20 sample names and 30 variable names.*--join"),
        (table(range(30, 50), ("x", range(9))), None, "0 sample names and 0 variable.*--join"),
        (table(range(30, 50), ("x", range(9))), "layers", "0 samples in common: rna has S00"),
        (table(range(30, 50), ("x", range(9))), "cohorts", "0 variables in common: rna has gene_0"),
        (PROTEIN.reset_index(drop=True), "layers", "never matched by position"),
        (PROTEIN.to_numpy(), "layers", "never joined by position"),
        (PROTEIN.rename(index={"S03": "S02"}), None, "several samples called S02"),
    ],
)
def test_doubt_is_refused(other, join, message):
    with pytest.raises(ragsnet.RagsnetError, match=message):
        ragsnet.prepare({"rna": RNA, "other": other}, join=join)


def test_files_without_sample_names_are_no_layers(tmp_path):
    for name, part in {"a": RNA, "b": PROTEIN}.items():
        part.to_csv(tmp_path / f"{name}.csv", index=False)
    tables = ragsnet.read_tables([tmp_path / "a.csv", tmp_path / "b.csv"], variables_in="columns")
    with pytest.raises(ragsnet.DataError, match="never matched by position"):
        ragsnet.prepare(tables, join="layers")


def test_tables_are_called_by_their_files(tmp_path):
    paths = ["rna.v2.csv.gz", "x/counts.csv", "y/counts.csv", "protein.prepared.txt"]
    for path in paths:
        (tmp_path / path).parent.mkdir(exist_ok=True)
        RNA.to_csv(tmp_path / path)
    tables = ragsnet.read_tables([tmp_path / path for path in paths], variables_in="columns")
    assert list(tables) == ["rna.v2", "x", "y", "protein"]


def test_a_mapping_of_one_table_is_that_table():
    alone, named = ragsnet.prepare(RNA), ragsnet.prepare({"rna": RNA}, join="layers")
    assert (named.variable_names, named.provenance) == (alone.variable_names, alone.provenance)


@pytest.mark.parametrize(("swapped", "noise"), [([], 1), ([4, 17], 1), ([], 100)])
def test_samples_whose_layers_do_not_fit_are_flagged(swapped, noise):
    rna = table(range(40), range(400))
    protein = rna.iloc[:, :150] + noise * (table(range(40), range(150), 1) - 10)
    protein.iloc[swapped] = protein.iloc[swapped[::-1]].to_numpy()
    dataset = ragsnet.prepare({"rna": rna, "protein": protein})
    assert [row for row, flags in enumerate(dataset.samples.flags) if flags == "swap"] == swapped
    assert ("S04 (like S17), S17 (like S04)" in said(dataset)) == bool(swapped)
    assert len(dataset.provenance.advice) == bool(swapped)


def test_names_that_are_all_shifted_are_noticed():
    rna = table(range(40), range(400))
    protein = (rna.iloc[:, :150] + table(range(40), range(150), 1)).set_axis(np.roll(rna.index, 1))
    assert "shifted" in said(ragsnet.prepare({"rna": rna, "protein": protein}))


def test_the_methods_and_a_stored_fit_know_of_the_tables(tmp_path):
    gapped = 2 ** PROTEIN.mask(PROTEIN > 11.5)
    dataset = ragsnet.prepare({"rna": 2**RNA, "protein": gapped}, transform="log2")
    assert (dataset.is_filled()[:, 30:] == gapped[:18].isna()).all(axis=None)
    (fit := ragsnet.estimate(dataset, penalty=1)).save(tmp_path / "fit.npz")
    assert ragsnet.load(tmp_path / "fit.npz").provenance == fit.provenance
    paragraph = " ".join(methods.sentences(fit.summary()))
    assert "rna (30 variables) and protein (10 variables)" in paragraph
    assert "In protein, missing values" in paragraph


@pytest.mark.parametrize("ending", ["csv", "parquet"])
@pytest.mark.parametrize(
    "options", [["--transform", "clr"], ["--transform", "log-cpm", "--most-variable", "6"]]
)
def test_fitting_a_prepared_table_gives_the_same_fit(tmp_path, options, ending):
    """With more samples than variables, log ratios need their fixed sum to be known."""
    raw = counts(table(range(20), range(8))).T.rename(index={"gene_0": "=A1", "gene_1": "NA"})
    raw.to_csv(data := tmp_path / "raw.csv")
    about = pd.DataFrame({"id": raw.index, "symbol": [*"ABCDEFGH"], "entrez": range(100, 108)})
    about.to_csv(tmp_path / "about.csv", index=False)
    options = [*options, "--variables-in", "rows", "--annotation", tmp_path / "about.csv"]
    invoke("prepare", data, *options, "-o", prepared := tmp_path / f"prepared.{ending}")
    invoke("estimate", data, *options, "-o", tmp_path / "direct.npz")
    direct, fit = ragsnet.load(tmp_path / "direct.npz"), ragsnet.estimate(prepared)
    pd.testing.assert_frame_equal(fit.precision(), direct.precision(), rtol=1e-6)
    assert fit.annotation.columns_for(fit.variable_names) == dict(direct.annotation.columns)


def test_prepared_layers_stay_layers(tmp_path):
    dataset = ragsnet.prepare({"rna": RNA, "protein": PROTEIN})
    ragsnet.export(ragsnet.prepared_table(dataset), tmp_path / "both.tsv")
    again = ragsnet.prepare(tmp_path / "both.tsv")
    assert_allclose(again.values, dataset.values, rtol=0, atol=0)
    assert again.annotation.layers(again.variable_names) == ("rna",) * 30 + ("protein",) * 10


@pytest.mark.parametrize(
    ("data", "options", "named"),
    [
        (RNA, {"adjust_for": "batch"}, "--adjust-for"),
        (RNA, {"adjust_hidden": 1}, "--adjust-hidden"),
        (RNA, {"group_by": "batch"}, "--group-by"),
        ({"east": EAST, "west": WEST}, {}, "each cohort alone"),
    ],
)
def test_what_a_table_cannot_hold_is_refused(data, options, named):
    sheet = pd.DataFrame({"batch": np.arange(50) % 4}, [*EAST.index, *WEST.index])
    with pytest.raises(ragsnet.UsageError, match=named):
        ragsnet.prepared_table(ragsnet.prepare(data, sample_sheet=sheet, **options))


def test_check_gives_each_table_its_own_options(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    counts(RNA + 4).T.to_csv("rna.csv")
    PROTEIN.T.to_csv("protein.csv")
    given = ["rna.csv", "protein.csv", "--variables-in", "rows"]
    *_, first, second, last = map(shlex.split, invoke("check", *given).splitlines()[-3:])
    assert ("log-cpm" in first, "log-cpm" in second, "log-cpm" in last) == (True, False, False)
    for command in (first, second, [*last, "--no-report", "--no-modules"]):
        invoke(*command[1:])
    summary = json.loads((tmp_path / "results" / "summary.json").read_text())
    assert summary["input"]["options"]["tables"] == ["rna", "protein"]
    assert (summary["n_variables"], summary["advice"]) == (40, [])


@pytest.mark.parametrize(
    "options", [{"transform": "clr"}, {"transform": "log2", "adjust_hidden": 1}]
)
def test_each_cohorts_fixed_sum_is_no_dependence(options):
    random = np.random.default_rng(0)
    tables = {
        name: 2 ** (table(rows, range(15), rows[0]) + random.standard_normal((200, 1)))
        for name, rows in {"east": range(200), "west": range(200, 400)}.items()
    }
    correlations = np.corrcoef(ragsnet.prepare(tables, **options).residuals().T)
    assert np.linalg.eigvalsh(correlations).min() > 0.5


def test_check_takes_a_covariate_that_one_cohort_holds_constant():
    sheet = pd.DataFrame({"sex": ["f"] * 20 + ["m", "f"] * 15}, [*EAST.index, *WEST.index])
    tables = {"east": 2 ** (2 * EAST), "west": 2 ** (2 * WEST)}
    checked = ragsnet.check(tables, sample_sheet=sheet, adjust_for="sex")
    assert (checked.keywords, checked.table_keywords) == ({"transform": "log2"}, {})


def test_twins_in_a_prepared_table_are_no_fixed_sum(tmp_path):
    dataset = ragsnet.prepare(EAST.assign(twin=EAST["gene_0"]))
    ragsnet.export(ragsnet.prepared_table(dataset), tmp_path / "twins.csv")
    assert_allclose(ragsnet.prepare(tmp_path / "twins.csv").residuals(), dataset.residuals())


def test_names_that_cohorts_share_are_listed_in_their_order():
    dataset = ragsnet.prepare({"east": EAST, "west": EAST + 1}, join="cohorts")
    assert "each called COHORT:NAME: S00, S01, S02 and 17 more." in said(dataset)
