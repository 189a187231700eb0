"""Why a derived offer is small or empty."""

from ceap_gui.bidding.result import Derivation
from ceap_gui.model.market_inputs import MOST_RISK
from ceap_gui.model.numbers import rounded
from ceap_gui.model.scenario import Scenario

_SMALL = 0.6  # of what half of the scenarios could cover


def percent(share: float) -> str:
    return f"{rounded(100 * share)} %"


def why_small(scenario: Scenario, derived: Derivation) -> str:
    """Empty if nothing holds the offer back."""
    reach, amount = derived.reach, scenario.units.of_energy
    if derived.curve in ("benchmark", "deterministic"):
        return "" if any(derived.candidates[derived.curve].quantities) else _no_gain(derived)
    rule = "The strict rule allows only what every scenario can cover"
    if reach.risk:
        rule = f"Its risk allows only what {percent(1 - reach.risk)} of the scenarios can cover"
    sides = [
        (reach.median_buys, reach.buys, "import", "buy"),
        (reach.median_sells, reach.sells, "export", "sell"),
    ]
    for usual, allowed, flow, trade in sorted(sides, reverse=True):
        if allowed < _SMALL * usual and reach.risk < MOST_RISK:
            most = f"at most {amount(allowed)}" if allowed else "nothing"
            return (
                f"{rule}, so it can {trade} {most}, though in half of them it could {flow} {amount(usual)}. "
                "Accept more risk to offer more."
            )
    if not (reach.buys or reach.sells):
        return "It is sure neither to import nor to export in this slot, so it has nothing to trade."
    return "" if any(point.quantity for point in derived.points) else _no_gain(derived)


def _no_gain(derived: Derivation) -> str:
    low, high = derived.points[0].price, derived.points[-1].price
    return (
        f"At prices from {rounded(low)} to {rounded(high)} it does as well by itself and with its retailer."
    )
