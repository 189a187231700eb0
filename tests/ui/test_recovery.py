"""What comes back after a crash, and after Redo."""

import json

import pytest

from ceap_gui import Household, Link, Prosumer, Row, Scenario, load, save
from ceap_gui.model import edits
from ceap_gui.model.selection import Selection
from ceap_gui.ui.household.panel import HouseholdPanel

HOME = Household(net_demand=(1.0, 2.0), buy_price=30, sell_price=8)
PAIR = Scenario(
    prosumers=(Prosumer("a", offer=(Row(0, 3, 30),), household=HOME), Prosumer("b", offer=(Row(-3, 0, 10),))),
    links=(Link("a", "b", 2),),
)


@pytest.fixture
def user(new_user, tmp_path):
    save(PAIR, tmp_path / "pair.json")
    return new_user(tmp_path / "pair.json")


def copy_of(user):
    """Written by the window's own timer."""
    file = user.window.files.recovery.file
    user.qtbot.waitUntil(file.exists, timeout=20_000)
    return file


def recovered(user, new_user):
    file = copy_of(user)
    assert user.window.files.recovery.write_now()
    file.with_name("crashed.json").write_bytes(file.read_bytes())
    other = new_user()
    other.click_button("Recover")
    return other


def set_capacity(user, capacity, gesture=None):
    edited = edits.update_links(user.scenario, user.scenario.link_keys, capacity=capacity)
    user.document.edit("Capacity", edited, gesture=gesture)


def type_price(user, text):
    user.document.select(Selection.of(["a"]))
    user.click_cell(user.market.offer.rows.table, 0, 2)
    user.type(text)


def test_the_variants_and_the_path_come_back(user, new_user, tmp_path):
    for capacity in (5, 7):
        user.window.commands["new-variant"].trigger()
        set_capacity(user, capacity)
    user.document.show_variant(1)
    other = recovered(user, new_user)
    assert other.document.file == user.document.file and len(other.document.file.variants) == 2
    assert (other.document.variant, other.scenario.links[0].capacity) == (1, 5)
    assert other.document.path == tmp_path / "pair.json"
    other.press("Ctrl+S")
    assert len(load(tmp_path / "pair.json").variants) == 2


def test_redo_of_a_gesture_goes_to_its_end(user):
    for capacity in (3, 4, 5):
        set_capacity(user, capacity, gesture="drag")
    assert user.document.history.count() == 1
    user.document.history.undo()
    assert user.scenario.links[0].capacity == 2
    user.document.history.redo()
    assert user.scenario.links[0].capacity == 5


@pytest.mark.parametrize("keys", ["3q\n", "3q"], ids=["entered", "still open"])
def test_an_invalid_cell_comes_back_marked(user, new_user, keys):
    type_price(user, keys)
    assert not user.document.modified
    other = recovered(user, new_user)
    editor = other.market.offer.rows
    assert editor.table.cells[0][2] == "3q" and editor.complaint.text().startswith("Row 1: ")
    assert other.scenario.prosumer("a").offer == (Row(0, 3, 30),)
    assert "the offer of a" in other.window.banner.text("typing")
    assert json.loads(copy_of(other).read_bytes())["drafts"], "a second crash would lose it"
    type_price(other, "35x\n")
    assert other.scenario.prosumer("a").offer == (Row(0, 3, 35),) and not other.document.unsaved_typing()
    assert not other.window.banner.text("typing")


def test_half_a_number_is_used_only_when_asked(user, new_user):
    type_price(user, "4x")
    other = recovered(user, new_user)
    assert other.scenario.prosumer("a").offer == (Row(0, 3, 30),)
    other.click_button("Use It")
    assert other.scenario.prosumer("a").offer == (Row(0, 3, 4),) and not other.document.unsaved_typing()


def test_a_households_day_comes_back(user, new_user):
    def day_table(user):
        user.press("Ctrl+2")
        user.document.select(Selection.of(["a"]))
        panel = user.window.findChild(HouseholdPanel)
        panel.show_page("Table")
        return panel.table.editor

    user.click_cell(day_table(user).table, 1, 0)
    user.type("much\n")
    editor = day_table(recovered(user, new_user))
    assert editor.table.cells[1][0] == "much" and editor.complaint.text().startswith("Row 2: ")


@pytest.mark.parametrize("keys, back", [("3q\n", "Ctrl+Z"), ("3q", "Esc")])
def test_typing_that_is_taken_back_leaves_no_copy(user, keys, back):
    type_price(user, keys)
    file = copy_of(user)
    user.press(back)
    user.qtbot.waitUntil(lambda: not file.exists(), timeout=20_000)
