"""A spot result as a report."""

from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.analysis import reinforcing
from ceap_gui.markets.spot.clearing import Options
from ceap_gui.markets.spot.payments.rules import RULES, VCG_RULES, settle
from ceap_gui.model.electrical_levels import has_electrical_data
from ceap_gui.model.forecasts import bidders
from ceap_gui.model.graph import loop_link
from ceap_gui.model.numbers import counted, listed
from ceap_gui.model.released import next_time
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.bidding.views import settled_table
from ceap_gui.present.money import said, said_ceiling
from ceap_gui.present.physics import tables as grid_tables
from ceap_gui.present.physics.reading import of_slot
from ceap_gui.present.report import MOST_CHARTS, Report, Section
from ceap_gui.present.spot import congestion, merit_order, payment_views, physics_wording, tables, wording
from ceap_gui.present.spot.overlay import flows_overlay
from ceap_gui.present.spot.phrases import agreeing
from ceap_gui.present.spot.service import service
from ceap_gui.present.spot.utility_chart import utility_chart
from ceap_gui.present.table import Cell, Column, Table

# Past this, the hundreds of extra solves would make an export take minutes.
MOST_FOR_STUDIES = 200


def brief_report(scenario: Scenario, result: Result) -> Report:
    """Enough for a picture or a spreadsheet."""
    return _with_check(_of_the_market(scenario, result), result)


def _with_check(report: Report, result: Result) -> Report:
    scenario = report.scenario
    if not result.cleared or not has_electrical_data(scenario):
        return report
    from ceap_gui.physics.check import check_result

    check = check_result(scenario, result)
    flows = [grid_tables.real_flows(scenario, check)] if check.converged else []
    return grid_tables.added_to(report, of_slot(scenario, check), flows)


def _of_the_market(scenario: Scenario, result: Result) -> Report:
    headline = wording.headline(scenario, result) if result.cleared else []
    return Report(
        scenario,
        "Spot market",
        headline,
        _summary(scenario, result),
        flows_overlay(scenario, result),
        [],
        _data(scenario, result),
    )


def full_report(scenario: Scenario, result: Result, options: Options, monitor: Monitor) -> Report:
    report, sections = _of_the_market(scenario, result), []
    appendix = []
    small = len(scenario.prosumers) <= MOST_FOR_STUDIES
    if result.cleared and scenario.prosumers:
        settled = settle(
            scenario,
            result,
            [rule for rule in RULES if small or result.solver == "tree" or rule not in VCG_RULES],
            options,
            monitor,
        )
        sections += [
            Section(
                "Who trades what",
                [
                    "A value is what the amount is worth to a buyer, or, if negative, costs a seller. "
                    "A nodal price is the price at one's place on the grid; a negative payment is received."
                ],
                [tables.with_payments(tables.prosumers(scenario, result), scenario, settled["nodal"])],
            ),
            Section("What the cables carry", tables=[tables.links(scenario, result)]),
        ]
        if small:
            found = reinforcing.congestion(scenario, result, options, monitor)
            sections.append(
                Section(
                    "What thicker cables would bring",
                    [congestion.describe(scenario, found)],
                    [congestion.table(scenario, found)],
                )
            )
        appendix.append(
            Section(
                "Supply and demand", [merit_order.NOTE], charts=[merit_order.curves_chart(scenario, result)]
            )
        )
        appendix.append(_payments(scenario, result, settled))
    bidders = [index for index, prosumer in enumerate(scenario.prosumers) if prosumer.offer]
    nets = {index: trade.net for index, trade in enumerate(result.prosumers)}
    shown = f" These are the first {MOST_CHARTS} of {len(bidders)}." if len(bidders) > MOST_CHARTS else ""
    ring = " The ring marks what it trades." if result.cleared else ""
    charts = [
        utility_chart(scenario.prosumers[i], scenario.units, nets.get(i)) for i in bidders[:MOST_CHARTS]
    ]
    if charts:
        appendix.append(
            Section(
                "The offers",
                [f"Each chart shows what every amount is worth to one prosumer.{ring}{shown}"],
                charts=charts,
                small_charts=True,
            )
        )
    sections.append(_metered(scenario))
    sections.append(Section("What the model assumes", _assumptions(scenario)))
    filled = [s for s in sections if s.paragraphs or any(t.rows for t in s.tables)]
    return _with_check(report._replace(sections=filled, appendix=appendix), result)


def _metered(scenario: Scenario) -> Section:
    sources = []
    for prosumer in map(scenario.prosumer, bidders(scenario)):
        inputs = prosumer.meter or prosumer.household
        source = (inputs and inputs.source) or "meter data"
        sources.append(f"{prosumer.label}: {source}, now at {next_time(scenario, prosumer)}.")
    settled = settled_table(scenario)
    return Section("Meter data and settled slots", sources[:MOST_CHARTS], [settled] if settled.rows else [])


def _summary(scenario: Scenario, result: Result) -> list[str]:
    units = scenario.units
    if result.welfare is None:
        repairs, titles = "", "; ".join(repair.title for repair in result.repairs)
        if len(result.repairs) > 1:
            repairs = f"Either of these would repair it: {titles}."
        elif result.repairs:
            repairs = f"This would repair it: {titles}."
        opening = "No allocation was found in time."
        if result.status == "infeasible":
            opening = "No way of trading satisfies every offer and cable."
        elif result.causes:
            opening = "No allocation was found."
        return [opening, *(cause.message for cause in result.causes), *filter(None, [repairs])]
    sellers = sum(trade.net < 0 for trade in result.prosumers)
    buyers = sum(trade.net > 0 for trade in result.prosumers)
    full = [scenario.link_label(link) for link in wording.full_links(scenario, result)]
    trade = (
        f"{units.of_energy(result.traded)} pass from {counted(sellers, 'seller')} to "
        f"{counted(buyers, 'buyer')}."
    )
    if not buyers:
        trade = "Nobody trades."
    proof = "No other way of trading does better."
    if result.status != "optimal":
        most = said_ceiling(units, result.bound or 0.0, result.welfare)
        proof = f"This is not proved to be the best; the best is at most {most}."
    cables = "No cable is full."
    if full:
        cables = f"{listed(full)} {agreeing(full, 'is', 'are')} full."
    found = service(scenario, result)
    short = [scenario.prosumers[node].label for node in found.short]
    if short:
        lack = units.of_energy(found.cut_short)
        trade = f"{listed(short)} {agreeing(short, 'goes', 'together go')} short by {lack}. {trade}"
    if found.left_unused:
        trade += f" {units.of_energy(found.left_unused)} of solar energy is unused."
    return [
        f"{trade} The welfare, "
        "which is what the energy is worth to its buyers "
        f"less what it costs its sellers, is {said(units, result.welfare)}. {proof}",
        cables,
        *filter(None, [physics_wording.cost_sentence(scenario, result)]),
    ]


def _payments(scenario: Scenario, result: Result, settled: dict[str, Result]) -> Section:
    paragraphs = [
        "The trades are the same under each rule; only the money differs. A negative payment is received."
    ]
    for (key, rule), trade_off in zip(RULES.items(), payment_views.trade_offs(), strict=True):
        budget = "It is left out for a grid of this size."
        if key in settled:
            budget = payment_views.budget_sentence(scenario, settled[key])
        paragraphs.append(f"{rule.title}: {rule.method} {budget} {trade_off}")
    chart = payment_views.gains_chart(scenario, result, settled)
    return Section(
        "Who pays what, under each rule",
        paragraphs,
        [payment_views.comparison_table(scenario, settled)],
        [chart],
    )


def _assumptions(scenario: Scenario) -> list[str]:
    grid = physics_wording.assumptions(scenario)
    if scenario.rules.physics == "none" and loop_link(scenario) is not None:
        grid.append(wording.LOOP_NOTE)
    return [
        (
            f"The figures are for one time slot of {counted(scenario.slot_hours, 'hour')}, "
            "and take each offer as the truth."
        ),
        *grid,
        "The market is the continuous energy allocation problem of Cerquides, Picard and Rodríguez-Aguilar.",
    ]


def _data(scenario: Scenario, result: Result) -> list[Table]:
    if not result.cleared:
        return [Table("Causes", [Column("Message")], [[cause.message] for cause in result.causes])]
    units, nodal = scenario.units, settle(scenario, result, ["nodal"])["nodal"]
    figures = [
        f"Net bought ({units.energy})",
        f"Value ({units.money})",
        f"Nodal price ({units.price})",
        f"Nodal payment ({units.money})",
    ]
    trades: list[list[Cell]] = [
        [p.id, p.label, t.net, t.value, t.price, t.payment]
        for p, t in zip(scenario.prosumers, nodal.prosumers, strict=True)
    ]
    flows: list[list[Cell]] = [
        [link.source, link.target, cleared.flow, link.capacity, wording.link_state(link, cleared.flow)]
        for link, cleared in zip(scenario.links, result.links, strict=True)
    ]
    link_columns = ["From", "To", f"Flow ({units.energy})", f"Capacity ({units.energy})", "State"]
    totals: list[list[Cell]] = [[result.status, result.welfare, result.traded]]
    return [
        Table("Trades", [Column(title) for title in ("Id", "Name", *figures)], trades),
        Table("Flows", [Column(title) for title in link_columns], flows),
        Table(
            "Totals",
            [Column(t) for t in ("Status", f"Welfare ({units.money})", f"Traded ({units.energy})")],
            totals,
        ),
    ]
