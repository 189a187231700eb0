"""Writes results.json. Only to be run with version 0.1.0 first on the path, after adding a step or a line."""

import contextlib
import json
import shutil
import tempfile
from functools import partial

from tests.released import commands, script
from tests.released.fields import FILES

QUESTIONS = script.STEPS | {line: partial(commands.outcome, line) for line in commands.LINES}
RESULTS = FILES.parent / "results.json"


def ask(name, folder):
    shutil.copytree(FILES, folder)
    with contextlib.chdir(folder):
        return json.loads(json.dumps(QUESTIONS[name]()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as root:
        answers = {name: ask(name, f"{root}/{number}") for number, name in enumerate(QUESTIONS)}
    lines = [f"{json.dumps(name)}: {json.dumps(answers[name], separators=(',', ':'))}" for name in answers]
    RESULTS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
