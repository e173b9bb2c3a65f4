"""Tables on which a rule must hold back, and faults that must be named."""

import numpy as np
import pytest

import ragsnet
from tests.reading.test_folders import COUNTS, KINDS, fill
from tests.reading.test_unknown_layouts import AREAS, ID, PROTEINS, SAMPLES, block, csv, lines

OTHERS = [f"Ref{n}" for n in range(4)]
KEPT_WHOLE = {
    "numbered columns beside a measurement's are more samples": (
        csv(ID, block(AREAS, "Area {}"), block(AREAS[:, :4] + 1, samples=OTHERS)),
        (14, 60),
    ),
    "a bare word amid numbered names is a sample, and so are the others": (
        csv(ID, block(AREAS, samples=[*SAMPLES[:4], "pool", *SAMPLES[4:8], "mix"])),
        (10, 60),
    ),
    "traits are the variables if there is little else": (
        csv(
            {"": [f"S{n}" for n in range(10)], "sex": [0, 1] * 5, "age": AREAS[0], "bmi": AREAS[1]}
        ),
        (10, 3),
    ),
    "lineages whose parents are mostly absent are no sums": (
        csv({"id": ["k__A", "k__A|p__a", *(f"k__B|p__{n}" for n in range(58))]}, block(AREAS)),
        (10, 60),
    ),
    "a header of numbers with one word": (
        lines(["x", 1, 2, 3, "pool"]) + csv(ID, block(AREAS[:, :4], samples="abcd"), header=False),
        (4, 60),
    ),
    "a sample of zeros is judged by the checks": (
        csv(ID, block(AREAS), {"Blank_1": np.zeros(60)}),
        (11, 60),
    ),
}


@pytest.mark.parametrize("case", KEPT_WHOLE)
def test_nothing_is_set_aside(write, case):
    text, shape = KEPT_WHOLE[case]
    assert ragsnet.read_matrix(write(text)).values.shape == shape


@pytest.mark.parametrize(
    ("content", "options", "complaint"),
    [
        ("%%MatrixMarket matrix\n1 1 1\n", {}, "Give the folder"),
        ("version https://git-lfs.github.com/spec/v1\n", {}, "git lfs pull"),
        ("id,a,b,c\n", {}, "header but no rows"),
        ("#1.2\nmany\nName\tDescription\ta\n", {}, "line 2 of a GCT file"),
        ("^DATASET = GDS1\n!dataset_table_begin\nID_REF\tGSM1\n", {}, "no whole table"),
        (csv(ID, block(AREAS)), {"id_column": "Id2"}, "no column 'Id2'"),
        (csv(ID, block(AREAS)), {"exclude": "Ctl_9"}, "no row or column is named 'Ctl_9'"),
        (csv(ID, block(AREAS)), {"long": "id,Ctl_1,id"}, "different columns"),
    ],
    ids=range(8),
)
def test_a_fault_is_named(write, content, options, complaint):
    with pytest.raises(ragsnet.RagsnetError, match=complaint):
        ragsnet.read_matrix(write(content), **options)


def test_gencodes_long_names_become_ids_and_annotation(tmp_path):
    name, head, _, tail = KINDS["kallisto"]
    fill(tmp_path, name, head, "ENST{g}|ENSG{g}|-|-|X-201|S{g}|9|coding| 9 8 {n} 1", tail)
    matrix = ragsnet.read_matrix(tmp_path)
    assert matrix.variable_names == tuple(f"ENST{gene}" for gene in COUNTS)
    assert matrix.annotation.labels(matrix.variable_names)[0] == "Sgene_0"


def test_a_long_first_cell_hides_no_numbers(write):
    names = [name + ";P1" * 1500 for name in PROTEINS[:9]]
    text = csv({"id": names}, block(AREAS[:9]), sep=";", decimal=",")
    assert np.array_equal(ragsnet.read_matrix(write(text)).values, AREAS[:9].T)
