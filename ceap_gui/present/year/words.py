"""What a year's result says, and what it leaves out."""

from ceap_gui.model.numbers import counted, listed
from ceap_gui.model.results import took
from ceap_gui.present.money import grouped
from ceap_gui.present.year import data_notes
from ceap_gui.present.year.reading import MEANINGS, OUTCOMES, UNDER, Reading, percent

_SETTLED = {
    "local-prices": "Members pay each other at the auction's local prices, and whoever would end above "
    "their bill alone is topped up out of the others' savings.",
    "energy": "The auction's saving is divided in proportion to the energy that each member trades.",
    "equal": "The auction's saving is divided equally among the members who trade.",
}
DEFINITIONS = (
    "Self-sufficiency is the share of the demand that is not bought from a retailer. Solar used locally is "
    "the share of the generation that is neither sold to a retailer nor curtailed. Curtailed energy is "
    "thrown away because a link is full or, in the auction, because its price is negative. Peak draw is the "
    "most that all meters draw together."
)


def headline(reading: Reading) -> list[tuple[str, str]]:
    totals, when = reading.totals, "so far" if reading.partial else f"in {reading.span}"
    if reading.outcome == "alone":
        figures = [(f"Bills {when}", reading.money(totals.bill))]
    else:
        figures = [(f"Saved {when}", reading.money(reading.saving(reading.outcome)))]
    for name, share in (("Self-sufficiency", totals.self_sufficiency), ("Solar used", totals.solar_used)):
        if share is not None:
            figures.append((name, percent(share)))
    if totals.overloaded_hours:
        figures.append(("Overloaded", f"{grouped(totals.overloaded_hours)} h"))
    return figures


def status_line(reading: Reading) -> str:
    result = reading.result
    if reading.partial:
        return f"Partial: {reading.span} are done"
    start = f"{reading.period}: every day passed the check"
    if result.grid:  # or it would read as the power flow's verdict
        start = f"{reading.period}: every day's plan adds up"
    if result.status == "optimal":
        return f"{start} ({took(result.seconds)})"
    return f"{start}; {_gap(reading)} ({took(result.seconds)})"


def _gap(reading: Reading) -> str:
    return f"the auction's two-day plans could be up to {reading.money(reading.result.gap)} cheaper in all"


def _change(reading: Reading, saving: float) -> str:
    return f"saves {reading.money(saving)}" if saving >= 0 else f"costs {reading.money(-saving)} more"


def _pay(reading: Reading, bill: float) -> str:
    return f"pay {reading.money(bill)}" if bill >= 0 else f"earn {reading.money(-bill)}"


def sentence(reading: Reading) -> str:
    who = f"On their own, the {counted(len(reading.members), 'member')}"
    if len(reading.members) == 1:
        who = "On its own, the only member"
    text = (
        f"{who} would "
        f"{_pay(reading, reading.result.outcomes['alone'].bill)} in {reading.span}. "
        f"Sharing spare energy {_change(reading, reading.saving('shared'))}. Planning together in an auction "
        f"{_change(reading, reading.saving('auction'))}: an upper estimate, as it knows the next two days."
    )
    return f"Partial result. {text}" if reading.partial else text


def story(reading: Reading, index: int) -> str:
    prosumer, year = reading.scenario.prosumers[index], reading.result.prosumers[index]
    if not prosumer.household:
        return f"{prosumer.label} has no household, and so no bill."
    text = (
        f"Alone, {prosumer.label} would {_pay(reading, year.bills['alone'])} in {reading.span}. "
        f"Sharing {_change(reading, year.savings['shared'])}, and the auction "
        f"{_change(reading, year.savings['auction'])}."
    )
    if reading.outcome == "alone":
        return text
    bought, sold = year.bought_locally[reading.outcome], year.sold_locally[reading.outcome]
    return (
        f"{text} {UNDER[reading.outcome].capitalize()}, it buys {reading.energy(bought)} from its neighbours "
        f"and sells them {reading.energy(sold)}."
    )


def link_story(reading: Reading, index: int) -> str:
    year, outcome = reading.result.links[index], reading.outcome
    over = year.overloaded_hours[outcome]
    overloaded = f", and overloaded for {grouped(over)} h of those" if over else ""
    return (
        f"{UNDER[outcome].capitalize()}, it is full for {grouped(year.full_hours[outcome])} h in "
        f"{reading.span}{overloaded}. "
        f"Its peak is {grouped(year.peak[outcome])} {reading.scenario.units.power}."
    )


def about_data(reading: Reading, with_names: bool = True) -> list[str]:
    return data_notes.on_the_data(reading.scenario, reading.result.days, with_names)


def warnings(reading: Reading) -> list[str]:
    result, notes = reading.result, []
    overloads = [
        f"{grouped(each.overloaded_hours)} h {UNDER[name]}"
        for name, each in result.outcomes.items()
        if each.overloaded_hours
    ]
    if overloads:
        notes.append(f"Demand overloads a link for {listed(overloads)}. The bills count it as delivered.")
    if result.relief_cost:
        notes.append(
            f"Keeping within the links costs the auction {reading.money(result.relief_cost)} more than it "
            "gains, so some members pay more than alone."
        )
    if result.paid_to_export:
        notes.append(
            f"Alone, members pay {reading.money(result.paid_to_export)} to export at negative prices. Only "
            "the auction may switch roofs off then, so up to that much of its saving needs no community."
        )
    if reading.scenario.rules.ignore_links:
        notes.append("The links are ignored, as set in Day-ahead: nothing is full or curtailed.")
    elif result.retail_not_counted:
        notes.append(
            "Some members have no grid connection. Their links carry local trades only, so they may be "
            "fuller than shown."
        )
    return notes


def caveats(reading: Reading, with_names: bool = True) -> list[str]:
    """All that is particular to this result."""
    notes = [*about_data(reading, with_names), *warnings(reading)]
    if reading.result.status != "optimal":
        notes.append(f"Not proved best: with these tariffs, {_gap(reading)}.")
    if reading.result.days_in_all < 365:
        notes.append("This is less than a year. Seasons differ, so do not scale it up.")
    return notes


def terms(reading: Reading) -> list[str]:
    rules, units = reading.scenario.rules, reading.scenario.units
    price = "midway between the retailers' buying and selling prices"
    if rules.community_price is not None:
        price = units.of_price(rules.community_price)
    fee = f"a network fee of {units.of_price(rules.network_fee)}" if rules.network_fee else "no network fee"
    return [
        " ".join(f"{OUTCOMES[name]}: {text[0].lower()}{text[1:]}" for name, text in MEANINGS.items()),
        f"The community's price is {price}. Energy bought from a member bears {fee}. "
        f"{_SETTLED[rules.settlement]}",
        *data_notes.on_the_tariff(reading.scenario),
        "Bills cover energy at the tariffs given, without standing charges. "
        "A negative bill is money received.",
    ]


def method(reading: Reading) -> list[str]:
    left_out = "Line losses, voltages and battery wear are left out."
    if reading.result.grid:
        left_out = (
            "The plans take no account of losses, voltages or battery wear; the grid is checked afterwards."
        )
    return [
        *terms(reading),
        DEFINITIONS,
        "Batteries carry their charge from day to day; their final charge is not used. Only exports are "
        f"curtailed, and demand is never shed. {left_out}",
        "The Day-ahead view plans one day alone and has no network fee, so its figures for a day differ.",
    ]
