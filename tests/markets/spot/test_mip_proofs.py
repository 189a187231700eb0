"""Faults of the MIP solvers, on which no proof may rest."""

from itertools import cycle

import pytest

from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.clearing import clear
from ceap_gui.markets.spot.solvers.mip import cbc
from ceap_gui.markets.spot.solvers.mip.program import Verdict
from tests.support import block_mesh

# By HiGHS. With its two-step rounding cuts and no second search, CBC 2.937 proves less on each.
OPTIMA = {68: 13591.171663717, 1009: 12973.466772711, 1111: 13536.334820784}
NONE_BETTER = Verdict("infeasible")


@pytest.mark.parametrize("unsafe_cuts", [False, True])
@pytest.mark.parametrize("seed", OPTIMA)
def test_ladders_of_blocks_reach_the_optimum(seed, unsafe_cuts, monkeypatch):
    def set_parameter(solver, name, value, usual=cbc.cbc_set_parameter):
        if name != "twoMirCuts" or not unsafe_cuts:
            usual(solver, name, value)

    monkeypatch.setattr(cbc, "cbc_set_parameter", set_parameter)
    result = clear(block_mesh(seed, 450))
    assert result.status == "optimal" and result.welfare == pytest.approx(OPTIMA[seed], rel=1e-11)


def optimal(cost):
    return Verdict("optimal", [cost], cost)


@pytest.mark.parametrize(
    ("first", "later", "believed"),
    [
        (optimal(5), [NONE_BETTER], optimal(5)),
        (optimal(5), [optimal(4), NONE_BETTER], optimal(4)),
        (optimal(5), [optimal(5)], optimal(5)),
        (NONE_BETTER, [optimal(4), NONE_BETTER], optimal(4)),
        (NONE_BETTER, [NONE_BETTER], NONE_BETTER),
        (optimal(5), [Verdict("stopped")], Verdict("stopped", [5], 5)),
        (NONE_BETTER, [Verdict("failed")], Verdict("stopped")),
    ],
)
def test_a_proof_holds_once_another_search_finds_nothing_better(first, later, believed):
    later = list(later)
    assert cbc._confirmed(first, lambda *_: later.pop(0), cycle([{}]), Deadline(None)) == believed
    assert not later


def test_without_time_for_a_second_search_nothing_is_proved():
    assert cbc._confirmed(optimal(5), None, cycle([{}]), Deadline(0)).status == "stopped"


def test_a_linear_program_on_which_highs_goes_round_is_given_up(monkeypatch):
    market = block_mesh(20, 200)
    right = clear(market)
    monkeypatch.setenv("CEAP_WITHOUT_CBC", "1")
    result = clear(market)
    assert (result.status, result.welfare) == ("optimal", right.welfare)
