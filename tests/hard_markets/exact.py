"""The exact answer to a market, in whole numbers. It shares no code with the solvers."""

import math
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from tests.hard_markets.blocks import best_blocks
from tests.hard_markets.market import IDLE, Piece
from tests.hard_markets.routing import Curve, Routed, route


class Answer(NamedTuple):
    welfare: Fraction
    movement: Fraction | None
    """The least sum of absolute flows among the optima; None where finding it would take long."""


def solve(market, only_enumerate=False):
    """None if the market is infeasible."""
    offers, cables, energy, money = _in_whole_numbers(market)
    blocks = None if only_enumerate else _as_blocks(offers)
    best = best_blocks(*blocks, cables) if blocks else _best_mix(offers, cables)
    if best is None:
        return None
    movement = None if best.movement is None else Fraction(best.movement, energy)
    return Answer(Fraction(best.welfare, money), movement)


def _in_whole_numbers(market):
    """The offers and live cables, and how many of their units make one of energy and one of money."""
    offers = [offer or [IDLE] for offer in market.offers]
    pieces = [piece for offer in offers for piece in offer]
    live = [cable for cable in market.cables if not cable.open]
    amounts = [x for piece in pieces for x in piece[:2]] + [cable.capacity or 0 for cable in live]
    energy = math.lcm(*(amount.denominator for amount in amounts))
    price = math.lcm(*(piece.slope.denominator for piece in pieces))
    money = math.lcm(energy * price, *(piece.intercept.denominator for piece in pieces))
    scales = energy, energy, money // energy, money
    offers = [[Piece(*map(_times, piece, scales)) for piece in offer] for offer in offers]
    plenty = 1 + sum(abs(piece.low) + abs(piece.high) for offer in offers for piece in offer)
    cables = [(u, v, plenty if limit is None else _times(limit, energy)) for u, v, limit, _ in live]
    return offers, cables, energy, money


def _times(number, scale):
    return number.numerator * (scale // number.denominator)


def _as_blocks(offers):
    """Each place's size and value, if all offers are optional blocks whose sums fit in 64 bits."""
    sizes, values = [], []
    for offer in offers:
        piece = next((piece for piece in offer if piece != IDLE), IDLE)
        if set(offer) != {IDLE, piece} or piece.low != piece.high:
            return None
        sizes.append(piece.low)
        values.append(piece.at(piece.low))
    if sum(map(abs, sizes + values)) >= 2**62:
        return None
    return sizes, values


def _best_mix(offers, cables):
    """Tries every choice of one concave curve for each place, those that promise most first."""
    mixes = [(_without_grid(mix), mix) for mix in product(*map(_curves, offers))]
    best = None
    for bound, mix in sorted((pair for pair in mixes if pair[0] is not None), key=lambda pair: -pair[0]):
        if best and bound < best.welfare:
            break
        found = route(mix, cables)
        if isinstance(found, Routed):
            best = max(found, best or found, key=lambda each: (each.welfare, -each.movement))
    return best


def _curves(offer):
    """Each row is a curve, unless it continues the row before it without a jump and no steeper."""
    curves, last = [], None
    for piece in sorted(set(offer)):
        joins = last and last.high == piece.low and last.at(piece.low) == piece.at(piece.low)
        if not (joins and piece.slope <= last.slope):
            curves.append(Curve(piece.low, piece.at(piece.low)))
        if piece.low < piece.high:
            curves[-1] = curves[-1]._replace(steps=(*curves[-1].steps, (piece.slope, piece.high - piece.low)))
        last = piece
    return curves


def _without_grid(curves):
    """The welfare if all places were one, which no grid can beat; None if even that cannot balance."""
    left = -sum(curve.low for curve in curves)
    if left < 0:
        return None
    welfare = sum(curve.value for curve in curves)
    for slope, width in sorted((step for curve in curves for step in curve.steps), reverse=True):
        amount = min(left, width)
        welfare, left = welfare + slope * amount, left - amount
    return None if left else welfare
