"""Paths and small inputs that many tests use."""

import os
import shutil
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ragsnet

ROOT = Path(__file__).parent.parent
REFERENCE = ROOT / "tests" / "data" / "reference"
CSF = ROOT / "example_data" / "csf_proteins.csv"
LEUKEMIA = ROOT / "example_data" / "leukemia.parquet"
AWKWARD_NAMES = ["nan", "NA", "007", "1e5", "A&B <x>", "β-actin", 'a,"b"', "=1+1", "-x", "@y", "+z"]
WITH_PROGRAMS = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}


def required_program(name):
    """Its path. Without it the test is skipped, except in CI, which must run everything."""
    if not (path := shutil.which(name)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not on the PATH")
    return path


def frame(n=12, p=5, seed=0):
    """Correlated data, with names that settle the orientation."""
    random = np.random.default_rng(seed)
    values = random.standard_normal((n, p)).cumsum(axis=1) + 20
    return pd.DataFrame(
        values.round(4), [f"sample_{i}" for i in range(n)], [f"gene_{j}" for j in range(p)]
    )


def chain(n=100, p=30, seed=0):
    simulation = ragsnet.simulate("chain", n_samples=n, n_variables=p, strength=0.45, seed=seed)
    return simulation.data.to_pandas()


def pairs(result):
    edges = result if isinstance(result, pd.DataFrame) else result.edges
    return {frozenset(pair) for pair in zip(edges["source"], edges["target"], strict=True)}


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)
