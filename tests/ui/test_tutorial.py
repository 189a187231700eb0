"""Follows docs/tutorial.md. `python packaging/run.py pictures` runs this to redraw the manual's pictures."""

import os
import shutil
import subprocess

import pytest

from ceap_gui import load
from ceap_gui.files.resources import EXAMPLES
from tests.support import ROOT

TUTORIAL = ROOT / "docs" / "tutorial.md"


def picture(user, name):
    user.result()
    if os.environ.get("CEAP_PICTURES"):
        user.qtbot.wait(1500)  # explanations follow the result
        assert user.window.grab().save(str(ROOT / "docs" / "images" / f"{name}.png"))


def welfare_is(user, cents):
    return user.result().welfare == cents and f"{cents} c€" in TUTORIAL.read_text("utf-8")


def test_the_tutorial(user):
    user.press("Ctrl+N")
    user.canvas.setFocus()
    user.press("6", "1", "2", "Ctrl+0")
    _, home, roof = (prosumer.id for prosumer in user.scenario.prosumers)
    assert welfare_is(user, 91)
    picture(user, "tutorial-street")

    user.double_click((home, roof))
    user.type("2\n")
    assert welfare_is(user, 63)
    user.press("Ctrl+P")
    user.click(home)
    picture(user, "tutorial-prices")

    user.window.commands["new-variant"].trigger()
    user.canvas.setFocus()
    user.click(roof)
    user.press("3", "Ctrl+0")
    assert welfare_is(user, 81)
    user.press("Esc")
    picture(user, "tutorial-variant")


def test_the_pictures_of_the_examples(user):
    for example, name, chosen in (
        ("solar-street", "window", "school"),
        ("battery-street", "day-ahead", "oak"),
        ("balancing-street", "balancing", "oak"),
    ):
        user.start_from(load(EXAMPLES / f"{example}.json"))
        user.result()
        user.click(chosen)
        assert user.document.selection.single == chosen
        picture(user, name)


def test_the_pictures_of_the_voltage_check(user):
    user.start_from(load(EXAMPLES / "long-solar-street.json"))
    user.result()
    user.until(lambda: user.market.grid().state != "waiting")
    user.click_button("Voltage")
    user.open_tab("Links")
    assert "does not hold" in user.window.results.grid_line.sentence.text()
    picture(user, "voltages")


@pytest.mark.skipif(not os.environ.get("CEAP_PICTURES"), reason="studies three years, only to draw them")
def test_the_pictures_of_the_year(user, tmp_path):
    user.start_from(load(EXAMPLES / "village-year.json"))
    user.press("Ctrl+4")
    assert user.result().days >= 365
    user.click("farm")
    picture(user, "year")
    user.press("Esc")
    user.until(user.open_tab("Investments").variants.runs)
    picture(user, "investments")

    user.window.exports.export(tmp_path / "report.pdf")
    user.until(lambda: user.window.exports.task.state != "running")
    assert not user.window.exports.task.error
    if shutil.which("pdftoppm"):  # of Poppler; without it, the report's picture stays as it is
        files = tmp_path / "report.pdf", ROOT / "docs" / "images" / "report"
        subprocess.run(["pdftoppm", "-png", "-singlefile", "-r", "90", *files], check=True)
