"""Seeded markets written to hurt, against exact answers.

python -m tests.benchmarks.hard_markets [--count N] [--families NAME...] [--processes N] [--first-seed N]
"""

import argparse
import fnmatch
import multiprocessing
import os
import statistics
import sys
import time
from collections import Counter, defaultdict, deque
from multiprocessing.connection import wait

from tests.benchmarks.timing import duration
from tests.hard_markets.families import FAMILIES, plan
from tests.hard_markets.verdict import Verdict, judge

OUTCOMES = ("right", "wrong", "withheld", "unproved", "crashed", "hung")


def _serve(connection, solver):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CBC prints even when told not to
    judge("blocks", 0, solver)  # loads the solvers, which no market's time should include
    while True:
        connection.send(judge(*connection.recv(), solver))


class _Worker:
    """A process that judges one market at a time, so that a crash or a hang costs only that market."""

    def __init__(self, solver):
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, solver))
        self.process.start()
        theirs.close()

    def give(self, case):
        self.case, self.since = case, time.monotonic()
        self.connection.send(case)

    def verdict(self, patience):
        """None while it is still at work."""
        seconds = time.monotonic() - self.since
        try:
            if self.connection.poll():
                return self.connection.recv()
        except (EOFError, OSError):
            self.process.join(5)
            return Verdict("crashed", "process", f"the exit code is {self.process.exitcode}", seconds)
        if seconds > patience:
            return Verdict("hung", "process", f"no answer in {patience:g} s", seconds)
        return None

    def stop(self):
        self.process.kill()
        self.process.join()
        self.connection.close()


def verdicts(cases, processes, solver, patience):
    """Yields each case with its verdict, as they come."""
    waiting, workers = deque(cases), []
    try:
        while waiting or workers:
            while waiting and len(workers) < processes:
                workers.append(_Worker(solver))
                workers[-1].give(waiting.popleft())
            wait([worker.connection for worker in workers], timeout=1)
            for worker in list(workers):
                if verdict := worker.verdict(patience):
                    yield worker.case, verdict
                    if waiting and verdict.check != "process":
                        worker.give(waiting.popleft())
                    else:
                        worker.stop()
                        workers.remove(worker)
    finally:
        for worker in workers:
            worker.stop()


def _print_table(by_family):
    rows = {name: by_family[name] for name in FAMILIES if name in by_family}
    rows["all"] = [verdict for own in by_family.values() for verdict in own]
    titles = ("markets", *OUTCOMES, "median", "slowest")
    print(f"  {'family':21}" + "".join(f"{title:>10}" for title in titles) + "  failed checks")
    for name, own in rows.items():
        outcomes, times = Counter(verdict.outcome for verdict in own), [verdict.seconds for verdict in own]
        cells = [len(own), *(outcomes[outcome] for outcome in OUTCOMES)]
        cells += [duration(statistics.median(times)), duration(max(times))]
        checks = Counter(verdict.check for verdict in own if verdict.check)
        failed = ", ".join(f"{check} {count}" for check, count in checks.most_common())
        print((f"  {name:21}" + "".join(f"{cell:>10}" for cell in cells) + f"  {failed}").rstrip())


def _options(arguments):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], epilog=", ".join(FAMILIES))
    parser.add_argument("--count", type=int, default=100_000, help="markets in all, shared out by weight")
    parser.add_argument("--families", nargs="+", default=["*"], help="names, or patterns like 'blocks-*'")
    parser.add_argument("--processes", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--first-seed", type=int, default=0, help="of each family")
    parser.add_argument("--solver", choices=["auto", "cbc"], default="auto")
    parser.add_argument("--patience", type=float, default=60, help="seconds until a market counts as hung")
    options = parser.parse_args(arguments)
    if min(options.count, options.processes) < 1:
        parser.error("the count and the number of processes must be at least 1")
    names = []
    for pattern in options.families:
        names += fnmatch.filter(FAMILIES, pattern) or parser.error(f"no family is called {pattern}")
    options.families = list(dict.fromkeys(names))
    return options


def main(arguments=()):
    """Returns whether every market was right."""
    options, by_family, start = _options(arguments), defaultdict(list), time.monotonic()
    cases = plan(options.count, options.families, options.first_seed)
    judged = verdicts(cases, options.processes, options.solver, options.patience)
    done = failures = 0
    try:
        for (name, seed), verdict in judged:
            by_family[name].append(verdict)
            done += 1
            if verdict.outcome != "right":
                failures += 1
                print(f"  {name} {seed}: {verdict.outcome} ({verdict.check}): {verdict.detail}", flush=True)
            if done % 5000 == 0:
                print(f"  {done:,} done, {failures:,} not right", flush=True)
    except KeyboardInterrupt:
        judged.close()
    if done:
        _print_table(by_family)
    print(f"  {done - failures:,} of {len(cases):,} right, in {duration(time.monotonic() - start)}")
    return done - failures == len(cases)


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1:]) else 1)
