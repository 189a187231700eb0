"""What each market makes no use of. A change to that leaves its result current."""

from msgspec.structs import replace

from ceap_gui.model.market_inputs import Rules
from ceap_gui.model.profiles import NO_PROFILES
from ceap_gui.model.scenario import Scenario

_USUAL = Rules()


def _without_year(rules: Rules) -> Rules:
    rules = replace(rules, rolling_first_day="", rolling_last_day="")
    return replace(
        rules, first_day="", last_day="", community_price=None, network_fee=0.0, settlement=_USUAL.settlement
    )


def _timeless(scenario: Scenario) -> Scenario:
    return replace(scenario, now=None, start="", time_zone="", profiles=NO_PROFILES)


def of_spot(scenario: Scenario) -> Scenario:
    """Households and the clock count only through the offers that follow them."""
    if scenario.rules.physics == "ac":  # a household's demand sets its reactive power
        return replace(scenario, balancing=None, rules=replace(_without_year(scenario.rules), payments=None))
    prosumers = (replace(p, household=None, flexibility=None, meter=None) for p in scenario.prosumers)
    rules = replace(
        scenario.rules, objective=_USUAL.objective, sharing=_USUAL.sharing, ignore_links=False, payments=None
    )
    return replace(
        _timeless(scenario), prosumers=tuple(prosumers), balancing=None, rules=_without_year(rules)
    )


def of_auction(scenario: Scenario) -> Scenario:
    prosumers = (
        replace(p, offer=(), follows=False, flexibility=None, meter=None) for p in scenario.prosumers
    )
    rules = replace(_without_year(scenario.rules), solver=_USUAL.solver, payments=None, physics="none")
    day = scenario.clock.today.start
    return replace(scenario, prosumers=tuple(prosumers), balancing=None, rules=rules, now=day)


def of_balancing(scenario: Scenario) -> Scenario:
    from_households = bool(scenario.balancing and scenario.balancing.from_households)
    prosumers = []
    for prosumer in scenario.prosumers:
        uses_it = from_households and prosumer.flexibility and prosumer.flexibility.device
        household = prosumer.household if uses_it else None
        prosumers.append(replace(prosumer, offer=(), follows=False, meter=None, household=household))
    used = replace(scenario, prosumers=tuple(prosumers), rules=_USUAL)
    if any(prosumer.household for prosumer in prosumers):
        return replace(used, now=scenario.clock.now)
    return _timeless(used)


def of_year(scenario: Scenario) -> Scenario:
    prosumers = []
    for each in scenario.prosumers:
        household = each.household and replace(each.household, forecast=None)
        prosumers.append(
            replace(each, name="", offer=(), follows=False, flexibility=None, meter=None, household=household)
        )
    rules = replace(
        scenario.rules,
        objective=_USUAL.objective,
        sharing=_USUAL.sharing,
        solver=_USUAL.solver,
        time_limit=None,
        physics="none",
        payments=None,
    )
    return replace(
        scenario, prosumers=tuple(prosumers), balancing=None, rules=rules, now=None, base_name="Base"
    )
