"""Why each prosumer trades what it does, and with whom: the facts, put into sentences."""

import math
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
from ceap_gui.model.numbers import listed
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.figures import Figures, typed_numbers
from ceap_gui.present.money import said, said_bound
from ceap_gui.present.offer_wording import obligation
from ceap_gui.present.spot import phrases, physics_wording
from ceap_gui.present.spot.household_wording import HouseholdWording
from ceap_gui.present.spot.phrases import agreeing, verb
from ceap_gui.present.spot.price_wording import PriceWording

_MOST_PARTNERS = 4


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
        self._figures = Figures(typed_numbers((p.offer for p in scenario.prosumers), scenario.links))
        self._households = HouseholdWording(scenario, self._figures)

    def story(self, node: int, brief: bool = False) -> Story:
        """If `brief`, without bottlenecks, ties and the price, which take longer on a large grid."""
        if self._result.prosumers[node].net:
            partners, links = self._tracer.trace(node)
        else:
            steps = self._tracer.steps(node, upstream=True) + self._tracer.steps(node, upstream=False)
            partners, links = {}, [link for _, link, _ in steps]
        known = self._reasoner.facts(node, brief)
        if self._prober:
            known += self._prober.facts(node, known)
        return self._told(node, known, partners, links)

    def outline(self, node: int) -> Story:
        """Only what it trades, for when no time is left to find out with whom and why."""
        unproved: list[facts.Fact] = [] if self._result.status == "optimal" else [facts.Unproved()]
        return self._told(node, [*unproved, facts.Unchecked()], {}, [])

    def _told(
        self, node: int, known: list[facts.Fact], partners: dict[int, float], links: list[int]
    ) -> Story:
        sentences = self._figures.compose(lambda: self._sentences(node, partners, known))
        return Story(sentences + self._households.notes(node, known), partners, links)

    def _sentences(self, node: int, partners: dict[int, float], known: list[facts.Fact]) -> list[str]:
        sentences = [self._opening(node, partners)]
        if need := self._households.need(node):
            sentences.append(self._households.outcome(need, self._result.prosumers[node].net))
            known = [fact for fact in known if not isinstance(fact, facts.AtLimit)]
        for fact in _in_order(known):
            sentences += self._say(node, fact)
        return sentences

    def _opening(self, node: int, partners: dict[int, float]) -> str:
        prosumer, net = self._scenario.prosumers[node], self._result.prosumers[node].net
        subject = f"Prosumer {prosumer.label}" if prosumer.label.isdigit() else prosumer.label
        if net:
            return f"{subject} {self._deal(net, partners)}."
        state = "does not trade" if prosumer.offer else "is a junction"
        if passing := sum(amount for _, _, amount in self._tracer.steps(node, upstream=True)):
            return f"{subject} {state}, and relays {self._energy(passing)}."
        return f"{subject} {state}."

    def _energy(self, amount: float) -> str:
        return f"{self._figures(amount)} {self._units.energy}"

    @cached_property
    def _prices(self) -> PriceWording:
        return PriceWording(self._scenario)

    def _name(self, node: int) -> str:
        return phrases.name(self._scenario, node)

    def _deal(self, net: float, partners: dict[int, float]) -> str:
        deal = f"{verb(net > 0)}s {self._energy(abs(net))}"
        if not partners:
            return deal
        names = [self._name(other) for other in partners]
        if len(names) > 1:
            # Only the first few are shown, and there may be thousands.
            for place, amount in enumerate(list(partners.values())[:_MOST_PARTNERS]):
                names[place] += f" ({self._energy(amount)})"
        return f"{deal} {'from' if net > 0 else 'to'} {listed(names)}"

    def _say(self, node: int, fact: facts.Fact) -> list[str]:
        net = self._result.prosumers[node].net
        match fact:
            case facts.AtLimit(buying, end):
                words = {"most": "all", "only": "the only amount", "least": "the least"}[end]
                return [f"That is {words} that it offered to {verb(buying)}."]
            case facts.MustTrade():
                return [
                    f"It must {obligation(self._scenario.prosumers[node].offer, self._units, self._figures)}."
                ]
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
                    f"{phrases.relieving(self._scenario, relief)} would let it {verb(new > 0)} "
                    f"{self._energy(abs(new))} "
                    f"and add {said(self._units, relief.gain or 0.0)} of welfare."
                ]
            case facts.Tie():
                return [self._tie(fact, net)]
            case Price():
                return self._prices.within(self._figures, fact)
            case facts.HeldBack(limit, free_net):
                amount = f"{verb(free_net > 0)} {self._energy(abs(free_net))}"
                return physics_wording.held_back(self._scenario, self._result, limit, amount)
            case facts.LocalMargin():
                return [self._local_margin(fact, net)]
            case facts.Unproved():
                return ["This allocation is not proved optimal."]
            case facts.Unchecked():
                return ["The search for ties and further reasons did not finish."]

    def _margin(self, fact: facts.Margin, net: float) -> str:
        more = " more" if net else ""
        price = f"{self._figures(fact.price)} {self._units.price}"
        if fact.buying:
            terms, serve = f"It would buy{more} at {price} or less", "supply"
        else:
            terms, serve = f"It would sell{more} at {price} or more", "take"
        if fact.verdict == "nobody":
            return f"{terms}, but nobody connected to it can {serve} just a little more."
        other = self._counterpart(fact)
        if fact.verdict == "improvable":
            return f"{terms}, and {other}, so a better allocation exists."
        links = phrases.link_names(self._scenario, fact.full_links)
        full = f"{links} {agreeing(fact.full_links, 'is', 'are')} full"
        if fact.verdict == "full links":
            return f"{terms}, and {other}, but {full}."
        if fact.shut_in:
            effect = "gain nothing" if fact.verdict == "equal" else "lose welfare"
            return f"{terms}, but {full}; even with room, a little more would {effect}, as at best {other}."
        if fact.verdict == "equal":
            reason = f"{other}, so a little more would gain nothing"
        else:
            reason = f"is priced out: for a little more over working links, at best {other}"
        if fact.full_links:
            reason += f", and on the way there {full}"
        return f"{terms}, but {reason}."

    def _local_margin(self, fact: facts.LocalMargin, net: float) -> str:
        terms = f"It would {verb(fact.buying)}{' more' if net else ''} at {self._figures(fact.price)}"
        terms += f" {self._units.price} or {'less' if fact.buying else 'more'}"
        if math.isclose(fact.price, fact.local, rel_tol=1e-8):
            return f"{terms}, which is just what energy is worth at its place, so more would gain nothing."
        return (
            f"{terms}, but within the grid's limits energy is worth {self._figures(fact.local)} at its place."
        )

    def _counterpart(self, fact: facts.Margin) -> str:
        """The best terms on the other side, which may be those of a rival who would give way."""
        who, price = self._name(fact.other), self._figures(fact.other_price)
        net = self._result.prosumers[fact.other].net
        if fact.buying and net > 0:
            return f"{who} bids {price} for what it gets"
        if fact.buying:
            return f"{who} asks {price}"
        if net < 0:
            return f"{who} asks {price} for what it sells"
        return f"{who} bids {price}"

    def _step(self, step: facts.NextAmount, net: float) -> str:
        trade, amount = verb(step.buying), self._energy(step.amount)
        if step.kind == "gap":
            return f"{'The next amount' if net else 'The least'} that it can {trade} is {amount}."
        if step.kind == "better terms":
            return f"It offers better terms to {trade} some amounts of {amount} or more."
        drop = self._units.of_money(step.drop)
        if self._figures.is_typed(step.drop) and round(step.drop, 2) != step.drop:
            drop = f"{self._figures(step.drop)} {self._units.money}"
        if net:
            return f"Its offer drops in value by {drop} beyond {amount}."
        return f"It offers to {trade} up to {self._energy(step.end)}, but has a fixed cost of {drop}."

    def _out_of_reach(self, fact: facts.OutOfReach) -> str:
        step = fact.step
        most = self._energy(fact.most)
        theirs = verb(not step.buying)
        if not fact.links:
            if not fact.most:
                return f"But nobody connected to it offers to {theirs}."
            return f"But those connected to it offer to {theirs} only {most}."
        limits = phrases.carry(self._scenario, fact.links, self._figures)
        if fact.nearby:
            limits += f", and those on its side offer to {theirs} {self._figures(fact.nearby)}"
        return f"But at most {most} can {'reach' if step.buying else 'leave'} it: {limits}."

    def _step_loses(self, fact: facts.StepLoses, net: float) -> str:
        step = fact.step
        amount = f"{self._energy(step.amount)} or more"
        if step.kind == "drop":
            amount = "more" if net else "anything"
        if fact.loss is None:
            return f"No mix of the others' offers that fits the links lets it {verb(step.buying)} {amount}."
        loss = said_bound(self._units, fact.loss, math.floor)
        return f"If it {'bought' if step.buying else 'sold'} {amount}, welfare would fall by at least {loss}."

    def _tie(self, tie: facts.Tie, net: float) -> str:
        opening = f"There was a tie with {listed([self._name(other) for other in tie.others])}"
        if tie.price is not None:
            opening += f" at {self._figures(tie.price)} {self._units.price}"
        if tie.share is not None:
            part = f"{_percentage(tie.share)}% of its step at that price"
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


def _percentage(share: float) -> str:
    """Never 100 for less than the whole."""
    figures = Figures()
    return figures.compose(lambda: (figures(100 * share), figures(100)))[0]


def _in_order(known: Sequence[facts.Fact]) -> list[facts.Fact]:
    """What a step loses follows that step; the price and the caveats come last."""
    losses = [fact for fact in known if isinstance(fact, facts.StepLoses)]
    ordered: list[facts.Fact] = []
    for fact in known:
        if not isinstance(fact, facts.StepLoses):
            ordered += [fact, *(loss for loss in losses if loss.step == fact)]
    last: dict[type, int] = {facts.Tie: 1, Price: 2, facts.Unproved: 3, facts.Unchecked: 3}
    return sorted(ordered, key=lambda fact: last.get(type(fact), 0))
