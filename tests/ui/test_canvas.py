import base64

import numpy as np
import pytest
from msgspec.structs import replace
from PySide6.QtCore import QMimeData, QPoint, QPointF, QSizeF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QDropEvent, QGuiApplication, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog

from ceap_gui import export, import_files
from ceap_gui.drawing.charts.categories import CategoryNames
from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.drawing.diagram import Diagram, View
from ceap_gui.drawing.frame import Frame
from ceap_gui.drawing.pictures import diagram_picture
from ceap_gui.drawing.projection import Look
from ceap_gui.drawing.site_plan import packed_picture, unpacked_picture
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.files.scenario_json import dumps, load, loads
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Link, Prosumer, Scenario
from ceap_gui.model.site_plan import MAX_PICTURE_BYTES, SitePlan
from ceap_gui.present.overlay import Overlay, link_marks
from ceap_gui.present.spot.utility_chart import utility_chart
from ceap_gui.ui.canvas.widget import KIND_MIME_TYPE, TRANSFORMER
from ceap_gui.ui.commands.street import names_in
from ceap_gui.ui.dialogs.manual import Manual
from ceap_gui.ui.shell.welcome import welcome_once
from ceap_gui.ui.widgets import appearance
from tests.ui.flaws import flaws
from tests.ui.user import LEFT, PLAIN


@pytest.fixture
def red_plan(tmp_path, prepared_app):
    image = QImage(300, 200, QImage.Format.Format_RGB32)
    image.fill(QColor("red"))
    image.save(str(tmp_path / "plan.png"))
    return tmp_path / "plan.png"


def lattice(side):
    prosumers = [
        Prosumer(str(n), position=(n % side * 160.0, n // side * 160.0), grid_connection=n == side * side - 2)
        for n in range(side * side)
    ]
    links = [Link(str(n), str(n + 1), 1000.0) for n in range(side * side - 1) if (n + 1) % side]
    return Scenario(prosumers=tuple(prosumers), links=tuple(links))


def test_a_site_plan_is_placed_undoably_without_a_new_solve(user, red_plan):
    result = user.result()
    user.window.site_plan.take(red_plan)
    user.until(lambda: user.scenario.site_plan)
    user.settle()
    first, places = user.scenario.site_plan, user.scenario.prosumers
    user.drag("1", user.spot("1") + QPoint(30, 0))
    moved = user.scenario.site_plan
    assert moved.position[0] > first.position[0] and moved.width == first.width
    box = user.canvas.frame.plan_box
    user.drag(box.bottomRight(), box.center())
    assert user.scenario.site_plan.width == pytest.approx(first.width / 2, rel=0.02)
    assert user.scenario.site_plan.position == moved.position
    assert user.scenario.prosumers == places and user.market.clearing.result is result
    user.press("Esc", "Ctrl+Z", "Ctrl+Z")
    assert user.scenario.site_plan == first and not user.canvas.placing_plan
    user.window.commands["new-variant"].trigger()
    assert user.scenario.site_plan == first and dumps(user.document.file).count(first.picture) == 1
    assert user.window.files.recovery.write_now()
    assert first.picture in user.window.files.recovery.file.read_text()
    picture = diagram_picture(Diagram(user.scenario))
    corner = picture.image(1).pixelColor(30, 30)
    assert corner.red() > corner.green() + 50 and b"<image" in picture.svg()


def test_a_large_plan_is_shrunk_and_survives_files(prepared_app, tmp_path):
    noise = np.random.default_rng(1).bytes(2500 * 600 * 4)
    QImage(noise, 2500, 600, QImage.Format.Format_RGB32).save(str(tmp_path / "noise.bmp"))
    picture = packed_picture(tmp_path / "noise.bmp")
    assert 100_000 < len(base64.b64decode(picture)) <= MAX_PICTURE_BYTES
    assert unpacked_picture(picture).width() == 2400
    scenario = replace(load(EXAMPLES / "four-prosumers.json"), site_plan=SitePlan((0, 0), 900, picture))
    assert loads(dumps(scenario)).site_plan == scenario.site_plan
    for name in ("plan.xlsx", "plan.graphml"):
        export(scenario, tmp_path / name)
        assert import_files(tmp_path / name).scenario.site_plan == scenario.site_plan


def test_what_is_no_picture_is_said_so(user, tmp_path):
    (tmp_path / "plan.png").write_text("not a picture")
    user.window.site_plan.take(tmp_path / "plan.png")
    user.until(lambda: "not a picture" in user.window.banner.text("site-plan"))
    assert not user.document.modified
    user.start_from(replace(user.scenario, site_plan=SitePlan((0, 0), 900, "dämaged")))
    assert "not shown" in user.window.banner.text("site-plan")


@pytest.mark.parametrize("side", [11, 30])
def test_landmarks_are_labelled_however_crowded_the_grid(prepared_app, side):
    scenario = lattice(side)
    flows = [1000.0 * (index % 17 == 16) for index in range(len(scenario.links))][:110]
    flows += [0.0] * (len(scenario.links) - len(flows))
    flows[0] = 800.0
    diagram = Diagram(scenario, Overlay(links=link_marks(scenario, flows, 1000.0)))
    frame = Frame(diagram, View(2.4 / side, 60, 60), QSizeF(600, 600), Look())
    labelled = {label.item for label in frame.labels}
    full = {key for key, flow in zip(scenario.link_keys, flows, strict=True) if flow == 1000}
    assert len(full) == 6 and full | {str(side * side - 2)} <= labelled
    assert scenario.link_keys[1] not in labelled
    assert diagram.groups[1]["busy", 2].tolist() == [0]


def test_hundreds_of_full_links_do_not_hide_the_grid_under_their_labels(prepared_app):
    scenario = lattice(30)
    diagram = Diagram(scenario, Overlay(links=link_marks(scenario, [1000.0] * len(scenario.links), 1000.0)))
    frame = Frame(diagram, View(2.4 / 30, 60, 60), QSizeF(600, 600), Look())
    assert [label.kind for label in frame.labels].count("link") == 8


def test_the_overview_map_shows_when_zoomed_in_and_moves_the_view(user):
    user.start_from(lattice(7))
    overview = user.canvas.overview_map
    assert not overview.isVisible()
    user.canvas.zoom(4)
    overview.grab()
    assert overview.isVisible() and not user.canvas.drawing_area().contains(user.canvas.frame.anchor("0"))
    user.click((36, 8), widget=overview)
    assert user.canvas.drawing_area().contains(user.canvas.frame.anchor("0"))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("\ufeffName\r\nOak House\r\n\r\n  Smith, J.\r\n", ["Oak House", "Smith, J."]),
        ("No\tName\n1\tAna\n2\tBo", ["Ana", "Bo"]),
        ("Ana, Bo, 4b", ["Ana", "Bo", "4b"]),
        ("- Ana\n- 王伟", ["Ana", "王伟"]),
        ("-3\t-1\t1.5x-0.5\n0\t2\t3x", []),
        ("From\tTo\tPrice\n0\t2\t3", []),
        ('{\n"some": "json",\n"of": "others"}', []),
        ("one stray sentence", []),
        ("", []),
    ],
)
def test_names_are_told_from_other_text(text, names):
    assert names_in(text) == names


def test_too_many_names_are_refused():
    with pytest.raises(ScenarioError, match="500 names"):
        names_in("Ana\n" * 501)


def test_pasted_names_become_a_street_in_one_step(user):
    user.start_from(Scenario())
    QGuiApplication.clipboard().setText("\n".join(f"{n} Elm Row" for n in range(1, 13)))
    user.press("Ctrl+V")
    user.result()
    assert user.scenario.prosumers[0].is_grid_connection and user.scenario.prosumers[12].name == "12 Elm Row"
    assert len(user.scenario.links) == 12 and not flaws(user.window)
    user.press("Ctrl+Z")
    assert not user.scenario.prosumers


def test_only_a_first_start_offers_a_choice(user):
    window = user.window
    welcome_once(window, window.files, window.banner)
    user.click_button("A Street")
    assert user.scenario.name == load(EXAMPLES / "solar-street.json").name
    welcome_once(window, window.files, window.banner)
    assert not window.banner.text("welcome")


def test_help_opens_on_the_view_in_use(user):
    user.window.markets.show("balancing")
    user.press("F1")
    assert user.window.findChild(Manual).contents.currentItem().text() == "Balancing market"


def test_banners_and_tabs_leave_the_drawing_under_the_pointer(user):
    def place():
        user.settle()
        return user.canvas.mapTo(user.window, user.spot("1"))

    before = place()
    QTest.mouseMove(user.window.windowHandle(), before)
    user.window.banner.post("test", "Something to say.")
    assert place() == before
    user.window.banner.dismiss("test")
    user.window.commands["new-variant"].trigger()
    assert place() == before


def test_the_legend_hides_nobody_as_it_and_the_results_grow(user):
    user.start_from(load(EXAMPLES / "solar-street.json"))
    user.result()
    user.canvas.set_view(user.canvas.view)
    user.press("Ctrl+B", "Ctrl+P")
    user.window.results.height_wanted.emit(400)
    user.result()
    assert not [flaw for flaw in flaws(user.window) if "covered" in flaw]


def test_labels_stay_whole_with_a_baseline_and_prices(user):
    user.start_from(load(EXAMPLES / "solar-street.json"))
    user.result()
    user.press("Ctrl+B", "Ctrl+P")
    user.result()
    assert not flaws(user.window)


def test_a_file_opened_over_an_unsaved_import_is_not_modified(user):
    user.window.files.show(user.scenario, modified=True)
    user.answering("Don't Save")
    user.window.files.open(EXAMPLES / "clinic.json")
    assert user.document.path and not user.window.isWindowModified()


def test_a_chart_in_a_dialog_has_its_menu(user):
    dialog = QDialog(user.window)
    view = ChartView()
    view.setParent(dialog)
    view.show_chart(utility_chart(user.scenario.prosumers[0], user.scenario.units, None))
    dialog.open()
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, QPoint(9, 9), QPoint(9, 9))
    QApplication.sendEvent(view.viewport(), event)
    menu = QApplication.activePopupWidget()
    assert menu.actions()[0].text() == "&Copy Picture"
    menu.close()
    dialog.close()


def test_a_dropped_transformer_leads_from_the_grid_to_that_place(user):
    user.start_from(load(EXAMPLES / "solar-street.json"))
    content, pixel = QMimeData(), QPointF(20, 20)
    content.setData(KIND_MIME_TYPE, TRANSFORMER.encode())
    place = user.canvas.scene_point(pixel)
    user.canvas.dropEvent(QDropEvent(pixel, Qt.DropAction.CopyAction, content, LEFT, PLAIN))
    assert user.scenario.links[-1].electrical.is_transformer and user.scenario.prosumers[-1].position == place


def test_the_scenario_forms_line_up(user):
    side = user.window.side
    fields = side.title, side.units.energy, side.clock.zone
    assert len({field.mapTo(side, QPoint()).x() for field in fields}) == 1


def test_an_unticked_box_shows_in_the_dark(user):
    appearance.choose("dark")
    image = QCheckBox(user.window).grab().toImage()
    appearance.choose("system")
    middle = [image.pixelColor(x, image.height() // 2).lightness() for x in range(image.width())]
    assert max(middle) - min(middle) > 80


def test_bar_names_wrap_and_then_slant_rather_than_shrink(prepared_app):
    names = ["Oak House", "Elm Cottage"]
    assert CategoryNames(names, 58, 70, 11).texts[1] == "Elm\nCottage"
    narrow = CategoryNames(names, 24, 70, 11)
    assert narrow.slanted and list(narrow.texts.values()) == names
