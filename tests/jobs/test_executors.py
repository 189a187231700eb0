import json
import os
import subprocess
import sys
import time

import pytest

from ceap_gui import save, solve
from ceap_gui.cli.main import main
from ceap_gui.jobs import executors
from ceap_gui.jobs.process import close_idle_processes
from tests.support import ROOT, case

CLUSTER = """
import sys
from distributed import LocalCluster
options = dict(host="127.0.0.1", protocol="tcp", processes=False, n_workers=2, dashboard_address=None)
with LocalCluster(**options) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
    print("tasks", cluster.scheduler.n_tasks, flush=True)
"""


def slow_pid(seconds):
    time.sleep(seconds)
    return seconds, os.getpid()


def test_long_work_moves_to_other_processes_and_keeps_its_order():
    tasks = [0.5, 0.02, 0.01, 0.0]
    answers = executors.spread(slow_pid, tasks, lambda done: None, None)
    close_idle_processes()
    assert [seconds for seconds, _ in answers] == tasks and all(pid != os.getpid() for _, pid in answers[1:])


def test_vcg_on_a_dask_cluster(tmp_path, capsys):
    pytest.importorskip("distributed")
    scenario = case("four-prosumers")
    save(scenario, tmp_path / "s.json")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", CLUSTER], cwd=ROOT, **pipes) as cluster:
        address = cluster.stdout.readline().strip()
        status = main(
            ["solve", str(tmp_path / "s.json"), "--payments", "vcg", "--scheduler", address, "--json"]
        )
        said, _ = cluster.communicate()
    assert address.startswith("tcp://127.0.0.1:") and status == 0 and "tasks 4" in said
    assert json.loads(capsys.readouterr().out)["budget"] == solve(scenario, payments="vcg").budget
