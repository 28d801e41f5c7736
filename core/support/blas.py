"""Keeping OpenBLAS to one thread while Isoseist works on small matrices or on threads of its own.

Its idle threads spin. Beside ours, on two cores, they made a cross-validation ten times as slow.
"""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from itertools import product
from pathlib import Path
from typing import Any

_lock = threading.Lock()
_blocks = 0
_earlier: list[int] = []


@cache
def _libraries() -> list[tuple[Any, Any]]:
    """For each OpenBLAS, the functions that get and set its count of threads."""
    # A system's library is reached through numpy's module. Wheels bring their own.
    files = [Path(str(import_module("numpy.linalg._umath_linalg").__file__))]
    for name in ("numpy", "scipy"):
        home = Path(str(import_module(name).__file__)).parent
        for folder in (home.with_name(f"{name}.libs"), home / ".libs", home / ".dylibs"):
            files += folder.glob("*openblas*")
    found = {}
    for file, prefix, suffix in product(files, ("", "scipy_"), ("", "64_")):
        with suppress(OSError, AttributeError):
            library = ctypes.CDLL(str(file))
            read, write = (
                library[f"{prefix}openblas_{verb}_num_threads{suffix}"] for verb in ("get", "set")
            )
            found[ctypes.cast(read, ctypes.c_void_p).value] = read, write
    return list(found.values())


def blas_threads() -> list[int]:
    """Of each OpenBLAS that is found."""
    return [read() for read, _ in _libraries()]


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The setting is the whole process's, so it is put back when the last such block ends."""
    global _blocks
    with _lock:
        if not _blocks:
            _earlier[:] = blas_threads()
            for _, write in _libraries():
                write(1)
        _blocks += 1
    try:
        yield
    finally:
        with _lock:
            _blocks -= 1
            if not _blocks:
                for (_, write), threads in zip(_libraries(), _earlier):
                    write(threads)
