from ceap_gui.jobs import parcels
from ceap_gui.jobs.process import Job, SolverProcess
from ceap_gui.model.profiles import Profile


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
