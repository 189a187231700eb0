"""Jobs that derive offers. numpy is only loaded in the child process."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from ceap_gui.bidding.result import Derivation, Extras
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario

if TYPE_CHECKING:
    from ceap_gui.studies.rolling_result import RollingResult


def derive(
    scenario: Scenario, id: str, prices: Sequence[float] | None, extras: Extras, monitor: Monitor
) -> Derivation:
    from ceap_gui.bidding import derivation

    return derivation.derive(scenario, id, prices, extras, monitor)


def with_derived_offers(scenario: Scenario, ids: Collection[str], monitor: Monitor) -> Scenario:
    from ceap_gui.bidding import rolling

    return rolling.with_derived_offers(scenario, ids, monitor)


def next_slot(scenario: Scenario, result: Result, monitor: Monitor) -> Scenario:
    from ceap_gui.bidding import rolling

    return rolling.next_slot(scenario, result, monitor)


def roll_days(scenario: Scenario, monitor: Monitor) -> "RollingResult":
    from ceap_gui.studies import rolling_days

    return rolling_days.study(scenario, monitor)
