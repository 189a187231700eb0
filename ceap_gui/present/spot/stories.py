"""Why each prosumer trades what it does, and with whom: the facts, put into sentences."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.analysis import facts
from ceap_gui.markets.spot.analysis.probing import Prober
from ceap_gui.markets.spot.analysis.reasons import Reasoner
from ceap_gui.markets.spot.analysis.tracing import Tracer
from ceap_gui.markets.spot.clearing import Options
from ceap_gui.markets.spot.payments.nodal import Price
from ceap_gui.model.numbers import listed, rounded
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.offer_wording import obligation
from ceap_gui.present.spot import phrases
from ceap_gui.present.spot.phrases import apart
from ceap_gui.present.spot.price_wording import PriceWording

_VERB = {True: "buy", False: "sell"}


class Story(NamedTuple):
    sentences: list[str]
    partners: dict[int, float]
    """Whom its energy comes from or goes to, by index, with the amounts."""
    links: list[int]
    """The links that this energy crosses."""


def whole_story(
    scenario: Scenario, result: Result, options: Options, node: int, monitor: Monitor | None = None
) -> Story:
    return Storyteller(scenario, result, Prober(scenario, result, options)).story(node)


class Storyteller:
    """Without a prober it never solves, and so may run in the window's process."""

    def __init__(self, scenario: Scenario, result: Result, prober: Prober | None = None) -> None:
        self._scenario, self._result, self._units = scenario, result, scenario.units
        self._reasoner, self._prober = Reasoner(scenario, result), prober
        self._tracer = Tracer(scenario, result, self._reasoner.spare.neighbours)

    def story(self, node: int, brief: bool = False) -> Story:
        prosumer, net = self._scenario.prosumers[node], self._result.prosumers[node].net
        subject = f"Prosumer {prosumer.label}" if prosumer.label.isdigit() else prosumer.label
        if net:
            partners, links = self._tracer.trace(node)
            opening = f"{subject} {self._deal(net, partners)}."
        else:
            inflows, outflows = (self._tracer.steps(node, upstream) for upstream in (True, False))
            partners, links = {}, [link for _, link, _ in inflows + outflows]
            passing = sum(amount for _, _, amount in inflows)
            relaying = f", and relays {self._units.of_energy(passing)}" if passing else ""
            opening = f"{subject} {'does not trade' if prosumer.offer else 'is a junction'}{relaying}."
        known = self._reasoner.facts(node, brief)
        if self._prober:
            known += self._prober.facts(node, known)
        return Story(
            [opening, *(s for fact in _in_order(known) for s in self._say(node, fact))], partners, links
        )

    @cached_property
    def _prices(self) -> PriceWording:
        return PriceWording(self._scenario)

    def _name(self, node: int) -> str:
        return phrases.name(self._scenario, node)

    def _deal(self, net: float, partners: dict[int, float]) -> str:
        deal = f"{_VERB[net > 0]}s {self._units.of_energy(abs(net))}"
        if not partners:
            return deal
        names = [self._name(other) for other in partners]
        if len(names) > 1:
            # Only the first few are shown, and there may be thousands.
            for place, amount in enumerate(list(partners.values())[:4]):
                names[place] += f" ({self._units.of_energy(amount)})"
        return f"{deal} {'from' if net > 0 else 'to'} {listed(names)}"

    def _say(self, node: int, fact: facts.Fact) -> list[str]:
        net = self._result.prosumers[node].net
        match fact:
            case facts.AtLimit(buying, end):
                words = {"most": "all", "only": "the only amount", "least": "the least"}[end]
                return [f"That is {words} that it offered to {_VERB[buying]}."]
            case facts.MustTrade():
                return [f"It must {obligation(self._scenario.prosumers[node].offer, self._units)}."]
            case facts.CutOff(links):
                return [f"It cannot trade: {phrases.dead(self._scenario, links) or 'it has no link'}."]
            case facts.Margin():
                return [self._margin(fact, net)]
            case facts.NextAmount():
                return [self._step(fact, net)]
            case facts.OutOfReach():
                return [self._out_of_reach(fact)]
            case facts.StepLoses():
                return [self._step_loses(fact, net)]
            case facts.Relieved(relief, new):
                return [
                    f"{phrases.relieving(self._scenario, relief)} would let it {_VERB[new > 0]} "
                    f"{apart(abs(new), abs(net))} {self._units.energy} "
                    f"and add {self._units.of_money(relief.gain or 0.0)} of welfare."
                ]
            case facts.Tie():
                return [self._tie(fact, net)]
            case Price():
                return self._prices.sentences(fact)
            case facts.Unproved():
                return ["This allocation is not proved optimal."]
            case facts.Unchecked():
                return ["The search for ties and further reasons did not finish."]

    def _margin(self, fact: facts.Margin, net: float) -> str:
        buying = fact.buying
        price = rounded(fact.price) if fact.verdict == "nobody" else apart(fact.price, fact.other_price)
        terms = (
            f"It would {_VERB[buying]}{' more' if net else ''} at {price} {self._units.price} "
            f"or {'less' if buying else 'more'}"
        )
        if fact.verdict == "nobody":
            serve = "supply" if buying else "take"
            return f"{terms}, but nobody connected to it can {serve} just a little more."
        who, theirs = self._name(fact.other), apart(fact.other_price, fact.price)
        their_net = self._result.prosumers[fact.other].net
        if buying and their_net > 0:
            other = f"{who} bids {theirs} for what it gets"
        elif not buying and their_net < 0:
            other = f"{who} asks {theirs} for what it sells"
        else:
            other = f"{who} {'asks' if buying else 'bids'} {theirs}"
        if fact.verdict == "full links":
            links = phrases.link_names(self._scenario, fact.full_links)
            return f"{terms}, and {other}, but {links} {'are' if fact.full_links[1:] else 'is'} full."
        if fact.verdict == "improvable":
            return f"{terms}, and {other}, so a better allocation exists."
        if fact.verdict == "equal":
            return f"{terms}, but {other}, so that would gain nothing."
        return f"{terms}, but is priced out: for a little more over working links, at best {other}."

    def _step(self, step: facts.NextAmount, net: float) -> str:
        verb, amount = _VERB[step.buying], f"{apart(step.amount, abs(net))} {self._units.energy}"
        if step.kind == "gap":
            return f"{'The next amount' if net else 'The least'} that it can {verb} is {amount}."
        if step.kind == "better terms":
            return f"It offers better terms to {verb} some amounts of {amount} or more."
        drop = self._units.of_money(step.drop)
        if net:
            return f"Its offer drops in value by {drop} beyond {amount}."
        return f"It offers to {verb} up to {self._units.of_energy(step.end)}, but has a fixed cost of {drop}."

    def _out_of_reach(self, fact: facts.OutOfReach) -> str:
        step = fact.step
        most = f"{apart(fact.most, step.amount)} {self._units.energy}"
        theirs = _VERB[not step.buying]
        if not fact.links:
            if not fact.most:
                return f"But nobody connected to it offers to {theirs}."
            return f"But those connected to it offer to {theirs} only {most}."
        limits = phrases.carry(self._scenario, fact.links, step.amount)
        if fact.nearby:
            limits += f", and those on its side offer to {theirs} {rounded(fact.nearby)}"
        return f"But at most {most} can {'reach' if step.buying else 'leave'} it: {limits}."

    def _step_loses(self, fact: facts.StepLoses, net: float) -> str:
        step = fact.step
        amount = f"{apart(step.amount, abs(net))} {self._units.energy} or more"
        if step.kind == "drop":
            amount = "more" if net else "anything"
        if fact.loss is None:
            return f"No mix of the others' offers that fits the links lets it {_VERB[step.buying]} {amount}."
        loss = self._units.of_money(fact.loss)
        return f"If it {'bought' if step.buying else 'sold'} {amount}, welfare would fall by at least {loss}."

    def _tie(self, tie: facts.Tie, net: float) -> str:
        opening = f"There was a tie with {listed([self._name(other) for other in tie.others])}"
        if tie.price is not None:
            opening += f" at {self._units.of_price(tie.price)}"
        if tie.share is not None:
            part = f"{apart(100 * tie.share, 100)}% of its step at that price"
            if tie.rule == "share":
                return f"{opening}: equal offers share in proportion, so each gets {part}."
            return (
                f"{opening}: equal offers share in proportion as far as the cables allow, so it gets {part}."
            )
        change = "bought" if net > 0 or (net == 0 and tie.up) else "sold"
        if tie.price is not None:
            change += " a little"
        if net:
            change += " more" if tie.up == (net > 0) else " less"
        opening += f": welfare would be the same if it {change}"
        if tie.rule == "movement":
            return f"{opening}, but that would move more energy over the links."
        if tie.first is None:
            return f"{opening}, and the solver chose this allocation."
        if tie.rule == "id":
            first = self._scenario.prosumers[tie.first].id
            return f"{opening}, but among blocks the earlier id goes first, here {first}."
        return f"{opening}, but the block of {self._name(tie.first)} goes before amounts that can be divided."


def _in_order(known: Sequence[facts.Fact]) -> list[facts.Fact]:
    """What a step loses follows that step; the price and the caveats come last."""
    losses = [fact for fact in known if isinstance(fact, facts.StepLoses)]
    ordered: list[facts.Fact] = []
    for fact in known:
        if not isinstance(fact, facts.StepLoses):
            ordered += [fact, *(loss for loss in losses if loss.step == fact)]
    last: dict[type, int] = {facts.Tie: 1, Price: 2, facts.Unproved: 3, facts.Unchecked: 3}
    return sorted(ordered, key=lambda fact: last.get(type(fact), 0))
