"""The best switch settings, in words."""

from functools import partial

from ceap_gui.model.numbers import listed
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.money import said, said_ceiling
from ceap_gui.present.physics.words import joined_connections
from ceap_gui.present.spot.phrases import capitalised, link_names
from ceap_gui.studies.switching import Switching

_MOST_NAMES = 12


def sentences(scenario: Scenario, found: Switching, applied: bool = False) -> list[str]:
    """As advice, or, once `applied`, as what was done."""
    if found.welfare is None:
        if found.proved:
            return ["No radial setting of the switches satisfies every offer and link."]
        return [
            "The search ended before it found a radial setting in which the market clears. One may exist."
        ]
    money, steps = partial(said, scenario.units), []
    verbs = ("opened", "closed") if applied else ("open", "close")
    for action, links in zip(verbs, (found.open, found.close), strict=True):
        if links:
            steps.append(f"{action} {link_names(scenario, links, _MOST_NAMES)}")
    if not steps:
        parts = [
            f"Leave the switches as they are. The grid is radial, and the welfare is {money(found.welfare)}."
        ]
    elif applied:
        before = "no allocation was found"
        if found.welfare_before is not None:
            before = f"it was {money(found.welfare_before)}{'' if found.was_radial else ', with loops'}"
        parts = [
            f"{capitalised(', and '.join(steps))}.",
            f"The grid is radial, and the welfare is {money(found.welfare)}; before, {before}.",
        ]
    else:
        parts = [f"{capitalised(', and '.join(steps))}."]
        outcome = f"The grid is then radial, and the welfare is {money(found.welfare)}"
        if found.welfare_before is None:
            parts.append(f"{outcome}. As the switches are now, no allocation was found.")
        elif found.welfare_before == found.welfare:
            parts.append(f"{outcome}, as it is now.")
        else:
            loops = "" if found.was_radial else ", with its loops closed"
            parts.append(f"{outcome}, against {money(found.welfare_before)} now{loops}.")
    for feeds in joined_connections(found.applied(scenario)):
        names = listed([scenario.prosumers[node].label for node in feeds])
        parts.append(
            f"The grid connections {names} stay joined; to keep them apart, first open a link between them."
        )
    if scenario.rules.physics == "ac":
        has_connection = any(each.is_grid_connection for each in scenario.prosumers)
        parts.append(f"The trades pass the {'AC' if has_connection else 'DC'} check.")
    if found.proved:
        return [*parts, "No radial setting does better."]
    if found.bound is None:
        return [*parts, "This is not proved to be the best."]
    most = said_ceiling(scenario.units, found.bound, found.welfare)
    return [*parts, f"This is not proved to be the best; no radial setting exceeds {most}."]
