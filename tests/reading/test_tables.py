"""Labels, cells and orientation, in the cases that users of similar tools have met."""

import numpy as np
import pandas as pd
import pytest

import ragsnet
from tests.support import AWKWARD_NAMES, frame


def with_cell(text, row=3, column=2):
    table = frame().astype(object)
    table.iloc[row, column] = text
    return table.to_csv()


def test_gene_names_over_decimals_without_an_id_column(write):
    names = ["TP53", "EGFR", "MYC", "BRCA1", "PTEN"]
    matrix = ragsnet.read_matrix(write(frame(10).to_csv(header=names, index=False)))
    assert (matrix.n_samples, list(matrix.variable_names)) == (10, names)


@pytest.mark.parametrize("transposed", [False, True])
def test_awkward_names_stay_text(write, transposed):
    table = frame(12, 11).set_axis(AWKWARD_NAMES, axis=1)
    path = write((table.T if transposed else table).to_csv())
    assert list(ragsnet.read_matrix(path).variable_names) == AWKWARD_NAMES


@pytest.mark.parametrize("name", ["a\x01b", "a\x1b[31m", "two\nlines", "a\x00"])
def test_a_control_character_is_refused_on_reading(write, name):
    table = frame().rename(columns={"gene_1": name})
    for data in (table, write(table.to_csv()), write(table.T.to_csv(), "other.csv")):
        with pytest.raises(ragsnet.DataError, match="control character"):
            ragsnet.prepare(data)


def test_a_short_row_is_named(write):
    with pytest.raises(ragsnet.DataError, match="line 5 has 5 cells, but the table has 6"):
        ragsnet.read_matrix(write(with_cell("X").replace(",X", "")))


@pytest.mark.parametrize(
    "text", ["n.d.", "<0.01", "about 5", "1,5", "1.2.3", "\N{FULLWIDTH DIGIT ONE}"]
)
@pytest.mark.parametrize(("row", "column"), [(0, 0), (3, 2), (11, 4)])
def test_a_word_among_numbers_is_named(write, text, row, column):
    path = write(with_cell(text, row, column))
    with pytest.raises(ragsnet.DataError, match=f"line {row + 2}, column gene_{column}: '{text}'"):
        ragsnet.read_matrix(path)
    assert np.isnan(ragsnet.read_matrix(path, na_values=text).values).sum() == 1
    assert ragsnet.read_matrix(path, exclude=f"gene_{column}").n_variables == 4


@pytest.mark.parametrize("rows", [slice(1, None), slice(None)])
@pytest.mark.parametrize("column", [0, 4])
@pytest.mark.parametrize("has_index", [True, False])
def test_a_variable_below_the_detection_limit_is_no_annotation(write, rows, column, has_index):
    table = frame().astype(object)
    table.iloc[rows, column] = "<0.01"
    for stored in (table.to_csv(index=has_index), table.T.to_csv(header=has_index)):
        with pytest.raises(ragsnet.DataError, match=r"'<0\.01' is not a number"):
            ragsnet.read_matrix(write(stored))


@pytest.mark.parametrize("text", ["", "NA", "NaN", "#N/A", "null", "#DIV/0!"])
def test_missing_values(write, text):
    assert np.argwhere(np.isnan(ragsnet.read_matrix(write(with_cell(text))).values)).tolist() == [
        [3, 2]
    ]


def test_a_number_can_mean_missing(write):
    assert np.isnan(ragsnet.read_matrix(write(with_cell("0.00")), na_values="0").values[3, 2])


@pytest.mark.parametrize("column", [0, 4])
@pytest.mark.parametrize("has_index", [True, False])
def test_a_column_that_starts_blank_is_numeric(write, column, has_index):
    table = frame(2500)
    table.iloc[:1100, column] = np.nan
    np.testing.assert_array_equal(
        ragsnet.read_matrix(write(table.to_csv(index=has_index))).values, table
    )


def test_another_id_column(write):
    table = frame().T.assign(symbol=["A", "B", "", "D", "E"])
    matrix = ragsnet.read_matrix(write(table.to_csv()), id_column="symbol")
    assert (matrix.n_samples, matrix.variable_names) == (12, ("A", "B", "row 3", "D", "E"))


def noise(rows, columns, levels=0):
    values = np.random.default_rng(0).standard_normal((len(rows), len(columns)))
    return pd.DataFrame(values + levels * np.arange(len(columns)), rows, columns)


def numbered(pattern, count=8):
    return [pattern.format(1000 + i) for i in range(count)]


@pytest.mark.parametrize(
    "table",
    [
        noise(numbered("GSM{}"), numbered("k{}")),
        noise(numbered("TCGA-A1-{}"), numbered("k{}")),
        noise(numbered("/data/{}.bam"), numbered("k{}")),
        noise(numbered("AAACCTGAGAAACC-{}"), numbered("k{}")),
        noise(numbered("k{}"), numbered("ENSG0000{}")),
        noise(numbered("k{}"), numbered("{}_s_at")),
        noise(["WT1", "WT2", "KO1", "KO2"], ["TP53", "EGFR", "MYC", "Actb2"]),
        noise(numbered("k{}"), ["Alanine", "Citrate", "Glucose", "Lactic acid"]),
        noise(numbered("k{}"), numbered("m{}"), levels=3),
    ],
)
def test_evidence_settles_the_orientation(write, table):
    for stored in (table, table.T):
        assert ragsnet.read_matrix(write(stored.to_csv())).variable_names == tuple(table.columns)


@pytest.mark.parametrize(
    "table",
    [
        noise(numbered("k{}"), numbered("m{}")),
        noise(numbered("k{}", 900), numbered("m{}")),
        noise(numbered("GSM{}"), numbered("sample_{}")),
        noise(numbered("k{}"), numbered("GSM{}"), levels=3),
    ],
    ids=["none", "shape alone", "names conflict", "values conflict"],
)
def test_weak_or_conflicting_evidence_asks(write, table):
    path = write(table.to_csv(index_label="sample"))
    with pytest.raises(ragsnet.DataError, match="--variables-in rows or"):
        ragsnet.read_matrix(path)
    assert ragsnet.read_matrix(path, variables_in="rows").variable_names == tuple(table.index)


def test_centred_variables_with_a_common_factor_are_not_taken_for_samples(write):
    table = noise(numbered("k{}", 30), numbered("m{}", 30))
    table = table.add(3 * table.iloc[:, 0], axis=0)
    with pytest.raises(ragsnet.DataError, match="--variables-in"):
        ragsnet.read_matrix(write((table - table.mean()).to_csv()))


@pytest.mark.parametrize("pattern", ["({})", "{}-", "{} mg/l", "{}%"])
def test_a_column_of_decorated_numbers_is_no_annotation(write, pattern):
    table = frame().assign(gene_2=lambda t: t["gene_2"].map(pattern.format))
    with pytest.raises(ragsnet.DataError, match="line 2, column gene_2"):
        ragsnet.read_matrix(write(table.to_csv()))
