"""`ceap generate`: writes a made-up feeder or portfolio."""

import argparse
from typing import Any

from ceap_gui.cli import common
from ceap_gui.model.base import ScenarioError
from ceap_gui.samples.feeders import generate
from ceap_gui.samples.portfolios import generate_portfolio


def register(commands: Any) -> None:
    parser = commands.add_parser("generate", help="write a made-up feeder or portfolio")
    parser.add_argument("-o", "--output", required=True, help="the scenario to write")
    parser.add_argument("--prosumers", type=int, default=500, metavar="N")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--loops", type=int, default=0, metavar="N", help="links added to the tree")
    parser.add_argument("--concave", action="store_true", help="no block offers or minimum outputs")
    parser.add_argument("--portfolio", action="store_true", help="flexible devices for the balancing market")
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    if not options.portfolio:
        scenario = generate(
            options.prosumers, seed=options.seed, loops=options.loops, concave=options.concave
        )
    elif options.loops or options.concave:
        raise ScenarioError("A portfolio has no links or offers, so --loops and --concave do not apply.")
    else:
        scenario = generate_portfolio(options.prosumers, seed=options.seed)
    common.write_scenario(scenario, options)
    return common.OK
