"""The claims about one prosumer."""

import math
import re

from pytest import approx

from ceap_gui.markets.spot.payments.nodal import nodal_prices
from ceap_gui.model import edits
from ceap_gui.model.valuation import Row, must_trade, value_at
from tests.claims.reading import LITTLE, PARTS, about, about_sum, claim, number, sign_of
from tests.reference import best_welfare, least_movement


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


@claim(r"If it (bought|sold) (?:<N> kWh or more|more|anything), welfare would fall by at least <SUM>")
def step_loses(case, verb, amount, loss):
    welfare = beyond(case, verb, amount)
    least = about_sum(loss)
    assert least.expected > 0
    assert welfare is not None or not amount
    assert welfare is None or case.welfare - welfare >= least.expected - 0.02


@claim(r"No mix of the others' offers that fits the links lets it <VERB> (?:<N> kWh or more|more|anything)")
def step_impossible(case, verb, amount):
    assert beyond(case, verb, amount) is None


RELIEF = r"(?:Closing the switch(?:es)? on <LINKS>)?(?: and )?(?:[Ll]ifting the limits? on <LINKS>)?"


@claim(RELIEF + r" would let it <VERB> <N> kWh and add <SUM> of welfare")
def relieved(case, close, lift, verb, amount, gain):
    changed = case.changed(case.links(close), case.links(lift))
    assert all(case.scenario.links[link].open for link in case.links(close))
    assert case.gain(changed) == about_sum(gain) and number(amount) > sign_of(verb) * case.net
    assert (
        case.gain(case.at_least(sign_of(verb), number(amount) - 1e-3, changed)) >= case.gain(changed) - 0.03
    )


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
