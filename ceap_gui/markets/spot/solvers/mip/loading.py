"""Shortens the import of python-mip, half of which is NumPy, for an optional feature that we do not use."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_numpy() -> Iterator[None]:
    """Not on a cluster's threads, where another job may be importing it."""
    if "numpy" in sys.modules or threading.current_thread() is not threading.main_thread():
        yield
        return
    sys.modules["numpy"] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules["numpy"]
