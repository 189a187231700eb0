"""The claims about congestion, infeasibility and oddities."""

import re

from msgspec.structs import replace
from pytest import approx

from ceap_gui.model import edits
from ceap_gui.model.valuation import Row, must_trade, value_at
from tests.claims.reading import LITTLE, about, about_sum, claim, number, sign_of
from tests.claims.stories import RELIEF, dead_links, must
from tests.reference import best_welfare


@claim(r"Congestion costs (?:<SUM> per slot, against unlimited cables|nothing).*")
def congestion_cost(case, cost):
    assert case.gain(case.unlimited()) == about_sum(cost or "0 c€")


def paying_links(case):
    return [k for k in range(len(case.scenario.links)) if case.gain(case.changed(lift=[k])) > 1e-5]


@claim(r"Each link was tried on its own")
def each_link(case):
    assert sorted(worth.link for worth in case.congestion.links) == paying_links(case)
    for worth in case.congestion.links:
        assert case.gain(case.changed(lift=[worth.link])) == approx(worth.gain_if_unlimited, abs=1e-4)
        links = list(case.scenario.links)
        links[worth.link] = replace(links[worth.link], capacity=links[worth.link].capacity + worth.step)
        assert case.gain(replace(case.scenario, links=tuple(links))) == approx(worth.gain_with_step, abs=1e-4)


@claim(r"No link pays on its own")
def no_link(case):
    assert not paying_links(case) and any(group.lift for group in case.congestion.together)


@claim(RELIEF + r"(?: together)? would add <SUM> of welfare")
def group_pays(case, close, lift, gain):
    assert case.gain(case.changed(case.links(close), case.links(lift))) == about_sum(gain)


@claim(r"Closing pays on <N> more open links? too")
def more_switches(case, count):
    gains = [case.gain(case.changed([k])) for k in range(len(case.scenario.links))]
    assert sum(gain > 1e-5 for gain in gains) == 3 + number(count)


def only_forced(case, ids):
    others = [p for p in case.scenario.prosumers if must_trade(p.offer) and p.id not in ids]
    return edits.set_offers(case.scenario, {p.id: (*p.offer, Row(0, 0, 0)) for p in others})


@claim(r"<WHO> must <VERB> at least <N> kWh(?: together)?, but (.+): <N> kWh (?:short|too much)")
def shortage(case, who, verb, needed, limits, off):
    ids, sign = case.cause.prosumers, sign_of(verb)
    assert not any(case.amounts(-sign, id) for id in ids)
    assert sum(min(case.amounts(sign, id)) for id in ids) == about(needed)
    available = sum(map(float, re.findall(r"(?:carries|carry|only) ([\d.]+)", limits)))
    assert number(needed) - available == about(off) and best_welfare(only_forced(case, ids)) is None
    dead_links(case, limits)


@claim(r"With the other forced <VERB>ers there, it is <N> kWh (?:short|too much)")
def shortage_of_all(case, verb, off):
    forced = [p.id for p in case.scenario.prosumers if must_trade(p.offer)]
    assert number(off) <= sum(min(case.amounts(sign_of(verb), id), default=0) for id in forced)


@claim(r"<P> must (?:buy|sell) .+, and no mix of the offers adds up(?: while (.+))?")
def mismatch(case, id, dead):
    relaxed = only_forced(case, case.cause.prosumers)
    assert must_trade(case.offer(id)) and best_welfare(relaxed) is None
    dead_links(case, dead or "")
    if not dead:  # then working every dead link must not be enough
        links = [replace(k, open=False, capacity=k.capacity or None) for k in relaxed.links]
        assert best_welfare(replace(relaxed, links=tuple(links))) is None


@claim(r"<P> can come no nearer than (?:trading nothing|(?:buy|sell)ing <N> kWh), which is <N> off")
def nearest(case, id, amount, off):
    def widened(by):
        rows = tuple(row.between(row.min - by, row.max + by) for row in case.offer(id))
        return best_welfare(edits.set_offers(only_forced(case, case.cause.prosumers), {id: rows}))

    assert widened(number(off) - LITTLE) is None
    assert not amount or number(amount) not in case.amounts(1, id) + case.amounts(-1, id)


@claim(r"With <LINKS> closed, the market clears with a welfare of <SUM>")
def clears_if_closed(case, names, welfare):
    assert best_welfare(case.changed(case.links(names))) == about_sum(welfare)


@claim(r"<P> (?:is not linked to anything|is cut off: its links are open or have no capacity)")
def problem_cut_off(case, id):
    assert not case.connected()


@claim(r"<P> has no offer and nothing to relay")
def problem_dead_end(case, id):
    assert not case.offer() and sum(id in (k.source, k.target) for k in case.scenario.links if k.limit) == 1


@claim(r"<P> offers to <VERB> <N> kWh at once, but its working links carry only <N>")
def problem_too_large(case, id, verb, amount, reach):
    assert sum(k.limit for k in case.scenario.links if id in (k.source, k.target)) == about(reach)
    assert best_welfare(case.at_least(sign_of(verb), number(amount))) is None


@claim(r"<P> is forced to (.+) at any price")
def problem_forced(case, id, duties):
    must(case, duties)


@claim(r"<P> values trading nothing at <N> c€, which then counts as welfare")
def problem_idle_value(case, id, value):
    assert value_at(case.offer(), 0) == about(value)


@claim(r"Nobody (buy|sell)s among <P> and the <N> prosumers? that working links join to it")
def problem_one_sided(case, verb, id, count):
    assert len(case.connected()) == number(count)
    assert not any(case.amounts(sign_of(verb), other) for other in case.connected() | {id})


@claim(r"<LINKS> has capacity 0 and carries nothing")
def problem_no_capacity(case, name):
    assert case.scenario.links[case.links(name)[0]].capacity == 0
