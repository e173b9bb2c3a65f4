"""A run's folder serves in place of its files, and its parts are never mixed with another's."""

import io
import shutil
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ragsnet
from ragsnet.results.dataset_file import load_dataset, save_dataset
from tests.support import ROOT

PREPARING = {"transform": "log2", "adjust_for": "batch", "group_by": "subject"}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Intensities with four modules, a batch, and a weight that goes with the first module."""
    folder, random = tmp_path_factory.mktemp("study"), np.random.default_rng(0)
    factors = random.standard_normal((48, 4))
    batch = np.arange(48) // 2 % 2
    logs = factors.repeat(12, axis=1) + 0.6 * random.standard_normal((48, 48)) + batch[:, None]
    samples = pd.Index([f"sample_{i}" for i in range(48)], name="sample")
    data = pd.DataFrame(2 ** (logs + 10), samples, [f"gene_{j}" for j in range(48)])
    data.to_csv(folder / "data.csv")
    data[:30].to_csv(folder / "other.csv")
    np.log2(data[:30] + 1).to_csv(folder / "logged.csv")
    sheet = {
        "weight": (30 + factors[:, 0]).round(2),
        "batch": np.array(["a", "b"])[batch],
        "subject": [f"mouse_{i // 2}" for i in range(48)],
    }
    pd.DataFrame(sheet, samples).to_csv(folder / "sheet.csv")
    dataset = ragsnet.prepare(folder / "data.csv", sample_sheet=folder / "sheet.csv", **PREPARING)
    fit = ragsnet.estimate(dataset)
    modules = ragsnet.modules.analyze(fit, dataset, trait="weight")
    assert modules.modules.n_modules == 4
    network = ragsnet.select(fit, top=30)
    ragsnet.write_results(
        fit, network, folder / "results", modules=modules, dataset=dataset, report=False
    )
    return folder


@pytest.fixture(autouse=True)
def copy_of_study(study, tmp_path):
    shutil.copytree(study, tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize(
    ("line", "file"),
    [
        ("select {} --top 5", "fit.npz"),
        ("modules find {}", "fit.npz"),
        ("estimate logged.csv --target {}", "fit.npz"),
        ("export {}", "network.parquet"),
        ("paths {} gene_0 gene_1", "network.parquet"),
        ("export results/network.parquet --what nodes --modules {}", "modules.csv"),
    ],
)
def test_the_folder_stands_for_its_files(call, tmp_path, line, file):
    call(f"{line.format('results')} -o a")
    call(f"{line.format(f'results/{file}')} -o b")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_the_data_set_comes_back_whole(study):
    dataset = ragsnet.prepare(study / "data.csv", sample_sheet=study / "sheet.csv", **PREPARING)
    stored = ragsnet.read_results(study / "results").dataset
    for field in fields(dataset):
        expected, found = getattr(dataset, field.name), getattr(stored, field.name)
        if isinstance(expected, np.ndarray):
            assert_array_equal(found, expected)
        elif field.name.endswith("annotation"):
            names = dataset.sample_names + dataset.variable_names
            assert found.columns_for(names) == expected.columns_for(names)
        else:
            assert found == expected, field.name


def test_a_damaged_data_set_is_named(study, tmp_path):
    save_dataset(ragsnet.read_results(study / "results").dataset, stream := io.BytesIO())
    (tmp_path / "cut.npz").write_bytes(stream.getvalue()[:2000])
    with pytest.raises(ragsnet.DataError, match=r"cut\.npz: this data set file is damaged"):
        load_dataset(tmp_path / "cut.npz")


@pytest.mark.parametrize("options", ["", "--sample-sheet sheet.csv"])
def test_the_fitted_file_is_prepared_as_in_the_run(call, tmp_path, options):
    call(f"modules scores results data.csv {options} -o scores.csv")
    call(f"modules traits results data.csv {options} --trait weight -o traits.csv")
    for name in ("scores", "traits"):
        expected = pd.read_csv(tmp_path / f"results/module_{name}.csv")
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / f"{name}.csv"), expected)


def test_a_subset_of_the_fitted_file_keeps_its_subjects(call):
    said = call("modules scores results data.csv --sample-sheet sheet.csv --where subject!=mouse_0")
    assert "--transform log2 --adjust-for batch --group-by subject." in said


def test_other_samples_take_the_scale_alone(call, tmp_path):
    def scores(arguments):
        said = call(f"modules scores {arguments} -o scores.csv")
        return pd.read_csv(tmp_path / "scores.csv", index_col=0), said

    expected, _ = scores("results/modules.csv other.csv --transform log2")
    carried, said = scores("results other.csv")
    assert "Carried over from results: --transform log2." in said
    assert_allclose(carried, expected)
    assert_allclose(scores("results logged.csv --transform none")[0], expected, atol=0.01)
    assert not np.allclose(scores("results/modules.csv other.csv")[0], expected, atol=0.1)


def test_modules_found_anew_do_not_get_the_old_traits(call, tmp_path):
    table = pd.read_csv(tmp_path / "results/modules.csv")
    table["module"] = table["module"].replace({1: 2, 2: 1})
    table.to_csv(tmp_path / "results/modules.csv", index=False)
    for line in ("report results", "report results/network.parquet --modules results"):
        assert "is of other modules" in call(f"{line} -o page.html", code=1)


def test_warnings_and_settings_stay_with_their_tables(call, write, tmp_path):
    sheet = pd.read_csv(tmp_path / "sheet.csv").assign(strain=["rare"] * 2 + ["x", "y"] * 23)
    write(sheet.to_csv(index=False), "sheet.csv")
    data = "data.csv --transform log2 --sample-sheet sheet.csv"
    call(f"run {data} --trait strain --min-size 7 -o out --no-report")
    analysis = ragsnet.read_results("out").analysis
    assert analysis.modules.settings["min_size"] == 7
    assert "strain=rare" in " ".join(analysis.traits.warnings)

    call(f"modules traits out {data} --trait weight -o out/module_traits.csv")
    assert ragsnet.read_results("out").analysis.traits.warnings == ()


def test_a_users_own_modules_are_not_taken_for_the_runs(call, write, tmp_path):
    (tmp_path / "own").mkdir()
    write("name,module\ngene_0,1\ngene_40,1\n", "own/modules.csv")
    call("run data.csv --transform log2 --sample-sheet sheet.csv -o own --no-report")
    assert ragsnet.read_results(tmp_path / "own").analysis.modules.n_variables == 48
    assert ragsnet.modules.read_modules(tmp_path / "own").n_variables == 48


def test_the_fit_of_other_samples_is_refused_at_the_same_penalty(call, tmp_path):
    for batch in "ab":
        call(
            f"estimate data.csv --sample-sheet sheet.csv --where batch={batch} --lambda 1 "
            f"--transform log2 -o {batch}.npz"
        )
    call("select a.npz --top 5 -o a.parquet")
    assert "not selected from this fit" in call("report a.parquet --fit b.npz -o page.html", code=1)
    with pytest.raises(ragsnet.DataError, match="not selected from this fit"):
        ragsnet.write_results(ragsnet.load("b.npz"), ragsnet.load("a.parquet"), tmp_path / "mixed")

    # A folder that lends its modules lends no samples or fit that are another network's.
    stored = ragsnet.read_results("a.parquet", modules="results")
    assert (stored.fit, stored.dataset) == (None, None)


@pytest.mark.parametrize("line", ["select results", "export results", "modules find results"])
def test_a_folders_fit_is_never_overwritten(call, line):
    assert "is the input" in call(f"{line} -o results/fit.npz", code=2)


def test_a_folder_is_not_taken_for_measurements(call):
    assert "results holds results" in call("run results -o again", code=1)


def test_a_replaced_fit_does_not_borrow_the_old_samples(call):
    call("estimate other.csv --transform log2 -o results/fit.npz")
    assert "not selected from this fit" in call("modules scores results other.csv", code=1)


def test_without_sample_values_the_folder_holds_no_data_set(call, tmp_path):
    call("run data.csv --transform log2 -o private --no-sample-values --no-report")
    assert not (tmp_path / "private/dataset.npz").exists()
    assert ragsnet.read_results(tmp_path / "private").dataset is None


@pytest.mark.parametrize("release", ["1.0", "1.1"])
def test_the_folder_of_an_earlier_release_opens(call, tmp_path, release):
    folder = shutil.copytree(ROOT / f"tests/data/folder-{release}", tmp_path / "old")
    stored = ragsnet.read_results(folder)
    assert stored.fit.n_variables == stored.network.n_variables == 24
    assert stored.network.n_edges == len(pd.read_csv(folder / "edges.csv"))
    assert stored.dataset is None
    call("report old -o page.html")
    if release == "1.1":
        assert len(stored.analysis.traits.rows) == stored.modules.n_modules == 2
        table = pd.read_csv(folder / "modules.csv")
        table.assign(module=3 - table["module"]).to_csv(folder / "modules.csv", index=False)
        assert "of other modules" in call("report old -o page.html", code=1)


def test_the_folder_of_release_1_2_opens_whole(call, tmp_path):
    """It has the first dataset.npz, and a fit with cohorts. It must never be made again."""
    folder = shutil.copytree(ROOT / "tests/data/folder-1.2", tmp_path / "old")
    stored = ragsnet.read_results(folder)
    dataset, fit = stored.dataset, stored.fit
    assert (dataset.n_samples, dataset.n_variables, dataset.is_filled().sum()) == (40, 32, 2)
    assert list(fit.cohorts) == ["north", "south"]
    again = ragsnet.estimate(dataset, penalty=fit.penalty)
    assert_allclose(again.precision(), fit.precision(), atol=1e-9)
    assert again.n_detected.tolist() == fit.n_detected.tolist()
    edges = pd.read_csv(folder / "edges.csv")
    for network in stored.network, ragsnet.select(fit, top=6):
        pd.testing.assert_frame_equal(network.edges[list(edges)], edges, check_dtype=False)
    tables = stored.analysis.results()
    for kind in ("traits", "enrichment", "cohorts", "regulators"):
        for name in f"module_{kind}.csv", f"program_{kind}.csv":
            assert tables[name].table().num_rows == len(pd.read_csv(folder / name)) > 0
    call("report old -o page.html")


@pytest.fixture
def parts(study):
    folder = study / "results"
    fit, dataset = ragsnet.load(folder / "fit.npz"), load_dataset(folder / "dataset.npz")
    network = ragsnet.load(folder / "network.parquet")
    modules = ragsnet.modules.analyze(fit, dataset)
    return {"fit": fit, "network": network, "modules": modules, "dataset": dataset}


def contents_of(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_report_made_beside_the_files_changes_none_of_them(parts, tmp_path):
    for threads in (1, 2):
        ragsnet.write_results(folder=tmp_path / str(threads), threads=threads, **parts)
    assert contents_of(tmp_path / "1") == contents_of(tmp_path / "2")
    assert (tmp_path / "2" / "report.html").read_text().rstrip().endswith("</html>")


@pytest.mark.parametrize("threads", [1, 2])
def test_a_report_that_fails_leaves_the_folder_as_it_was(parts, tmp_path, monkeypatch, threads):
    def fail(*_, **__):
        raise MemoryError

    monkeypatch.setattr("ragsnet.reporting.report.write_page", fail)
    before = contents_of(tmp_path / "results")
    with pytest.raises(MemoryError):
        ragsnet.write_results(folder=tmp_path / "results", threads=threads, **parts)
    assert contents_of(tmp_path / "results") == before
