from ceap_gui import Link, Prosumer, Scenario
from ceap_gui.model.edits import free_spot


def test_a_new_prosumer_is_not_put_on_a_cable():
    ends = Prosumer("a", position=(0, 0)), Prosumer("b", position=(800, 0))
    assert free_spot(Scenario(prosumers=ends, links=(Link("a", "b", 1),)), (400, 0))[1] != 0
