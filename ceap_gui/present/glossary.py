"""The terms of the trade, each in a sentence, for wherever they appear."""

import re

TERMS = {
    "Welfare": "what everyone gains together: what the energy is worth to buyers, less what it costs sellers",
    "Served": "buyers who get all that they want at the prices asked",
    "Short": "energy that a buyer would pay for and does not get, for lack of supply or of room in the grid",
    "Unused": "energy that is there for the taking, such as sunshine, and finds no buyer or no way to one",
    "Priced out": "it could buy more, but offers no more than the sellers ask",
    "Nodal price": "the price of one more unit at one place. Places differ where the grid is at a limit",
    "Make-whole": "a sum paid on top, so that nobody loses money by doing what the market asks of it",
    "Congestion rent": "what the market keeps when energy is bought cheaply before a full link and sold "
    "dearly behind it",
    "Congestion": "links that are full, and so prevent trades that both sides want",
    "VCG": "a payment rule under which each pays what its taking part costs the others",
    "Pay-as-bid": "a payment rule under which each pays, or is paid, just what it offered",
    "Gain": "what a trade is worth to a prosumer, less what it pays",
    "Value": "what the amount is worth to a prosumer by its own offer; a seller's cost is negative",
    "Per unit": "a voltage as a share of the nominal one: 1.05 is 5 % above it",
    "Curtailed": "generation that is switched off, because the grid cannot take it or it would cost money",
    "Kept local": "the share of the households' surplus that is used within the community",
    "Peak retail": "the most that the community draws from retailers at one time",
    "Imbalance": "the gap between what the aggregator promised to deliver and what it has",
    "Aggregator": "the firm that trades for many prosumers, and answers for their imbalance",
    "Flexibility": "energy that a device can use more or less of, on request",
    "Baseline": "a pinned result, with which the present one is compared",
    "Proved optimal": "the solver has shown that no better result exists",
}
_OTHER_NAMES = {"p.u.": "Per unit", "pu": "Per unit", "nodal": "Nodal price", "making whole": "Make-whole"}
_TERM_OF = {term.lower(): term for term in TERMS} | _OTHER_NAMES
_ANY = re.compile(rf"\b({'|'.join(map(re.escape, sorted(_TERM_OF, key=len, reverse=True)))})s?(?!\w)")


def explain(text: str) -> str:
    """A line for each term in the text."""
    found = dict.fromkeys(_TERM_OF[name] for name in _ANY.findall(text.lower()))
    return "\n".join(f"{term}: {TERMS[term]}." for term in found)
