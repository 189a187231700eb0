"""`--verbose`: the log on standard error."""

import contextlib
import logging
import sys
from collections.abc import Iterator

from ceap_gui import __version__
from ceap_gui.jobs.log_relay import FORMAT, PACKAGE_LOG

FLAG = "--verbose"


def without_flag(words: list[str]) -> list[str]:
    """It may stand before or after the command. Past `--`, every word is a file's name."""
    end = words.index("--") if "--" in words else len(words)
    return [word for word in words[:end] if word != FLAG] + words[end:]


@contextlib.contextmanager
def showing_log() -> Iterator[None]:
    from ceap_gui.jobs.versions import versions

    handler, level = logging.StreamHandler(sys.stderr), PACKAGE_LOG.level
    handler.setFormatter(logging.Formatter(FORMAT))
    PACKAGE_LOG.addHandler(handler)
    PACKAGE_LOG.setLevel(logging.DEBUG)
    try:
        for line in versions(__version__):
            PACKAGE_LOG.info("%s", line)
        yield
    finally:
        PACKAGE_LOG.removeHandler(handler)
        PACKAGE_LOG.setLevel(level)
