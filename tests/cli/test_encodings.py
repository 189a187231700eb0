"""Output that is redirected in a legacy encoding."""

import io
import json
import re
import sys

import pytest

from ceap_gui import save
from ceap_gui.cli.main import main
from ceap_gui.jobs.process import close_idle_processes
from tests.support import grid

ENCODINGS = ["cp1252", "cp437", "cp850", "cp1251", "latin-1", "ascii", "cp932", "gbk", "utf-8"]


@pytest.fixture(params=ENCODINGS)
def ceap(request, tmp_path, monkeypatch):
    offers = {"Łąka": [(-390, 0, 1, 0)], "Łęka": [(0, 390, 2, 0)]}
    save(grid(offers, ("Łąka", "Łęka", None)), tmp_path / "s.json")

    def run(*flags):
        streams = [io.TextIOWrapper(io.BytesIO(), request.param, write_through=True) for _ in range(2)]
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", streams[0])
            patch.setattr(sys, "stderr", streams[1])
            try:
                main(["solve", str(tmp_path / "s.json"), *flags])
            except SystemExit as exit:
                assert exit.code == 2
        return [stream.buffer.getvalue().decode(request.param) for stream in streams]

    yield run
    close_idle_processes()


def test_signs_units_and_names_survive_and_tables_stay_aligned(ceap):
    text, _ = ceap()
    assert "?" not in text and ("-3.90" in text or "−3.90" in text) and ("€" in text or "EUR" in text)
    header, rule, first, second = text.split("\n\n")[1].splitlines()
    assert len(header) == len(rule) == len(first) == len(second)
    assert first.split()[0] != second.split()[0]


@pytest.mark.parametrize("flag", ["--variant", "--solver"])
def test_errors_keep_their_signs(ceap, flag):
    _, error = ceap(flag, "−390")
    assert "?" not in error and re.search("[-−－]390", error)


def test_json_is_ascii(ceap):
    text, _ = ceap("--json")
    assert text.isascii() and [each["id"] for each in json.loads(text)["prosumers"]] == ["Łąka", "Łęka"]
