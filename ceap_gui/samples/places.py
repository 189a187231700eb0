"""Where a street is, as far as its scenario or its time zone tells."""

import re
from importlib import resources

from ceap_gui.model.market_inputs import USUAL_LATITUDE
from ceap_gui.model.scenario import Scenario


def latitude_of(scenario: Scenario, time_zone: str = "") -> float:
    """That of its first described household, or else of the city that the time zone is named after."""
    for household in (p.household for p in scenario.prosumers if p.household):
        if described := household.roof or household.use:
            return described.latitude
    cities = resources.files("tzdata").joinpath("zoneinfo/zone.tab").read_text("utf-8")
    zone = re.escape(time_zone or scenario.time_zone)
    found = re.search(rf"\t([+-]\d\d)(\d\d)\d*[+-]\d+\t{zone}\s", cities)
    if not found:
        return USUAL_LATITUDE
    return round(int(found[1]) + int(found[1][0] + found[2]) / 60, 1)
