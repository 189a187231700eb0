"""Words that several kinds of explanation share."""

from collections.abc import Callable, Iterable, Sequence

from ceap_gui.markets.spot.analysis.trials import Relief
from ceap_gui.model.numbers import listed
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.figures import Figures


def apart(number: float, other: float) -> str:
    """As typed, and with the digits that it takes to tell it from the other number."""
    figures = Figures([number, other])
    return figures.compose(lambda: (figures(number), figures(other)))[0]


def verb(buying: bool) -> str:
    return "buy" if buying else "sell"


def agreeing(things: Sequence[object], one: str, several: str) -> str:
    """The word that agrees with the number of things."""
    return several if len(things) > 1 else one


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def name(scenario: Scenario, node: int) -> str:
    label = scenario.prosumers[node].label
    return f"prosumer {label}" if label.isdigit() else label


def link_names(scenario: Scenario, links: Iterable[int], most: int = 4) -> str:
    return listed([scenario.link_label(link) for link in links], most)


def carry(scenario: Scenario, links: Sequence[int], write: Callable[[float], str]) -> str:
    names, total = link_names(scenario, links), write(sum(scenario.links[k].limit for k in links))
    return agreeing(links, f"{names} carries {total}", f"{names} carry {total} together")


def dead(scenario: Scenario, links: Sequence[int]) -> str:
    """Why these links carry nothing."""
    opened = [link for link in links if scenario.links[link].open]
    empty = [link for link in links if not scenario.links[link].open]
    parts = []
    if opened:
        parts.append(f"{link_names(scenario, opened)} {agreeing(opened, 'is', 'are')} open")
    if empty:
        parts.append(f"{link_names(scenario, empty)} {agreeing(empty, 'has', 'have')} capacity 0")
    return ", and ".join(parts)


def relieving(scenario: Scenario, relief: Relief) -> str:
    """The subject of a sentence: "Closing the switch on a–b"."""
    parts = []
    if relief.close:
        switches = agreeing(relief.close, "switch", "switches")
        parts.append(f"closing the {switches} on {link_names(scenario, relief.close, 8)}")
    if relief.lift:
        limits = agreeing(relief.lift, "limit", "limits")
        parts.append(f"lifting the {limits} on {link_names(scenario, relief.lift, 8)}")
    return capitalised(" and ".join(parts))
