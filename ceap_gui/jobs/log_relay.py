"""Carries a solver process's log to its parent, whose own settings decide what is kept."""

import logging
import os
from collections.abc import Callable
from typing import NamedTuple

PACKAGE_LOG = logging.getLogger("ceap_gui")
PACKAGE_LOG.addHandler(logging.NullHandler())  # a script hears nothing unless it sets up logging
FORMAT = "%(asctime)s [%(process)d] %(levelname)s %(name)s: %(message)s"


class LogLine(NamedTuple):
    name: str
    level: int
    text: str
    created: float
    process: int


class Sender(logging.Handler):
    def __init__(self, send: Callable[[LogLine], None]) -> None:
        super().__init__()
        self._send = send

    def emit(self, record: logging.LogRecord) -> None:
        self._send(LogLine(record.name, record.levelno, self.format(record), record.created, os.getpid()))


def replay(line: LogLine) -> None:
    log = logging.getLogger(line.name)
    if log.isEnabledFor(line.level):
        record = log.makeRecord(line.name, line.level, "", 0, line.text, (), None)
        record.created, record.msecs, record.process = line.created, line.created % 1 * 1000, line.process
        log.handle(record)
