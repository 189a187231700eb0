"""Small files that ask for more than a stated limit are refused before it is built."""

import json
import struct
import zlib

import pytest

import ceap_gui as ceap
from ceap_gui.drawing.site_plan import packed_picture
from tests.files.test_member_readings import STREET, table


def test_a_series_with_a_stray_century(tmp_path):
    lines = [f"2026-01-01 00:{minute:02},1" for minute in range(30)]
    (tmp_path / "m.csv").write_text("\n".join(["Time,Load (kWh)", *lines, "2126-01-01 00:00,1"]))
    with pytest.raises(ceap.ScenarioError, match="limit of 10,000,000 values"):
        ceap.read_series(tmp_path / "m.csv")


def test_a_series_with_too_many_columns(tmp_path):
    path = table(tmp_path / "m.csv", {f"Home {n}": lambda t: 1 for n in range(2001)}, days=1, minutes=360)
    with pytest.raises(ceap.ScenarioError, match="2,000 columns"):
        ceap.read_series(path)


def test_members_whose_readings_lie_decades_apart(tmp_path):
    early = table(tmp_path / "a.csv", {"Oak House (kWh)": lambda t: 1}, days=2, minutes=15)
    late = table(tmp_path / "b.csv", {"Solar Farm (kWh)": lambda t: 1}, days=2, minutes=15, first=40 * 365)
    with pytest.raises(ceap.ScenarioError, match="1,100,000"):
        ceap.readings(STREET, early, late)


@pytest.mark.parametrize(
    "keys, said",
    [
        ({"profiles": {"long": [0] * 1_100_001}}, "1,100,000"),
        ({"site_plan": {"position": [0, 0], "width": 9, "picture": "A" * 2_000_004}}, "picture"),
    ],
)
def test_a_scenario_past_its_limits(tmp_path, keys, said):
    file = {"format": "ceap-scenario", "version": 2, "prosumers": [], "links": []} | keys
    (tmp_path / "s.json").write_text(json.dumps(file))
    with pytest.raises(ceap.ScenarioError, match=said):
        ceap.load(tmp_path / "s.json")


def test_a_site_plan_is_refused_on_its_header(tmp_path, qapp):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", 30_000, 30_000, 8, 2, 0, 0, 0))
    (tmp_path / "plan.png").write_bytes(b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(b"")))
    with pytest.raises(ceap.ScenarioError, match="the limit is 60 million"):
        packed_picture(tmp_path / "plan.png")
