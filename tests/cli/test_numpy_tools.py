"""What is deferred still works when it is wanted."""

import subprocess
import sys


def test_a_stand_in_becomes_the_real_module():
    program = """
import sys
from ragsnet.cli import numpy_tools

numpy_tools.defer()
import numpy
assert "numpy.testing" not in sys.modules
numpy.testing.assert_equal(1, 1)
assert numpy.testing is sys.modules["numpy.testing"]
"""
    subprocess.run([sys.executable, "-c", program], check=True)
