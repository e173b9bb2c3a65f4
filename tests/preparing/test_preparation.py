import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import ragsnet
from tests import plain
from tests.support import chain, frame, pairs


def said(result):
    return " ".join(result.provenance.notes + result.provenance.warnings)


def counts():
    values = np.random.default_rng(0).poisson([0.5, 5, 50, 500, 5000], (12, 5))
    return pd.DataFrame(values, frame().index, frame().columns)


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("policy", ["most-variable", "mean", "sum", "first"])
def test_duplicates(write, policy, transposed):
    table = (frame() * [1, 1, 1, 9, 1]).set_axis(["TP53", "A", "B", "TP53", "C"], axis=1)
    dataset = ragsnet.prepare(write((table.T if transposed else table).to_csv()), duplicates=policy)
    first, second = table["TP53"].to_numpy().T
    expected = {
        "most-variable": second,
        "mean": (first + second) / 2,
        "sum": first + second,
        "first": first,
    }
    assert dataset.variable_names == ("TP53", "A", "B", "C")
    assert_allclose(dataset.values[:, 0], expected[policy])
    assert f"--duplicates {policy}: TP53" in said(dataset)
    with pytest.raises(ragsnet.DataError, match="more than once: TP53"):
        ragsnet.prepare(table, duplicates="error")


def with_gaps():
    table = frame(12, 6)
    table.iloc[:, 0] = table.iloc[:9, 1] = table.iloc[0] = table.iloc[5, 2] = np.nan
    return table


def test_missing_values_by_default():
    table = with_gaps()
    fit = ragsnet.estimate(table)
    assert fit.summary()["input"]["dropped"] == {
        "variables with no values": ["gene_0"],
        "samples with no values": ["sample_0"],
        "variables missing in most samples": ["gene_1"],
    }
    assert "Filled 1 missing value" in said(fit)
    assert ragsnet.prepare(table).to_pandas().loc["sample_5", "gene_2"] == table["gene_2"].median()


def test_other_policies_for_missing_values():
    table = with_gaps()
    assert ragsnet.prepare(table, missing="drop-variables").values.shape == (11, 3)
    assert ragsnet.prepare(table, missing="drop-samples").values.shape == (10, 4)
    assert ragsnet.prepare(table, missing="half-minimum").values[4, 0] == table["gene_2"].min() / 2
    with pytest.raises(ragsnet.DataError, match="gene_0 is missing in sample sample_0"):
        ragsnet.prepare(table, missing="error")


def test_the_log_of_zero_is_named_with_its_remedy(write):
    table = frame()
    table.iloc[2, 3] = -np.inf
    path = write(table.to_csv().replace("inf", "Inf"))
    with pytest.raises(ragsnet.DataError, match=r"gene_3 is -inf in sample sample_2.*--transform"):
        ragsnet.prepare(path)
    assert "Filled 1" in said(ragsnet.prepare(ragsnet.read_matrix(path, na_values="-Inf")))


@pytest.mark.parametrize("constant", [0, 0.1, 1e9 + 0.1])
def test_a_constant_is_dropped_and_names_stay_aligned(constant):
    table = chain()
    table["twin"] = table["gene_07"] + 0.01 * table["gene_20"]
    table.insert(0, "flat", constant)
    network = ragsnet.select(ragsnet.estimate(table))
    assert network.summary()["input"]["dropped"] == {"variables without variation": ["flat"]}
    assert network.edges.iloc[0, :2].tolist() == ["gene_07", "twin"]


def test_degenerate_variables_still_give_a_positive_definite_fit():
    table = frame(6, 40).assign(once=[0, 0, 3, 0, 0, 0], twin=lambda t: 1 - 2 * t["gene_3"])
    fit = ragsnet.estimate(table)
    assert np.linalg.eigvalsh(fit.precision()).min() > 0
    assert "gene_3 = twin" in said(fit)


@pytest.mark.parametrize("shape", [(2, 5), (5, 1), (0, 0)])
def test_too_little_data(shape):
    with pytest.raises(ragsnet.DataError, match="at least 3 samples and 2 variables"):
        ragsnet.estimate(frame(*shape))


def test_transforms():
    def transformed(table, name, **options):
        return ragsnet.prepare(table, transform=name, **options).values

    assert_allclose(transformed(frame(), "log2"), np.log2(frame()))
    assert_allclose(transformed(counts(), "log2"), np.log2(counts() + 1))
    log_cpm = np.log2(1 + 1e6 * counts().div(counts().sum(axis=1), axis=0))
    assert_allclose(transformed(counts(), "log-cpm"), log_cpm)
    assert_allclose(
        transformed(counts(), "log-cpm", include=["gene_0", "gene_1"]), log_cpm.iloc[:, :2]
    )
    assert_allclose(transformed(counts(), "rank"), stats.norm.ppf((counts().rank() - 0.5) / 12))
    with pytest.raises(ragsnet.DataError, match="no logarithm"):
        transformed(frame() - 20, "log2")


def test_transforms_come_before_the_most_variable():
    assert ragsnet.prepare(counts(), most_variable=2).variable_names == ("gene_3", "gene_4")
    logged = ragsnet.prepare(counts(), most_variable=2, transform="log2")
    assert logged.variable_names == ("gene_0", "gene_1")


def test_warnings_name_their_option():
    assert "--transform log-cpm" in said(ragsnet.prepare(counts()))
    assert "--transform log2" in said(ragsnet.prepare(np.exp(1.5 * chain())))
    assert not ragsnet.prepare(counts(), transform="log-cpm").provenance.warnings
    repeated = pd.concat(
        [
            chain(20, 50),
            chain(20, 50).add_prefix("again_", axis=0) + chain(20, 50, 1).to_numpy() / 20,
        ]
    )
    assert "--group-by" in said(ragsnet.prepare(repeated))
    assert said(ragsnet.prepare(chain())) == ""


@pytest.mark.parametrize(
    "text",
    [
        "gene_1\r\n\r\n gene_3 \nabsent\n",
        "SET\tabout\tgene_1\tabsent\nOTHER\t\tgene_3\n",
        "gene_1, gene_3, absent",
    ],
)
def test_variable_lists(write, text):
    dataset = ragsnet.prepare(frame(), include=write(text))
    assert dataset.variable_names == ("gene_1", "gene_3")
    assert dataset.provenance.dropped["listed names not in the data"] == ["absent"]


def sheet(n=12):
    columns = {
        "batch": np.arange(n) % 3 + 1,
        "age": 30 + np.arange(n) ** 2 % 17,
        "sex": ["f", "m"] * (n // 2),
        "subject": [f"p{i // 2}" for i in range(n)],
    }
    return pd.DataFrame(columns, frame(n).index)


@pytest.mark.parametrize("group_by", [None, "subject"])
@pytest.mark.parametrize("p", [4, 30])
@pytest.mark.parametrize("penalty", [1e-3, 1, 1e3])
def test_adjusted_scores_equal_refitting_the_regression(write, p, penalty, group_by):
    table, info = frame(16, p), sheet(16)
    path = write(info[::-1].to_csv(sep=";"))
    dataset = ragsnet.prepare(
        table, sample_sheet=path, adjust_for=["batch", "age"], group_by=group_by
    )
    design = np.column_stack([pd.get_dummies(info["batch"]), info["age"]]).astype(float)
    residuals = table.to_numpy() - design @ np.linalg.lstsq(design, table)[0]
    values, folds = (
        table.to_numpy() / residuals.std(axis=0),
        np.arange(16) // (2 if group_by else 1),
    )
    fit = ragsnet.estimate(dataset, penalty=penalty)
    expected = plain.cv_score(values, folds, penalty, np.eye(p), design=design)
    assert fit.cv_score == pytest.approx(expected, rel=1e-8)
    assert_allclose(
        fit.precision(), plain.precision(np.corrcoef(residuals.T), penalty, np.eye(p)), atol=1e-8
    )
    assert "batch (3 levels), age (numeric)" in said(fit)


def test_adjusting_removes_a_batch_effect():
    table, info = chain(60).set_axis(frame(60).index), sheet(60)
    shifted = table + np.outer(info["batch"] == 2, np.arange(30))
    networks = (
        ragsnet.select(
            ragsnet.estimate(ragsnet.prepare(data, sample_sheet=info, adjust_for="batch"))
        )
        for data in (table, shifted)
    )
    assert pairs(next(networks)) == pairs(next(networks)) != set()


@pytest.mark.parametrize("cv", ["loo", 3])
def test_groups_cure_repeated_samples(cv):
    once = frame(12, 40)
    twice = once.iloc[np.arange(24) // 2].set_axis(frame(24).index)
    grouped = ragsnet.prepare(twice, sample_sheet=sheet(24), group_by="subject")
    assert ragsnet.estimate(twice).penalty < 1e-4
    expected = ragsnet.estimate(once, cv=cv).penalty
    assert ragsnet.estimate(grouped, cv=cv).penalty == pytest.approx(expected, rel=1e-4)


def test_where():
    dataset = ragsnet.prepare(
        frame(), sample_sheet=sheet(), where={"sex": "f", "batch": ["1", "2"]}
    )
    assert dataset.sample_names == ("sample_0", "sample_4", "sample_6", "sample_10")


def test_names_that_other_programs_changed_still_match():
    table = frame(4).set_axis(["X01.a", "007", "/bam/c_Aligned.out.bam", "d"])
    info = pd.DataFrame({"keep": list("yyyn"), "id": ["01-a", "7", "c_", "d"]})
    assert ragsnet.prepare(table, sample_sheet=info, where={"keep": "y"}).n_samples == 3


def test_a_sample_alone_in_its_batch_adds_nothing():
    info = sheet().assign(batch=["lone"] + ["rest"] * 11)
    fit = ragsnet.estimate(ragsnet.prepare(frame(), sample_sheet=info, adjust_for="batch"))
    assert np.isfinite(fit.cv_score)
    assert "add nothing: sample_0" in said(fit)


@pytest.mark.parametrize(
    ("info", "options", "message"),
    [
        (sheet()[2:], {}, "lacks 2 of 12 samples: sample_0, sample_1"),
        (pd.concat([sheet(), sheet()[:1].assign(age=1)]), {}, "differing rows for sample sample_0"),
        (
            sheet().assign(day=lambda s: s["batch"] * 7),
            {"adjust_for": ["sex", "batch", "day"]},
            "day is confounded with batch:",
        ),
        (sheet(), {"adjust_for": "bach"}, "Did you mean batch"),
        (sheet(), {"adjust_for": "sex,batch"}, "one column at a time"),
        (sheet().rename(lambda name: f"{name}fb"), {}, "lacks 12 of 12 .* Make the names agree"),
        (sheet(), {"where": {"sex": "x"}}, "The values are f, m"),
        (sheet(), {"where": {"sex": "f"}, "adjust_for": "sex"}, "every sample has the value f"),
        (sheet().assign(age=[np.nan, *range(11)]), {"adjust_for": "age"}, "no age for sample_0"),
        (
            sheet().assign(age=["old", *range(11)]),
            {"adjust_for": "age"},
            "'old' of sample sample_0",
        ),
        (sheet().assign(id=range(12)), {"adjust_for": "id:categorical"}, "too few degrees"),
        (sheet(), {"group_by": "sex"}, "only 2 groups"),
        (sheet(), {"adjust_for": "subject", "group_by": "subject"}, "confounded with --group-by"),
    ],
)
def test_faults_of_a_sample_sheet_are_named(info, options, message):
    with pytest.raises(ragsnet.DataError, match=message):
        ragsnet.estimate(ragsnet.prepare(frame(), sample_sheet=info, **options))


def test_a_sheet_with_lines_above_its_header_and_capitals(write):
    text = "Study 7\n,Design,,People,\n" + sheet().rename(columns=str.upper).to_csv()
    assert ragsnet.prepare(frame(), sample_sheet=write(text), where={"sex": "f"}).n_samples == 6


def test_an_error_names_only_the_file_at_fault(write):
    with pytest.raises(ragsnet.DataError, match=r"^/.*sheet.csv: it is empty"):
        ragsnet.prepare(frame(), sample_sheet=write("", "sheet.csv"))


def test_preparing_twice_would_lose_the_covariates():
    with pytest.raises(ragsnet.UsageError, match="prepared already"):
        ragsnet.prepare(ragsnet.prepare(frame(), sample_sheet=sheet(), adjust_for="sex"))
