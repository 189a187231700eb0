import queue
import subprocess
import sys

import psutil
import pytest

from ceap_gui import solve
from ceap_gui.jobs.spot import WARM_UP, clearing_job
from ceap_gui.jobs.worker import Worker
from tests.support import ROOT, case, hard_market, wait_until


@pytest.fixture
def reports():
    return queue.Queue()


@pytest.fixture
def worker(reports):
    worker = Worker(reports.put, WARM_UP)
    yield worker
    worker.close()


def next_report(reports, kind):
    while (report := reports.get(timeout=30)).kind != kind:
        assert report.kind == "progress"
    return report


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_newer_job_replaces_an_endless_one(worker, reports):
    worker.submit(clearing_job(hard_market()))
    next_report(reports, "progress")
    ticket = worker.submit(clearing_job(case("four-prosumers")))
    report = next_report(reports, "done")
    assert (report.ticket, report.payload.welfare) == (ticket, 2)


def test_the_process_stays_warm(worker, reports):
    pids = set()
    for _ in range(3):
        worker.submit(clearing_job(case("four-prosumers")))
        next_report(reports, "done")
        pids.add(worker.pid)
    assert len(pids) == 1


def test_a_time_limit_gives_a_checked_allocation_and_a_bound():
    result = solve(hard_market(), time_limit=1)
    assert result.status == "feasible" and 0 <= result.welfare < result.bound


def test_a_killed_parent_leaves_no_solver_behind():
    script = "import ceap_gui, tests.support; ceap_gui.solve(tests.support.hard_market())"
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT) as parent:
        wait_until(lambda: any(c.cpu_times().user > 0.8 for c in psutil.Process(parent.pid).children(True)))
        children = psutil.Process(parent.pid).children(True)
        parent.kill()
    wait_until(lambda: all(map(ended, children)))
