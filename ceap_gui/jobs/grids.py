"""Work on whole grids that is too slow for the window's thread."""

import hashlib
from pathlib import Path
from typing import NamedTuple

from ceap_gui.files.scenario_json import MAX_SCENARIO_BYTES, from_bytes, to_bytes
from ceap_gui.files.text import read_bytes, write_atomically
from ceap_gui.jobs.process import Job
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.base import Point
from ceap_gui.model.layout import Method, arrange, with_positions
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.selection import Item
from ceap_gui.model.validation import validated
from ceap_gui.samples import feeders


class Opened(NamedTuple):
    scenario: Scenario
    path: Path | None = None
    fingerprint: str = ""


def fingerprint(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def open_scenario(path: Path, monitor: Monitor | None = None) -> Opened:
    data = read_bytes(path, MAX_SCENARIO_BYTES)
    return Opened(with_positions(from_bytes(data)), path, fingerprint(data))


def save_scenario(scenario: Scenario, path: Path) -> str:
    """Gives the fingerprint of what was written."""
    data = to_bytes(validated(scenario))
    write_atomically(path, data)
    return fingerprint(data)


def layout_job(scenario: Scenario, method: Method) -> Job:
    return Job(_arrange, (scenario, method))


def _arrange(scenario: Scenario, method: Method, monitor: Monitor) -> dict[Item, Point]:
    return arrange(scenario, method)


def feeder_job(prosumers: int, seed: int, loops: int, concave: bool) -> Job:
    feeders.check_size(prosumers, loops)
    return Job(_feeder, (prosumers, seed, loops, concave))


def _feeder(prosumers: int, seed: int, loops: int, concave: bool, monitor: Monitor) -> Opened:
    return Opened(with_positions(feeders.generate(prosumers, seed=seed, loops=loops, concave=concave)))
