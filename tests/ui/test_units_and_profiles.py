from msgspec.structs import replace

from ceap_gui import load
from ceap_gui.model.profiles import Profiles
from ceap_gui.model.selection import Selection
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.document import recovery, side_files
from tests.model.test_fields import everything


def test_a_cable_keeps_its_rating_in_a_shorter_slot(user):
    before, side = user.scenario.links[0].capacity, user.window.side
    user.fill(side.units.slot, "15 min")
    assert user.scenario.links[0].capacity == before / 4
    user.window.document.select(Selection.of(user.scenario.link_keys[:1]))
    assert float(side.links.capacity.line.text()) == before
    user.fill(side.links.capacity, "0.04 MW")
    assert (user.scenario.links[0].capacity, side.links.capacity.line.text()) == (10, "40")


def test_a_unit_is_converted_or_asked_about(user):
    units, document = user.window.side.units, user.window.document
    original = document.file

    def slopes():
        return [row.slope for prosumer in user.scenario.prosumers for row in prosumer.offer]

    before = slopes()
    user.fill(units.money, "EUR")
    assert slopes() == [slope / 100 for slope in before]
    user.fill(units.money, "USD")
    assert user.scenario.units.money == "EUR" and "How many USD is 1 EUR?" in units.note.text()
    user.fill(units.rate, "100")
    assert (user.scenario.units.money, slopes()) == ("USD", before)
    user.fill(units.money, "tokens")
    user.click_button("Change Only the Label")
    assert (user.scenario.units.money, slopes()) == ("tokens", before)
    for _ in range(3):
        document.history.undo()
    assert document.file == original and not units.keep.isVisible()


def test_a_recovery_copy_holds_every_field_and_writes_a_profile_once(user):
    document, keeper = user.window.document, user.window.files.recovery
    user.window.files.show(everything(), modified=True)
    assert keeper.write_now()
    (side,) = keeper.file.with_suffix(side_files.SUFFIX).iterdir()
    written = side.stat()
    document.edit("Retitle", replace(document.scenario, name="Other"))
    assert keeper.write_now() and side.stat().st_ino == written.st_ino
    left = keeper.file.with_stem("left")
    left.write_bytes(keeper.file.read_bytes())
    side_files.write(left, document.file.profiles)
    side_files.write(keeper.file.with_stem("stray"), document.file.profiles)
    orphan = recovery.find_orphan()
    assert orphan.scenario == document.file
    orphan.discard()
    assert [each.stem for each in left.parent.glob("*.profiles")] == [keeper.file.stem]


def test_an_edit_made_while_a_large_file_is_written_stays_unsaved(user, tmp_path, monkeypatch):
    document, files, path = user.window.document, user.window.files, tmp_path / "large.json"
    monkeypatch.setattr(questions, "choose_target", lambda *_: path)
    files.show(replace(document.file, name="First", profiles=Profiles.of({"p": [0.5] * 200_000})))
    files.save(wait=False)
    document.edit("Retitle", replace(document.scenario, name="Second"))
    user.until(lambda: not files.disk.busy)
    assert (load(path).name, document.modified) == ("First", True)
    assert files.save()
    assert (load(path).name, document.modified) == ("Second", False)
