"""Each remedy against its plain definition."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import ragsnet
from benchmarks.accuracy import _traps as traps
from ragsnet.reporting.methods import data as methods
from tests import plain
from tests.support import frame


def table(generator, seed=0):
    return traps.draw(generator, seed).to_pandas()


def paragraph(dataset):
    return " ".join(methods.sentences(ragsnet.estimate(dataset, penalty=1).summary()))


def test_outliers_blanks_and_pools_are_dropped_by_name():
    study = table(traps.blanks_and_pools)
    study.iloc[5] += np.random.default_rng(0).normal(0, 3, study.shape[1])
    dataset = ragsnet.prepare(study, drop_outliers=True)
    dropped = dataset.provenance.dropped
    assert dropped["samples far from the rest"] == ["sample_5"]
    assert dropped["samples resembling a blank"] == list(study.index[60:64])
    assert dropped["samples resembling a pooled control"] == list(study.index[64:])
    assert_allclose(dataset.values, study[:60].drop("sample_5"))
    assert "11 samples were left out" in paragraph(dataset)


def test_an_outlier_does_not_choose_the_most_variable():
    study = table(traps.clean)
    kept = ragsnet.prepare(study[1:], most_variable=100).variable_names
    study.iloc[0] += np.random.default_rng(0).normal(0, 4, study.shape[1])
    assert ragsnet.prepare(study, most_variable=100, drop_outliers=True).variable_names == kept


def test_an_outlier_does_not_take_its_batch_with_it():
    study = table(traps.clean)
    study.iloc[0] += np.random.default_rng(0).normal(0, 6, study.shape[1])
    sheet = pd.DataFrame({"batch": [f"b{row // 4}" for row in range(60)]}, study.index)
    dataset = ragsnet.prepare(study, sample_sheet=sheet, adjust_for="batch", drop_outliers=True)
    assert dataset.sample_names == tuple(study.index[1:])


def test_an_outlier_that_a_batch_effect_hides_is_dropped_too():
    random, study = np.random.default_rng(0), table(traps.clean)
    study += np.outer(np.arange(60) % 2, random.normal(0, 4, study.shape[1]))
    study.iloc[0] += random.normal(0, 1.5, study.shape[1])
    assert ragsnet.prepare(study, drop_outliers=True).n_samples == 60
    dataset = ragsnet.prepare(study, drop_outliers=True, adjust_hidden="auto")
    assert dataset.sample_names == tuple(study.index[1:])


def test_auto_removes_more_batches_than_the_checks_look_at():
    random = np.random.default_rng(0)
    study = traps.clean(random, 120) + random.normal(0, 0.6, (12, 200))[np.arange(120) % 12]
    options = ragsnet.prepare(study, adjust_hidden="auto").provenance.options
    assert options["hidden_components"]["count"] == 11


@pytest.mark.parametrize("seed", [7, 8, 13])
def test_a_chance_gap_further_out_loses_no_set_of_replicates(seed):
    dataset = ragsnet.prepare(table(traps.triplicates, seed), average_replicates=True)
    assert list(map(len, dataset.provenance.options["averaged"])) == [3] * 40


def test_half_the_minimum_of_logarithms_is_half_the_amount():
    logs = table(traps.logged_with_gaps)
    of_logs = ragsnet.prepare(logs, missing="half-minimum")
    of_amounts = ragsnet.prepare(2**logs, missing="half-minimum", transform="log2")
    assert_allclose(of_logs.values, of_amounts.values)


def test_one_wild_value_makes_no_outlier():
    study = table(traps.clean)
    study.iloc[3, 50] = 500
    assert ragsnet.prepare(study, drop_outliers=True).n_samples == 60


def test_replicates_are_found_and_averaged():
    random = np.random.default_rng(0)
    subjects = random.permutation(np.repeat(np.arange(30), np.arange(30) % 3 + 1))
    study = traps.as_matrix(traps.clean(random, 30)[subjects] + random.normal(0, 0.2, (60, 200)))
    dataset = ragsnet.prepare(study, average_replicates=True)
    assert_allclose(dataset.values, study.to_pandas().groupby(subjects, sort=False).mean())
    assert "averaged within 20 sets of samples that were nearly identical" in paragraph(dataset)


def test_groups_are_averaged_with_their_covariates():
    study = frame(16, 6)
    subjects, batch = [f"p{row // 2}" for row in range(16)], np.arange(16) % 3 == 0
    sheet = pd.DataFrame({"subject": subjects, "batch": batch}, study.index)

    def prepared(values):
        options = {"group_by": "subject", "adjust_for": "batch", "average_replicates": True}
        return ragsnet.prepare(values, sample_sheet=sheet, **options)

    pd.testing.assert_frame_equal(prepared(study).to_pandas(), study.groupby(subjects).mean())
    shifted = prepared(study + np.outer(batch, np.arange(6)))
    assert_allclose(shifted.residuals(), prepared(study).residuals(), atol=1e-10)


def test_compared_groups_are_not_averaged_together():
    study = frame(16, 6)
    columns = {"patient": np.arange(16) // 4, "tissue": ["N", "N", "T", "T"] * 4}
    dataset = ragsnet.prepare(
        study,
        sample_sheet=pd.DataFrame(columns, study.index),
        group_by="patient",
        compare_by="tissue",
        average_replicates=True,
    )
    assert dataset.sample_names[:3] == ("0 (N)", "0 (T)", "1 (N)")
    assert dataset.sheet.levels("tissue").texts() == ["N", "T"] * 4
    assert dataset.groups.tolist() == [0, 0, 1, 1, 2, 2, 3, 3]


def test_hidden_components_count_as_covariates_do():
    study = frame(14, 30)
    dataset = ragsnet.prepare(study, adjust_hidden=2)
    components = np.linalg.svd(stats.zscore(study.to_numpy()))[0][:, :2]
    design = np.column_stack([np.ones(14), components])
    residuals = study.to_numpy() - design @ np.linalg.lstsq(design, study)[0]
    assert_allclose(dataset.residuals(), residuals, atol=1e-9)
    fit = ragsnet.estimate(dataset, penalty=1)
    scaled = study.to_numpy() / residuals.std(axis=0)
    expected = plain.cv_score(scaled, np.arange(14), 1, np.eye(30), design=design)
    assert (fit.cv_score, fit.degrees_of_freedom) == (pytest.approx(expected), 11)
    assert "adjusted for 2 leading principal components" in paragraph(dataset)


def test_auto_counts_the_batches():
    def count(generator):
        return ragsnet.prepare(table(generator), adjust_hidden="auto").design.shape[1] - 1

    assert count(traps.clean) == 0
    assert count(traps.hidden_batch) == 1
    assert count(lambda random: traps.hidden_batch(random, 4)) == 3


@pytest.mark.parametrize(
    "options", [{"transform": "clr"}, {"normalize": "quantile"}, {"adjust_hidden": 1}]
)
def test_a_fixed_sum_is_no_dependence_among_many_samples(options):
    random = np.random.default_rng(0)
    logs = 10 + 0.3 * traps.noise(random, 300)[:, :60] + random.normal(0, 0.5, (300, 1))
    dataset = ragsnet.prepare(
        traps.as_matrix(2**logs if "transform" in options else logs), **options
    )
    assert np.linalg.eigvalsh(np.corrcoef(dataset.residuals().T)).min() > 0.05
    for true, false in traps.true_and_false(dataset):
        assert (true, false <= 5) == (traps.N_PAIRS, True)


def test_centred_log_ratios():
    logs = np.log(frame())
    assert_allclose(
        ragsnet.prepare(frame(), transform="clr").values, logs.sub(logs.mean(axis=1), axis=0)
    )
    counts = pd.DataFrame(np.random.default_rng(0).poisson(2, (12, 5)))
    logs = np.log(counts + 0.5)
    dataset = ragsnet.prepare(counts.assign(absent=0), transform="clr")
    assert_allclose(dataset.values, logs.sub(logs.mean(axis=1), axis=0))
    assert "centred log ratios (Aitchison 1982) after adding 0.5" in paragraph(dataset)


@pytest.mark.parametrize("scale", ["logged", "unlogged", "logged here"])
def test_median_normalizing_removes_any_loading(scale):
    logs = table(traps.clean)
    loaded = logs.add(np.random.default_rng(1).normal(0, 1, 60), axis=0)
    deviations = loaded - loaded.mean()
    expected = loaded.sub(deviations.median(axis=1), axis=0)
    transform = "log2" if scale == "logged here" else "none"
    data = loaded if scale == "logged" else 2**loaded
    values = ragsnet.prepare(data, normalize="median", transform=transform).values
    assert_allclose(np.log2(values) if scale == "unlogged" else values, expected)


def test_median_normalizing_is_not_misled_by_a_higher_limit():
    logs = table(traps.clean)
    censored = logs.copy()
    censored.iloc[0] = logs.iloc[0].where(logs.iloc[0] > 9)
    shift = ragsnet.prepare(censored, normalize="median").to_pandas() - censored
    assert censored.iloc[0].median() - logs.iloc[0].median() > 0.7
    assert shift.iloc[0].abs().max() < 0.2


def test_quantile_normalizing():
    study = frame(6, 9)
    reference = np.sort(study, axis=1).mean(axis=0)
    expected = reference[study.rank(axis=1).to_numpy(int) - 1]
    assert_allclose(
        ragsnet.prepare(study, normalize="quantile").values,
        expected[:, np.ptp(expected, axis=0) > 0],
    )
    tied = np.array([[1, 2, 3, 4], [5, 5, 5, 9], [9, 8, 3, 6]])
    assert_allclose(ragsnet.prepare(tied, normalize="quantile").values[1, :3], (2 + 5 + 6) / 3)


@pytest.mark.parametrize("missing", ["impute", "detection-limit"])
def test_gaps_do_not_carry_a_difference_between_compared_groups(missing):
    study = table(traps.clean)
    study = study.mask(np.random.default_rng(0).random(study.shape) < 0.15)
    study.iloc[:15, 0] = np.nan
    is_case = np.arange(60) < 15
    sheet = pd.DataFrame({"arm": is_case}, study.index)
    shift = 3 * is_case[:, None]
    options = {"sample_sheet": sheet, "compare_by": "arm", "missing": missing}
    same, shifted = (ragsnet.prepare(data, **options).values for data in (study, study + shift))
    assert_allclose((shifted - shift)[:, 1:], same[:, 1:], atol=1e-6)
    assert np.isfinite(shifted).all()


def test_min_present_counts_zeros_and_gaps_as_absent():
    study = frame(10, 5)
    study.iloc[:7, 0], study.iloc[:8, 1] = np.nan, 0
    study.iloc[:4, 2], study.iloc[4:8, 2] = 0, np.nan
    dataset = ragsnet.prepare(study, min_present=0.3)
    assert dataset.variable_names == ("gene_0", "gene_3", "gene_4")
    assert dataset.n_samples == 10
    assert "non-zero in 30% of the samples" in paragraph(dataset)


def test_values_below_a_limit_are_filled_near_the_truth():
    random = np.random.default_rng(0)
    truth = table(traps.clean) + 10
    is_lost = truth < random.normal(17.4, 0.7, (60, 1))

    def errors(data, **options):
        filled = ragsnet.prepare(data, **options).to_pandas()
        return (filled - truth)[is_lost][filled.columns].stack().dropna()

    logged = errors(truth.mask(is_lost), missing="detection-limit")
    assert abs(logged.mean()) < 0.1
    assert logged.abs().mean() < 0.5 * errors(truth.mask(is_lost)).abs().mean()
    unlogged = errors((2**truth).mask(is_lost, 0), missing="detection-limit", transform="log2")
    assert_allclose(unlogged, logged, atol=1e-6)


def test_gaps_that_have_nothing_to_do_with_level_get_about_the_mean():
    study = table(traps.clean)
    study = study.mask(np.random.default_rng(0).random(study.shape) < 0.1)
    filled = ragsnet.prepare(study, missing="detection-limit").to_pandas()
    assert (filled - study.fillna(study.mean())).abs().max().max() < 0.1


def test_remedies_do_not_depend_on_the_order_of_the_file():
    random = np.random.default_rng(0)
    study = pd.concat([table(traps.hidden_batch)] * 6, axis=1) + random.normal(0, 0.5, (60, 1200))
    study = study.set_axis([f"gene_{j}" for j in range(1200)], axis=1).mask(lambda t: t < 6.5)
    study.iloc[3] += random.normal(0, 4, 1200)
    options = {"drop_outliers": True, "adjust_hidden": "auto", "missing": "detection-limit"}

    def fitted(data):
        dataset = ragsnet.prepare(data, normalize="median", **options)
        rows = pd.DataFrame(dataset.residuals(), dataset.sample_names, dataset.variable_names)
        return rows.sort_index().sort_index(axis=1)

    shuffled = study.sample(frac=1, random_state=0).sample(frac=1, axis=1, random_state=0)
    pd.testing.assert_frame_equal(fitted(shuffled), fitted(study), atol=1e-7)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"min_present": 50}, ragsnet.UsageError, "share from 0 to 1"),
        ({"adjust_hidden": "all"}, ragsnet.UsageError, "auto or a whole number"),
        ({"adjust_hidden": -1}, ragsnet.UsageError, "auto or a whole number"),
        ({"adjust_hidden": 4}, ragsnet.DataError, "at most 3"),
        ({"normalize": "mean"}, ragsnet.UsageError, "none, median, quantile"),
        ({"where_not": {"type": "QC"}}, ragsnet.UsageError, "--sample-sheet"),
    ],
)
def test_wrong_options_are_named(options, error, message):
    with pytest.raises(error, match=message):
        ragsnet.prepare(frame(), **options)


@pytest.mark.parametrize("seed", range(60))
def test_awkward_tables_give_a_data_set_or_a_clear_error(seed):
    random = np.random.default_rng(seed)
    shape = random.choice([3, 4, 7, 15, 40]), random.choice([2, 3, 10, 45])
    makers = [random.normal, random.lognormal, lambda size: random.poisson(0.4, size) * 1.0]
    values = makers[seed % 3](size=shape) * random.choice([1e-9, 1, 1e9])
    values[random.random(shape) < random.choice([0, 0.1, 0.5])] = random.choice([0, np.nan])
    values[0] = random.choice([values[0], values[1], values[0] * 1e3, values[0] * 0])
    choices = {
        "transform": ["none", "log2", "log-cpm", "clr", "rank"],
        "normalize": ["none", "median", "quantile"],
        "missing": ["impute", "detection-limit", "half-minimum"],
        "min_present": [None, 0, 0.5],
        "drop_outliers": [False, True],
        "average_replicates": [False, True],
        "adjust_hidden": [0, 1, "auto"],
    }
    options = {name: among[random.integers(len(among))] for name, among in choices.items()}
    try:
        study = ragsnet.check(values, **options)
    except ragsnet.DataError as error:
        message = str(error)
        assert any(s in message for s in ("needs at least", "logarithm", "unlogged", "at most"))
    else:
        assert np.isfinite(study.dataset.residuals()).all()
        assert np.isfinite(study.samples.select_dtypes("number")).all().all()
