import random

import pytest

from ceap_gui import load, save
from ceap_gui.markets.spot.clearing import clear
from tests.ui.random_edits import random_edit


def assert_canvas_matches(user):
    diagram, scenario = user.canvas.diagram, user.scenario
    assert diagram.xy.tolist() == [list(prosumer.position) for prosumer in scenario.prosumers]
    drawn = [(scenario.prosumers[a].id, scenario.prosumers[b].id) for a, b in diagram.ends]
    assert drawn == [(link.source, link.target) for link in scenario.links]
    assert len(diagram.note_boxes) == len(scenario.notes)


@pytest.mark.parametrize("seed", [1, 2])
def test_hundreds_of_edits_undo_redo_and_save(user, tmp_path, seed):
    rng, history, start = random.Random(seed), user.document.history, user.scenario
    for step in range(400):
        random_edit(user.window, rng)
        if rng.random() < 0.1:
            user.press(rng.choice(["Ctrl+Z", "Ctrl+Z", "Ctrl+Shift+Z"]))
        if step % 10 == 0:
            user.settle()
        assert_canvas_matches(user)
    while history.canRedo():
        history.redo()
    end = user.scenario
    assert history.count() > 200
    while history.canUndo():
        history.undo()
        assert_canvas_matches(user)
    assert user.scenario == start
    while history.canRedo():
        history.redo()
    assert user.scenario == end and user.result().welfare == pytest.approx(clear(end).welfare)
    save(end, tmp_path / "s.json")
    assert load(tmp_path / "s.json") == end
