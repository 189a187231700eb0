import pytest

from ceap_gui import Link, Scenario, SolverError, generate, replace
from ceap_gui.jobs import parcels
from ceap_gui.jobs.process import Job, SolverProcess
from ceap_gui.model import edits
from ceap_gui.model.profiles import Profile
from ceap_gui.model.selection import Selection


def echo(value, monitor):
    return value, sum(value)


def test_a_profile_is_sent_once():
    ledger, profile = parcels.Ledger(), Profile.of([1.0] * 10_000)
    first, second = (ledger.request([profile])[0] for _ in range(2))
    assert (len(first.new), len(second.new)) == (1, 0)
    assert len(second.call) < 200


def test_a_process_forgets_old_profiles_and_sends_none_back(monkeypatch):
    monkeypatch.setattr(parcels, "MAX_HELD_BYTES", 2_000)
    profiles = [Profile.of([number] * 100) for number in range(4)]
    ledger, process = parcels.Ledger(), SolverProcess()
    assert [len(ledger.request(each)[0].forgotten) for each in profiles] == [0, 0, 1, 1]
    try:
        process.post(Job(echo, (profiles[3],)))
        for number in (0, 1, 0, 2, 3, 1, 0):
            same, total = process.run(Job(echo, (profiles[number],)))
            assert same is profiles[number] and total == 100 * number
    finally:
        process.close()


def same(value, monitor):
    return value


def test_an_edit_sends_only_what_it_has_changed():
    ledger, feeder = parcels.Ledger(), generate(500)
    whole = ledger.request(feeder)[0]
    assert ledger.request("a job without a scenario")[0].parts is None
    edited = ledger.request(edits.update_links(feeder, [feeder.link_keys[7]], capacity=1.0))[0]
    assert len(edited.parts) + len(edited.call) < len(whole.parts) / 10


def test_a_process_sees_each_scenario_as_it_was_sent():
    feeder, process = generate(30), SolverProcess()
    fewer = edits.delete(feeder, Selection.of(["3", "17"]))
    turned = replace(feeder, prosumers=feeder.prosumers[::-1], links=feeder.links * 2, name="Turned")
    twins = replace(feeder, links=(Link("0", "1", 1), Link("0", "1", 1.0)))
    try:
        process.post(Job(same, (fewer,)))
        for value in (feeder, [fewer, feeder, fewer], Scenario(), turned, None, generate(5), twins, feeder):
            assert repr(process.run(Job(same, (value,)))) == repr(value)
        with pytest.raises(SolverError):
            process.run(Job(same, (fewer, "one argument too many")))
        assert process.run(Job(same, (turned,))) == turned
    finally:
        process.close()
