"""What Windows needs of the solver process, as far as it can be simulated."""

import _thread
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing

import pytest

from ceap_gui import SolverError
from ceap_gui.jobs import connection, process
from ceap_gui.jobs.process import Job, SolverProcess
from ceap_gui.markets.monitor import Progress
from tests.support import ROOT

AS_ON_WINDOWS = """
import ctypes, os, sys, types
before = set(sys.modules)
from ceap_gui.jobs import pipes
loaded = {name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names
handles = {}
sys.platform = "win32"
sys.modules["msvcrt"] = types.SimpleNamespace(get_osfhandle=lambda descriptor: 100 + descriptor)
kernel32 = types.SimpleNamespace(SetStdHandle=lambda which, handle: handles.update({which: handle.value}))
ctypes.windll = types.SimpleNamespace(kernel32=kernel32)
taken = pipes.take()
print("lost", flush=True)
taken.answers.write(repr((loaded, handles, os.read(0, 9), taken.requests.read())).encode())
taken.answers.flush()
"""


def use_standard_streams(monitor):
    os.write(1, b"noise")
    os.write(2, b"noise")
    return os.read(0, 1)


def sleep(monitor):
    monitor.progress(Progress("asleep"))
    time.sleep(200)


def fail(monitor):
    raise SolverError("no luck")


@pytest.mark.parametrize("bundled", [False, True])
def test_a_library_finds_no_pipe_on_the_standard_descriptors(bundled, monkeypatch):
    if bundled:
        command = [sys.executable, str(ROOT / "packaging" / "entry.py"), "--solver-process"]
        monkeypatch.setattr(connection, "_command", lambda: command)
        monkeypatch.setenv("PYTHONPATH", str(ROOT))
    with closing(SolverProcess()) as solver:
        assert solver.run(Job(use_standard_streams, (), 10, "blocked")) == b""


def test_the_win32_handles_move_too_and_before_any_library_loads():
    done = subprocess.run([sys.executable, "-c", AS_ON_WINDOWS], cwd=ROOT, input=b"job", capture_output=True)
    assert done.stdout.decode() == repr(({"ceap_gui"}, {-10: 100, -11: 101}, b"", b"job")), done.stderr


@pytest.fixture
def ctrl_c_interrupts():
    """A shell starts its background jobs with Ctrl+C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_ends_the_wait_though_no_read_is_interrupted(monkeypatch, ctrl_c_interrupts):
    """Like Ctrl+C on Windows, `interrupt_main` only sets a flag and wakes no system call."""
    monkeypatch.setattr(process, "_READS_IGNORE_CTRL_C", True)
    with closing(SolverProcess()) as solver:
        assert solver.run(Job(use_standard_streams)) == b""
        with pytest.raises(SolverError, match="no luck"):
            solver.run(Job(fail))
        assert solver.alive
        start = time.monotonic()
        with pytest.raises(KeyboardInterrupt):
            solver.run(Job(sleep), lambda _: threading.Timer(0.2, _thread.interrupt_main).start())
        assert not solver.alive and time.monotonic() - start < 100
