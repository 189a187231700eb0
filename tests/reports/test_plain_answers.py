"""A report tells of energy as well as gains, and writes sums and capacities as the window does."""

import re

from msgspec.structs import replace

import ceap_gui as ceap
from ceap_gui import Link, Prosumer, Row, Scenario
from ceap_gui.cli.main import main
from ceap_gui.present.comparing import verdict
from ceap_gui.present.differences import differences
from ceap_gui.present.outcomes import outcome_of
from ceap_gui.present.report import VariantBrief
from ceap_gui.present.spot import tables
from ceap_gui.present.spot.comparison import Comparison, Settled
from ceap_gui.present.spot.sweeps import sweep_charts


def street(capacity, name="Base", bid=35):
    prosumers = (Prosumer("grid", offer=(Row(-9000, 0, 30),)), Prosumer("mill", offer=(Row(0, 3000, bid),)))
    return Scenario(prosumers=prosumers, links=(Link("grid", "mill", capacity),), base_name=name)


def told(*scenarios):
    cases = [VariantBrief(each, outcome_of(each, ceap.solve(each))) for each in scenarios]
    return " ".join(verdict(cases).split())


def test_a_buyer_that_gets_more_is_named_although_it_gains_nothing():
    text = told(street(500), street(2000, "Thicker"))
    assert "Better served: mill. The shortage falls from 2500 kWh to 1000 kWh." in text
    assert "In money, nobody wins; nobody loses. The market keeps 75.00 € more." in text
    assert "Cut short: mill. The shortage rises" in told(street(2000), street(500, "Thinner"))


def test_a_buyer_that_gives_up_is_not_better_served():
    assert "Better served" not in told(street(500), street(500, "Thrifty", bid=5))


def test_a_report_says_who_pays_and_has_no_large_sum_in_cents(tmp_path):
    ceap.export(street(2000), tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert "Pays at nodal prices (€)" in page and ">700<" in page
    assert not re.findall(r"\(c€\)|\d{3}[.\d]*\sc€(?!/)", page)


def test_a_sweep_is_charted_in_the_whole_currency():
    scenario = street(2000)
    swept = ceap.sweep(scenario, "capacity", 0, [1000, 2000])
    chart = sweep_charts(scenario, swept, 0)[0]
    assert (chart.y_label, chart.series[0].ys) == ("€", [50, 100])
    assert chart.readout(1000, 0) == "At 1000: 50 €"


def test_changes_of_links_are_powers_where_the_canvas_shows_powers():
    old, new = (replace(street(capacity), slot_hours=0.25) for capacity in (5, 10))
    assert differences(old, new) == "link grid–mill goes from 20 kW to 40 kW."
    before, after = (Settled(each, ceap.solve(each, payments="nodal")) for each in (old, new))
    table = Comparison(before, after).extended(tables.links(new, after.result))
    assert (table.columns[-1].title, table.rows[0][-1]) == ("Change in flow (kW)", 20)


def test_commands_print_large_sums_in_the_whole_currency(tmp_path, capsys):
    path = tmp_path / "street.json"
    ceap.save(street(2000), path)
    for command in (["explain"], ["misreport", "--prosumer", "mill"]):
        assert main([*command, str(path)]) == 0
        printed = capsys.readouterr().out
        assert "(€)" in printed and "(c€)" not in printed
