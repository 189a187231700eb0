"""Things that are legal but probably unintended."""

from collections import Counter
from typing import NamedTuple

from ceap_gui.model.following import origin_of
from ceap_gui.model.graph import islands, live_neighbours
from ceap_gui.model.numbers import counted, rounded
from ceap_gui.model.scenario import LinkKey, Prosumer, Scenario, Units
from ceap_gui.model.valuation import amount_ranges, must_trade, value_at
from ceap_gui.present.offer_wording import obligation
from ceap_gui.present.spot.phrases import apart


class Oddity(NamedTuple):
    subject: str | LinkKey
    message: str


def find_problems(scenario: Scenario) -> list[Oddity]:
    neighbours = live_neighbours(scenario)
    linked = {end for link in scenario.links for end in (link.source, link.target)}
    names = Counter(prosumer.label for prosumer in scenario.prosumers)
    problems = []
    for prosumer, around in zip(scenario.prosumers, neighbours, strict=True):
        if prosumer.id not in linked:
            messages = ["is not linked to anything"]
        elif not around:
            messages = ["is cut off: its links are open or have no capacity"]
        else:
            reach = sum(scenario.links[link].limit for _, link in around)
            messages = _offer_problems(prosumer, reach, scenario.units)
            if not (prosumer.offer or prosumer.follows) and len(around) == 1 and prosumer.kind != "junction":
                messages.append("has no offer and nothing to relay")
        if prosumer.follows and origin_of(scenario, prosumer) == "no readings":
            when = scenario.clock.moment_name(scenario.clock.now)
            messages.append(f"has no reading or no price for {when}, so it offers nothing")
        if (same := names.pop(prosumer.label, 0)) > 1:
            messages.append(f"is the name of {same} prosumers")
        problems += [Oddity(prosumer.id, f"{prosumer.label} {message}.") for message in messages]
    for members in islands(neighbours):
        rows = [row for member in members for row in scenario.prosumers[member].offer]
        sells, buys = any(row.min < 0 for row in rows), any(row.max > 0 for row in rows)
        if len(members) > 1 and sells != buys:
            first = scenario.prosumers[members[0]]
            group = (
                f"{first.label} and the {counted(len(members) - 1, 'prosumer')} that working links join to it"
            )
            problems.append(Oddity(first.id, f"Nobody {'buys' if sells else 'sells'} among {group}."))
    for index, link in enumerate(scenario.links):
        if link.capacity == 0 and not link.open:
            message = f"{scenario.link_label(index)} has capacity 0 and carries nothing."
            problems.append(Oddity(scenario.link_keys[index], message))
    return problems


def _offer_problems(prosumer: Prosumer, reach: float, units: Units) -> list[str]:
    offer = prosumer.offer
    messages = []
    if any(row.min > reach or row.max < -reach for row in offer):
        for verb, sells in (("buy", False), ("sell", True)):
            beyond = [low for low, _ in amount_ranges(offer, sells) if low > reach]
            if beyond:
                messages.append(
                    f"offers to {verb} {apart(beyond[0], reach)} {units.energy} at once, "
                    f"but its working links carry only {apart(reach, beyond[0])}"
                )
    if must_trade(offer):
        messages.append(f"is forced to {obligation(offer, units)} at any price")
    elif offer and not prosumer.follows and (idle := value_at(offer, 0.0)):
        messages.append(
            f"values trading nothing at {rounded(idle)} {units.money}, which then counts as welfare"
        )
    return messages
