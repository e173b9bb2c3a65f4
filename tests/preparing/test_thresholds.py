"""For each threshold that no real study lies near, a case on either side of it."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ragsnet
from benchmarks.accuracy import _traps as traps
from ragsnet.preparing import Column, clusters, replicates, scale, why_no_trait
from tests.preparing.test_checks import advice_of
from tests.preparing.test_sheets import AGES, typed


def normal(n=40, p=100, seed=0):
    return np.random.default_rng(seed).standard_normal((n, p))


def amounts(means, n=40):
    """Positive values whose spread is in proportion to their mean."""
    return np.asarray(means) * (1 + 0.05 * normal(n, len(means)))


def with_zeros(values, count):
    values.flat[:: values.size // count] = 0
    return values


def counts(lowest, median, highest):
    return np.array([[0, lowest, median, median, highest]], float)


def found(name, values, **options):
    return name in advice_of(traps.as_matrix(values), **options)


def flagged(values, flag, names=None):
    return flag in ragsnet.prepare(pd.DataFrame(values, names)).samples.flags


def with_rare_taxa(n_rare, reads, common_reads):
    values = np.random.default_rng(0).poisson(common_reads, (40, 100)).astype(float)
    values[:, :n_rare] = reads * (np.arange(40)[:, None] % 3 == np.arange(n_rare) % 3)
    values[0, -1] = 1
    return values


def with_common(count):
    values = np.random.default_rng(0).poisson(20, (40, 100)) + 10 * (np.arange(100) == 0)
    values[:, count:] *= np.arange(40)[:, None] % 8 == np.arange(100 - count) % 8
    return advice_of(values)["rare-variables"].keywords


def skewed(share):
    """All variables have one wild sample, and this share of them lean to the right as well."""
    leaning = stats.expon.ppf(np.linspace(0.01, 0.99, 60))[normal(60).argsort(axis=0)]
    values = 20 + leaning * np.where(np.arange(100) < 100 * share, 1, -1)
    values[0] += 15
    return values


def with_pools(count, spread, n=60):
    return normal(n, 300) * np.where(np.arange(n) < count, spread, 1)[:, None]


def related(share, n_lines):
    lines = np.arange(8 * n_lines) // 8
    values = np.sqrt(share) * normal(n_lines, 300, 1)[lines] + np.sqrt(1 - share) * normal(
        len(lines), 300
    )
    sheet = pd.DataFrame({"line": [f"K{line}" for line in lines]})
    return "subjects" in advice_of(pd.DataFrame(values), sample_sheet=sheet)


def duplicated(r):
    return np.sqrt(r) * normal(5, 500, 1).repeat(2, axis=0) + np.sqrt(1 - r) * normal(10, 500)


def with_factor(loadings, n=200):
    """Each variable correlates with one factor by its loading."""
    factor = stats.zscore(normal(n, 1, 1))
    return loadings * factor + np.sqrt(1 - np.square(loadings)) * normal(n, len(loadings))


def loaded(share, p=400, has_biology=False):
    values = with_factor(np.full(p, np.sqrt(share)))
    return values + has_biology * 0.2 * normal(200, 1, 2) * (-1) ** np.arange(p)


def following(r, share):
    """Half of those that follow rise with the factor, and half fall."""
    return with_factor(r * (np.arange(100) < 100 * share) * (-1) ** np.arange(100), 1000)


def with_narrow(count):
    values = 10 + normal(40, 200) + normal(40, 1, 1)
    values[:, :count] = 10 + normal(40, count) / 100
    return bool(ragsnet.prepare(values, normalize="median").provenance.warnings)


def in_batches(count):
    batches = np.arange(200) % count
    values = normal(200, 400) + 2 * normal(count, 400, 1)[batches]
    return ragsnet.prepare(values, adjust_hidden="auto").n_hidden == count - 1


def by_column(n_levels):
    levels = np.arange(36) % n_levels
    sheet = pd.DataFrame({"kind": [chr(97 + level) for level in levels]})
    values = pd.DataFrame(normal(36, 200) + 3 * normal(n_levels, 1, 1)[levels] * normal(1, 200, 2))
    return not advice_of(values, sample_sheet=sheet, compare_by="kind")


def conditions(first, second=0, size=20):
    """Of a design in which two crossed columns hold these shares of the variance."""
    a, b = np.arange(120) // size, np.arange(120) % 2
    parts = [
        stats.zscore(normal(levels.max() + 1, 200, 1 + len(set(levels)))[levels])
        for levels in (a, b)
    ]
    values = (
        first**0.5 * parts[0]
        + second**0.5 * parts[1]
        + (1 - first - second) ** 0.5 * normal(120, 200)
    )
    sheet = pd.DataFrame(
        {"strain": [f"s{level}x" for level in a], "diet": np.where(b, "fat", "lean")}
    )
    return ragsnet.prepare(pd.DataFrame(values), sample_sheet=sheet).provenance.conditions


def with_top(share, top, rest=1):
    """A share of the values, spread over the variables, lies far above the rest."""
    values = rest + normal(100) / 20
    values.flat[np.arange(round(share * values.size)) * 101 % values.size] = top
    return values


def with_bright(count):
    """Intensities less a background, of which some variables are far brighter."""
    means = np.r_[np.geomspace(1, 3, 400 - count), np.full(count, 100)]
    return 1000 * amounts(means) - 1020


def leaning(share):
    """This share of each variable's samples lie somewhat high, and one is wild."""
    column = np.r_[20 - np.linspace(1, 0, 200 - round(200 * share)) ** 2, np.full(200, 22)][:200]
    column[-1] = 50
    return column[normal(200).argsort(axis=0)]


def pair_found(ratio):
    """In four variables, whose squared distance is this ratio of that to the next sample."""
    values = normal(40, 4)
    nearest = np.square(values[2:] - values[0]).sum(axis=1).min()
    values[1] = values[0] + np.sqrt(ratio * nearest / 4)
    return [0, 1] in replicates.near_identical_sets(values)


def repeated_at(row):
    values = normal(3200, 20)
    values[row] = values[0]
    return found("replicates", values)


def groups_along_an_axis(count):
    scores = np.arange(210)[:, None] % count + normal(210, 1) / 100
    splits = clusters.find_splits(stats.zscore(scores) / np.sqrt(210))
    return [len(set(split.labels)) for split in splits] == [count]


def all_are_checked(p):
    return len(scale.representative_columns(traps.as_matrix(np.zeros((500, p))))) == p


def narrow_by(spread):
    values = 10 + normal(400) + stats.zscore(normal(400, 1, 1))
    values[:, :10] = 10 + spread * stats.zscore(normal(400, 10, 2))
    return bool(ragsnet.prepare(values, normalize="median").provenance.warnings)


def kept_apart(n_doses):
    """Whether a column of so many numbers keeps a subject's four samples from being averaged."""
    rows = np.arange(40)
    sheet = pd.DataFrame({"donor": rows // 4, "x": rows % n_doses + 0.5})
    options = {"sample_sheet": sheet, "group_by": "donor", "average_replicates": True}
    return ragsnet.prepare(pd.DataFrame(normal()), **options).n_samples == 40


def is_trait(cells):
    return why_no_trait(Column.of("x1y", tuple(map(str, cells)))) is None


def halved_as_logarithms(p):
    values = 20 + normal(40, p)
    values[0, 0] = np.nan
    return ragsnet.prepare(values, missing="half-minimum").values[0, 0] > 15


def swap_found(r, p=200, order=(1, 0, *range(2, 60))):
    """In two layers whose variables correlate by r."""
    first = pd.DataFrame(normal(60, p), [f"S{row}" for row in range(60)]).add_prefix("gene")
    second = (r * first + np.sqrt(1 - r**2) * normal(60, p, 1)).set_axis(first.index[[*order]])
    return "possible-swap" in advice_of({"a": first, "b": second}, join="layers")


def shift_found(own):
    """Each sample has much of its neighbour's second layer, and this much of its own."""
    first = pd.DataFrame(normal(60, 1000), [f"S{row}" for row in range(60)]).add_prefix("gene")
    second = own * first + 0.5 * np.roll(first, 1, axis=0) + normal(60, 1000, 1)
    return "possible-swap" in advice_of({"a": first, "b": second}, join="layers")


# What is decided, a value for which it holds, and a nearby one for which it does not.
CASES = {
    "logarithms end under 50": (lambda x: scale.looks_logged(x + normal() / 2), 42, 58),
    "percentages are no logarithms": (
        lambda x: scale.looks_logged(np.where(np.arange(100) < 5, x, 1) + normal() / 20),
        17,
        24,
    ),
    "a trend takes five variables": (
        lambda p: scale.spread_follows_mean(amounts(2.0 ** np.arange(p))),
        5,
        4,
    ),
    "a trend takes unequal means": (
        lambda x: scale.spread_follows_mean(amounts(np.exp(np.linspace(0, x, 30)), 400)),
        1.15,
        0.95,
    ),
    "a small panel keeps its faintest": (
        lambda p: scale.spread_follows_mean(
            amounts(np.r_[np.geomspace(1, 20, 12), np.full(p - 12, 30)])
        ),
        35,
        45,
    ),
    "counts reach down to a few": (lambda x: scale.looks_like_counts(counts(x, 200, 900)), 9, 12),
    "scores are no counts": (lambda x: scale.looks_like_counts(counts(1, 9, x)), 35, 25),
    "whole intensities are no counts": (
        lambda x: scale.looks_like_counts(counts(1, x, 1e6)),
        17_000,
        24_000,
    ),
    "stray zeros are left alone": (
        lambda k: found("zeros-for-missing", with_zeros(20 + normal(100), k)),
        12,
        8,
    ),
    "zeros swamp small units": (
        lambda x: found(
            "zeros-for-missing", with_zeros(x * np.exp(normal()) / 10.2, 99), transform="log2"
        ),
        25,
        36,
    ),
    "zeros lie far below": (
        lambda x: found("zeros-for-missing", with_zeros(np.abs(x + normal()), 99)),
        7,
        5,
    ),
    "percentages are rounded": (
        lambda x: found("composition", x * np.random.default_rng(0).dirichlet(np.full(30, 9), 40)),
        99.6,
        99.4,
    ),
    "a filter leaves ten variables": (lambda k: bool(with_common(k)), 11, 8),
    "shallow libraries": (
        lambda x: found(
            "shallow-libraries",
            with_zeros(np.c_[x / 100 + 30 * normal(), np.arange(40) % 5].round(), 40),
            transform="log-cpm",
        ),
        85_000,
        120_000,
    ),
    "rare taxa hold many reads": (
        lambda k: found("composition", with_rare_taxa(k, 100, 100)),
        7,
        5,
    ),
    "rare genes have few reads": (lambda x: found("composition", with_rare_taxa(50, x, 30)), 12, 9),
    "a background was subtracted": (
        lambda x: found("not-logged", 1000 * amounts(np.geomspace(1, x, 100)) - 1020),
        40,
        20,
    ),
    "skew shows in most variables": (lambda x: found("not-logged", skewed(x)), 0.85, 0.65),
    "every third sample may be a pool": (lambda k: flagged(with_pools(k, 0.1), "pool"), 22, 28),
    "one pool lies very near": (lambda x: flagged(with_pools(1, x), "pool"), 0.38, 0.52),
    "three pools need less": (lambda k: flagged(with_pools(k, 0.5), "pool"), 3, 2),
    "a pool's name needs less": (
        lambda x: flagged(with_pools(1, x), "pool", ["QC", *range(59)]),
        0.7,
        0.9,
    ),
    "five subjects need identical repeats": (
        lambda r: found("replicates", duplicated(r)),
        0.988,
        0.98,
    ),
    "lines are related": (lambda x: related(x, 8), 0.06, 0.04),
    "five lines may be stages": (lambda k: related(0.2, k), 6, 5),
    "loading alone": (lambda x: found("unequal-loading", loaded(x)), 0.066, 0.046),
    "loading beside biology": (
        lambda x: found("unequal-loading", loaded(x, 400, True)),
        0.125,
        0.09,
    ),
    "loading takes twenty variables": (lambda p: found("unequal-loading", loaded(0.5, p)), 22, 17),
    "a factor holds a tenth": (lambda r: found("hidden-factor", following(r, 0.6)), 0.42, 0.36),
    "a module is no factor": (lambda x: found("hidden-factor", following(0.7, x)), 0.45, 0.35),
    "a few narrow variables are standards": (with_narrow, 5, 3),
    "auto finds thirty batches": (in_batches, 28, 36),
    "compared groups have three samples": (by_column, 12, 14),
    "a second condition adds a twentieth": (
        lambda x: "diet" in conditions(0.6, x).columns,
        0.06,
        0.04,
    ),
    "triplicates explain much by chance": (lambda x: bool(conditions(x, size=3)), 0.38, 0.29),
    "weak followers do not count": (
        lambda r: found(
            "hidden-factor", with_factor(np.resize([0.7, r, -r, -0.7, r, -r], 120), 1000)
        ),
        0.35,
        0.24,
    ),
    "a series takes twelve samples": (
        lambda n: found("time-series", normal(n, 500).cumsum(axis=0)),
        12,
        10,
    ),
    "auto takes up to eight factors": (
        lambda k: (
            ragsnet.prepare(
                normal(200, k) @ normal(k, 400, 1) + normal(200, 400, 2), adjust_hidden="auto"
            ).n_hidden
            == k
        ),
        8,
        10,
    ),
    "the top percentile may be wide": (lambda x: scale.looks_logged(with_top(x, 30)), 0.008, 0.012),
    "a few values may be mistyped": (
        lambda x: scale.looks_logged(with_top(x, 900, 10)),
        0.0008,
        0.0012,
    ),
    "a tail holds a fiftieth": (lambda k: found("not-logged", with_bright(k)), 10, 6),
    "skew shows in the shoulders": (lambda x: found("not-logged", leaning(x)), 0.17, 0.13),
    "few variables correlate by chance": (
        lambda x: found("unequal-loading", loaded(x, 20)),
        0.19,
        0.13,
    ),
    "narrow is under half the loading": (narrow_by, 0.4, 0.52),
    "one pair needs a wide gap": (pair_found, 2.1e-5, 2.9e-5),
    "the first samples are compared": (repeated_at, 2900, 3100),
    "an axis holds six groups": (groups_along_an_axis, 6, 7),
    "the checks take so many values": (all_are_checked, 600, 601),
    "doses recur": (kept_apart, 8, 9),
    "labels are repeated": (
        lambda n: not Column.of("x", [f"{k % 6}mo" for k in range(n)]).is_numeric,
        12,
        11,
    ),
    "fifty levels are no names": (lambda k: is_trait(f"k{n % k}" for n in range(300)), 50, 51),
    "comments are mostly empty": (
        lambda k: is_trait([*normal(k, 1).flat, *[""] * (100 - k)]),
        11,
        9,
    ),
    "measurements have ties": (lambda span: is_trait([*range(1, 100), span]), 730, 705),
    "a message lists twelve columns": (
        lambda k: "more columns" not in typed(**{f"x{n}": ["<1", "2", *AGES] for n in range(k)})[1],
        12,
        13,
    ),
    "a small panel is taken as unlogged": (halved_as_logarithms, 20, 19),
    "swaps show in twenty variables": (lambda p: swap_found(0.99, p), 20, 19),
    "swaps show where layers fit clearly": (swap_found, 0.36, 0.27),
    "shifted names fit no better than strangers": (shift_found, 0.08, 0.105),
}


@pytest.mark.parametrize("case", CASES)
def test_either_side(case):
    decide, holds, fails = CASES[case]
    assert (decide(holds), decide(fails)) == (True, False)
