"""The choices of simulating."""

from typing import Literal

Topology = Literal["chain", "star", "clique", "random", "sparse-random", "scale-free", "empty"]
