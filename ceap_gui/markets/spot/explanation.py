"""Stories and congestion together, for the command and for scripts."""

from collections.abc import Sequence

import msgspec

from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import Options
from ceap_gui.markets.spot.congestion import Congestion, congestion
from ceap_gui.markets.spot.stories import Storyteller
from ceap_gui.model.results import Cause, JsonAnswer, Result, Status
from ceap_gui.model.scenario import Scenario


class Reasons(msgspec.Struct, frozen=True):
    id: str
    sentences: list[str]
    partners: dict[str, float]


class Explanation(JsonAnswer, frozen=True):
    status: Status
    causes: tuple[Cause, ...]
    prosumers: list[Reasons]
    congestion: Congestion | None


def explain(
    scenario: Scenario, result: Result, ids: Sequence[str], options: Options, monitor: Monitor
) -> Explanation:
    if not result.cleared:
        return Explanation(result.status, result.causes, [], None)
    teller, reasons = Storyteller(scenario, result), []
    for id in ids:
        story = teller.story(scenario.index_of[id])
        reasons.append(
            Reasons(id, story.sentences, {scenario.prosumers[i].id: x for i, x in story.partners.items()})
        )
    return Explanation(result.status, (), reasons, congestion(scenario, result, options, monitor))
