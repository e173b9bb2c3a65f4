import pytest

import ragsnet
from tests.modules.planted import cohort


@pytest.fixture(scope="session")
def data():
    return cohort(0)


@pytest.fixture(scope="session")
def fit(data):
    return ragsnet.estimate(data)


@pytest.fixture(scope="session")
def modules(fit):
    return ragsnet.modules.find(fit)
