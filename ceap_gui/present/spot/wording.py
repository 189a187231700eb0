"""A spot result in a stakeholder's words, for the window, the command and reports."""

from ceap_gui.model.numbers import rounded
from ceap_gui.model.results import Result, is_full, took
from ceap_gui.model.scenario import Link, Scenario
from ceap_gui.present import overlay
from ceap_gui.present.money import said, said_ceiling
from ceap_gui.present.overlay import Role
from ceap_gui.present.spot import physics_wording
from ceap_gui.present.spot.service import Service, only_buys, service

LOOP_NOTE = (
    "This grid has a loop. The model may route energy either way round; real flows split by impedance."
)
SOLVER_NAMES = {"auto": "Automatic", "cbc": "CBC", "tree": "Tree solver"}
_METHOD_NAMES = {"cbc": "CBC", "highs": "HiGHS", "tree": "tree solver", "exact": "exact search"}


def roles(scenario: Scenario, result: Result, found: Service) -> list[Role]:
    """A house without power, or a roof that sells nothing, does not count as relaying what passes it."""
    nets, flows = [trade.net for trade in result.prosumers], [link.flow for link in result.links]
    each = overlay.roles(scenario, nets, flows)
    for node, prosumer in enumerate(scenario.prosumers):
        if node in found.short:
            each[node] = "short"
        elif each[node] == "relays" and (only_buys(prosumer) or node in found.unused):
            each[node] = "idle"
    return each


def trade_caption(role: Role, net: float, unit: str, short: float = 0.0, unused: float = 0.0) -> str:
    if net:
        text = f"{'buys' if net > 0 else 'sells'} {rounded(abs(net))} {unit}"
    else:
        text = {"relays": "relays", "short": "gets nothing"}.get(role, "no trade")
    if short:
        return f"{text}\n{rounded(short)} {unit} short"
    return f"{text}\n{rounded(unused)} {unit} unused" if unused else text


def direction(scenario: Scenario, link: Link, flow: float) -> tuple[str, str]:
    """The names at the link's ends, in the order that the energy passes them."""
    source, target = scenario.prosumer(link.source).label, scenario.prosumer(link.target).label
    return (target, source) if flow < 0 else (source, target)


def link_state(link: Link, flow: float) -> str:
    if link.open:
        return "open"
    if is_full(link.limit, flow):
        return "full"
    return "in use" if flow else "unused"


def link_sentence(scenario: Scenario, index: int, flow: float) -> str:
    link = scenario.links[index]
    if not flow:
        return (
            "The switch is open, so this link carries nothing." if link.open else "This link carries nothing."
        )
    source, target = direction(scenario, link, flow)
    full = ", and is full" if is_full(link.limit, flow) else ""
    return f"This link carries {scenario.units.of_energy(abs(flow))} from {source} to {target}{full}."


def full_links(scenario: Scenario, result: Result) -> list[int]:
    pairs = enumerate(zip(scenario.links, result.links, strict=True))
    return [index for index, (link, cleared) in pairs if is_full(link.limit, cleared.flow)]


def headline(scenario: Scenario, result: Result) -> list[tuple[str, str]]:
    assert result.welfare is not None
    found, units, figures = service(scenario, result), scenario.units, []
    if buyers := len(found.served) + len(found.short) + len(found.priced_out):
        figures.append(("Served", f"{len(found.served)} of {buyers}"))
    if found.short:
        figures.append(("Short", units.of_energy(found.cut_short)))
    if found.unused:
        figures.append(("Solar unused", units.of_energy(found.left_unused)))
    figures += [
        ("Welfare", said(units, result.welfare)),
        ("Traded", units.of_energy(result.traded)),
        ("Full links", f"{len(full_links(scenario, result))} of {len(scenario.links)}"),
    ]
    return figures[:4]


def meanwhile(scenario: Scenario, first: Result) -> str:
    """Of an allocation that is shown while the search goes on."""
    if first.status == "optimal":
        return "The welfare is proved optimal, but equal offers may still change places."
    most = said_ceiling(scenario.units, first.bound or 0.0, first.welfare or 0.0)
    return f"A valid allocation, not yet proved optimal: the best welfare is at most {most}."


def status_line(scenario: Scenario, result: Result) -> str:
    methods = " and ".join(_METHOD_NAMES[method] for method in result.methods[:1] + result.methods[1:][-1:])
    how = f"{methods[:1].upper()}{methods[1:]}, {took(result.seconds)}".removeprefix(", ")
    physics = "none"
    if result.within:
        physics = "ac" if result.within.by_ac else "dc"
    if result.status == "optimal":
        return f"Proved optimal{physics_wording.WITHIN[physics]} ({how})"
    if result.status == "infeasible":
        return f"No allocation satisfies every offer and link{physics_wording.WITHIN[physics]} ({how})"
    if result.bound is None and physics == "ac" and result.causes:
        return f"No allocation was found that passes the AC check ({how})"
    if result.bound is None:
        return f"No allocation was found before the search ended ({how})"
    bound = said_ceiling(scenario.units, result.bound, result.welfare or 0.0)
    if physics == "ac":
        return f"Passes the AC check, but is not proved optimal: the best welfare is at most {bound} ({how})"
    return f"Not proved optimal: the best welfare is at most {bound} ({how})"
