"""Words that several kinds of explanation share."""

from collections.abc import Iterable, Sequence

from ceap_gui.markets.spot.analysis.trials import Relief
from ceap_gui.model.numbers import exact, listed, rounded, significant
from ceap_gui.model.scenario import Scenario


def apart(number: float, other: float) -> str:
    """Rounded for reading, but with the digits that it takes to tell it from the other number."""
    if number == other or rounded(number) != rounded(other):
        return rounded(number)
    digits = next(n for n in range(5, 18) if significant(number, n) != significant(other, n))
    return exact(significant(number, digits)).replace("-", "−")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def name(scenario: Scenario, node: int) -> str:
    label = scenario.prosumers[node].label
    return f"prosumer {label}" if label.isdigit() else label


def link_names(scenario: Scenario, links: Iterable[int], most: int = 4) -> str:
    return listed([scenario.link_label(link) for link in links], most)


def carry(scenario: Scenario, links: Sequence[int], needed: float = 0.0) -> str:
    names, total = link_names(scenario, links), apart(sum(scenario.links[k].limit for k in links), needed)
    return f"{names} carries {total}" if len(links) == 1 else f"{names} carry {total} together"


def dead(scenario: Scenario, links: Sequence[int]) -> str:
    """Why these links carry nothing."""
    opened = [link for link in links if scenario.links[link].open]
    empty = [link for link in links if not scenario.links[link].open]
    parts = []
    if opened:
        parts.append(f"{link_names(scenario, opened)} {'are' if opened[1:] else 'is'} open")
    if empty:
        parts.append(f"{link_names(scenario, empty)} {'have' if empty[1:] else 'has'} capacity 0")
    return ", and ".join(parts)


def relieving(scenario: Scenario, relief: Relief) -> str:
    """The subject of a sentence: "Closing the switch on a–b"."""
    parts = []
    if relief.close:
        switches = "switches" if relief.close[1:] else "switch"
        parts.append(f"closing the {switches} on {link_names(scenario, relief.close, 8)}")
    if relief.lift:
        limits = "limits" if relief.lift[1:] else "limit"
        parts.append(f"lifting the {limits} on {link_names(scenario, relief.lift, 8)}")
    return capitalised(" and ".join(parts))
