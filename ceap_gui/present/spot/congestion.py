"""The congestion study in sentences and as a table."""

from collections.abc import Sequence

from ceap_gui.markets.spot.analysis.reinforcing import Congestion, LinkWorth
from ceap_gui.markets.spot.analysis.trials import Relief
from ceap_gui.model.numbers import counted, money, rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.figures import Figures
from ceap_gui.present.money import said
from ceap_gui.present.spot.phrases import relieving
from ceap_gui.present.table import Cell, Column, Table

_MOST_SWITCHES = 3
_UNPROVED = "This compares allocations that are not proved optimal, and may be far off."


def _figures(scenario: Scenario, links: Sequence[LinkWorth]) -> Figures:
    """In which what a link would carry never reads the same as its capacity, unless it is."""
    limits = [scenario.links[worth.link].limit for worth in links]
    amounts = limits + [worth.flow_if_unlimited or 0.0 for worth in links]
    figures = Figures(limits)
    figures.compose(lambda: [figures(amount) for amount in amounts])
    return figures


def _not_tried(scenario: Scenario, change: str) -> str:
    if scenario.rules.physics != "none":
        return f"No allocation within the physics was found on trying {change}."
    return f"Time ran out before {change} could be tried."


def describe_link(scenario: Scenario, worth: LinkWorth) -> str:
    units = scenario.units
    if worth.gain_if_unlimited is None or worth.gain_with_step is None or worth.flow_if_unlimited is None:
        return _not_tried(scenario, "more capacity")
    caveat = "" if worth.proved else f" {_UNPROVED}"
    if not worth.gain_if_unlimited:
        return f"More capacity on this link alone would add no welfare.{caveat}"
    flow = _figures(scenario, [worth])(worth.flow_if_unlimited)
    return (
        f"{units.of_energy(worth.step)} more capacity would add {said(units, worth.gain_with_step)} "
        "of welfare. "
        f"With no limit, it would carry {flow} {units.energy} and add "
        f"{said(units, worth.gain_if_unlimited)}.{caveat}"
    )


def describe_relief(scenario: Scenario, relief: Relief) -> str:
    if relief.gain is None:
        return _not_tried(scenario, "closing it")
    gain = f"{said(scenario.units, relief.gain)} of" if relief.gain else "no"
    together = " together" if len(relief.close + relief.lift) > 1 else ""
    caveat = "" if relief.proved else " (not proved, and may be far off)"
    return f"{relieving(scenario, relief)}{together} would add {gain} welfare{caveat}."


def describe(scenario: Scenario, found: Congestion) -> str:
    return " ".join(sentences(scenario, found))


def sentences(scenario: Scenario, found: Congestion) -> list[str]:
    sentences = []
    as_set = " with the switches as they are" if any(link.open for link in scenario.links) else ""
    if found.cost is None:
        sentences.append(_not_tried(scenario, "unlimited cables"))
    elif found.cost:
        cost = said(scenario.units, found.cost)
        sentences.append(f"Congestion costs {cost} per slot, against unlimited cables{as_set}.")
    else:
        sentences.append(f"Congestion costs nothing{as_set}: unlimited cables would add no welfare.")
    if found.cost is not None and not found.proved:
        sentences.append(_UNPROVED)
    if found.untried:
        sentences.append(
            f"Each link takes a solve of its own, which leaves {counted(found.untried, 'link')} unchecked."
        )
    elif found.cost:
        sentences.append("Each link was tried on its own." if found.links else "No link pays on its own.")
    sentences += [
        describe_relief(scenario, each) for each in found.switches[:_MOST_SWITCHES] + found.together
    ]
    if more := len(found.switches[_MOST_SWITCHES:]):
        sentences.append(f"Closing pays on {counted(more, 'more open link')} too.")
    return sentences


def table(scenario: Scenario, found: Congestion) -> Table:
    energy, cash = scenario.units.energy, scenario.units.money
    figures = _figures(scenario, found.links)
    columns = [
        Column("Link"),
        Column(f"Capacity ({energy})", figures),
        Column(f"Add ({energy})", rounded),
        Column(f"to gain ({cash})", money),
        Column(f"Unlimited, it carries ({energy})", figures),
        Column(f"to gain ({cash})", money),
    ]
    rows: list[list[Cell]] = [
        [
            scenario.link_label(worth.link) + ("" if worth.proved else " (not proved)"),
            scenario.links[worth.link].limit,
            worth.step,
            worth.gain_with_step,
            worth.flow_if_unlimited,
            worth.gain_if_unlimited,
        ]
        for worth in found.links
    ]
    return Table("Links worth reinforcing", columns, rows, [scenario.link_keys[w.link] for w in found.links])
