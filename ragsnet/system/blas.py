"""Limiting the threads of BLAS, which is one setting for the whole process."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_LOADS_SCIPYS_BLAS = "scipy.linalg._fblas"


@contextmanager
def blas_threads(count: int) -> Iterator[None]:
    import numpy  # noqa: F401  (Only libraries that are loaded can be found.)
    import threadpoolctl  # noqa: F401  (Not while the lock is held, as imports have locks too.)

    token = object()
    try:
        _limits.add(token, count)
        yield
    finally:
        _limits.remove(token)


class _Limits:
    """The newest limit holds until it ends, in whatever order threads end theirs.

    SciPy brings a BLAS of its own, which may load while a limit holds. So this is also an import
    finder: it finds nothing, but is asked about the module that SciPy imports next.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._counts: dict[object, int] = {}
        self._libraries: list[Any] = []
        self._has_scipy: bool | None = None
        self._unlimited: dict[str, int] = {}
        """What each library had before the limits."""

    def add(self, token: object, count: int) -> None:
        with self._lock:
            if self not in sys.meta_path:
                sys.meta_path.insert(0, self)
            self._counts[token] = count
            self._apply()

    def remove(self, token: object) -> None:
        with self._lock:
            self._counts.pop(token, None)
            self._apply()

    def find_spec(self, fullname: str, path: object, target: object = None) -> None:
        if self._counts and self._is_outdated():
            with self._lock:
                self._apply()

    def _is_outdated(self) -> bool:
        return self._has_scipy != (_LOADS_SCIPYS_BLAS in sys.modules)

    def _apply(self) -> None:
        if self._is_outdated():
            from threadpoolctl import ThreadpoolController

            self._has_scipy = _LOADS_SCIPYS_BLAS in sys.modules
            self._libraries = ThreadpoolController().select(user_api="blas").lib_controllers
        for library in self._libraries:
            unlimited = self._unlimited.setdefault(library.filepath, library.num_threads)
            library.set_num_threads(next(reversed(self._counts.values()), unlimited))
        if not self._counts:
            self._unlimited.clear()


_limits = _Limits()
