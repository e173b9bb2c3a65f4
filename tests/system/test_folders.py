"""A folder with summary.json holds one whole run, and whatever else the user put there."""

import threading
from pathlib import Path

import pytest

import ragsnet
from ragsnet.cli.files import check_folder
from ragsnet.system.folders import ResultFolder

LAYOUT = {"summary.json": "", "a.csv": "", "b.csv": "", "groups/*/fit": "", "samples.csv": "run"}


def fill(folder, run, *names):
    with ResultFolder(folder, LAYOUT) as files:
        files.write_summary({"run": run})
        for name in names:
            with files.open(name) as stream:
                stream.write(b"run %d" % run)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".tmp")
    return {str(path.relative_to(folder)): path.read_text() for path in files}


def summary(run):
    return {"summary.json": f'{{\n  "run": {run}\n}}\n'}


def test_at_no_moment_does_a_summary_stand_over_two_runs(tmp_path, monkeypatch):
    fill(tmp_path, 1, "a.csv", "b.csv", "groups/x/fit")
    moments = [contents(tmp_path)]

    def watched(change):
        def change_and_look(*arguments, **options):
            change(*arguments, **options)
            moments.append(contents(tmp_path))

        return change_and_look

    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(Path, name, watched(getattr(Path, name)))
    fill(tmp_path, 2, "a.csv", "groups/y/fit")

    assert moments[-1] == summary(2) | {
        "a.csv": "run 2",
        "groups/y/fit": "run 2",
        "earlier-run/b.csv": "run 1",
        "earlier-run/groups/x/fit": "run 1",
    }
    between = [moment for moment in moments if moment not in (moments[0], moments[-1])]
    assert len(between) == 5
    assert not any("summary.json" in moment for moment in between)
    assert not (tmp_path / "groups/x").exists()


def test_nothing_of_the_users_is_lost(tmp_path, caplog):
    own = {"samples.csv": "sample,batch", "notes.txt": "mine"}
    for name, text in own.items():
        (tmp_path / name).write_text(text)
    check_folder(tmp_path, LAYOUT, [tmp_path / "samples.csv"])
    for run in (1, 3):
        fill(tmp_path, run, "samples.csv")
        fill(tmp_path, run + 1)
    assert contents(tmp_path) == own | summary(4) | {
        "earlier-run/samples.ragsnet.csv": "run 1",
        "earlier-run-2/samples.ragsnet.csv": "run 3",
    }
    assert "samples.csv is not ragsnet's" in caplog.text
    assert "earlier-run-2: samples.ragsnet.csv" in caplog.text


def test_an_input_that_would_be_replaced_or_moved_is_refused(tmp_path):
    fill(tmp_path, 1, "samples.csv", "groups/x/fit")
    for name in ("samples.csv", "groups/x/fit"):
        with pytest.raises(ragsnet.UsageError, match="is the input"):
            check_folder(tmp_path, LAYOUT, [tmp_path / name])


@pytest.mark.parametrize(
    ("name", "error"), [("../escaped", ValueError), ("a.csv", ragsnet.FileError)]
)
def test_a_failure_changes_nothing(tmp_path, name, error):
    fill(tmp_path / "old", 1, "a.csv", "b.csv")
    before = set(tmp_path.rglob("*")), contents(tmp_path)
    for folder in ("old", "new/deep"):
        with pytest.raises(error):
            fill(tmp_path / folder, 2, "a.csv", "groups/x/fit", name)
    assert (set(tmp_path.rglob("*")), contents(tmp_path)) == before


def test_two_runs_that_finish_at_once_take_turns(tmp_path, monkeypatch):
    other = threading.Thread(target=fill, args=[tmp_path, 2, "a.csv", "b.csv"])

    def replace_and_let_the_other_finish(source, target):
        monkeypatch.undo()
        source.replace(target)
        other.start()
        other.join(0.3)

    monkeypatch.setattr(Path, "replace", replace_and_let_the_other_finish)
    fill(tmp_path, 1, "a.csv", "b.csv")
    other.join()
    assert contents(tmp_path) == summary(2) | {"a.csv": "run 2", "b.csv": "run 2"}


def test_the_folder_of_another_command_is_refused(tmp_path):
    def finish(kind):
        with ResultFolder(tmp_path, LAYOUT) as files:
            files.write_summary({"kind": kind})

    finish("network")
    finish("network")
    check_folder(tmp_path, LAYOUT, [], "network")
    for attempt in (finish, lambda kind: check_folder(tmp_path, LAYOUT, [], kind)):
        with pytest.raises(ragsnet.UsageError, match="holds the results of a network"):
            attempt("comparison")
    assert "network" in contents(tmp_path)["summary.json"]
