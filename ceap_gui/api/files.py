"""Importing and exporting."""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from ceap_gui import exports
from ceap_gui.api.base import options_for, ready, run_in_time
from ceap_gui.files.imported import Imported
from ceap_gui.jobs.markets import MARKETS, usual_market
from ceap_gui.jobs.process import Job
from ceap_gui.jobs.year import member_pages
from ceap_gui.model import following, released, variants
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.results import Status
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import check_known, validated


def export(
    scenario: Scenario,
    path: str | os.PathLike[str],
    *,
    market: str | None = None,
    members: bool = False,
    variant: str | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
) -> Status | None:
    """Writes the format that the extension names. Returns the status, or None if nothing had to be solved."""
    from ceap_gui.jobs import decision, investments  # a plain solve starts without the reports

    given, shown, target = validated(scenario), 0, Path(path).absolute()
    file = following.typed_only(released.unified(given))
    if variant is not None:
        given = variants.variant(following.typed_only(given), variant)
        shown = variants.names(file).index(given.base_name)
    scenario = ready(given)
    options = options_for(scenario, solver, time_limit, scheduler)
    ends_at = options.ends_at if time_limit else None  # a saved limit never makes a command give up
    options = options.sparing(exports.seconds_to_write(scenario, exports.format_of(target)))
    needs_result = exports.format_of(target) not in exports.WITHOUT_RESULT
    check_known("market", market := market or ("year" if members else usual_market(scenario)), MARKETS)
    if members:
        exports.check_takes_pages(target)
        if market != "year":
            raise ScenarioError("Only the year has a page for each member.")
    result = None
    if needs_result:
        result = run_in_time(MARKETS[market].job(scenario, options), ends_at)
    reporter = MARKETS[market].reporter(scenario, result, options)
    if members:
        reporter = partial(member_pages, scenario, result)
    elif exports.format_of(target) in exports.WITH_COMPARISON:
        if market == "year" and variant is not None:  # a variant alone knows nothing of the others
            reporter = partial(investments.added_to, reporter, investments.Findings(file))
        reporter = partial(
            decision.report, reporter, decision.ReportRequest(file, shown, market, options, result)
        )
    writing = Job(exports.write, (exports.Export(target, given, reporter),))
    run_in_time(writing, ends_at, "the file was written")
    return result.status if result else None


def import_files(
    *paths: str | os.PathLike[str],
    prices: Mapping[str, float] | None = None,
    slot_hours: float | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
) -> Imported:
    """A scenario from one grid file and any tables. Prices are per MWh; `columns` maps headers to fields."""
    from ceap_gui.files import importing  # a plain solve starts without the importers

    sources = importing.read_sources([Path(path) for path in paths])
    choices = importing.default_choices(sources, columns or {})._replace(
        slot_hours=slot_hours, decimal=decimal
    )
    if choices.prices and prices:
        for name in prices:
            check_known("price", name, choices.prices._fields)
        choices = choices._replace(prices=choices.prices._replace(**prices))
    elif not choices.prices and (prices or slot_hours not in (None, 1)):
        raise ScenarioError("Prices and the slot's length apply to MATPOWER and pandapower files only.")
    imported = importing.build(sources, choices)
    return imported._replace(scenario=released.for_scripts(imported.scenario))
