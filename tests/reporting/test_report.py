"""The report as a file: what it holds, how large it is, and what it refuses."""

import io
import json
import re
import string
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ragsnet
from ragsnet.annotation import Annotation
from ragsnet.modules import Association, ModuleAnalysis
from ragsnet.reporting.frame import as_json, n_bytes, rounded
from ragsnet.reporting.packed_values import packed_to_fit
from ragsnet.reporting.trait_heatmap import trait_heatmap
from tests.support import LEUKEMIA, frame


def page_of(network, **options):
    ragsnet.report(network, stream := io.BytesIO(), **options)
    return stream.getvalue().decode()


def data_in(page, name):
    return json.loads(re.search(f'<script id="{name}-data"[^>]*>([^<]*)', page)[1])


@given(st.floats(-1e300, 1e300))
def test_numbers_keep_three_digits_and_whole_ones_all(number):
    is_whole = number.is_integer() and abs(number) < 1e15
    (short,) = rounded([number])
    assert short == pytest.approx(number, rel=0 if is_whole else 0.00501, abs=1e-322)
    assert is_whole or short == float(f"{short:.3g}")


def test_the_page_and_the_plot_round_a_correlation_alike():
    row = Association(1, "age", "", 1, 0, 2, 0.01, 0.01, 60, "", correlation=0.3453)
    assert trait_heatmap([row], {}).for_page()["values"] == [[0.3453]]


def test_undefined_numbers_become_null():
    assert as_json(rounded([[np.nan, 1], [np.inf, 0.12345]])) == "[[null,1],[null,0.123]]"


@given(st.text('<>/!-"\\&script\u2028\0'))
def test_embedded_text_cannot_end_its_element(text):
    assert "<" not in as_json(text)
    assert json.loads(as_json(text)) == text


def test_the_same_results_give_the_same_bytes(study):
    first, second = (page_of(study.network, **study.parts) for _ in "ab")
    assert first == second


def test_a_huge_network_makes_a_bounded_page_that_holds_every_variable():
    p, random = 20_000, np.random.default_rng(0)
    names = tuple(f"{index} {'<é>' * 15}" for index in range(p))
    sources = np.r_[random.integers(0, p // 2, 290_000), np.arange(p // 2)]
    targets = np.r_[(sources[:290_000] + 1) % (p // 2), np.arange(p // 2, p)]
    small = ragsnet.select(ragsnet.estimate(frame(60)), top=3)
    network = replace(
        small,
        variable_names=names,
        sources=sources,
        targets=targets,
        statistics=dict.fromkeys(small.statistics, np.linspace(0.3, 0.01, 300_000)),
        precision_diagonal=np.ones(p),
        variances=np.ones(p),
        annotation=Annotation.of(names, {heading: ["long " * 60] * p for heading in "abc"}),
    )
    modules = ragsnet.Modules(
        variable_names=names,
        labels=1 + np.arange(p) // 50,
        membership=random.random(p),
        loading=np.ones(p),
    )
    page = page_of(network, modules=modules)
    assert 7_000_000 < len(page.encode()) < 10_000_000
    assert "of 300,000 edges" in page
    assert data_in(page, "variables")["names"] == list(names)
    # The second half of the variables has only the very weakest edges, and keeps them.
    edges = data_in(page, "edges")["columns"]
    assert {*edges["source"], *edges["target"]} == set(range(p))


def unpacked(block):
    """By row, as the page's script reads it."""
    alphabet = string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/"
    shape = len(block["rows"]), len(block["columns"]), block["nLetters"]
    digits = np.array(list(map(alphabet.index, block["text"]))).reshape(shape)
    shares = digits @ 64 ** np.arange(shape[2])[::-1] / (64 ** shape[2] - 1)
    low, high = np.array([block["low"], block["high"]])[..., None]
    return low + (high - low) * shares


@pytest.mark.parametrize(
    ("room", "steps", "n_blocks"), [(90_000, 4096, 1), (50_000, 64, 1), (20_000, 64, 2)]
)
def test_values_are_rounded_and_then_thinned_to_fit(room, steps, n_blocks):
    values = np.random.default_rng(0).random((200, 200))
    blocks = packed_to_fit(
        lambda *at: values[np.ix_(*at)], np.arange(200), 200, np.array([77]), room
    )
    assert len(blocks) == n_blocks
    assert n_bytes(blocks) < 1.07 * room
    assert [row for block in blocks for row in block["rows"]] == list(range(200))
    assert len(blocks[0]["columns"]) == 200
    for block in blocks:
        assert 77 in block["columns"]
        exact = values[np.ix_(block["rows"], block["columns"])]
        np.testing.assert_allclose(unpacked(block), exact, atol=0.55 / steps)


def test_a_groups_network_refuses_the_other_groups_fit():
    data = frame(60)
    sheet = data[[]].assign(group=["a", "b"] * 30)
    fits = ragsnet.compare(data, "group", sample_sheet=sheet, permutations=19, fusion=0).fits
    with pytest.raises(ragsnet.DataError, match="not selected from this fit"):
        page_of(ragsnet.select(fits["a"], top=3), fit=fits["b"])


def test_results_that_do_not_belong_together_are_refused(study, csf_fit, csf_network):
    with pytest.raises(ragsnet.DataError, match="not selected from this fit"):
        page_of(csf_network, fit=csf_fit.with_penalty(1))
    with pytest.raises(ragsnet.DataError, match="come from other data"):
        page_of(csf_network, modules=study.analysis)
    with pytest.raises(ragsnet.DataError, match="not the ones that were fitted"):
        page_of(csf_network, dataset=study.dataset)
    with pytest.raises(ragsnet.DataError, match="not str"):
        page_of(csf_network, modules="modules.csv")


def test_modules_in_another_order_give_the_same_page(study):
    modules = study.analysis.modules
    turned = ModuleAnalysis(modules.aligned(modules.variable_names[::-1]))
    assert page_of(study.network, modules=turned) == page_of(study.network, modules=modules)


def test_modules_of_another_program_get_hubs_from_the_fit_and_claim_not_our_method(
    study, write, caplog
):
    modules = ragsnet.modules.read_modules(write("name,module\ng0_1,7\ng0_2,7\ng1_1,3\n"))
    page = page_of(study.network, fit=study.fit, modules=modules)
    assert [module["number"] for module in data_in(page, "modules")["list"]] == [3, 7]
    assert "hubs are unknown" not in caplog.text
    assert "Leiden" not in page
    without_fit = data_in(page_of(study.network, modules=modules), "modules")
    assert [module["hubs"] for module in without_fit["list"]] == ["", ""]
    assert "hubs are unknown" in caplog.text
    assert "Leiden" in page_of(study.network, modules=study.analysis)


def test_a_trait_of_many_levels_does_not_crowd_out_another():
    def row(module, trait, level, p):
        return Association(module, trait, level, 1, 0, 2, p, p, 50, "", 0.5)

    rows = [row(m, "batch", f"b{b}", 1e-9 * m) for m in range(1, 60) for b in range(40)]
    rows += [row(m, "age", "", 0.01 if m == 59 else 0.9) for m in range(1, 60)]
    heatmap = trait_heatmap(rows, {})
    assert heatmap.columns[-1] == "age"
    assert heatmap.row_numbers[heatmap.stars[:, -1]].tolist() == [59]
    assert "25 of 59 modules" in heatmap.title
    assert "16 of 41 traits" in heatmap.title


def test_stored_files_show_what_a_run_does(cli, study, tmp_path):
    data, sheet, sets = (study.folder / name for name in ("data.csv", "sheet.csv", "sets.gmt"))
    cli("run", data, "--sample-sheet", sheet, "--gene-sets", sets, "-o", "all")
    stored, fresh = cli("report", "all").stdout.decode(), (tmp_path / "all/report.html").read_text()
    for part in ("modules", "traits", "values", "samples"):
        assert data_in(stored, part) == data_in(fresh, part)
    assert {*data_in(stored, "modules")["sets"]["name"]} == {"Ribosome", "<b>$x^$ set"}
    cli("plot", "all", "--what", "trait", "--module", "2", "--trait", "dose", "-o", "figure.svg")
    assert "Module 2 and dose: r = " in (tmp_path / "figure.svg").read_text()
    refused = cli("plot", "all/fit.npz", "--traits", "all/module_traits.csv", code=2)
    assert "need --modules" in refused.stderr


def test_the_report_imports_no_slow_library(tmp_path):
    script = (
        f"import sys, ragsnet; fit = ragsnet.estimate({str(LEUKEMIA)!r}); modules = "
        "ragsnet.modules.find(fit); ragsnet.report(ragsnet.select(fit), 'page.html', fit=fit, "
        "modules=modules); print(*{'matplotlib', 'networkx', 'pandas'} & sys.modules.keys())"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert printed.split() == []
