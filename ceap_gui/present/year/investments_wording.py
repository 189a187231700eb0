"""The sentences about an investment, and about what its figures leave out."""

from collections.abc import Mapping

from ceap_gui.model.numbers import counted, listed, rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.money import Money, grouped
from ceap_gui.studies.investments import assets
from ceap_gui.studies.investments.appraisal import Appraisal
from ceap_gui.studies.investments.runs import years_in

VERDICTS = {
    "pays": "Yes",
    "not-at-this-rate": "Not at this rate",
    "not-within-lifetime": "Not in its lifetime",
    "never": "Never",
    "no-cost": "No cost given",
    "no-change": "No change",
}
_UNDER = {
    "alone": "with everyone alone",
    "shared": "when energy is shared slot by slot",
    "auction": "under the day-ahead auction, which knows the next two days and so flatters batteries",
}


def percent(share: float) -> str:
    return f"{rounded(100 * share)} %"


def story(name: str, each: Appraisal, scenario: Scenario, labels: Mapping[str, str]) -> list[str]:
    money = Money(scenario.units)
    effect = "leaves the sum of the bills as it is"
    if each.saving > 0:
        effect = f"saves {money(each.saving)} a year"
    elif each.saving < 0:
        effect = f"adds {money(-each.saving)} a year to the bills"
    upkeep = f", and needs {money(each.upkeep)} a year of upkeep" if each.upkeep else ""
    said = [f"{name} {effect}{upkeep}.", _on_payback(each, scenario), *_on_gains(each, money, labels)]
    if each.added_demand:
        more = "more" if each.added_demand > 0 else "less"
        said.append(
            f"It uses {grouped(abs(each.added_demand))} {scenario.units.energy} a year {more} than the base. "
            "The bills count that energy, but not what it is good for."
        )
    said += on_overloads("With it, links", each)
    if each.status != "optimal":
        said.append("Not every day's plan was proved best, so the saving may be a little off.")
    return [sentence for sentence in said if sentence]


def _on_payback(each: Appraisal, scenario: Scenario) -> str:
    if each.payback_years is None:
        return {"no-cost": "Give it a cost to see whether it pays.", "never": "It never pays back."}.get(
            each.verdict, ""
        )
    years, lifetime = counted(round(each.payback_years, 1), "year"), counted(each.lifetime, "year")
    if each.verdict == "not-within-lifetime":
        return f"It would take {years} to pay back, but lasts only {lifetime}."
    if each.verdict == "not-at-this-rate":
        return (
            f"It pays back in {years} and lasts {lifetime}, "
            f"but earns less than {percent(scenario.discount_rate)} a year."
        )
    when = f"in {years}" if round(each.payback_years, 1) else "at once"
    return f"It pays back {when} and lasts {lifetime}."


def _on_gains(each: Appraisal, money: Money, labels: Mapping[str, str]) -> list[str]:
    said = []
    for verb, sign in (("fall", 1), ("rise", -1)):
        changes = sorted(((sign * saving, id) for id, saving in each.savings.items()), reverse=True)
        names = [f"{labels[id]} ({money(change)})" for change, id in changes if change > 0]
        if names:
            said.append(f"Bills {verb} for {listed(names)}.")
    return said


def on_overloads(opening: str, each: Appraisal) -> list[str]:
    before, after = each.overloaded_hours_before, each.overloaded_hours
    if not before and not after:
        return []
    hours = f"{opening} are overloaded for {counted(after, 'hour')} a year"
    if after < before:
        return [
            f"{hours}, down from {rounded(before)}. Overloads have no price, so the saving leaves that out."
        ]
    change = f"up from {rounded(before)}" if after > before else "as before"
    return [f"{hours}, {change}. Overloads have no price, so the bills are as if the links coped."]


def on_the_period(days: int) -> list[str]:
    years = years_in(days)
    if years < 1:
        return [
            f"Only {counted(days, 'day')} of data, scaled to a year. Sun and demand change with the seasons, "
            "so a real year may be far from these figures."
        ]
    if years != int(years):
        return [f"The {days} days are averaged to a year, so some seasons count more than others."]
    return []


def on_the_method(outcome: str, scenario: Scenario, retail_not_counted: bool) -> list[str]:
    notes = [
        f"Savings are off the sum of all bills {_UNDER[outcome]}. Who pays the cost is left open. "
        "Every year is taken to be like this one: prices stay, and nothing wears. Payback is not discounted; "
        f"the net present value is, at {percent(scenario.discount_rate)} a year."
    ]
    if retail_not_counted:
        notes.append("Some households have no grid connection, so their links limit local trades only.")
    return notes


def on_the_asset(scenario: Scenario, asset: assets.Asset) -> list[str]:
    if not isinstance(asset.subject, str):
        return []
    notes = []
    if not scenario.prosumer(asset.subject).household:
        notes.append(f"{asset.place(scenario)} has no household, so it is given the commonest tariff.")
    if asset.kind == "battery" and asset.size(scenario):
        notes.append("The battery's power grows with its size.")
    elif asset.kind == "battery":
        notes.append(
            f"The new battery fills in {counted(assets.NEW_BATTERY_HOURS, 'hour')}, "
            f"and keeps {percent(assets.NEW_BATTERY_EFFICIENCY)} each way."
        )
    else:
        id, kwp = asset.model_roof(scenario)
        model = scenario.prosumer(id)
        if id != asset.subject:
            notes.append(f"{asset.place(scenario)} has no roof, so that of {model.label} is scaled.")
        if model.household and not model.household.roof and not asset.kwp:
            notes.append(
                f"The roof of {model.label} is estimated at {rounded(kwp)} kWp, taking its top reading as "
                f"{percent(assets.PEAK_SHARE)} of that. Give the true kWp if you know it."
            )
        elif model.household and model.household.roof and not model.household.roof.weather:
            notes.append("The roof's yield comes from made-up weather.")
    return notes
