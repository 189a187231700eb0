"""A solver process that dies by itself, or never starts."""

import os
import queue
import sys
import time
from contextlib import chdir, closing

import psutil
import pytest

from ceap_gui import Result, SolverError, solve
from ceap_gui.api import base as base_api
from ceap_gui.jobs import connection, executors
from ceap_gui.jobs.process import Job, SolverProcess, close_idle_processes
from ceap_gui.jobs.worker import Worker
from ceap_gui.markets.monitor import Progress
from tests.support import case, wait_until


@pytest.fixture(autouse=True)
def fresh_processes(monkeypatch):
    monkeypatch.delenv("CEAP_WITHOUT_CBC", raising=False)
    close_idle_processes()
    yield
    close_idle_processes()


def found(welfare, status="feasible"):
    return Result(status=status, solver="cbc", welfare=welfare)


def act(first, second, monitor):
    """Follows the steps that are given for this try."""
    for step, *values in second if os.environ.get("CEAP_WITHOUT_CBC") == "1" else first:
        if step == "interim":
            monitor.interim(*values)
        elif step == "sleep":
            monitor.progress(Progress("asleep"))
            time.sleep(*values)
        elif step == "die":
            psutil.Process().kill()
        elif step == "fail":
            raise SolverError("no luck")
        elif step == "answer":
            return values[0]
    raise AssertionError("the steps ran out")


DIE = ("die",)
WHICH_TRY = Job(act, ([("answer", "first")], [("answer", "second")]))


def test_a_crash_is_tried_again_and_later_jobs_get_cbc_back():
    assert base_api.run(Job(act, ([DIE], [("answer", "second")]))) == "second"
    assert base_api.run(WHICH_TRY) == "first"


def test_a_second_try_is_logged(caplog):
    base_api.run(Job(act, ([DIE], [("answer", "second")])))
    assert ["Second try" in each.message for each in caplog.records if each.levelname == "WARNING"] == [True]


def test_two_crashes_are_an_error_even_with_a_fallback():
    with pytest.raises(SolverError, match="ended unexpectedly"):
        base_api.run(Job(act, ([DIE], [DIE]), 60, "out of time"))


def test_an_ordinary_failure_is_not_tried_again():
    with pytest.raises(SolverError, match="no luck"):
        base_api.run(Job(act, ([("fail",)], [("answer", "second")])))


@pytest.mark.parametrize(
    "second, welfare",
    [
        ([DIE], 5),
        ([("fail",)], 5),
        ([("interim", found(0)), DIE], 5),
        ([("interim", found(7)), DIE], 7),
        ([("answer", found(None, "unknown"))], 5),
        ([("answer", found(3))], 5),
        ([("answer", found(6, "optimal"))], 6),
    ],
)
def test_the_best_answer_of_both_tries_counts(second, welfare):
    job = Job(act, ([("interim", found(5)), DIE], second), None, found(None, "unknown"))
    assert base_api.run(job).welfare == welfare


def test_a_market_cleared_on_the_way_is_not_taken_for_the_answer():
    with pytest.raises(SolverError, match="ended unexpectedly"):
        base_api.run(Job(act, ([("interim", found(5)), DIE], [DIE])))


def test_the_second_try_gets_only_the_time_that_is_left():
    first, second = [("sleep", 1.2), DIE], [("sleep", 1.2), ("answer", "too late")]
    assert base_api.run(Job(act, (first, second), 1.5, "out of time")) == "out of time"


def test_our_own_kill_at_the_time_limit_is_not_tried_again():
    heard = []
    with closing(SolverProcess()) as process:
        job = Job(act, ([("interim", "first"), ("sleep", 60)], [("answer", "second")]), 0.01)
        assert process.run(job, heard.append) == "first"
    assert heard in ([], [Progress("asleep")])


@pytest.mark.parametrize("first", [[DIE], [("sleep", 200)]], ids=["second try", "first try"])
def test_a_worker_can_cancel_either_try(first):
    reports = queue.Queue()
    with closing(Worker(reports.put)) as worker:
        worker.submit(Job(act, (first, [("sleep", 200)])))
        while reports.get(timeout=30).payload != Progress("asleep"):
            pass
        sleeper = worker.pid
        worker.submit(None)
        wait_until(lambda: not psutil.pid_exists(sleeper) or psutil.Process(sleeper).status() == "zombie")
        worker.submit(WHICH_TRY)
        assert reports.get(timeout=30).payload == "first"


def test_a_worker_survives_a_crash_while_warming_up():
    reports = queue.Queue()
    with closing(Worker(reports.put, Job(act, ([("sleep", 0.3), DIE], [DIE])))) as worker:
        worker.submit(WHICH_TRY)
        while (report := reports.get(timeout=30)).kind == "progress":
            pass
    assert (report.kind, report.payload) == ("done", "second")


def test_the_process_outlives_the_folder_that_it_was_started_from(tmp_path):
    (tmp_path / "brief").mkdir()
    with chdir(tmp_path / "brief"):
        pid = base_api.run(Job(own_pid))
    (tmp_path / "brief").rmdir()
    assert solve(case("four-prosumers")).welfare == 2 and base_api.run(Job(own_pid)) == pid


def own_pid(monitor):
    return os.getpid()


def square_but_crash_on_two(number):
    if number == 2 and "CEAP_WITHOUT_CBC" not in os.environ:
        psutil.Process().kill()
    return number * number


def test_spread_work_tries_the_crashed_piece_again(monkeypatch):
    monkeypatch.setattr(executors, "_WORTH_SPREADING_SECONDS", 0)
    assert executors.spread(square_but_crash_on_two, [1, 2, 3], lambda done: None, None) == [1, 4, 9]


@pytest.mark.parametrize(
    "command, reason",
    [
        ([sys.executable, "-c", "import lost_library"], "No module named 'lost_library'"),
        ([sys.executable, "-c", "import sys; sys.exit('noise\\n' * 50_000 + 'the cause')"], "the cause"),
        ([sys.executable, "-c", "import os; os._exit(7)"], "exit status 7"),
        (["no-such-program"], "no-such-program"),
    ],
)
def test_a_process_that_cannot_start_says_why(command, reason, monkeypatch):
    monkeypatch.setattr(connection, "_command", lambda: command)
    with pytest.raises(SolverError, match=f"could not start: .*{reason}"):
        base_api.run(WHICH_TRY)
