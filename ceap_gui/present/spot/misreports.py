"""Whether lying pays, as charts, a table and sentences."""

import math

from ceap_gui.markets.spot.payments.rules import RULES
from ceap_gui.model.numbers import listed, money, rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.chart import Chart, Line, Points, Series, Upright
from ceap_gui.present.money import axis as money_axis
from ceap_gui.present.money import said
from ceap_gui.present.spot.payment_views import RULE_COLOURS
from ceap_gui.present.table import Cell, Column, Table
from ceap_gui.studies.misreporting import Misreports, StatedOffer


def verdict(scenario: Scenario, found: Misreports) -> str:
    name = scenario.prosumer(found.prosumer).label
    if found.truth.net is None:
        return (
            f"With the true offer of {name}, {_why_none(found.truth)}, so there is nothing to compare with."
        )
    lies = [each for each in (*found.by_price, *found.by_volume, found.stated) if each != found.truth]
    unsolved = sum(each.status == "unknown" for each in lies)
    if lies and unsolved == len(lies):
        return f"The search ended without an allocation for any misreport of {name}."
    defined = [rule for rule in RULES if found.truth.gains[rule] is not None]
    paying = [rule for rule in defined if found.best(rule) is not found.truth]
    groups = (
        (paying, f"A misreport pays {name} under"),
        ([rule for rule in defined if rule not in paying], "None of those tried beats the truth under"),
        (
            [rule for rule in RULES if rule not in defined],
            "No allocation was found without it, which leaves out",
        ),
    )
    parts = [f"{start} {listed([f'“{RULES[r].title}”' for r in rules])}." for rules, start in groups if rules]
    if paying:
        best = [f"{_lie(scenario, found, rule)} under “{RULES[rule].title}”" for rule in paying]
        parts.append(f"Its best is to state {listed(best)}.")
    if found.stated != found.truth:
        parts.append(_as_stated(scenario, found.stated))
    if unsolved:
        parts.insert(0, f"The search ended without an allocation for {unsolved} of {len(lies)} misreports.")
    if not found.proved:
        parts.append("Not every solve was proved optimal, so a gain may be off.")
    return " ".join(parts)


def _lie(scenario: Scenario, found: Misreports, rule: str) -> str:
    best, words = found.best(rule), []
    if best.volume != found.truth.volume:
        words.append(scenario.units.of_energy(best.volume))
    if best.price != found.truth.price:
        words.append(scenario.units.of_price(best.price))
    return " at ".join(words)


def _why_none(stated: StatedOffer) -> str:
    return "no allocation exists" if stated.status == "infeasible" else "no allocation was found"


def _as_stated(scenario: Scenario, stated: StatedOffer) -> str:
    if stated.net is None:
        return f"As stated, {_why_none(stated)}."
    if stated.net == 0:
        trade = "trade nothing"
    else:
        trade = f"{'buy' if stated.net > 0 else 'sell'} {scenario.units.of_energy(abs(stated.net))}"
    if stated.deliverable:
        return f"As stated, it would {trade}."
    return f"As stated, it would have to {trade}, which its true offer does not allow."


def gains_table(scenario: Scenario, found: Misreports, brief: bool = False) -> Table:
    units = scenario.units
    columns = [
        Column(f"True gain ({units.money})"),
        Column("Truthful", money),
        Column("Stated", money),
        Column("Best", money),
    ]
    if not brief:
        columns += [
            Column(f"At price ({units.price})", rounded),
            Column(f"At amount ({units.energy})", rounded),
        ]
    rows = []
    for key, rule in RULES.items():
        best = found.best(key)
        row: list[Cell] = [rule.title, found.truth.gains[key], found.stated.gains[key], best.gains[key]]
        rows.append([*row, best.price, best.volume][: len(columns)])
    return Table("Misreports", columns, rows)


def gain_charts(scenario: Scenario, found: Misreports) -> list[Chart]:
    units = scenario.units
    prices, volumes = [each.price for each in found.by_price], [each.volume for each in found.by_volume]
    return [
        _chart(scenario, f"Stated price ({units.price})", prices, found.by_price, found.truth.price),
        _chart(scenario, f"Stated amount ({units.energy})", volumes, found.by_volume, found.truth.volume),
    ]


def _chart(scenario: Scenario, axis: str, xs: list[float], tried: list[StatedOffer], truth: float) -> Chart:
    series: list[Series] = [Upright(truth, "muted", "Truth")]
    currency, per_whole = money_axis(scenario.units, (g or 0 for each in tried for g in each.gains.values()))
    for key, rule in RULES.items():
        gains = [math.nan if (gain := each.gains[key]) is None else gain / per_whole for each in tried]
        if not all(map(math.isnan, gains)):
            # The two VCG rules often coincide.
            line = Line(xs, gains, RULE_COLOURS[key], rule.title)
            series.append(line._replace(style="dashed") if key == "vcg-keep-links" else line)
    if broken := [x for x, each in zip(xs, tried, strict=True) if not each.deliverable]:
        series.append(Points(broken, [0.0] * len(broken), "error", "Cannot deliver", "hollow"))

    def readout(x: float, _: float) -> str:
        nearest, stated = min(zip(xs, tried, strict=True), key=lambda pair: abs(pair[0] - x))
        known = [
            f"{RULES[key].title} {said(scenario.units, gain)}"
            for key, gain in stated.gains.items()
            if gain is not None
        ]
        return f"{rounded(nearest)}: {'; '.join(known) or _as_stated(scenario, stated)}"

    return Chart("True gain", axis, f"Gain ({currency})", series, x_range=(xs[0], xs[-1]), readout=readout)
