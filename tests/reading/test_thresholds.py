"""Cases on either side of each threshold by which reading guesses, within 30% of it."""

import contextlib
import io

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import ragsnet
from ragsnet.messages import Remarks
from ragsnet.reading import folders, is_symmetric, read_columns
from ragsnet.reading.cells import dialect, grid
from ragsnet.reading.cells.lines import read_lines
from ragsnet.reading.heuristics import similarity, vocabulary
from ragsnet.reading.heuristics.measures import banded_headings
from ragsnet.reading.heuristics.similarity import Submatrix
from ragsnet.reading.names import are_mostly_distinct
from tests.reading.test_folders import KINDS, fill
from tests.reading.test_unknown_layouts import (
    AREAS,
    ID,
    PROTEINS,
    SAMPLES,
    TIMES,
    block,
    csv,
    lines,
)

CASES = []
NORMAL = norm.ppf(np.linspace(0.0025, 0.9975, 200))


def holds(*, at, but_not):
    """The question, asked of a table that is made to measure, has different answers for these."""

    def register(question):
        CASES.append(pytest.param(question, at, but_not, id=question.__name__))

    return register


@pytest.fixture
def read(write):
    """The matrix, or the refusal's text."""

    def read(content, **options):
        try:
            return ragsnet.read_matrix(write(content), **options)
        except ragsnet.DataError as refusal:
            return str(refusal)

    return read


def noise(*shape):
    values = np.random.default_rng(0).standard_normal(shape)
    values -= values.mean(axis=0)
    values -= values.mean(axis=1, keepdims=True)
    return values / values.std()


def nameless(values):
    """Names that are no clue."""
    rows, columns = (
        [f"{a}{n}x" for n in range(k)] for a, k in zip("km", values.shape, strict=True)
    )
    return pd.DataFrame(values, rows, columns).round(4).to_csv()


def levels(length, variance):
    steps = np.linspace(-1, 1, length)
    return np.sqrt(variance) * steps / steps.std()


def reason(result):
    return result if isinstance(result, str) else result.provenance.orientation_reason


def samples(agreement, values=NORMAL):
    return Submatrix(20 + values + np.sqrt(1 / agreement - 1) * noise(8, len(values)))


@holds(at=30, but_not=27)
def levels_are_compared(read, n_cells):
    return "differ most" in reason(
        read(nameless(50 + noise(3, n_cells // 3) + levels(n_cells // 3, 99)))
    )


@holds(at=3, but_not=2)
def there_are_samples_to_compare(read, n_rows):
    return "differ most" in reason(read(nameless(50 + noise(n_rows, 20) + levels(20, 99))))


@holds(at=4.6, but_not=4)
def one_axis_differs_more(read, times):
    values = 99 + noise(40, 40) + levels(40, 10 * times) + levels(40, 10)[:, None]
    return "differ most" in reason(read(nameless(values)))


@holds(at=3.6, but_not=2.5)
def levels_are_enough_alone(read, times_the_noise):
    return not isinstance(read(nameless(99 + noise(40, 40) + levels(40, times_the_noise))), str)


@holds(at=0.25, but_not=0.35)
def values_are_not_centred(read, negative_share):
    values = noise(20, 20) + levels(20, 30)
    return not isinstance(read(nameless(values - np.quantile(values, negative_share))), str)


@holds(at=500, but_not=450)
def an_axis_is_long(read, n_rows):
    return "far more rows" in reason(read(nameless(noise(n_rows, 4))))


@holds(at=110, but_not=130)
def the_other_is_short(read, n_columns):
    return "far more rows" in reason(read(nameless(noise(600, n_columns).round(1))))


def has_alike_columns(read, n_rows=60, n_others=8, agreement=0.95):
    alike = levels(n_rows, 1)[:, None] + np.sqrt(1 / agreement - 1) * noise(n_rows, 5)
    others = noise(n_rows, n_others) + 10 * np.arange(1, n_others + 1)
    return "as alike as samples" in reason(read(nameless(50 + np.c_[alike, others])))


@holds(at=0.88, but_not=0.68)
def columns_agree_as_samples_do(read, agreement):
    return has_alike_columns(read, agreement=agreement)


@holds(at=20, but_not=18)
def their_agreement_is_no_chance(read, n_rows):
    return has_alike_columns(read, n_rows=n_rows)


@holds(at=31, but_not=40)
def they_are_more_than_a_module(read, n_others):
    return has_alike_columns(read, n_others=n_others)


@holds(at=9, but_not=7)
def names_are_symbols(read, n_stems):
    return vocabulary.look_like_symbols([f"{'ABCDEFGHI'[n % n_stems]}X{n}" for n in range(20)])


@holds(at=8, but_not=7)
def values_are_enough_to_differ(read, count):
    return samples(0.9).differences(Submatrix(np.r_[1 : count + 1, [0] * (200 - count)] * 1e4)) > 0


@holds(at=2.1, but_not=1.5)
def values_lie_apart(read, shift):
    return Submatrix(20 + NORMAL).differences(Submatrix(20 + shift + NORMAL)) == 1


@holds(at=60, but_not=40)
def they_are_of_another_magnitude(read, factor):
    return Submatrix(20 + NORMAL).differences(Submatrix(factor * (20 + NORMAL))) == 2


@holds(at=0.5, but_not=0.35)
def a_column_should_follow_the_samples(read, agreement):
    usual = samples(agreement)
    return usual.differences(Submatrix(usual.block[0, ::-1])) == 1


@holds(at=850, but_not=1100)
def whole_numbers_are_not_rounded_ones(read, least):
    return Submatrix(least + np.arange(20.0)).is_whole is True


@holds(at=0.3, but_not=0.2)
def many_are_negative(read, share):
    usual = np.exp(NORMAL)
    return Submatrix(usual).differences(Submatrix(usual - np.quantile(usual, share))) == 1


@holds(at=0.0008, but_not=0.0012)
def a_block_is_another_rescaled(read, error):
    values = np.exp(NORMAL)[None]
    return similarity.are_rescaled(values * (1 + error * np.resize([-1, 0, 1], 200)), values / 7)


@holds(at=0.04, but_not=0.06)
def a_column_is_the_mean(read, error):
    values = np.exp(NORMAL) + np.array([[-1], [1], [-1], [1]])
    return Submatrix(values).is_summed_up_by(Submatrix(np.exp(NORMAL) + error))


@holds(at=0.92, but_not=0.78)
def a_suspect_stands_out(read, whole_share):
    """The neighbours' shares have quartiles of 0.1 and 0.4, so the fence is at 0.85."""
    shares = np.array([0, 0, 0.1, 0.2, 0.2, 0.3, 0.4, 0.5, 0.5, whole_share])
    values = np.arange(1.0, 101) + 0.5 * (np.arange(100) >= 100 * shares[:, None])
    table = pd.DataFrame(values.T, [f"S{n}" for n in range(100)], [*PROTEINS[:9], "PSM"])
    return read(table.to_csv(), variables_in="columns").n_variables == 9


@holds(at=5, but_not=4)
def odd_columns_could_be_the_samples(read, n_odd):
    usual = block(np.c_[AREAS, AREAS[:, :3] + 1], "Ctl_{}", range(13))
    odd = block(TIMES[:, :n_odd].round(), "Hits {}", [f"{letter}7" for letter in "ABCDE"[:n_odd]])
    return "different kinds" in reason(read(csv(ID, usual, odd)))


def traits(*columns):
    """Twenty samples in rows."""
    variables = dict(zip(PROTEINS, np.c_[AREAS, AREAS + 0.5], strict=True))
    return csv({"": [f"S{n}" for n in range(20)]}, *columns, variables)


@holds(at=23, but_not=27)
def numbers_with_gaps_are_running(read, last):
    return "Lauf" not in read(traits({"Lauf": [last, *range(1, 20)]})).variable_names


@holds(at=29, but_not=33)
def a_label_lies_within_a_pasted_sheet(read, n_before):
    before = {f"Q{n}": AREAS[n, 0] + NORMAL[::10] for n in range(n_before)}
    return "Sex" not in read(traits(before, {"Sex": [0, 1] * 10})).variable_names


@holds(at=6, but_not=5)
def a_first_column_of_words_names_twenty_rows(read, n_names):
    names = {"who": [f"x{n % n_names}" for n in range(20)]}
    return read(csv(names, block(noise(20, 10), samples=PROTEINS[:10]))).provenance.has_sample_names


@holds(at=12, but_not=10)
def whole_numbers_in_order_are_ids(read, n_rows):
    table = csv({"x": 7 * np.arange(3, n_rows + 3)}, block(AREAS[:n_rows].round()))
    return read(table, variables_in="rows").variable_names[0] == "21"


@holds(at=13, but_not=16)
def a_column_of_sixty_names_may_hold_numbers(read, n_numbers):
    symbols = {"alias": [*range(n_numbers), *PROTEINS[n_numbers:]]}
    return not isinstance(read(csv(ID, symbols, block(AREAS)), columns="*"), str)


@holds(at=5, but_not=6)
def numbers_lie_between_lines_of_headings(read, n_lines):
    between = ([f"Yield {n}", *TIMES[n]] for n in range(n_lines))
    head = lines(["id", *SAMPLES], ["Group", *"ababababab"], *between, ["Ort", *"xyxyxyxyxy"])
    return not isinstance(read(head + csv(ID, block(AREAS), header=False)), str)


@holds(at=9, but_not=7)
def bands_are_of_one_size(read, n_raw):
    bands = ["Area", *[""] * 9, "Height", *[""] * 9, "Raw"]
    return banded_headings([*SAMPLES, *SAMPLES, *SAMPLES[:n_raw]], [bands])


def properties(count):
    """Columns whose headings mean nothing, and whose values are like areas."""
    names = [f"{a}{b}q" for a in "bcdfgh" for b in "aeiouy"][:count]
    return dict(zip(names, np.tile(AREAS.T, (4, 1)), strict=False))


@holds(at=17, but_not=24)
def blocks_are_a_fair_part_of_the_columns(read, n_others):
    blocks = block(AREAS[:, :5], "{} Area", "ABCDE"), block(TIMES[:, :5], "{} RT", "ABCDE")
    matrix = read(csv(ID, *blocks, properties(n_others)), variables_in="rows")
    return not isinstance(matrix, str) and matrix.sample_names == tuple("ABCDE")


@holds(at=26, but_not=34)
def so_is_a_lone_measurement(read, n_others):
    matrix = read(csv(ID, properties(n_others), block(AREAS, "Area: {}")), variables_in="rows")
    return matrix.sample_names == tuple(SAMPLES)


def crossed(n_samples=10, n_variables=30, n_values=1, headings=("wer", "was"), keep=None):
    pairs = [(f"k{s}x", f"m{v}x") for s in range(n_samples) for v in range(n_variables)]
    table = pd.DataFrame(pairs if keep is None else [pairs[n] for n in keep], columns=headings)
    values = dict(zip("abcdefghijk", noise(n_values + 1, len(table))[:n_values], strict=False))
    return table.assign(**values).to_csv(index=False)


@holds(at=2, but_not=3)
def few_columns_of_values_make_a_table_long(read, n_values):
    return "long table" in reason(read(crossed(n_samples=4, n_values=n_values)))


@holds(at=8, but_not=7)
def or_more_names_than_a_design_has_times(read, n_samples):
    return "long table" in reason(read(crossed(n_samples, n_values=4)))


@holds(at=10, but_not=60)
def some_lines_may_repeat(read, n_repeats):
    return "long table" in reason(read(crossed(keep=[*range(300), *range(n_repeats)])))


@holds(at=105, but_not=75)
def and_some_pairs_be_absent(read, n_lines):
    diagonals = [30 * ((n + n // 30) % 10) + n % 30 for n in range(n_lines)]
    return "long table" in reason(read(crossed(keep=diagonals)))


@holds(at=60, but_not=48)
def a_column_crosses_another_and_does_not_describe_it(read, n_lines):
    diagonals = [30 * ((n + n // 30) % 10) + n % 30 for n in range(n_lines)]
    return "is long" in reason(read(crossed(headings=("sample", "gene"), keep=diagonals)))


@holds(at=0.8e-6, but_not=1.2e-6)
def a_printed_matrix_is_symmetric(read, error):
    return is_symmetric(np.array([[1, 0], [error, 1]]))


@holds(at=350, but_not=450)
def a_text_is_worth_keeping(read, length):
    return bool(read(csv(ID, {"note": "x" * length}, block(AREAS))).annotation)


@holds(at=7, but_not=9)
def zero_bytes_are_damage_to_text(read, count):
    return "binary" not in reason(read(csv(ID, {"\0" * count: "x"}, block(AREAS))))


@holds(at=45, but_not=55)
def a_quoted_cell_spans_lines(read, count):
    notes = {"note": ["a\n" * count + "b", *"x" * 59]}
    return not isinstance(read(csv(ID, notes, block(AREAS))), str)


@holds(at=11, but_not=9)
def twenty_texts_are_mostly_distinct(read, n_kinds):
    return are_mostly_distinct([str(n % n_kinds) for n in range(20)])


@holds(at=3, but_not=2)
def spaces_part_the_cells(read, n_cells):
    text = "".join(f"Gene{' 1' * (n_cells - 1)},{n}\n" for n in range(9))
    return dialect.guess_separator(read_lines(text.encode())) == " "


@holds(at=65, but_not=70)
def a_preamble_is_outvoted(read, percent):
    """So long a part of the head has lines of another width."""
    text = "a,b\n" * (2 * percent) + "a,1,2,3\n" * (200 - 2 * percent)
    return dialect.find_width(read_lines(text.encode()), ",") == 4


@holds(at=250, but_not=270)
def a_header_is_sought_below_a_preamble(read, n_lines):
    table = csv({"Majority protein IDs": PROTEINS}, block(AREAS, "Intensity {}"))
    result = read("# note\n" * n_lines + table)
    return not isinstance(result, str) and result.provenance.format.startswith("MaxQuant")


@holds(at=55, but_not=65)
def numbers_are_sought_past_annotation(read, n_columns):
    text = ("a," * n_columns + "1\n").encode() * 3
    return dialect.find_numeric_columns(read_lines(text), ",", dialect.Notation())


@holds(at=18, but_not=22)
def a_sheet_has_titles(read, n_lines):
    return "age" in read_columns(
        b"Title\n" * n_lines + b"id,age,sex\n" + b"A,3,f\n" * 40, Remarks()
    )


@holds(at=4, but_not=5)
def nightingales_margin_is_near_its_header(read, n_before):
    margin = [["Unit", *"xxx"]] * n_before + [["Success %", 99, 98, 97]]
    rows = ([name, *values] for name, values in zip(SAMPLES, AREAS[:, :3], strict=False))
    result = read(lines(["Sample id", "Ala", "Gly", "Val"], *margin, *rows))
    return not isinstance(result, str) and result.provenance.format == "Nightingale"


@holds(at=3, but_not=4)
def totals_close_a_table(read, count):
    totals = lines(*([name, *AREAS[0]] for name in ["Total", "Sum", "Mean", "Average"][:count]))
    return "Total" not in read(csv(ID, block(AREAS)) + totals, columns="*").variable_names


@holds(at=2, but_not=3)
def class_labels_are_a_clue(read, place):
    table = pd.read_csv(io.StringIO(nameless(noise(9, 9))))
    table.insert(place, "Class", [*"ababababa"])
    return "class labels" in reason(read(table.to_csv(index=False)))


def decides(read, values, rows, columns):
    names = (list(map(own, range(n))) for own, n in zip((rows, columns), values.shape, strict=True))
    return not isinstance(read(pd.DataFrame(99 + values, *names).round(2).to_csv()), str)


def symbol(number):
    return f"{chr(65 + number)}XY1"


@holds(at="gene_{}".format, but_not=symbol)
def a_clue_overrules_a_weak_one(read, rows):
    return decides(read, noise(20, 20) + levels(20, 2), rows, "m{}x".format)


@holds(at="m{}x".format, but_not=symbol)
def a_strong_and_a_weak_one_are_enough(read, columns):
    return decides(read, noise(500, 8), "gene_{}".format, columns)


@holds(at=0.6, but_not=0.86)
def alike_columns_lie_close(read, shift):
    """Four columns lie a shift above one, and agree with it."""
    alike = NORMAL[:, None] + 0.1 * noise(200, 5) + shift * np.array([0, 1, 1, 1, -1])
    others = noise(200, 8) + 10 * np.arange(1, 9)
    return "5 columns are as alike" in reason(read(nameless(50 + np.c_[alike, others])))


@holds(at=17.5, but_not=16.5)
def a_few_values_must_lie_further_apart(read, shift):
    """Of 25 values, a share of 0.6 and its standard error are 17.5."""
    values = np.arange(1.25, 26)
    return Submatrix(values).differences(Submatrix(values + shift)) == 1


@holds(at=0.42, but_not=0.56)
def a_column_does_not_follow_the_samples(read, correlation):
    usual, other = samples(0.95), noise(2, 200)[0]
    mixed = correlation * NORMAL + np.sqrt(1 - correlation**2) * other
    return usual.differences(Submatrix(20 + mixed)) == 1


@holds(at=3, but_not=2)
def a_few_names_are_symbols(read, n_stems):
    return vocabulary.look_like_symbols([f"{'ABC'[n % n_stems]}X{n}" for n in range(4)])


@holds(at=2, but_not=3)
def whole_numbers_name_the_samples_of_a_narrow_table(read, n_values):
    table = crossed(n_values=n_values).replace("\nk", "\n").replace("x,m", ",m")
    return "long table" in reason(read(table))


@holds(at=70, but_not=85)
def a_long_table_has_other_columns(read, count):
    table = pd.read_csv(io.StringIO(crossed(headings=("sample", "gene"))))
    others = pd.DataFrame("x", table.index, [f"c{n}" for n in range(count)])
    return "is long" in reason(read(table.join(others).to_csv(index=False)))


def workbook(**sheets):
    with pd.ExcelWriter(data := io.BytesIO()) as writer:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(writer, sheet_name=name, header=False, index=False)
    return data.getvalue()


DATA = [["id", *SAMPLES], *([name, *row] for name, row in zip(PROTEINS, AREAS[:12], strict=False))]


@holds(at=2, but_not=3)
def a_worksheet_lists_the_names_below_titles(read, n_titles):
    other = [["who", "site", "a", "b"], *([name, "x", 1, 2] for name in SAMPLES)]
    return not isinstance(read(workbook(A=[["Title"]] * n_titles + DATA, B=other)), str)


@holds(at=1, but_not=2)
def or_those_after_a_margin(read, n_blank):
    other = [["what", "site", "a", "b"], *([name, "x", 1, 2] for name in PROTEINS[:12])]
    return not isinstance(read(workbook(A=[[None] * n_blank + r for r in DATA], B=other)), str)


@holds(at=1_900_000, but_not=2_100_000)
def a_table_is_within_the_limit(read, n_rows):
    with contextlib.suppress(ragsnet.LimitError):
        return grid.check_dimensions(n_rows, 1) is None


@pytest.mark.parametrize(("question", "inside", "outside"), CASES)
def test_either_side(read, question, inside, outside):
    assert (bool(question(read, inside)), bool(question(read, outside))) == (True, False)


@pytest.mark.parametrize(("reverse", "measure"), [(45, "stranded_second"), (35, "unstranded")])
def test_a_library_is_stranded(tmp_path, reverse, measure):
    fill(tmp_path, *KINDS["STAR"][:2], f"{{g}} {{n}} 10 {reverse}", "")
    assert f"The measurement is {measure}." in ragsnet.read_matrix(tmp_path).provenance.notes[-2]


@pytest.mark.parametrize(("n_shared", "is_joined"), [(6, True), (4, False)])
def test_files_of_no_known_kind_share_enough_variables(tmp_path, n_shared, is_joined):
    for sample, first in zip("ABC", (0, 0, 20 - n_shared), strict=True):
        text = lines(*([name, 7.5] for name in PROTEINS[first : first + 20]))
        (tmp_path / f"{sample}.csv").write_text(text)
    if is_joined:
        assert ragsnet.read_matrix(tmp_path).n_variables == 40 - n_shared
    else:
        with pytest.raises(ragsnet.DataError, match="another reference"):
            ragsnet.read_matrix(tmp_path)


@pytest.mark.parametrize(("depth", "is_found"), [(4, True), (5, False)])
def test_files_are_sought_as_deep_as_pipelines_nest(tmp_path, depth, is_found):
    (inner := tmp_path.joinpath(*"abcde"[:depth])).mkdir(parents=True)
    (inner / "quant.sf").touch()
    assert bool(folders.Folder(tmp_path).files) == is_found


@pytest.mark.parametrize(("n_bytes", "is_known"), [(14_000, True), (18_000, False)])
def test_a_sample_file_is_known_by_its_head(tmp_path, n_bytes, is_known):
    name, head, *rest = KINDS["kallisto"]
    fill(tmp_path, name, "#" * n_bytes + "\n" + head, *rest)
    if is_known:
        assert ragsnet.read_matrix(tmp_path).provenance.format == "kallisto"
    else:
        with pytest.raises(ragsnet.DataError, match="Name a file in it"):
            ragsnet.read_matrix(tmp_path)


def test_a_folder_of_too_many_files_is_refused(tmp_path, monkeypatch):
    fill(tmp_path, *KINDS["RSEM"])
    monkeypatch.setattr(folders, "_MOST_FILES", 3)
    with pytest.raises(ragsnet.LimitError, match="more than 3 files"):
        ragsnet.read_matrix(tmp_path)
