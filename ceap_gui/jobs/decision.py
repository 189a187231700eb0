"""Makes a market's report one for a decision: with the variants, the baseline, the sweeps and the inputs."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from ceap_gui.jobs import sweeps, year
from ceap_gui.jobs.markets import MARKETS
from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import Options
from ceap_gui.model import following, variants
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.what_ifs import SavedSweep
from ceap_gui.present import comparing, report_inputs
from ceap_gui.present.outcomes import Change, baseline_of, outcome_of
from ceap_gui.present.report import Report, Section, VariantBrief
from ceap_gui.present.spot.sweeps import sweep_section
from ceap_gui.present.table import Column, Table
from ceap_gui.studies import sweeping
from ceap_gui.studies.investments import sizing
from ceap_gui.studies.what_if import evenly


class ReportRequest(NamedTuple):
    file: Scenario
    shown: int
    """The variant that the details are of."""
    market: str
    options: Options
    result: Any = None
    """Of the variant shown, if it is known."""
    year_outcome: str = "auction"


def report(
    reporter: Callable[[bool, Monitor], Report], request: ReportRequest, full: bool, monitor: Monitor
) -> Report:
    own = reporter(full, monitor)
    cases = _cases(request, own, monitor)
    shown, baseline = cases[request.shown], baseline_of(request.file, request.market)
    answer, sections, data = [], [], []
    if len(cases) > 1:
        answer.append(comparing.verdict(cases))
        sections += comparing.variant_sections(cases)
        data += comparing.variant_sheets(cases)
    if baseline and shown.outcome:
        change = Change(baseline, shown.outcome)
        section = comparing.baseline_section(own.scenario, change)
        answer.append(section.paragraphs[0])
        sections.append(section._replace(paragraphs=section.paragraphs[1:]))
        data += section.tables
    swept = list(_sweeps(request, own, monitor))
    inputs = report_inputs.section(own.scenario, request.market)
    notes = [["The answer", text] for text in answer]
    notes += [[each.title, text] for each in (*sections, *swept, inputs) for text in each.paragraphs]
    data += [table for each in (*swept, inputs) for table in each.tables]
    data.append(Table("Notes on the report", [Column("On"), Column("Note")], notes))
    return own._replace(
        answer=answer,
        comparison=sections,
        cases=cases,
        sections=[*own.sections, *swept, inputs],
        data=[*own.data, *data],
    )


def _cases(request: ReportRequest, own: Report, monitor: Monitor) -> list[VariantBrief]:
    grids = [following.with_offers(grid) for grid in variants.grids(request.file)]
    results = {} if request.result is None else {request.shown: request.result}
    missing = [number for number in range(len(grids)) if number not in results]
    solve = partial(sweeps.attempt, request.market, request.options)
    wanted, options = [grids[number] for number in missing], request.options
    solved = monitor.map("Variant", solve, wanted, options.scheduler, options.ends_at)
    results |= dict(zip(missing, solved, strict=True))
    cases = []
    for number, grid in enumerate(grids):
        result = results[number]
        if isinstance(result, str):
            cases.append(VariantBrief(grid, None, summary=[result]))
            continue
        if number == request.shown:
            brief = own
        elif request.market == "year":
            brief = year.report(grid, result, request.year_outcome, False, monitor)
        else:
            brief = MARKETS[request.market].reporter(grid, result, request.options)(False, monitor)
        outcome = outcome_of(grid, result, request.year_outcome)
        cases.append(VariantBrief(grid, outcome, brief.headline, brief.summary, brief.overlay))
    return cases


def _sweeps(request: ReportRequest, own: Report, monitor: Monitor) -> Iterator[Section]:
    saved_here = [saved for saved in request.file.sweeps if saved.market == request.market]
    for number, saved in enumerate(saved_here, 1):
        try:
            if saved.market == "year":
                section = _sizes(request, own, saved, monitor)
            else:
                section = _sweep(request, own.scenario, saved, monitor)
        except ScenarioError as error:
            section = Section(f"Sweep {number}", [f"This sweep is left out. {error}"])
        if section:
            yield section._replace(tables=[each._replace(title=f"Sweep {number}") for each in section.tables])


def _lacking(scenario: Scenario, saved: SavedSweep) -> ScenarioError:
    place = saved.prosumer or "–".join(saved.link or ()) or "the market"
    return ScenarioError(
        f"It varies the {saved.what} of {place}, which “{scenario.base_name}” does not have."
    )


def _sweep(request: ReportRequest, scenario: Scenario, saved: SavedSweep, monitor: Monitor) -> Section:
    varied = sweeping.varied_by(scenario, saved)
    if varied is None:
        raise _lacking(scenario, saved)
    values = evenly(saved.start, saved.stop, saved.points)
    swept = sweeps.sweep(scenario, saved.market, varied, values, request.options, monitor)
    return sweep_section(scenario, swept, varied.value(scenario), saved.market)


def _sizes(request: ReportRequest, own: Report, saved: SavedSweep, monitor: Monitor) -> Section | None:
    """None for the sweep that the window has put into the report already."""
    from ceap_gui.present.year.investments import sizes_section, sizes_title

    scenario = own.scenario
    asset = sweeping.asset_sized_by(scenario, saved)
    if asset is None:
        raise _lacking(scenario, saved)
    if sizes_title(asset.kind, asset.place(scenario)) in (each.title for each in own.sections):
        return None
    if saved.unit_cost is None:
        raise ScenarioError(f"The {asset.kind} at {asset.place(scenario)} has no cost yet.")
    sizes = sizing.sizes_between(saved.start, saved.stop, saved.points)
    runs = sizing.run_sizes(scenario, asset, sizes, request.options.scheduler, monitor)
    quote = sizing.Quote(saved.unit_cost, saved.fixed_cost, saved.lifetime, saved.upkeep_share)
    return sizes_section(scenario, sizing.priced(scenario, runs, quote, request.year_outcome), asset)
