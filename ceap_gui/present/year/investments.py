"""Variants and sizes as investments: a table, a chart and what must be said beside them."""

from collections.abc import Sequence

from msgspec.structs import replace

from ceap_gui.model import variants
from ceap_gui.model.numbers import counted, rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.chart import Chart, Line, Points, Series, bar_chart
from ceap_gui.present.money import Money
from ceap_gui.present.report import Section
from ceap_gui.present.table import Cell, Column, Table
from ceap_gui.present.year import data_notes
from ceap_gui.present.year import investments_wording as wording
from ceap_gui.studies.investments.appraisal import Appraisal, InvestmentComparison, best_of
from ceap_gui.studies.investments.assets import Asset
from ceap_gui.studies.investments.runs import years_in
from ceap_gui.studies.investments.sizing import Sizing

NO_VARIANTS = "Choose What If > New Variant and make the change there, or let “Best size” make one."


def _years(years: float) -> str:
    return f"{years:.1f}" if years < 100 else rounded(round(years))


def _columns(money: Money) -> list[Column]:
    return [
        Column(f"Cost ({money.unit})", Money.written),
        Column(f"Yearly saving ({money.unit})", Money.written),
        Column("Payback (years)", _years),
        Column(f"Net present value ({money.unit})", Money.written),
        Column("Pays?"),
    ]


def _cells(money: Money, each: Appraisal, is_best: bool) -> list[Cell]:
    cost, value = (None if one is None else money.whole(one) for one in (each.cost, each.net_present_value))
    verdict = "Yes, best" if is_best else wording.VERDICTS[each.verdict]
    return [cost, money.whole(each.saving), each.payback_years, value, verdict]


def _appraised(comparison: InvestmentComparison) -> dict[str, Appraisal]:
    return {each.name: each.appraisal for each in comparison.variants if each.appraisal}


def variants_table(file: Scenario, comparison: InvestmentComparison) -> Table:
    money, appraised = Money(file.units), list(_appraised(comparison).values())
    best = best_of(appraised) if len(appraised) > 1 else None
    rows: list[list[Cell]] = []
    for each in comparison.variants:
        if each.appraisal:
            is_best = best is not None and each.appraisal is appraised[best]
            rows.append([each.name, *_cells(money, each.appraisal, is_best)])
        else:
            rows.append([each.name, None, None, None, None, "Not compared"])
    return Table("Investments", [Column("Variant"), *_columns(money)], rows)


def variants_chart(file: Scenario, comparison: InvestmentComparison) -> Chart | str:
    """Of the yearly savings, until every variant has a cost."""
    money, appraised = Money(file.units), _appraised(comparison)
    if not appraised:
        return "No variant could be compared."
    amounts = [each.net_present_value for each in appraised.values() if each.net_present_value is not None]
    title = f"Net present value at {wording.percent(comparison.discount_rate)}"
    if len(amounts) < len(appraised):
        title, amounts = "Yearly saving", [each.saving for each in appraised.values()]
    values = [money.whole(amount) for amount in amounts]
    colours = ["relays" if value > 0 else "error" for value in values]
    return bar_chart(
        title, money.unit, list(appraised), values, colours, lambda v: f"{Money.written(v)} {money.unit}"
    )


def _labels(file: Scenario) -> dict[str, str]:
    added = (each for variant in file.variants for each in variant.add_prosumers)
    return {each.id: each.label for each in (*added, *file.prosumers)}


def variants_notes(file: Scenario, comparison: InvestmentComparison) -> list[str]:
    file = replace(file, discount_rate=comparison.discount_rate)
    notes, labels = wording.on_the_period(comparison.days), _labels(file)
    for number, each in enumerate(comparison.variants, 1):
        if not (appraisal := each.appraisal):
            notes.append(f"“{each.name}” is not compared. {each.problem}")
            continue
        said = wording.story(f"“{each.name}”", appraisal, file, labels)
        if appraisal.days != comparison.days:
            said.append(
                f"It shares only {counted(appraisal.days, 'day')} with the base, and is compared on those."
            )
        extra = _stored(variants.resolve(file, number)) - _stored(file)
        if extra > 0 and years_in(appraisal.days) < 1:
            said.append(
                f"Its batteries start with {file.units.of_energy(extra)} more, free of charge, "
                "which inflates the saving of so short a period."
            )
        notes.append(" ".join(said))
    notes += data_notes.on_the_data(file, comparison.days) + data_notes.on_the_tariff(file)
    return notes + wording.on_the_method(comparison.outcome, file, comparison.retail_not_counted)


def _stored(scenario: Scenario) -> float:
    batteries = (each.household.battery for each in scenario.prosumers if each.household)
    return sum(battery.initial - battery.reserve for battery in batteries if battery)


def gains_table(file: Scenario, comparison: InvestmentComparison) -> Table:
    money, appraised = Money(file.units), _appraised(comparison)
    columns = [
        Column("Member"),
        *(Column(f"{name} ({money.unit} a year)", Money.written) for name in appraised),
    ]
    rows: list[list[Cell]] = []
    for id, label in _labels(file).items():
        savings = [money.whole(each.savings.get(id, 0.0)) for each in appraised.values()]
        if any(savings):
            rows.append([label, *savings])
    return Table("Who gains", columns, rows)


def sizes_table(scenario: Scenario, sizing: Sizing) -> Table:
    money = Money(scenario.units)
    rows = [
        [point.size, *_cells(money, point.appraisal, point.size == sizing.best_size)]
        for point in sizing.points
    ]
    return Table("Sizes", [Column(f"Size ({sizing.unit})", rounded), *_columns(money)], rows)


def sizes_chart(scenario: Scenario, sizing: Sizing) -> Chart:
    money = Money(scenario.units)
    values = {point.size: money.whole(point.appraisal.net_present_value or 0.0) for point in sizing.points}
    xs, ys = list(values), list(values.values())
    series: list[Series] = [Line(xs, ys, "accent"), Points(xs, ys, "accent")]
    if sizing.best_size is not None:
        series.append(Points([sizing.best_size], [values[sizing.best_size]], "relays", "pays best", "mark"))

    def readout(x: float, _: float) -> str:
        size = min(xs, key=lambda size: abs(size - x))
        return f"{rounded(size)} {sizing.unit}: {Money.written(values[size])} {money.unit}"

    title = f"Net present value at {wording.percent(sizing.discount_rate)}"
    return Chart(title, f"{sizing.what.capitalize()} ({sizing.unit})", money.unit, series, readout=readout)


def sizes_notes(scenario: Scenario, sizing: Sizing, asset: Asset) -> list[str]:
    def size(number: float) -> str:
        return f"{rounded(number)} {sizing.unit}"

    scenario = replace(scenario, discount_rate=sizing.discount_rate)
    first, last = sizing.points[0], sizing.points[-1]
    best = next((point for point in sizing.points if point.size == sizing.best_size), None)
    if best:
        said = [f"Of the sizes tried, {size(best.size)} pays best."]
        if sizing.best_at_end == "largest":
            said.append("That is the end of the range, so a larger one may pay better.")
        elif sizing.best_at_end == "smallest":
            said.append("That is the smallest step in the range, so a smaller one may pay better.")
        said += wording.story("It", best.appraisal, scenario, _labels(scenario))
    else:
        said = [f"No size tried, up to {size(last.size)}, pays."]
        said += wording.on_overloads(f"At {size(last.size)}, links", last.appraisal)
    notes = [" ".join(said), *wording.on_the_period(sizing.days)]
    if first.size < sizing.present_size:
        notes.append(
            f"Costs and savings count from {size(first.size)}, as if the {size(sizing.present_size)} "
            "that it has now were still to be bought."
        )
    else:
        notes.append(f"Costs and savings count from the {size(first.size)} that it has now.")
    notes += data_notes.on_the_data(scenario, sizing.days) + data_notes.on_the_tariff(scenario)
    notes += wording.on_the_asset(scenario, asset)
    return notes + wording.on_the_method(sizing.outcome, scenario, sizing.retail_not_counted)


def variants_section(file: Scenario, comparison: InvestmentComparison) -> Section:
    chart = variants_chart(file, comparison)
    tables = [variants_table(file, comparison), gains_table(file, comparison)]
    charts: Sequence[Chart] = [] if isinstance(chart, str) else [chart]
    return Section("Investments", variants_notes(file, comparison), [t for t in tables if t.rows], charts)


def sizes_title(what: str, place: str) -> str:
    return f"The best size of the {what} at {place}"


def sizes_section(scenario: Scenario, sizing: Sizing, asset: Asset) -> Section:
    return Section(
        sizes_title(sizing.what, sizing.place),
        sizes_notes(scenario, sizing, asset),
        [sizes_table(scenario, sizing)],
        [sizes_chart(scenario, sizing)],
    )
