"""Seeded damage to each kind of input. It is read into something usable, or refused with a ScenarioError.

CEAP_FUZZ_ROUNDS multiplies the number of tries.
"""

import base64
import json
import os
import random

import pytest
from PySide6.QtGui import QImage

import ceap_gui as ceap
from ceap_gui.api.base import ready
from ceap_gui.drawing.site_plan import packed_picture, plan_box, unpacked_picture
from ceap_gui.model.electrical_edits import with_typical_cables
from ceap_gui.model.market_inputs import Roof, Rules, Use
from ceap_gui.model.profiles import Profiles
from ceap_gui.model.scenario import ProsumerChange, Variant
from ceap_gui.model.site_plan import MAX_PICTURE_SIDE, SitePlan
from ceap_gui.studies.year.study import study
from tests.files.test_grid_limits import simbench_file
from tests.files.test_member_readings import STREET, table
from tests.support import SAMPLES

ROUNDS = int(os.environ.get("CEAP_FUZZ_ROUNDS", "1"))
BITS = [
    *',;:-/."\n\t0²\0',
    "9999",
    "0001",
    "24:00",
    "1e999",
    "1e300",
    "NaN",
    "+25:00",
    "kW",
    "\n\n",
    "9" * 40,
]
ODD_VALUES = [None, True, 0, -1, 0.5, 1e-300, 1e17, 1e300, 10**30, "", "x", [], {}, [0], [[]], {"x": 1}]
ODD_VALUES += ["0001-01-01 00:00", "9999-12-31 23:00", "31.12.9999 23:30", "2026-03-29 02:30", "../UTC"]


def mangled_text(rng, text):
    for _ in range(rng.randint(1, 3)):
        lines = text.splitlines(keepends=True)
        if rng.random() < 0.3:
            lines.insert(rng.randrange(len(lines)), rng.choice(lines))
            del lines[rng.randrange(len(lines))]
            text = "".join(lines)
        else:
            at = rng.randrange(min(len(text), rng.choice([150, len(text)])))  # headers decide the most
            text = text[:at] + rng.choice(BITS) + text[at + rng.randint(0, 4) :]
    return text


def places_in(value):
    """Each container with a key. Only the ends of a long list count, or readings would take every hit."""
    keys = list(value) if isinstance(value, dict) else list(range(len(value)))
    if isinstance(value, list) and len(keys) > 8:
        keys = [0, -1]
    for key in keys:
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places_in(value[key])


def mangled_json(rng, text):
    data = json.loads(text)
    holder, key = rng.choice(list(places_in(data)))
    if key == "_object" and isinstance(holder[key], str):  # pandapower's tables are JSON within JSON
        holder[key] = mangled_json(rng, holder[key])
    elif rng.random() < 0.15:
        del holder[key]
    else:
        holder[key] = rng.choice(ODD_VALUES)
    return json.dumps(data)


def fuzz(path, tries, damage, read):
    """The file of a failure stays in pytest's folder."""
    rng, refused = random.Random(1), 0
    for _ in range(tries * ROUNDS):
        damaged = damage(rng)
        path.write_bytes(damaged if isinstance(damaged, bytes) else damaged.encode())
        try:
            read(path)
        except ceap.ScenarioError as error:
            assert 10 < len(str(error)) < 1000
            refused += 1
    assert 0 < refused < tries * ROUNDS


def assert_reopens(scenario, folder):
    ceap.save(scenario, folder / "saved.json")
    try:
        assert len(ceap.load(folder / "saved.json").prosumers) == len(scenario.prosumers)
    except ceap.ScenarioError as error:
        pytest.fail(f"It was saved, but does not open: {error}")


def test_series_of_every_layout(tmp_path):
    texts = [path.read_text("utf-8", "replace") for path in sorted((SAMPLES / "series").glob("*.csv"))]

    def read(path):
        file = ceap.read_series(path)
        assert file.slot_hours > 0 and all(len(each.times) == len(each.values) for each in file.series)

    fuzz(tmp_path / "m.csv", 100, lambda rng: mangled_text(rng, rng.choice(texts)), read)


def test_members_readings(tmp_path):
    columns = {
        "Oak House (kWh)": lambda t: t.hour,
        "Oak House solar (kW)": lambda t: 2,
        "New (Wh)": lambda t: t.day,
    }
    text = table(tmp_path / "m.csv", columns, days=2, minutes=60).read_text("utf-8")

    def read(path):
        assert_reopens(ceap.readings(STREET, path, add=True).scenario, tmp_path)

    fuzz(tmp_path / "m.csv", 40, lambda rng: mangled_text(rng, text), read)


def test_simbench(tmp_path):
    text = simbench_file(tmp_path).read_text()

    def read(path):
        assert_reopens(ceap.import_files(path).scenario, tmp_path)

    fuzz(tmp_path / "net.json", 100, lambda rng: mangled_json(rng, text), read)


def test_version_2_scenarios(tmp_path):
    home = ceap.Household(
        demand={"use": 2.0},
        generation=(0.0, 3.0, 2.0, 0.0),
        buy_price=30,
        sell_price={"use": 8.0},
        buy_margin=1,
        battery=ceap.Battery(5, 1, power=2, efficiency=0.9),
        use=Use(3000),
        roof=Roof(4, 90),
    )
    scenario = ceap.Scenario(
        start="2026-03-27 00:00",
        time_zone="Africa/Lagos",
        slot_hours=6,
        now=2,
        rules=Rules(network_fee=1, first_day="2026-03-27", last_day="2026-03-28", voltage_band=(0.95, 1.05)),
        prosumers=(
            ceap.Prosumer("grid", position=(0, 0), grid_connection=True),
            ceap.Prosumer("a", position=(100, 0), household=home, follows=True),
        ),
        links=(ceap.Link("grid", "a", 9),),
        profiles=Profiles.of({"use": [1.0, 2.0] * 4}),
        variants=(Variant("Empty", prosumers=(ProsumerChange("a", household=None),), cost=10),),
        site_plan=SitePlan((0, 0), 100, "AAAA"),
    )
    ceap.save(with_typical_cables(scenario), tmp_path / "s.json")
    text = (tmp_path / "s.json").read_text()

    def read(path):
        opened = ceap.load(path)
        assert_reopens(opened, tmp_path)
        study(ready(opened))

    fuzz(tmp_path / "s.json", 100, lambda rng: mangled_json(rng, text), read)


@pytest.mark.parametrize("suffix", ["png", "jpg", "bmp"])
def test_site_plans(tmp_path, qapp, suffix):
    image, path = QImage(40, 30, QImage.Format.Format_RGB32), tmp_path / f"plan.{suffix}"
    image.fill(0x3366AA)
    assert image.save(str(path))
    whole = path.read_bytes()

    def damage(rng):
        data = bytearray(whole)
        data[rng.randrange(min(len(data), 200))] = rng.choice([0, 1, 127, 255])
        return bytes(data[: rng.choice([len(data), len(data), rng.randrange(len(data))])])

    def read(path):
        kept = unpacked_picture(base64.b64encode(path.read_bytes()).decode())  # as within a damaged scenario
        assert max(kept.width(), kept.height()) <= MAX_PICTURE_SIDE
        assert plan_box(SitePlan((0, 0), 100, packed_picture(path))).height() > 0

    fuzz(path, 25, damage, read)
