"""Clears the shipped examples for the gallery's thumbnails."""

from ceap_gui.jobs.spot import clear_and_diagnose
from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import DEFAULTS
from ceap_gui.markets.spot.overlay import flows_overlay
from ceap_gui.model.display.overlay import Overlay
from ceap_gui.model.scenario import Scenario


def overlays(examples: list[Scenario], monitor: Monitor) -> list[Overlay]:
    return [flows_overlay(example, clear_and_diagnose(example, DEFAULTS, monitor)) for example in examples]
