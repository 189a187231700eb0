"""Reads the explanations' sentences as claims, and checks each with the independent solver.

`python -m tests.claims FIRST LAST` checks a range of seeds and counts the sentences of each kind.
"""

import math
import random
import re
import sys
from collections import Counter

from msgspec.structs import replace
from pytest import approx

from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.analysis.diagnosis import diagnose
from ceap_gui.markets.spot.clearing import DEFAULTS, clear
from ceap_gui.markets.spot.payments.nodal import nodal_prices
from ceap_gui.model import edits
from ceap_gui.model.scenario import Link, Prosumer, Scenario
from ceap_gui.model.valuation import Row, must_trade, value_at
from ceap_gui.present.spot import congestion, fault_wording
from ceap_gui.present.spot.explanation import explain
from ceap_gui.present.spot.oddities import find_problems
from tests.reference import best_welfare, least_movement, random_market

LITTLE = 0.01
PARTS = {
    "N": r"(−?[\d.]+(?:e−?\d+)?)",
    "SUM": r"([\d.,]+\sc?€)",
    "P": r"(p\d+)",
    "WHO": r"(p\d+(?:(?:, | and )(?:p\d+|\d+ more))*)",
    "LINKS": r"(p\d+–p\d+(?: \(\d\))?(?:(?:, | and )(?:p\d+–p\d+(?: \(\d\))?|\d+ more))*)",
    "VERB": "(buy|sell)",
    "SOURCE": r"the (bid of|ask of|price at which) (p\d+)( breaks even| would as soon trade another amount)?",
}
CLAIMS = []


def claim(pattern):
    def register(check):
        CLAIMS.append((re.compile(re.sub(r"<(\w+)>", lambda m: PARTS[m[1]], pattern) + r"\."), check))
        return check

    return register


def number(text):
    return float(text.replace("−", "-"))


def about(text):
    """Sentences give four digits, or two decimals for money."""
    return approx(number(text), rel=1e-3, abs=6e-3 if re.search(r"\.\d\d$", text) else 1e-4)


def about_sum(text):
    """In c€. A sum in euros is given to the cent, and from 100 on to the euro."""
    figure, unit = text.replace(",", "").split()
    if unit == "c€":
        return about(figure)
    return approx(100 * number(figure), abs=0.51 if "." in figure else 50.1)


def sign_of(verb):
    return 1 if verb in ("buy", "bought", "reach", "supply") else -1


def market(seed):
    """Every other one is full of ties: few prices and sizes, with blocks, fixed costs and open switches."""
    rng = random.Random(seed)
    if seed % 2:
        drawn = random_market(seed, concave=seed % 8 == 1, size=7)
        prosumers = [replace(p, id=f"p{p.id}") for p in drawn.prosumers]
        links = [
            Link(f"p{k.source}", f"p{k.target}", k.capacity, k.open or rng.random() < 0.08)
            for k in drawn.links
        ]
        return Scenario(prosumers=tuple(prosumers), links=tuple(links))
    prosumers, count = [], rng.randint(3, 7)
    for index in range(count):
        size = rng.choice([2, 2, 4, -2, -4, -5])
        price = rng.choice([6, 6, 9] if size > 0 else [-1, 2, 2, 6])
        span = min(size, 0), max(size, 0)
        divisible, block = [Row(*span, price)], [Row(0, 0, 0), Row(size, size, price)]
        fixed_cost, forced = [Row(0, 0, 0), Row(*span, price, -3)], [Row(size, size, price)]
        rows = rng.choices([divisible, block, fixed_cost, forced, []], [10, 6, 2, 1, 2])[0]
        prosumers.append(Prosumer(f"p{index}", offer=tuple(rows)))
    pairs = [(rng.choice([0, rng.randrange(index)]), index) for index in range(1, count)]
    pairs += [rng.sample(range(count), 2) for _ in range(rng.choice([0, 0, 1, 2]))]
    links = [Link(f"p{a}", f"p{b}", rng.choice([1, 3, 3, 9, None]), rng.random() < 0.1) for a, b in pairs]
    return Scenario(prosumers=tuple(prosumers), links=tuple(links))


def long_market(seed):
    """With five digits in every amount and price, so that one that is rounded to four is false."""

    def longer(value):
        return value and round(value * 1.0001, 4)

    plain = market(2 * seed)
    offers = {
        p.id: tuple(Row(longer(r.min), longer(r.max), longer(r.slope), r.intercept) for r in p.offer)
        for p in plain.prosumers
    }
    links = tuple(replace(link, capacity=longer(link.capacity)) for link in plain.links)
    return replace(edits.set_offers(plain, offers), links=links)


class Case:
    """A market, its result, and the prosumer that the sentences are about."""

    def __init__(self, scenario, result):
        self.scenario, self.result, self.id = scenario, result, None
        self.nets = {trade.id: trade.net for trade in result.prosumers}
        self.welfare = best_welfare(scenario)
        self.step = self.price = None

    @property
    def net(self):
        return self.nets[self.id]

    def offer(self, id=None):
        return self.scenario.prosumer(id or self.id).offer

    def amounts(self, sign, id=None):
        """The ends of its rows on one side, as positive amounts."""
        ends = [sorted((sign * row.min, sign * row.max)) for row in self.offer(id)]
        return [max(end, 0) for low, high in ends if high > 0 for end in (low, high)]

    def slope(self, sign, id=None):
        net, offer = self.nets[id or self.id], self.offer(id)
        return (value_at(offer, net + sign * 1e-5) - value_at(offer, net)) / (sign * 1e-5)

    def links(self, names):
        labels = [self.scenario.link_label(index) for index in range(len(self.scenario.links))]
        return [labels.index(name) for name in re.split(", | and ", names or "") if "–" in name]

    def changed(self, close=(), lift=()):
        links = [
            replace(k, open=k.open and i not in close, capacity=None if i in lift else k.capacity)
            for i, k in enumerate(self.scenario.links)
        ]
        return replace(self.scenario, links=tuple(links))

    def unlimited(self, kept=()):
        return self.changed(lift=set(range(len(self.scenario.links))) - set(kept))

    def at_least(self, sign, amount, scenario=None, id=None):
        """The market with its net amount, times the sign, held to at least this."""
        scenario, id = scenario or self.scenario, id or self.id
        low, high = (amount, math.inf) if sign > 0 else (-math.inf, -amount)
        rows = [r.between(max(r.min, low), min(r.max, high)) for r in scenario.prosumer(id).offer]
        rows = tuple(row for row in rows if row.min <= row.max)
        assert rows
        return edits.set_offers(scenario, {id: rows})

    def connected(self):
        found = {self.id}
        for _ in self.scenario.links:
            for link in self.scenario.links:
                if link.limit and found & {link.source, link.target}:
                    found |= {link.source, link.target}
        return found - {self.id}

    def within_reach(self, sign):
        """Who could send it more, or take more from it, over links with room."""
        found = {self.id}
        for _ in self.scenario.links:
            for link, cleared in zip(self.scenario.links, self.result.links, strict=True):
                if link.target in found and sign * cleared.flow < link.limit - 1e-9:
                    found.add(link.source)
                if link.source in found and -sign * cleared.flow < link.limit - 1e-9:
                    found.add(link.target)
        return found - {self.id}

    def counterpart_prices(self, sign):
        slopes = [self.slope(-sign, id) for id in self.connected() if self.offer(id)]
        return [slope for slope in slopes if abs(slope) < 1000]

    def gain(self, scenario):
        return best_welfare(scenario) - self.welfare


@claim(r"<P> (buy|sell)s <N> kWh (?:from|to) (.+)")
def trades(case, id, verb, amount, partners):
    assert sign_of(verb) * case.net == about(amount)
    assert all(case.nets[other] * case.net < 0 for other in re.findall(r"p\d+", partners))


@claim(r"<P> (does not trade|is a junction)(?:, and relays <N> kWh)?")
def does_not_trade(case, id, what, relayed):
    assert case.net == 0 and bool(case.offer()) == (what == "does not trade")
    flows = [abs(link.flow) for link in case.result.links if id in (link.source, link.target)]
    assert sum(flows) / 2 == about(relayed or "0")


@claim(r"That is (all|the only amount|the least) that it offered to <VERB>")
def at_limit(case, end, verb):
    amounts = case.amounts(sign_of(verb))
    assert end == "the least" or sign_of(verb) * case.net == max(amounts)
    assert end == "all" or sign_of(verb) * case.net == min(amounts)


@claim(r"It must ((?:buy|sell) .+)")
def must(case, duties):
    assert value_at(case.offer(), 0) == -math.inf
    said = {verb: rest for verb, *rest in re.findall(r"(buy|sell) (exactly|at least) ([\d.]+)", duties)}
    for verb in ("buy", "sell"):
        amounts = case.amounts(sign_of(verb))
        assert bool(amounts) == (verb in said)
        if amounts:
            assert min(amounts) == number(said[verb][1])
            assert said[verb][0] == "at least" or max(amounts) == min(amounts)


def dead_links(case, text):
    for names, state in re.findall(PARTS["LINKS"] + " (?:is|are|has|have) (open|capacity 0)", text):
        for link in (case.scenario.links[index] for index in case.links(names)):
            assert link.open if state == "open" else link.capacity == 0


@claim(r"It cannot trade: (.+)")
def cut_off(case, why):
    assert not case.connected()
    assert (why == "it has no link") != any(case.id in (k.source, k.target) for k in case.scenario.links)
    dead_links(case, why)


WOULD = r"It would <VERB>(?: more)? at <N> c€/kWh or (?:less|more), "
OTHER = r"<P> (?:asks|bids) <N>(?: for what it (?:gets|sells))?"


def margins(case, verb, price, other, theirs):
    sign = sign_of(verb)
    assert case.slope(sign) == about(price) and case.slope(-sign, other) == about(theirs)
    assert number(price) in [row.slope for row in case.offer()]
    assert min(sign * each for each in case.counterpart_prices(sign)) == approx(sign * number(theirs))
    return sign * (number(price) - number(theirs))


@claim(WOULD + r"but nobody connected to it can (?:supply|take) just a little more")
def nobody(case, verb, price):
    assert case.slope(sign_of(verb)) == about(price) and not case.counterpart_prices(sign_of(verb))


ON_THE_WAY = "(?:, and on the way there <LINKS> (?:is|are) full)?"


def in_the_way(case, verb, other, names):
    """Full links are named exactly if they keep it from the other."""
    sign, links = sign_of(verb), case.links(names)
    assert bool(links) == (other not in case.within_reach(sign))
    assert all(abs(case.result.links[k].flow) == approx(case.scenario.links[k].limit) for k in links)


def is_shut_in(case, verb):
    sign = sign_of(verb)
    return not any(case.offer(id) and abs(case.slope(-sign, id)) < 1000 for id in case.within_reach(sign))


@claim(WOULD + r"but is priced out: for a little more over working links, at best " + OTHER + ON_THE_WAY)
def priced_out(case, verb, price, other, theirs, names):
    assert margins(case, verb, price, other, theirs) < 0 and not is_shut_in(case, verb)
    in_the_way(case, verb, other, names)


@claim(WOULD + "but " + OTHER + ", so a little more would gain nothing" + ON_THE_WAY)
def gains_nothing(case, verb, price, other, theirs, names):
    assert margins(case, verb, price, other, theirs) == 0 and not is_shut_in(case, verb)
    in_the_way(case, verb, other, names)


EVEN_WITH_ROOM = "even with room, a little more would (gain nothing|lose welfare), as at best "


@claim(WOULD + "but <LINKS> (?:is|are) full; " + EVEN_WITH_ROOM + OTHER)
def shut_in(case, verb, price, names, effect, other, theirs):
    gain = margins(case, verb, price, other, theirs)
    assert gain <= 0 and (gain == 0) == (effect == "gain nothing") and is_shut_in(case, verb)
    in_the_way(case, verb, other, names)


@claim(WOULD + "and " + OTHER + ", but <LINKS> (?:is|are) full")
def full(case, verb, price, other, theirs, names):
    assert margins(case, verb, price, other, theirs) > 0
    links = case.links(names)
    assert all(abs(case.result.links[k].flow) == approx(case.scenario.links[k].limit) for k in links)
    assert "more" in names or case.gain(case.changed(lift=links)) > 1e-6


@claim(r"(?:The least|The next amount) that it can <VERB> is <N> kWh")
def gap(case, verb, amount):
    sign = sign_of(verb)
    case.step = sign, number(amount)
    assert value_at(case.offer(), sign * number(amount)) > -math.inf
    assert not [end for end in case.amounts(sign) if abs(case.net) < end < number(amount)]
    assert value_at(case.offer(), case.net + sign * 1e-5) == -math.inf


@claim(r"It offers better terms to <VERB> some amounts of <N> kWh or more")
def better_terms(case, verb, amount):
    sign, offer = sign_of(verb), case.offer()
    case.step = sign, float(amount)
    larger = [sign * end for end in case.amounts(sign) if end >= float(amount) - 1e-3] + [
        sign * float(amount)
    ]
    worth = max((value_at(offer, x) - value_at(offer, case.net)) / abs(x - case.net) for x in larger)
    assert worth > sign * case.slope(sign)


def drop(case, sign):
    return value_at(case.offer(), case.net) - value_at(case.offer(), case.net + sign * 1e-9)


@claim(r"It offers to <VERB> up to <N> kWh, but has a fixed cost of <N> c€")
def fixed_cost(case, verb, most, cost):
    assert case.net == 0 and drop(case, sign_of(verb)) == about(cost)
    assert all(value_at(case.offer(), sign_of(verb) * number(most) * n / 10) > -math.inf for n in range(10))


@claim(r"Its offer drops in value by <N> c€ beyond <N> kWh")
def drops(case, cost, amount):
    assert abs(case.net) == about(amount) and drop(case, math.copysign(1, case.net)) == about(cost)


def most_deliverable(case):
    sign = case.step[0]
    offers = {id: (Row(0, 0, 0),) for id in case.nets}
    for id in case.nets:
        if amounts := case.amounts(-sign, id):
            offers[id] = (Row(*sorted((0, -sign * max(amounts))), 0),)
    offers[case.id] = (Row(*sorted((0, sign * 1000)), sign),)
    most = best_welfare(edits.set_offers(case.scenario, offers))
    assert most < case.step[1]
    return most


@claim(
    r"But at most <N> kWh can (?:reach|leave) it: <LINKS> carr(?:ies|y) <N>(?: together)?(?:, and .+ <N>)?"
)
def thin_cable(case, most, names, carried, nearby):
    assert most_deliverable(case) == about(most) == number(carried) + number(nearby or "0")
    assert number(most) < case.step[1]
    assert "more" in names or sum(case.scenario.links[k].limit for k in case.links(names)) == about(carried)


@claim(r"But (?:nobody connected to it offers|those connected to it offer) to <VERB>(?: only <N> kWh)?")
def too_little_offered(case, verb, most):
    offered = sum(max(case.amounts(sign_of(verb), id), default=0) for id in case.connected())
    assert offered == about(most or "0") and most_deliverable(case) <= offered + 1e-6


def beyond(case, verb, amount):
    least = number(amount) if amount else abs(case.net) + 1e-4
    return best_welfare(case.at_least(sign_of(verb), least))


@claim(r"If it (bought|sold) (?:<N> kWh or more|more|anything), welfare would fall by at least <N> c€")
def step_loses(case, verb, amount, loss):
    welfare = beyond(case, verb, amount)
    assert number(loss) > 0
    assert welfare is not None or not amount
    assert welfare is None or case.welfare - welfare >= number(loss) - 0.02


@claim(r"No mix of the others' offers that fits the links lets it <VERB> (?:<N> kWh or more|more|anything)")
def step_impossible(case, verb, amount):
    assert beyond(case, verb, amount) is None


RELIEF = r"(?:Closing the switch(?:es)? on <LINKS>)?(?: and )?(?:[Ll]ifting the limits? on <LINKS>)?"


@claim(RELIEF + r" would let it <VERB> <N> kWh and add <N> c€ of welfare")
def relieved(case, close, lift, verb, amount, gain):
    changed = case.changed(case.links(close), case.links(lift))
    assert all(case.scenario.links[link].open for link in case.links(close))
    assert case.gain(changed) == about(gain) and number(amount) > sign_of(verb) * case.net
    assert case.gain(case.at_least(sign_of(verb), number(amount) - 1e-3, changed)) >= number(gain) - 0.02


TIE = r"There was a tie with <WHO>(?: at <N> c€/kWh)?: "
SAME = TIE + r"welfare would be the same if it (bought|sold)(?: a little)?( more| less)?, "


def tied(case, who, price, verb, how):
    """For each rival, the market in which that one gives way, which must lose no welfare."""
    sign = sign_of(verb) * (-1 if how == " less" else 1)
    for other in re.findall(r"p\d+", who):
        forced = case.at_least(sign, sign * case.net + 1e-4)
        forced = case.at_least(-sign, -sign * case.nets[other] + 1e-4, forced, other)
        if price:  # a tie at the margin, which speaks of a little
            forced = case.at_least(sign, sign * case.nets[other] - LITTLE, forced, other)
        assert case.gain(forced) == approx(0, abs=1e-5)
        yield forced


def movement(case):
    return sum(abs(link.flow) for link in case.result.links)


@claim(SAME + "but that would move more energy over the links")
def tie_by_movement(case, who, price, verb, how):
    for forced in tied(case, who, price, verb, how):
        assert least_movement(forced, case.welfare) > movement(case) + 1e-5


@claim(SAME + r"but (?:among blocks the earlier id goes first, here <P>|the block of <P> goes before .+)")
def tie_by_id(case, who, price, verb, how, earlier, block):
    first = earlier or block
    assert case.nets[first] and len(case.offer(first)) > 1
    for forced in tied(case, who, price, verb, how):
        assert least_movement(forced, case.welfare) <= movement(case) + 1e-2


@claim(SAME + "and the solver chose this allocation")
def tie_left_open(case, who, price, verb, how):
    assert list(tied(case, who, price, verb, how))


def shares(case, id, price):
    """For each of its steps at that price that its amount touches, the percentage that it gets."""
    net, found = case.nets[id], []
    for sign in (1, -1):
        amounts = [sign * n / 100 for n in range(1001)]
        values = [value_at(case.offer(id), x) - number(price) * x for x in amounts]
        level = value_at(case.offer(id), net) - number(price) * net
        step = [abs(x) for x, value in zip(amounts, values, strict=True) if abs(value - level) < 1e-9]
        step = [x for x in step if any(0 < abs(x - y) < 0.015 for y in step)]  # a lone point is no step
        if len(step) > 1 and sign * net >= 0:
            found.append(100 * (abs(net) - step[0]) / (step[-1] - step[0]))
    return found


@claim(TIE + r"equal offers share in proportion, so each gets <N>% of its step at that price")
def tie_shared(case, who, price, share):
    for id in [case.id, *re.findall(r"p\d+", who)]:
        assert approx(number(share), abs=1) in shares(case, id, price)


@claim(TIE + r"equal offers share in proportion as far as the cables allow, so it gets <N>% of .+")
def tie_cut_by_cables(case, who, price, share):
    assert approx(number(share), abs=1) in shares(case, case.id, price)
    assert all(shares(case, id, price) for id in re.findall(r"p\d+", who))
    assert any(
        abs(c.flow) == approx(k.limit) for k, c in zip(case.scenario.links, case.result.links, strict=True)
    )


def source(case, price, kind, id, basis):
    net, offer = case.nets[id], case.offer(id)
    assert id in case.connected() | {case.id}
    if not basis:
        sides = [sign for sign in (1, -1) if (net + sign * 1e-9 > 0) == (kind == "bid of")]
        assert about(price) in [case.slope(sign, id) for sign in sides]
    elif "even" in basis:
        idle = 0 if must_trade(offer) else min(value_at(offer, 0), 0)
        assert (value_at(offer, net) - idle) / net == about(price)
    else:
        ends = [(x, row.at(x)) for row in offer for x in (row.min, row.max) if x != net]
        assert about(price) in [(worth - value_at(offer, net)) / (x - net) for x, worth in ends]


def is_nodal_price(case, price):
    case.price = nodal_prices(case.scenario, case.result)[case.scenario.index_of[case.id]]
    assert case.price == about(price)


@claim(r"Its nodal price is <N> c€/kWh, set by <SOURCE>")
def price_set(case, price, *setter):
    is_nodal_price(case, price)
    source(case, price, *setter)


@claim(r"Its nodal price is <N> c€/kWh, midway between <SOURCE> \(<N>\) and <SOURCE> \(<N>\)")
def price_midway(case, price, *both):
    is_nodal_price(case, price)
    source(case, both[3], *both[:3])
    source(case, both[7], *both[4:7])
    assert (number(both[3]) + number(both[7])) / 2 == approx(case.price, rel=2e-3, abs=2e-3)


@claim(r"It is negative because <P> (would pay to deliver|takes more energy only if|would pay to be left) .+")
def negative(case, id, why):
    assert case.price < 0
    offer = case.offer(id)
    if "left" in why:
        points = [(x, row.at(x)) for row in offer for x in (row.min, row.max)] + [(0, 0)]
        assert any(a < b and first > second for a, first in points for b, second in points)
    else:
        assert any(row.slope < 0 and (row.min < 0 if "deliver" in why else row.max > 0) for row in offer)


@claim(r"That is above every price per kWh in the offers, at most <N>, because .+ the offer of <P>")
def above_every_offer(case, most, id):
    slopes = [row.slope for p in case.scenario.prosumers for row in p.offer if row.min or row.max]
    assert case.price > max(slopes) == about(most) and any(row.intercept for row in case.offer(id))


@claim(r"That is above every seller's price per kWh, because a bid sets it")
def above_every_ask(case):
    assert all(case.price > row.slope for p in case.scenario.prosumers for row in p.offer if row.min < 0)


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


@claim(r"With <LINKS> closed, the market clears with a welfare of <N> c€")
def clears_if_closed(case, names, welfare):
    assert best_welfare(case.changed(case.links(names))) == about(welfare)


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


def check_sentence(case, sentence):
    for pattern, check in CLAIMS:
        if match := pattern.fullmatch(sentence):
            try:
                check(case, *match.groups())
            except Exception as error:
                raise AssertionError(f"Of {case.id}, this is false: {sentence}") from error
            return check.__name__
    raise AssertionError(f"This is of no known kind: {sentence}")


def check_market(scenario):
    """The kinds of the sentences that were checked."""
    result = clear(scenario)
    case, kinds = Case(scenario, result), []
    for case.id, message in find_problems(scenario):
        kinds.append(check_sentence(case, message))
    if not result.cleared:
        for case.cause in diagnose(scenario, result, fault_wording).causes:
            kinds += [check_sentence(case, each) for each in re.split(r"(?<=\.) ", case.cause.message)]
        return kinds
    found = explain(scenario, result, list(scenario.index_of), DEFAULTS, Monitor())
    for reasons in found.prosumers:
        case.id = reasons.id
        kinds += [check_sentence(case, sentence) for sentence in reasons.sentences]
        check_no_tie_is_hidden(case, reasons.sentences)
    case.congestion = found.congestion
    kinds += [check_sentence(case, each) for each in congestion.sentences(scenario, found.congestion)]
    closing = [case.gain(case.changed([k])) for k, link in enumerate(scenario.links) if link.open]
    assert len(found.congestion.switches) == sum(gain > 1e-5 for gain in closing)
    return kinds


def check_no_tie_is_hidden(case, sentences):
    if any("a tie" in sentence for sentence in sentences):
        return
    for sign in (1, -1):
        least = sign * case.net + LITTLE
        if any(max(sign * row.min, sign * row.max) >= least for row in case.offer()):
            welfare = best_welfare(case.at_least(sign, least))
            assert welfare is None or welfare < case.welfare - 1e-5, f"The tie of {case.id} is not told."


if __name__ == "__main__":
    counts = Counter()
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        try:
            counts.update(check_market(market(seed)))
        except AssertionError as error:
            counts["FAILED"] += 1
            print(seed, error, file=sys.stderr)
    unsaid = [check.__name__ for _, check in CLAIMS if not counts[check.__name__]]
    print(counts.total(), dict(counts), "never said:", unsaid, file=sys.stderr)  # CBC fills standard output
