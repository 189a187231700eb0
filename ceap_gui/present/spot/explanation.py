"""Stories and congestion together, for the command and for scripts."""

import time
from collections.abc import Sequence

import msgspec

from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.analysis.probing import Prober
from ceap_gui.markets.spot.analysis.reinforcing import Congestion, congestion
from ceap_gui.markets.spot.analysis.ties import has_blocks
from ceap_gui.markets.spot.clearing import Options
from ceap_gui.model.results import Cause, JsonAnswer, Result, Status
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.spot.stories import Storyteller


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
    teller, reasons = Storyteller(scenario, result, Prober(scenario, result, options)), {}
    # Blocks gain most from solving again, so they come first should the time for it run out.
    for id in sorted(ids, key=lambda id: not has_blocks(scenario.prosumer(id).offer)):
        late = options.time_limit and options.ends_at and time.time() > options.ends_at
        story = teller.outline(scenario.index_of[id]) if late else teller.story(scenario.index_of[id])
        partners = {scenario.prosumers[index].id: amount for index, amount in story.partners.items()}
        reasons[id] = Reasons(id, story.sentences, partners)
    found = congestion(scenario, result, options, monitor)
    return Explanation(result.status, (), [reasons[id] for id in ids], found)
