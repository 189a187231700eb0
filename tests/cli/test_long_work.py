import io
import os
import re
import subprocess
import sys
import time
from functools import partial

import pytest

from ceap_gui import auction, generate, replace, save
from ceap_gui.api import base
from ceap_gui.api.base import command, options_for
from ceap_gui.cli import main
from ceap_gui.jobs.executors import spread
from ceap_gui.jobs.switching import switching_job
from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.analysis.reinforcing import congestion, link_worth, switch_worth
from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.payments.rules import settle
from ceap_gui.model import edits
from ceap_gui.present.spot import overview
from ceap_gui.present.spot.congestion import describe, describe_link
from ceap_gui.present.spot.explanation import explain
from ceap_gui.present.spot.misreports import verdict
from ceap_gui.present.spot.sweeps import caveats
from ceap_gui.present.spot.wording import status_line
from ceap_gui.studies.misreporting import misreports
from ceap_gui.studies.what_if import Sweep, SweepPoint
from tests.support import CASES, ROOT, case, grid, hard_market


def test_a_commands_limit_is_shared_by_its_solves_and_a_scripts_is_for_each():
    market = case("four-prosumers")
    with command.running(time.time() - 40, command.watching):
        options = options_for(market, None, 100, None)
    assert 50 < options.seconds <= 60 and 25 < options.leaving_time().seconds <= 30
    assert options_for(market, None, 100, None).seconds == 100


def test_an_export_leaves_time_for_writing():
    options = Options(time_limit=100, ends_at=time.time() + 100)
    assert 89 < options.sparing(10).seconds <= 90 and 49 < options.sparing(1000).seconds <= 50
    assert Options(time_limit=100).sparing(10).seconds == 100


def endless(*arguments, monitor):
    time.sleep(1000)


@pytest.mark.parametrize("words", [["auction"], ["export", "-o", "day.csv"]])
def test_a_command_gives_up_on_first_plans_that_outlast_its_limit(words, monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(base, "OVERTIME_SECONDS", 0.1)
    monkeypatch.setattr("ceap_gui.jobs.auction._clear", endless)
    assert main.main([*words, str(CASES / "auction-two-players.json"), "--time-limit", "0.1"]) == 1
    assert "Time ran out before there was any result" in capsys.readouterr().err
    assert not list(tmp_path.glob("*.csv"))


def test_an_export_gives_up_on_writing_that_outlasts_its_limit(monkeypatch, capsys, tmp_path):
    (old := tmp_path / "old.lp").write_text("as it was")
    monkeypatch.setattr(base, "OVERTIME_SECONDS", 0.1)
    monkeypatch.setattr("ceap_gui.exports.write", endless)
    words = ["export", str(CASES / "four-prosumers.json"), "-o", str(old), "--time-limit", "0.1"]
    assert main.main(words) == 1 and "Time ran out before the file was written" in capsys.readouterr().err
    assert old.read_text() == "as it was"


def test_the_search_for_switches_counts_from_the_commands_start():
    options = Options(time_limit=100, ends_at=time.time() + 50)
    assert 45 < switching_job(case("four-prosumers"), options).time_limit < 55


def test_a_script_and_a_saved_limit_wait_for_the_first_plans(monkeypatch, tmp_path):
    monkeypatch.setattr(base, "OVERTIME_SECONDS", 0)
    day = case("auction-two-players")
    assert auction(day, time_limit=1e-6).cleared
    save(replace(day, rules=replace(day.rules, time_limit=1e-6)), tmp_path / "day.json")
    assert main.main(["auction", str(tmp_path / "day.json")]) == 0


def test_payments_that_come_too_late_say_so():
    market = generate(12, loops=2)
    late = Options(time_limit=5, ends_at=time.time() - 1)
    paid = settle(market, clear(market), ["vcg"], late)["vcg"]
    assert {trade.note for trade in paid.prosumers if trade.net} == {"not found within the time limit"}


def test_an_interrupt_while_the_command_loads_leaves_quietly(monkeypatch, capsys):
    def interrupted(words):
        raise KeyboardInterrupt

    monkeypatch.setattr(main, "_modules", interrupted)
    assert main.main(["solve", "any.json"]) == 130 and not capsys.readouterr().err


def test_a_middling_mesh_sends_an_allocation_ahead_without_a_time_limit():
    heard, monitor = [], Monitor()
    monitor.progress = heard.append
    final = clear(generate(60, loops=8), monitor=monitor)
    assert final.status == "optimal" and 0 < heard[-1].so_far.welfare <= final.welfare


def pid_after_a_nap(task):
    time.sleep(0.45 if task == 0 else 0)
    return os.getpid()


def test_work_past_the_limit_is_no_longer_sent_away():
    pids = spread(pid_after_a_nap, range(2000), lambda done: None, None, time.time())
    assert len(pids) == 2000 and pids.count(os.getpid()) > 1000


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_bar_shows_on_a_terminal_and_keeps_out_of_the_output(tmp_path):
    save(hard_market(), tmp_path / "hard.json")
    ours, theirs = os.openpty()
    words = ["-m", "ceap_gui.cli", "solve", tmp_path / "hard.json", "--time-limit", "4", "--json"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        [sys.executable, *words], stdout=subprocess.PIPE, stderr=theirs, cwd=ROOT, env=environment
    ) as child:
        os.close(theirs)
        shown = b""
        try:
            while chunk := os.read(ours, 4096):
                shown += chunk
        except OSError:  # the terminal has closed
            os.close(ours)
        assert child.stdout.read().startswith(b"{") and b"Solving" in shown


def test_a_bar_also_covers_work_outside_a_solver_and_makes_way_for_the_output(monkeypatch, tmp_path):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    def slow_generate(*arguments, **keywords):
        ends_at = time.time() + 30
        while "Working" not in terminal.getvalue() and time.time() < ends_at:
            time.sleep(0.05)
        return generate(3)

    terminal = Terminal()
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stdout", terminal)
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr("ceap_gui.cli.generate.generate", slow_generate)
    assert main.main(["generate", "-o", str(tmp_path / "grid.json")]) == 0
    before, after = terminal.getvalue().split("Wrote")
    assert "Working" in before and after.endswith("2 links.\n")
    assert sys.stdout is sys.stderr is terminal


def test_a_solve_that_could_not_get_started_in_time_is_not_begun():
    first = replace(clear(case("four-prosumers")), seconds=100.0)
    nearly_over = Options(time_limit=500, ends_at=time.time() + 0.9)
    assert nearly_over.after(first).seconds == 0
    assert Options(time_limit=500, ends_at=time.time() + 100).after(first).seconds > 50


def test_stories_that_come_too_late_give_the_trade_and_say_that_reasons_are_missing():
    market = case("four-prosumers")
    late = Options(time_limit=5, ends_at=time.time() - 1)
    told = explain(market, clear(market), ["2"], late, Monitor())
    assert told.prosumers[0].sentences == [
        "Prosumer 2 buys 5 kWh.",
        "The search for ties and further reasons did not finish.",
    ]
    assert describe(market, told.congestion) == "Time ran out before unlimited cables could be tried."


def test_misreports_that_were_never_solved_do_not_vouch_for_the_truth():
    market = case("four-prosumers")

    class RunsOut(Monitor):
        def map(self, text, function, tasks, *rest):
            late = partial(function.func, *function.args[:-1], Options(ends_at=1.0))
            return [late(task) for task in tasks]

    found = misreports(market, "2", None, None, 5, Options(), RunsOut())
    assert found.truth.net == 5
    assert verdict(market, found) == "The search ended without an allocation for any misreport of 2."


def test_misreports_of_which_most_were_never_solved_say_so_first():
    market = case("four-prosumers")

    class RunsOutLater(Monitor):
        def map(self, text, function, tasks, *rest):
            late = partial(function.func, *function.args[:-1], Options(ends_at=1.0))
            return [*map(function, tasks[:3]), *map(late, tasks[3:])]

    found = misreports(market, "2", None, None, 5, Options(), RunsOutLater())
    assert re.match(r"The search ended without an allocation for \d+ of \d+ ", verdict(market, found))


@pytest.mark.parametrize(
    ("welfare", "bound", "said"),
    [(18000, 18290.26, "182.91"), (61860.015, 61860.02, "619.00"), (-61840, -61839, "−618.00")],
)
def test_a_bound_in_euros_is_rounded_up_and_never_below_the_welfare_as_it_is_said(welfare, bound, said):
    market = case("four-prosumers")
    unproved = replace(clear(market), status="feasible", welfare=welfare, bound=bound)
    assert f"at most {said}\N{NO-BREAK SPACE}€" in status_line(market, unproved)


@pytest.mark.parametrize(
    "words", ["sweep --capacity 0 --from 1 --to 2", "misreport --prosumer 7", "discrete --unit 0.001"]
)
def test_a_command_that_ran_out_of_time_suggests_more(words, capsys, tmp_path):
    save(hard_market(), tmp_path / "hard.json")
    name, *flags = words.split()
    main.main([name, str(tmp_path / "hard.json"), *flags, "--time-limit", "0.5"])
    assert capsys.readouterr().out.endswith("A longer --time-limit may settle more.\n")


def test_a_search_that_found_no_trade_blames_nobody():
    market = case("four-prosumers")
    idle = clear(market, Options(time_limit=1e-9))
    assert (idle.status, idle.traded) == ("feasible", 0)
    assert overview.sentence(market, idle).startswith("The search ended before it found any trade.")


def test_a_sweep_says_which_of_its_points_fall_short():
    points = [SweepPoint(1, "optimal", 5), SweepPoint(2, "feasible", 4), SweepPoint(3, "unknown")]
    assert caveats(Sweep("Capacity", "kWh", points[:1])) == []
    unproved, missing = caveats(Sweep("Capacity", "kWh", points))
    assert "1 value the result is not proved" in unproved and "1 value the search ended" in missing


def test_what_a_cancelled_search_left_undone_is_not_the_worth_of_a_link():
    offers = {"a": [(-9, 0, 10, 0)], "b": [(0, 9, 30, 0)]}
    market = grid(offers, ("a", "b", 5), ("a", "b", 2))
    market = edits.update_links(market, market.link_keys[1:], open=True)
    cancelled = clear(market, Options(time_limit=1e-9))
    assert (cancelled.status, cancelled.welfare) == ("feasible", 0)
    worth = link_worth(market, cancelled, Options(), 0)
    assert (worth.gain_with_step, worth.gain_if_unlimited, worth.proved) == (20, 80, True)
    assert switch_worth(market, cancelled, Options(), 1).gain == 40
    assert congestion(market, cancelled).cost == 80
    limited = link_worth(market, cancelled, Options(time_limit=60), 0)
    assert describe_link(market, limited).endswith("not proved optimal, and may be far off.")
