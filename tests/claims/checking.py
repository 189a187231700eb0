"""Reads the explanations' sentences as claims, and checks each with the independent solver."""

import re

from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.analysis.diagnosis import diagnose
from ceap_gui.markets.spot.clearing import DEFAULTS, clear
from ceap_gui.present.spot import congestion, fault_wording
from ceap_gui.present.spot.explanation import explain
from ceap_gui.present.spot.oddities import find_problems
from tests.claims import grids, stories  # noqa: F401  # they register their claims
from tests.claims.case import Case
from tests.claims.reading import CLAIMS, LITTLE
from tests.reference import best_welfare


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
