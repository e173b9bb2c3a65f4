"""Keeping SciPy from importing NumPy's tools for developers, which take a tenth of a small run."""

import importlib
from types import ModuleType


def defer() -> None:
    """`from numpy import *` then finds stand-ins. An import by name still gives the real ones."""
    import numpy

    for name in ("f2py", "testing"):
        vars(numpy).setdefault(name, _StandIn(f"numpy.{name}"))


class _StandIn(ModuleType):
    def __getattr__(self, name: str) -> object:
        return getattr(importlib.import_module(self.__name__), name)
