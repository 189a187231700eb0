"""Why each prosumer trades what it does, and with whom. It states facts of the result and no more."""

from collections import Counter, defaultdict
from functools import cached_property
from typing import NamedTuple

from ceap_gui.markets.spot.spare import SpareCapacity
from ceap_gui.model.numbers import listed, rounded
from ceap_gui.model.offer_wording import amount_ranges
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import must_trade, slopes_at, tidy


class Story(NamedTuple):
    sentences: list[str]
    partners: dict[int, float]
    """Whom its energy comes from or goes to, by index, with the amounts."""
    links: list[int]
    """The links that this energy crosses."""


class Storyteller:
    def __init__(self, scenario: Scenario, result: Result) -> None:
        self._scenario, self.result, self._units = scenario, result, scenario.units
        self._spare = SpareCapacity(scenario, result)

    def story(self, node: int) -> Story:
        prosumer, net = self._scenario.prosumers[node], self.result.prosumers[node].net
        subject = f"Prosumer {prosumer.label}" if prosumer.label.isdigit() else prosumer.label
        partners, links = self._trace(node) if net else ({}, [])
        if net:
            shares = [
                f"{self._name(other)} ({self._units.of_energy(amount)})" for other, amount in partners.items()
            ]
            deal = (
                f"buys {self._units.of_energy(net)} from"
                if net > 0
                else f"sells {self._units.of_energy(-net)} to"
            )
            whom = listed(shares if len(shares) > 1 else [*map(self._name, partners)])
            sentences = [f"{subject} {deal} {whom}."]
        else:
            passing = sum(amount for _, _, amount in self._steps(node, upstream=True))
            relaying = f", and relays {self._units.of_energy(passing)}" if passing else ""
            sentences = [f"{subject} {'does not trade' if prosumer.offer else 'is a junction'}{relaying}."]
            links = [link for _, link in self._spare.neighbours[node] if self.result.links[link].flow]
        for buying in (True, False):
            if (net > 0) == buying if net else amount_ranges(prosumer.offer, not buying):
                sentences += self._reasons(node, buying)
        if self.result.status != "optimal":
            sentences.append("This allocation is not proved optimal.")
        return Story(sentences, partners, links)

    def _name(self, node: int) -> str:
        label = self._scenario.prosumers[node].label
        return f"prosumer {label}" if label.isdigit() else label

    def _steps(self, node: int, upstream: bool) -> list[tuple[int, int, float]]:
        """The (neighbour, link, amount) of each flow into the node, or out of it."""
        flows, ends = self.result.links, self._scenario.link_ends
        return [
            (other, link, abs(flows[link].flow))
            for other, link in self._spare.neighbours[node]
            if flows[link].flow and (ends[link][flows[link].flow > 0] == node) == upstream
        ]

    def _trace(self, start: int) -> tuple[dict[int, float], list[int]]:
        """Energy mixes evenly wherever flows meet. Flows never circle, so each node is handled once."""
        upstream = self.result.prosumers[start].net > 0
        steps, order = {start: self._steps(start, upstream)}, [start]
        for node in order:
            for other, _, _ in steps[node]:
                if other not in steps:
                    steps[other] = self._steps(other, upstream)
                    order.append(other)
        waiting = Counter(other for each in steps.values() for other, _, _ in each)
        owed = defaultdict(float, {start: abs(self.result.prosumers[start].net)})
        partners, ready = {}, [start]
        for node in ready:
            net = self.result.prosumers[node].net
            own = max(-net if upstream else net, 0.0)
            total = own + sum(amount for _, _, amount in steps[node])
            if own:
                partners[node] = tidy(owed[node] * own / total)
            for other, _, amount in steps[node]:
                owed[other] += owed[node] * amount / total
                waiting[other] -= 1
                if not waiting[other]:
                    ready.append(other)
        links = [link for each in steps.values() for _, link, _ in each]
        return dict(sorted(partners.items(), key=lambda entry: -entry[1])), links

    @cached_property
    def _margins(self) -> list[tuple[float | None, float | None]]:
        pairs = zip(self._scenario.prosumers, self.result.prosumers, strict=True)
        return [slopes_at(prosumer.offer, trade.net) for prosumer, trade in pairs]

    def _reasons(self, node: int, buying: bool) -> list[str]:
        offer, amount = self._scenario.prosumers[node].offer, abs(self.result.prosumers[node].net)
        verb, ranges = "buy" if buying else "sell", amount_ranges(offer, not buying)
        reasons = []
        if amount and amount == ranges[0][0]:
            least = f"must {verb}" if must_trade(offer) else f"can {verb}, its minimum block"
            reasons.append(f"That is the least that it {least}.")
        if amount >= ranges[-1][1]:
            return [
                f"That is the only amount that it offered to {verb}."
                if reasons
                else f"That is all that it offered to {verb}."
            ]
        if not self._spare.neighbours[node]:
            return [f"It cannot {verb}: no working link reaches it."]
        price = self._margins[node][buying]
        if price is not None:
            return [*reasons, self._at_the_margin(node, buying, price, " more" if amount else "")]
        step = next((low for low, _ in ranges if low > amount), None)
        if step is None:
            return [*reasons, f"Its offer drops in value beyond {self._units.of_energy(amount)}."]
        block = (
            f"{'The next amount' if amount else 'The least'} that it can {verb} is "
            f"{self._units.of_energy(step)}"
        )
        reach = sum(self._scenario.links[link].limit for _, link in self._spare.neighbours[node])
        if step > reach:
            return [*reasons, f"{block}, and its links carry only {rounded(reach)}."]
        proof = (
            ", and no allocation with such a block gives more welfare"
            if self.result.status == "optimal"
            else ""
        )
        return [*reasons, f"{block}{proof}."]

    def _at_the_margin(self, node: int, buying: bool, price: float, more: str) -> str:
        """Who else could give up, or take, a little energy: within reach, or only beyond a full link."""
        sign, verb = (1, "buy") if buying else (-1, "sell")
        within = self._spare.reach([node], inward=buying)
        # Breadth first from the reach, noting the full link by which each prosumer is cut off.
        gates: dict[int, int | None] = dict.fromkeys(within)
        for here in (queue := list(within)):
            for other, link in self._spare.neighbours[here]:
                if other not in gates:
                    gates[other] = link if gates[here] is None else gates[here]
                    queue.append(other)
        margins = ((other, self._margins[other][not buying]) for other in gates if other != node)
        others = sorted((sign * margin, other) for other, margin in margins if margin is not None)
        terms = f"It would {verb}{more} at {self._units.of_price(price)} or {'less' if buying else 'more'}"

        def counterpart(signed_price: float, other: int) -> str:
            net = self.result.prosumers[other].net
            if buying and net > 0:
                return f"{self._name(other)} bids {rounded(signed_price)} for what it gets"
            if not buying and net < 0:
                return f"{self._name(other)} already sells at {rounded(-signed_price)}"
            return f"{self._name(other)} {'asks' if buying else 'bids'} {rounded(sign * signed_price)}"

        if others and others[0][0] < sign * price and (gate := gates[others[0][1]]) is not None:
            return f"{terms}, and {counterpart(*others[0])}, but {self._scenario.link_label(gate)} is full."
        if reachable := next((entry for entry in others if gates[entry[1]] is None), None):
            if reachable[0] == sign * price:
                return f"{terms}, but {counterpart(*reachable)}, so that would gain nothing."
            return f"{terms}, but is priced out: at best, {counterpart(*reachable)}."
        if others:
            return f"{terms}, but is priced out: at best, {counterpart(*others[0])}."
        return f"{terms}, but nobody linked to it can {'supply' if buying else 'take'} a little more."
