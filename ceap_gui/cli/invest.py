"""`ceap invest` compares the variants as investments, and `ceap size` finds the size that pays best."""

import argparse
from typing import Any

from ceap_gui.api import base as base_api
from ceap_gui.api import studies as studies_api
from ceap_gui.cli import common, year
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import USUAL_LIFETIME
from ceap_gui.present.report import Section
from ceap_gui.studies.investments.assets import ASSET_KINDS, asset_of
from ceap_gui.studies.investments.sizing import sizes_between
from ceap_gui.studies.year.result import OUTCOMES


def register(commands: Any) -> None:
    parser = commands.add_parser("invest", help="compare the variants by payback time and present value")
    parser.add_argument("file", help="a scenario with variants")
    _add_shared_flags(parser)
    parser.set_defaults(run=run_invest, variant=None)

    parser = commands.add_parser("size", help="find the size of a battery, a roof or a link that pays best")
    common.add_scenario_arguments(parser)
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--battery", metavar="ID", help="this prosumer's, in the energy unit")
    what.add_argument("--roof", metavar="ID", help="this prosumer's, in kWp")
    what.add_argument("--link", type=int, metavar="LINK", help="the one with this index, from 0; as a power")
    number = common.number
    parser.add_argument("--smallest", type=number, metavar="X", help="by default, its present size")
    parser.add_argument("--largest", type=number, required=True, metavar="X")
    parser.add_argument("--points", type=int, default=6, metavar="N")
    parser.add_argument("--unit-cost", required=True, metavar="SUM", help="of each unit added, like 400€")
    parser.add_argument("--fixed-cost", default="0", metavar="SUM", help="of adding any at all")
    parser.add_argument("--lifetime", type=number, default=USUAL_LIFETIME, metavar="YEARS")
    parser.add_argument("--upkeep", type=number, default=0.0, metavar="PERCENT", help="of the cost, a year")
    parser.add_argument("--kwp", type=number, help="of a roof that is known only by its readings")
    _add_shared_flags(parser)
    parser.set_defaults(run=run_size)


def _add_shared_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--outcome", choices=OUTCOMES, default="auction")
    parser.add_argument("--rate", type=common.number, metavar="PERCENT", help="the discount rate, a year")
    year.add_rule_flags(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run the years on this Dask cluster")
    common.add_json_flag(parser)


def _shared(options: argparse.Namespace) -> dict[str, Any]:
    rate = None if options.rate is None else options.rate / 100
    terms = {"outcome": options.outcome, "discount_rate": rate, "scheduler": options.scheduler}
    return terms | year.given_rules(options)


def _print(section: Section) -> None:
    for paragraph in section.paragraphs:
        common.say(paragraph)
    common.print_table(section.tables[0])


def run_invest(options: argparse.Namespace) -> int:
    from ceap_gui.present.year.investments import variants_section

    file = common.scenario(options)
    comparison = studies_api.investments(file, **_shared(options))
    if options.json:
        common.print_json(comparison.to_dict())
    else:
        _print(variants_section(file, comparison))
    return common.OK if any(each.appraisal for each in comparison.variants) else common.NO_RESULT


def run_size(options: argparse.Namespace) -> int:
    from ceap_gui.present.year.investments import sizes_section

    scenario = base_api.ready(common.scenario(options))
    what = next(kind for kind in ASSET_KINDS if getattr(options, kind) is not None)
    subject = getattr(options, what)
    asset = asset_of(scenario, what, subject, options.kwp)
    smallest = asset.size(scenario) if options.smallest is None else options.smallest
    if options.largest <= smallest:
        raise ScenarioError(f"--largest must be above {smallest:g}. To start lower, give --smallest.")
    sizing = studies_api.best_size(
        scenario,
        what,
        subject,
        sizes_between(smallest, options.largest, options.points),
        unit_cost=options.unit_cost,
        fixed_cost=options.fixed_cost,
        lifetime=options.lifetime,
        upkeep_share=options.upkeep / 100,
        kwp=options.kwp,
        **_shared(options),
    )
    if options.json:
        common.print_json(sizing.to_dict())
    else:
        _print(sizes_section(scenario, sizing, asset))
    return common.OK
