"""The first thing that a solver process does. Only the standard library may be imported here."""

import os
import sys
from typing import BinaryIO, NamedTuple

BUNDLED_CHILD = "--solver-process"

_WIN32_STANDARD_HANDLES = {0: -10, 1: -11, 2: -12}


class Pipes(NamedTuple):
    requests: BinaryIO
    answers: BinaryIO


def take() -> Pipes:
    """Moves the parent's pipes to descriptors that no library knows.

    CBC prints even when told not to. And libgfortran inspects standard input as it loads, which on Windows
    waits for any read that is pending on the same pipe.
    """
    pipes = Pipes(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    silence(0)
    silence(1)
    return pipes


def silence(descriptor: int) -> None:
    """Points a standard descriptor at the null device."""
    null = os.open(os.devnull, os.O_RDWR)
    os.dup2(null, descriptor)
    os.close(null)
    if sys.platform == "win32":  # a library with another C runtime asks Windows, not our descriptors
        import ctypes
        import msvcrt

        handle = ctypes.c_void_p(msvcrt.get_osfhandle(descriptor))
        ctypes.windll.kernel32.SetStdHandle(_WIN32_STANDARD_HANDLES[descriptor], handle)
