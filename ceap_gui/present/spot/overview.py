"""A spot result in a few sentences and two charts."""

from ceap_gui.model.numbers import counted, listed
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import value_at
from ceap_gui.present.money import said
from ceap_gui.present.overview import Answer, Bar, money_chart, ranked_chart
from ceap_gui.present.spot import wording
from ceap_gui.present.spot.phrases import agreeing, capitalised, name
from ceap_gui.present.spot.service import Service, service


def sentence(scenario: Scenario, result: Result) -> str:
    return _sentence(scenario, result, service(scenario, result))


def _sentence(scenario: Scenario, result: Result, found: Service) -> str:
    if result.status == "feasible" and not result.traded:
        return "The search ended before it found any trade. This says nothing of what the market can do."
    units, parts = scenario.units, []
    if found.short:
        names = [name(scenario, node) for node in sorted(found.short, key=lambda node: -found.short[node])]
        who = listed(names, 3) if not names[0].startswith("prosumer ") else capitalised(listed(names, 3))
        parts.append(
            f"{who} {agreeing(names, 'goes', 'together go')} short by {units.of_energy(found.cut_short)}."
        )
    elif found.served:
        parts.append("Nobody goes short.")
    if out := found.priced_out:
        parts.append(f"{counted(len(out), 'buyer')} {agreeing(out, 'is', 'are')} priced out.")
    if found.left_unused:
        parts.append(f"{units.of_energy(found.left_unused)} of solar energy is unused.")
    elif found.unused:
        parts.append("All solar energy is used.")
    parts.append(
        f"{units.of_energy(result.traded)} is traded, and the welfare, which is what everyone gains "
        f"together, is {said(units, result.welfare or 0.0)}."
    )
    if (result.welfare or 0.0) < 0 and _households_lose(scenario, found):
        parts.append("Energy that a household cannot trade counts as a loss.")
    if full := wording.full_links(scenario, result):
        parts.append(
            f"{len(full)} of {counted(len(scenario.links), 'link')} {agreeing(full, 'is', 'are')} full."
        )
    return " ".join(parts)


def _households_lose(scenario: Scenario, found: Service) -> bool:
    """An offer that follows a household is valued against its retailer, so no trade is below zero."""
    held_back = [*found.short, *(node for node, amount in found.unused.items() if amount)]
    prosumers = [scenario.prosumers[node] for node in held_back]
    return any(each.follows and value_at(each.offer, 0.0) < 0 for each in prosumers)


def answer(scenario: Scenario, result: Result, nodal: Result | str) -> Answer:
    """`nodal` is the result with nodal payments, or a sentence that says why they are not shown."""
    found, units = service(scenario, result), scenario.units
    bars = []
    for node, (prosumer, trade) in enumerate(zip(scenario.prosumers, result.prosumers, strict=True)):
        bar = Bar(prosumer.label, abs(trade.net), "buys" if trade.net > 0 else "sells")
        if node in found.short:
            bars.append(bar._replace(colour="buys", missing=found.short[node]))
        elif found.unused.get(node):
            bars.append(bar._replace(missing=found.unused[node], missing_colour="faint"))
        elif trade.net:
            bars.append(bar)

    def write(bar: Bar) -> str:
        text = f"{bar.name} {bar.colour} {units.of_energy(bar.amount)}"
        state = "short" if bar.missing_colour == "short" else "unused"
        return f"{text}, {units.of_energy(bar.missing)} {state}" if bar.missing else text

    title = "Bought and sold"
    if found.short:
        title += "; red is short"
    if found.left_unused:
        title += "; grey is unused"
    charts = [ranked_chart(title, units.energy, bars, write)]
    if isinstance(nodal, str):
        charts.append(nodal)
    else:
        pairs = zip(scenario.prosumers, nodal.prosumers, strict=True)
        sums = [(prosumer.label, trade.payment) for prosumer, trade in pairs if trade.payment]
        charts.append(money_chart("Pays (+) or earns (−) at nodal prices", units, sums, ("pays", "earns")))
    return Answer(_sentence(scenario, result, found), charts)
