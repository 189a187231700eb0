import os
import subprocess
import sys
import time

import pytest

from ceap_gui import generate, save
from ceap_gui.api.base import command, options_for
from ceap_gui.cli import main
from ceap_gui.jobs.executors import spread
from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.payments.rules import settle
from tests.support import ROOT, case, hard_market


def test_a_commands_limit_is_shared_by_its_solves_and_a_scripts_is_for_each():
    market = case("four-prosumers")
    with command.running(time.time() - 40, command.watching):
        options = options_for(market, None, 100, None)
    assert 50 < options.seconds <= 60 and 25 < options.leaving_time().seconds <= 30
    assert options_for(market, None, 100, None).seconds == 100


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
