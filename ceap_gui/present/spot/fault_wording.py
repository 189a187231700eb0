"""The sentences of a diagnosis."""

from collections.abc import Iterable, Mapping, Sequence

from msgspec.structs import replace

from ceap_gui.model.numbers import counted, exact, listed
from ceap_gui.model.results import Cause, Limit, Repair, Result, Trade
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import amount_ranges, must_trade, tidy
from ceap_gui.present.figures import Figures, typed_numbers
from ceap_gui.present.money import said
from ceap_gui.present.offer_wording import ranges_text
from ceap_gui.present.spot import physics_wording
from ceap_gui.present.spot.phrases import agreeing, capitalised, carry, dead, link_names


def _names(scenario: Scenario, prosumers: Iterable[int]) -> str:
    return listed([scenario.prosumers[index].label for index in prosumers])


def _cause(scenario: Scenario, message: str, prosumers: Iterable[int], links: Iterable[int]) -> Cause:
    return Cause(
        message, tuple(scenario.prosumers[index].id for index in sorted(prosumers)), tuple(sorted(links))
    )


def _figures(scenario: Scenario, prosumers: Iterable[int], links: Iterable[int]) -> Figures:
    offers = [scenario.prosumers[index].offer for index in prosumers]
    return Figures(typed_numbers(offers, [scenario.links[index] for index in links]))


def shortage(scenario: Scenario, buying: bool, needs: Mapping[int, float], links: list[int]) -> Cause:
    """`needs` has everyone behind the links: positive what they must trade, negative what they can give."""
    figures = _figures(scenario, needs, links)
    return figures.compose(lambda: _shortage(scenario, buying, needs, links, figures))


def _shortage(
    scenario: Scenario, buying: bool, needs: Mapping[int, float], links: list[int], figures: Figures
) -> Cause:
    units = scenario.units
    verb, opposite = ("buy", "sell") if buying else ("sell", "buy")
    helpers = [index for index, need in needs.items() if need < 0]
    offered = -sum(needs[index] for index in helpers)
    available = offered + sum(scenario.links[link].limit for link in links)
    forced, needed = [], 0.0
    for index in sorted(needs, key=lambda index: -needs[index]):
        if needs[index] > 0 and needed <= available * (1 + 1e-9):
            forced.append(index)
            needed += needs[index]
    limits = [carry(scenario, links, figures)] if links else []
    if helpers:
        limits.append(f"{_names(scenario, helpers)} can {opposite} only {figures(offered)}")
    leaving = [k for k, (a, b) in enumerate(scenario.link_ends) if (a in needs) != (b in needs)]
    if idle := [link for link in leaving if scenario.links[link].limit == 0]:
        limits.append(dead(scenario, idle))
    if not limits:
        limits.append(f"no {opposite}er is linked to {agreeing(forced, 'it', 'them')}")
    off = "short" if buying else "too much"
    message = (
        f"{_names(scenario, sorted(forced))} must {verb} at least "
        f"{figures(needed)} {units.energy}{agreeing(forced, '', ' together')}, "
        f"but {', and '.join(limits)}: {figures(tidy(needed - available, needed))} {units.energy} {off}."
    )
    if (total := sum(need for need in needs.values() if need > 0)) > needed * (1 + 1e-9):
        in_all = f"{figures(total - available)} {units.energy}"
        message += f" With the other forced {verb}ers there, it is {in_all} {off}."
    return _cause(scenario, message, forced, links + idle)


def mismatch(
    scenario: Scenario,
    forced: list[int],
    blocks: list[int],
    links: list[int],
    idle: list[int],
    nearest: Trade,
) -> Cause:
    """No mix of offers meets the `forced` trades. `nearest` is the closest that the first of them comes."""
    figures, energy = _figures(scenario, forced + blocks, links), scenario.units.energy

    def amounts(index: int) -> str:
        sides = []
        for verb, sells in (("buy", False), ("sell", True)):
            if ranges := amount_ranges(scenario.prosumers[index].offer, sells):
                sides.append(f"{verb} {ranges_text(ranges, figures)} {energy}")
        return " or ".join(sides)

    def message() -> str:
        facts = [f"{scenario.prosumers[index].label} must {amounts(index)}" for index in forced]
        facts += [f"{scenario.prosumers[index].label} can only {amounts(index)}" for index in blocks]
        facts += [carry(scenario, [link], figures) for link in links]
        obstacle = f"{listed(facts, 5)}, and no mix of the offers adds up"
        if idle:
            obstacle += f" while {dead(scenario, idle)}"
        amount = "trading nothing"
        if nearest.net:
            doing = "buying" if nearest.net > 0 else "selling"
            amount = f"{doing} {figures(abs(nearest.net))} {energy}"
        return (
            f"{obstacle}. {_names(scenario, forced[:1])} can come no nearer than {amount}, "
            f"which is {figures(-nearest.value)} off."
        )

    return _cause(scenario, figures.compose(message), forced + blocks, links + idle)


def with_closing(scenario: Scenario, cause: Cause, switches: list[int], welfare: float) -> Cause:
    return replace(
        cause,
        message=f"{cause.message} With {link_names(scenario, switches)} closed, the market clears "
        f"with a welfare of {said(scenario.units, welfare)}.",
    )


def unexplained(scenario: Scenario) -> Cause:
    forced = [index for index, prosumer in enumerate(scenario.prosumers) if must_trade(prosumer.offer)]
    message = (
        f"The forced trades of {_names(scenario, forced)} cannot all be met. "
        "Time ran out before narrowing it down."
    )
    return _cause(scenario, message, forced, [])


def _set_point_out_of_band(scenario: Scenario, broken: Sequence[Limit]) -> Cause | None:
    """No trade moves a voltage that is held."""
    low, high = scenario.rules.voltage_band
    for node in (limit.index for limit in broken if limit.kind in ("low voltage", "high voltage")):
        prosumer = scenario.prosumers[node]
        held = prosumer.electrical.set_point if prosumer.electrical else None
        if held is None and prosumer.is_grid_connection:
            held = 1.0
        if held is not None and not low <= held <= high:
            message = (
                f"The voltage at {_names(scenario, [node])} is held at {held:g} per unit, outside the band "
                f"of {low:g} to {high:g}, whatever is traded. Change its set point, or the band."
            )
            return _cause(scenario, message, [node], [])
    return None


def beyond_physics(scenario: Scenario, result: Result) -> Cause:
    broken = result.within.broken if result.within else ()
    if cause := _set_point_out_of_band(scenario, broken):
        return cause
    forced = [index for index, prosumer in enumerate(scenario.prosumers) if must_trade(prosumer.offer)]
    message = f"The best trades on capacities alone would {physics_wording.breaking(scenario, broken)}."
    if result.status == "infeasible":
        message += " No other allocation fits the way that flows split."
    else:
        message += " No allocation was found that stays within the limits, though one may exist."
    if forced:
        message += f" {capitalised(_names(scenario, forced))} must trade."
    links = [limit.index for limit in broken if limit.kind in ("rating", "split")]
    places = [limit.index for limit in broken if limit.kind not in ("rating", "split")]
    return _cause(scenario, message, sorted({*forced, *places}), links)


def release_title(scenario: Scenario, prosumers: list[int]) -> str:
    return (
        f"Let {_names(scenario, prosumers) if len(prosumers) < 3 else counted(len(prosumers), 'prosumer')} "
        "trade nothing"
    )


def reinforcement(scenario: Scenario, capacities: Mapping[int, float | None]) -> Repair:
    steps = []
    for link, capacity in capacities.items():
        name, closing = scenario.link_label(link), scenario.links[link].open
        if capacity is None or capacity == scenario.links[link].capacity:
            steps.append(f"close {name}")
        else:
            # Every digit, since a capacity that is rounded down would not do.
            amount = f"{exact(capacity)} {scenario.units.energy}"
            steps.append(f"{'close and raise' if closing else 'raise'} {name} to {amount}")
    if len(steps) == 1:
        return Repair(capitalised(steps[0]), tuple(capacities.items()))
    title = f"Reinforce {counted(len(steps), 'link')}"
    if all(scenario.links[link].open for link in capacities):
        title = f"Close {len(steps)} switches"
    return Repair(
        title,
        tuple(capacities.items()),
        detail=f"Clearing every obstacle on the way would {listed(steps, 5)}.",
    )
