"""The parent's end of one child process: starts it, passes messages, and tells why it ended."""

import contextlib
import logging
import os
import pickle
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from ceap_gui.jobs.log_relay import PACKAGE_LOG, replay
from ceap_gui.jobs.pipes import BUNDLED_CHILD
from ceap_gui.markets.monitor import SolverError

if TYPE_CHECKING:
    from ceap_gui.model.profiles import Profile

# Not multiprocessing: its spawn method runs the user's script again, and fork hangs CBC.
_START = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from ceap_gui.jobs import pipes; taken = pipes.take(); "
    "from ceap_gui.jobs import child; child.main(taken)"
)
_EXIT_SECONDS = 1
_log = logging.getLogger(__name__)


def _command() -> list[str]:
    if getattr(sys, "frozen", False):  # a bundle; on Windows only its console program has pipes
        return [str(Path(sys.executable).with_stem("ceap")), BUNDLED_CHILD]
    return [sys.executable, "-c", _START, *map(_absolute, sys.path)]


def _absolute(entry: str) -> str:
    """An entry of `sys.path` that holds in any folder. Some are no paths, but names for an import hook."""
    with contextlib.suppress(OSError):
        return str(Path(entry).resolve(strict=True))
    return str(entry)


class Ended(Exception):
    """The child will send nothing more."""


class Connection:
    def __init__(self, background: bool, variables: Mapping[str, str]) -> None:
        options: dict[str, Any] = {"start_new_session": True}  # Ctrl+C is for the parent to handle
        if sys.platform == "win32":
            priority = subprocess.BELOW_NORMAL_PRIORITY_CLASS if background else 0
            options = {"creationflags": subprocess.CREATE_NO_WINDOW | priority}
        self.unanswered = 0
        self._lent: deque[dict[str, Profile]] = deque()  # the profiles of each unanswered job
        self._heard_from = False
        self._complaints = _scratch_file()  # not a pipe, which would stop the child once it is full
        command = _command()
        try:
            self._child = subprocess.Popen(
                command,
                # Not the user's folder: CBC aborts if that is deleted, and Windows would not let it be.
                cwd=Path(sys.executable).parent,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._complaints,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1", **variables},
                **options,
            )
        except OSError as error:
            self._complaints.close()
            raise SolverError(
                f"The solver process could not start: {error.strerror or error} ({command[0]})."
            ) from error
        _log.debug("Started solver process %d", self._child.pid)
        if background and sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self._child.pid, 10)
        from ceap_gui.jobs import parcels  # only now, so that both processes load the model at once

        self._ledger, self._unpack = parcels.Ledger(), parcels.unpack

    @property
    def pid(self) -> int:
        return self._child.pid

    @property
    def running(self) -> bool:
        return self._child.poll() is None

    def send(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        assert self._child.stdin
        request, profiles = self._ledger.request((function, arguments))
        request = request._replace(log_level=max(PACKAGE_LOG.getEffectiveLevel(), logging.DEBUG))
        self._lent.append(profiles)
        with contextlib.suppress(OSError):  # a dead child shows when its answer is read
            pickle.dump(request, self._child.stdin, pickle.HIGHEST_PROTOCOL)
            self._child.stdin.flush()
        self.unanswered += 1

    def receive(self) -> tuple[str, Any]:
        while True:
            kind, payload = self._next_message()
            if kind != "log":
                return kind, payload
            replay(payload)

    def _next_message(self) -> tuple[str, Any]:
        assert self._child.stdout
        try:
            kind, payload = self._unpack(self._child.stdout, self._lent[0] if self._lent else {})
        except (EOFError, OSError, pickle.UnpicklingError):
            raise Ended from None
        if not self._heard_from:
            self._heard_from = True
            self._complaints.close()
        if kind in ("done", "failed"):
            self.unanswered -= 1
            self._lent.popleft()
        return kind, payload

    def failure(self) -> SolverError:
        """What to tell the user once the child has ended."""
        if self._heard_from:
            return SolverError("The solver process ended unexpectedly.")
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(_EXIT_SECONDS)  # it may still be writing its traceback
        self._complaints.seek(0)
        said = self._complaints.read().decode(errors="replace").strip()
        if said:
            reason = said.splitlines()[-1]
        elif self.running:
            reason = "something else writes to its standard output"
        else:
            reason = f"it ended with exit status {self._child.returncode}"
        error = SolverError(f"The solver process could not start: {reason.rstrip('.')}.")
        if said:
            error.add_note(said)
        return error

    def kill(self) -> None:
        self._child.kill()

    def close(self) -> None:
        self.kill()
        self._child.wait()
        for file in (self._child.stdin, self._child.stdout, self._complaints):
            assert file
            with contextlib.suppress(OSError):
                file.close()


def _scratch_file() -> IO[bytes]:
    try:
        return tempfile.TemporaryFile()
    except OSError:  # a full or read-only disk must not stop the solver
        return Path(os.devnull).open("r+b")
