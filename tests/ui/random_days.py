"""Random work on a dated street: its clock, its households and its physics, through the window's controls."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ceap_gui import Battery, Household, Link, Prosumer, Scenario
from ceap_gui.model.electrical_edits import with_typical_cables
from ceap_gui.model.layout import with_positions
from ceap_gui.model.profiles import Profiles
from ceap_gui.model.selection import Selection
from ceap_gui.ui.household.panel import HouseholdPanel
from ceap_gui.ui.physics.rules_form import PhysicsForm
from ceap_gui.ui.widgets.field import Field
from ceap_gui.ui.widgets.sheet import SheetTable

TEXTS = ["0", "0.9", "1", "2,5", "12", "40", "-3", "1e9", "", "much"]
DAYS = ["2026-03-28", "2026-03-29 02:30", "2026-03-30 23:00", "2031-01-01", "soon"]


def dated_street(rng):
    """Three made-up days, of which the second loses an hour."""
    slots = range(71)
    profiles = {
        "use": [round(rng.uniform(0.2, 2), 2) for _ in slots],
        "sun": [max(0.0, 1 - abs(slot % 24 - 12) / 5) for slot in slots],
    }
    homes = [
        Household(
            demand={"use": 1.0 + number},
            generation={"sun": rng.choice([0.0, 6.0, 15.0])},
            buy_price=30,
            sell_price=8,
            battery=rng.choice([None, Battery(8, 2, power=3, efficiency=0.9)]),
        )
        for number in range(3)
    ]
    prosumers = [Prosumer("0", grid_connection=True)]
    prosumers += [Prosumer(str(number), household=home) for number, home in enumerate(homes, 1)]
    street = Scenario(
        start="2026-03-28 00:00",
        time_zone="Europe/Berlin",
        prosumers=tuple(prosumers),
        links=tuple(Link(str(number), str(number + 1), 12) for number in range(3)),
        profiles=Profiles.of(profiles),
    )
    return with_typical_cables(with_positions(street))


def usable(parent, kind):
    return [each for each in parent.findChildren(kind) if each.isVisible() and each.isEnabled()]


def type_into(line, text):
    line.selectAll()
    QTest.keyClick(line, Qt.Key.Key_Backspace)
    QTest.keyClicks(line, text)
    QTest.keyClick(line, Qt.Key.Key_Return)


def pick(box, index):
    box.setCurrentIndex(index)
    box.activated.emit(index)


def select_a_prosumer(window, rng):
    ids = [each.id for each in window.document.scenario.prosumers]
    window.document.select(Selection.of(rng.sample(ids, min(len(ids), rng.choice([1, 1, 2])))))
    QApplication.processEvents()


def move_in_time(window, rng):
    strip, roll = window.time_strip, rng.random()
    if roll < 0.5 and strip.slider.isVisible():
        strip.slider.setValue(rng.randint(0, strip.slider.maximum()))
    elif roll < 0.8 and strip.day.isVisible():
        rng.choice([strip.earlier, strip.later]).click()
    elif strip.day.isVisible():
        type_into(strip.day, rng.choice(DAYS))


def edit_a_household(window, rng):
    select_a_prosumer(window, rng)
    for panel in usable(window, HouseholdPanel):
        # Not the Year page, which makes a whole year of every edit.
        panel.show_page(rng.choice(["Tariff", "Battery", "Device", "Table", "Table"]))
        QApplication.processEvents()
        if fields := usable(panel, Field):
            type_into(rng.choice(fields).line, rng.choice(TEXTS))
        for table in usable(panel, SheetTable):
            model = table.model()
            model.setData(model.index(rng.randrange(model.rowCount()), rng.randrange(4)), rng.choice(TEXTS))


def change_physics(window, rng):
    if rng.random() < 0.5:
        name = rng.choice(["typical-cables", "add-transformer", "colour-voltage", "colour-loading"])
        window.commands[name].trigger()
        return
    window.document.select(Selection())
    QApplication.processEvents()
    for form in usable(window, PhysicsForm):
        pick(form.physics, rng.randrange(form.physics.count()))
        type_into(rng.choice(form.band).line, rng.choice(["0.95", "0.999", "1.001", "1.1", "low"]))


def show_the_year(window, rng):
    window.commands["market-year"].trigger()
    window.commands["solve"].trigger()
    if fields := usable(window.market.terms, Field):
        type_into(rng.choice(fields).line, rng.choice(TEXTS + DAYS))


def random_day_work(window, rng):
    if not window.document.scenario.start:
        window.files.show(dated_street(rng))
    works = [move_in_time, edit_a_household, change_physics, show_the_year]
    rng.choices(works, [3, 3, 2, 1])[0](window, rng)
