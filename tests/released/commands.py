"""Every command and flag of version 0.1.0. Each line runs in a folder that holds the files."""

import contextlib
import io
import json
import shlex
from pathlib import Path

import ceap_gui as ceap
from ceap_gui.cli.main import main  # the entry point of `ceap`
from tests.released.fields import read

_PICK = "--column Used --minus Solar --minus-factor 2 --unit kWh --date-order dmy --decimal ,"
_SOLVER = "--solver cbc --time-limit 60"
LINES = [
    "solve street.json",
    "solve street.json --variant People --solver tree --time-limit 60 --payments nodal",
    "solve street.json --solver auto --payments vcg",
    "solve infeasible.json",
    f"explain street.json --variant People --prosumer oak --prosumer elm {_SOLVER}",
    "explain infeasible.json",
    f"sweep street.json --variant People --capacity 0 --from 0.3 --to 3.1 --points 2 {_SOLVER}",
    "sweep street.json --price oak --from 2 --to 25 --points 2",
    "sweep street.json --volume elm --from 1.1 --to 9 --points 2",
    "auction homes.json",
    "auction street.json --variant People --objective welfare --sharing equal --ignore-links --time-limit 60",
    "series readings.csv --date-order dmy --decimal ,",
    f"profile homes.json readings.csv --prosumer a --prosumer b --field net_demand --day 2026-03-04"
    f" {_PICK} -o out.json",
    "derive street.json --variant Unchanged --prosumer oak --prices -1,9,12"
    " --spread --charge 4.5 -o out.json",
    f"derive street.json --prosumer ash --meter readings.csv {_PICK} --at 2026-03-10T12:00 --history-days 8"
    " --price-file prices.csv --price-column Spot --price-unit EUR/MWh --price-day 2026-03-13 --margin 3"
    " --battery 6 --charge 2 --power 0.4 --efficiency 0.9 --method past-days --prices 8,12",
    "derive street.json --prosumer 7 --made-up --buy-price 30 --sell-price 5 --import-fee 1"
    " --method past-days --scenarios 5 --seed 4 --prices 8,20",
    "roll street.json --variant Today --slots 2 --output out.json",
    "balance street.json",
    "balance street.json --no-beyond-imbalance",
    "balance street.json --variant People --imbalance 0.02 --price 65 --min-price 1 --aggregator surplus"
    " --operator shortage --beyond-imbalance",
    f"export street.json --variant Cables --market spot {_SOLVER} -o out.csv",
    "export infeasible.json -o out.csv",
    "generate --prosumers 5 --loops 1 --seed 7 --concave -o out.json",
    "generate --prosumers 2 --portfolio -o out.json",
    "import feeder.m --load-price 350 --generator-price 50 --supply-price 280"
    " --feed-in-price 70 --slot-hours 0.5 -o out.json",
    "import members.csv links.csv --column Name=ignore --decimal . -o out.json",
    "solve absent.json",
]


def ceap_command(line):
    """The exit status, standard output and standard error."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main(shlex.split(line))
        except SystemExit as exit:
            status = exit.code
    return status, out.getvalue(), err.getvalue()


def outcome(line):
    status, out, _ = ceap_command(f"{line} --json")
    found = {"exit": status, "json": json.loads(out or "null")}
    if Path("out.json").exists():
        found["saved"] = read(ceap.load("out.json"))
    return found
