"""Refuses to clear within physics that the scenario has no data for."""

from collections.abc import Sequence

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import listed
from ceap_gui.physics.network import Lack, Network

_LACKS: dict[Lack, str] = {
    "impedance": "a cable type or an impedance for",
    "length": "a length for",
    "type": "a standard type or an impedance for",
    "level": "a voltage level for",
    "transformer": "a transformer between the voltage levels on",
    "unit": "a unit of energy such as kWh, in place of",
}


def require_ac_data(network: Network) -> None:
    if network.missing:
        missing = network.missing[0]
        raise _refusal(network, missing.what, missing.links, missing.prosumers)


def require_reactances(network: Network, unknown: Sequence[int]) -> None:
    """`unknown` are links on loops. Elsewhere the balances alone fix a flow."""
    if not unknown:
        return
    for missing in network.missing:
        if missing.what != "transformer" and (links := sorted(set(missing.links) & set(unknown))):
            if missing.what == "impedance":
                names = listed([network.scenario.link_label(link) for link in links])
                raise ScenarioError(
                    f"Flows round a loop split by reactance, which is not given for {names}. "
                    "Give a cable type or a reactance, or clear without physics."
                )
            raise _refusal(network, missing.what, links, ())
    ends = sorted({network.scenario.links[link].target for link in unknown})
    raise _refusal(network, "level", (), ends)


def _refusal(network: Network, what: Lack, links: Sequence[int], ids: Sequence[str]) -> ScenarioError:
    scenario = network.scenario
    names = [*map(scenario.link_label, links), *(scenario.prosumer(id).label for id in ids)]
    places = listed(names) if names else f"“{scenario.units.energy}”"
    return ScenarioError(
        f"Clearing within the {scenario.rules.physics.upper()} flow needs {_LACKS[what]} {places}."
    )
