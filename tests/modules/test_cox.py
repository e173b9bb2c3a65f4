"""The Cox model, against statsmodels. test_traits.py holds it against R."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.duration.hazard_regression import PHReg

from ragsnet.modules.cox import CoxModel


def cohort(seed, n=60):
    random = np.random.default_rng(seed)
    design = random.standard_normal((n, 3))
    times = random.exponential(np.exp(-design @ [0.8, -0.5, 0]))
    return times, (random.random(n) < 0.7) * 1.0, design


def plain(times, events, design):
    fit = PHReg(times, design, events, ties="efron").fit()
    return fit.params[0], fit.bse[0]


@pytest.mark.parametrize("unit", [1e-9, 0.3, 2])
def test_it_equals_statsmodels_with_no_ties_and_with_many(unit):
    for seed in range(3):
        times, events, design = cohort(seed)
        times = np.ceil(times / unit)
        found = CoxModel(times, events).log_hazard_ratio(design)
        assert_allclose(found, plain(times, events, design), rtol=1e-8)


def test_a_level_without_events_counts_as_left_out():
    times, events, design = cohort(0)
    events[:8] = 0
    found = CoxModel(times, events).log_hazard_ratio(np.c_[design, np.arange(60) < 8])
    assert_allclose(found, plain(times[8:], events[8:], design[8:]), rtol=1e-6)


def test_a_covariate_that_all_those_at_risk_share_is_dropped():
    times, events, design = cohort(0)
    times[0] = events[0] = 0
    found = CoxModel(times, events).log_hazard_ratio(np.c_[design, 0.3 + (times == 0)])
    assert_allclose(found, plain(times, events, design), rtol=1e-8)


def test_a_score_that_orders_the_events_or_is_constant_has_no_estimate():
    times = np.arange(1.0, 21)
    model = CoxModel(times, np.ones(20))
    for score in (times - 10, np.sign(times - 10.5), np.zeros(20)):
        assert np.isnan(model.log_hazard_ratio(score[:, None])).all()
