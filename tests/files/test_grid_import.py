import json
import math
import random

import pytest

from ceap_gui import Link, Row, ScenarioError, import_files, replace, solve
from ceap_gui.cli.main import main
from ceap_gui.files.grids.matpower import read_matpower
from ceap_gui.files.grids.to_market import default_prices, to_market
from ceap_gui.model.valuation import value_at
from tests.support import SAMPLES, data_file

FEEDER = (SAMPLES / "feeder.m").read_text()


def market(source):
    grid = read_matpower(source)
    return to_market(grid, default_prices(grid))


def test_a_matpower_feeder_with_unit_and_power_factor_statements():
    imported = market(FEEDER)
    scenario = imported.scenario
    assert [p.name for p in scenario.prosumers] == ["Source", "Mill; 5%", "Roof", "Bob's"]
    assert [p.offer for p in scenario.prosumers[1:]] == [
        (Row(0, 85, 40),),
        (Row(-34, 0, 6),),
        (Row(0, 170, 40),),
    ]
    assert tuple(replace(link, electrical=None) for link in scenario.links) == (
        Link("1", "2", None),
        Link("2", "3", 500),
        Link("2", "4", 150),
        Link("3", "4", None, True),
    )
    assert [trade.net for trade in solve(scenario).prosumers] == [
        -201,
        85,
        -34,
        150,
    ] and not imported.warnings


@pytest.mark.parametrize(
    "statement",
    [
        "mpc = scale_load(2, mpc);",
        "mpc.bus(mpc.bus(:, 2) == 1, PD) = 0;",
        "pf = lookup(); mpc.bus(:, PD) = mpc.bus(:, PD) * pf;",
        "for i = 1:3\n mpc.branch(i, RATE_A) = 1;\nend",
        "eval('system(1)');",
        "mpc.bus(:, PD) = __import__('os').getpid();",
    ],
)
def test_a_statement_that_cannot_be_followed_is_quoted(statement):
    imported = market(FEEDER + statement)
    assert len(imported.warnings) == 1 and imported.warnings[0].split("“")[1][:-1] in statement
    assert imported.scenario == market(FEEDER).scenario


def test_harmless_and_dead_statements_pass_quietly_but_unconverted_kilowatts_do_not():
    assert not market(
        FEEDER + "mpc.bus(k, VM) = f(1);\nif 0\n mpc.bus(:, PD) = 0;\nend\n%{\nmpc = 1;\n%}"
    ).warnings
    assert "a comment says" in market(FEEDER[: FEEDER.index("[PQ")]).warnings[0]


def test_generators_keep_their_limits_and_costs():
    source = FEEDER.replace(
        "10\t0;\n];",
        "10\t0;\n2 0 0 0 0 1 1 1 0.4 0.2;\n];\nmpc.gencost = [1 0 0 2 0 0 9 90; 2 0 0 3 100 20 3 0];",
    )
    mill = market(source).scenario.prosumer("2").offer
    # 85 kWh of its own load at 40 c, and 100 p² + 20 p + 3 dollars for p MW.
    load_price = default_prices(read_matpower(source)).load / 10
    assert value_at(mill, 85 - 400) == pytest.approx(85 * load_price - 2700)
    assert value_at(mill, -50) == -math.inf and value_at(mill, 85) == pytest.approx(85 * load_price)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\t2\t1\t100\t60", "\t2\t1\t100", "Line 7: this row of mpc.bus has 12 columns"),
        ("\t2\t1\t100", "\t2\t1\tlots", "Line 7: cannot read"),
        ("\t2\t4\t0.1", "\t2\t9\t0.1", "Row 3 of mpc.branch: there is no bus 9"),
        ("mpc.bus = [", "mpc.buses = [", "not a MATPOWER case"),
    ],
)
def test_bad_cases_name_the_place(old, new, message):
    with pytest.raises(ScenarioError, match=message):
        market(FEEDER.replace(old, new))


def test_any_mangled_case_ends_in_a_result_or_a_clear_error():
    rng, outcomes = random.Random(1), set()
    bits = [*"[](){};,'%:=^/*-\n", "...", "Inf", "NaN", "1e999", "0", "end", "if ", "mpc.gen", "9" * 400]
    for _ in range(600):
        text = FEEDER
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(bits) + text[at + rng.randint(0, 3) :]
        try:
            outcomes.add(len(market(text).scenario.prosumers) > 0)
        except ScenarioError:
            outcomes.add(False)
    assert outcomes == {True, False}


def test_a_pandapower_network(tmp_path):
    def frame(columns, *rows):
        table = {"columns": columns.split(), "index": list(range(len(rows))), "data": rows}
        return {"_module": "pandas.core.frame", "_class": "DataFrame", "_object": json.dumps(table)}

    net = {
        "bus": frame("name vn_kv in_service", *[[f"B{i}", 0.4, i < 4] for i in range(5)]),
        "bus_geodata": frame("x y", [0, 0], [1, 0], [1, 1], [2, 1], [3, 1]),
        "line": frame(
            "from_bus to_bus max_i_ka df parallel", [1, 2, 0.1, 0.5, 3], [0, 2, None, 1, 1], [3, 4, 0, 1, 1]
        ),
        "trafo": frame("hv_bus lv_bus sn_mva", [0, 1, 0.25]),
        "switch": frame("bus element et closed", [2, 1, "l", False], [2, 3, "b", True]),
        "load": frame("bus p_mw scaling in_service", [3, 0.1, 0.6, True], [3, 5, 1, False], [4, 1, 1, True]),
        "sgen": frame("bus p_mw scaling", [3, 0.02, 0.5]),
        "ext_grid": frame("bus", [0]),
    }
    (tmp_path / "net.json").write_text(json.dumps({"_class": "pandapowerNet", "_object": net}), "utf-16")
    scenario = import_files(tmp_path / "net.json", prices={"load": 500}, slot_hours=0.5).scenario
    assert [(k.capacity, k.open) for k in scenario.links] == [
        (51.96152, False),
        (None, True),
        (None, True),
        (125, False),
        (None, False),
    ]
    assert value_at(scenario.prosumer("3").offer, 30) == 25 * 50 + 5 * 6
    assert scenario.prosumer("2").position[1] < scenario.prosumer("1").position[1]
    assert [trade.net for trade in solve(scenario).prosumers] == [-25, 0, 0, 25, 0]


@pytest.mark.parametrize(
    ("name", "counts", "load"),
    [
        ("case33bw.m", (33, 32, 5), "3715 kW"),
        ("case533mt_hi.m", (533, 532, 45), "14873.54 kW"),
        ("pglib_opf_case118_ieee.m", (118, 186, 0), "4242 MW"),
        ("mv_oberrhein.json", (179, 177, 6), "37116 kW"),
        ("IEEE_European_LV_On_Peak_566.json", (907, 906, 0), "57.358 kW"),
    ],
)
def test_real_grids(name, counts, load):
    imported = import_files(data_file(f"data/grids/{name}"))
    scenario = imported.scenario
    opened = sum(link.open for link in scenario.links)
    assert (
        len(scenario.prosumers),
        len(scenario.links) - opened,
        opened,
    ) == counts and load in imported.read[1]
    for prosumer, trade in zip(scenario.prosumers, solve(scenario).prosumers, strict=True):
        assert prosumer.kind != "household" or trade.net == prosumer.offer[-1].max


def test_the_command_warns_on_standard_error_and_still_writes(tmp_path, capsys):
    (tmp_path / "f.m").write_text(FEEDER + "mpc = double_it(mpc);")
    assert main(["import", str(tmp_path / "f.m"), "-o", str(tmp_path / "s.json"), "--json"]) == 0
    said = capsys.readouterr()
    assert (
        json.loads(said.out)["prosumers"] == 4 and "double_it" in said.err and (tmp_path / "s.json").exists()
    )


@pytest.mark.parametrize(
    "rest, limit",
    [("[" * 10**6, "1,000,000"), ("mpc.bus = [" + "1;" * 200_001 + "];", "200,000")],
    ids=["brackets", "rows"],
)
def test_a_case_past_a_limit_is_refused(rest, limit):
    with pytest.raises(ScenarioError, match=limit):
        market(FEEDER + rest)
