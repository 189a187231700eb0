"""Edits as functions from one scenario to the next."""

import itertools
import math
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any, Literal

from msgspec.structs import replace

from ceap_gui.model.base import MAX_NAME, Point
from ceap_gui.model.fields import profiles_named
from ceap_gui.model.profiles import NO_PROFILES, Profiles
from ceap_gui.model.results import Repair
from ceap_gui.model.scenario import Link, LinkKey, Note, Prosumer, Scenario
from ceap_gui.model.selection import Item, Selection
from ceap_gui.model.valuation import NO_TRADE, Offer

GRID_STEP = 20.0
SPACING = 160.0


def snapped(point: Point) -> Point:
    return round(point[0] / GRID_STEP) * GRID_STEP + 0.0, round(point[1] / GRID_STEP) * GRID_STEP + 0.0


def fresh_ids(scenario: Scenario, reserved: Collection[str] = ()) -> Iterator[str]:
    numbers = (str(number) for number in itertools.count(len(scenario.prosumers) + 1))
    return (id for id in numbers if id not in scenario.index_of and id not in reserved)


def fresh_name(name: str, taken: Collection[str]) -> str:
    """The name, or the next free one in its series: House, House 2, House 3."""
    if not name or name not in taken:
        return name
    stem = re.sub(r" \d{1,9}$", "", name)[: MAX_NAME - 10]
    return next(f"{stem} {n}" for n in itertools.count(2) if f"{stem} {n}" not in taken)


def free_spot(scenario: Scenario, near: Point) -> Point:
    """The nearest place with room for a prosumer. A row winds back before it outgrows the screen."""
    taken = [prosumer.position for prosumer in scenario.prosumers if prosumer.position]
    xs = [near[0], *(x for x, _ in taken)]
    ends = ((scenario.prosumers[a].position, scenario.prosumers[b].position) for a, b in scenario.link_ends)
    cables = [(a, b) for a, b in ends if a and b]
    left, right = min(xs) - GRID_STEP, max(*xs, min(xs) + 5 * SPACING) + GRID_STEP
    for ring in itertools.count():
        steps = itertools.product(range(-ring, ring + 1), repeat=2)
        for dx, dy in sorted(steps, key=lambda step: (math.hypot(*step), abs(step[1]), -step[0], -step[1])):
            spot = snapped((near[0] + dx * SPACING, near[1] + dy * SPACING * 0.75))
            if (
                max(abs(dx), abs(dy)) == ring
                and left <= spot[0] <= right
                and all(math.dist(spot, p) > SPACING / 2 for p in taken)
                and (ring > 3 or all(_distance_to(spot, *cable) > SPACING / 4 for cable in cables))
            ):
                return spot
    raise AssertionError("the plane is infinite")


def _distance_to(point: Point, start: Point, stop: Point) -> float:
    dx, dy = stop[0] - start[0], stop[1] - start[1]
    along = ((point[0] - start[0]) * dx + (point[1] - start[1]) * dy) / (dx * dx + dy * dy or 1)
    share = min(max(along, 0), 1)
    return math.dist(point, (start[0] + share * dx, start[1] + share * dy))


def add(scenario: Scenario, *things: Prosumer | Link | Note) -> Scenario:
    return replace(
        scenario,
        prosumers=scenario.prosumers + tuple(t for t in things if isinstance(t, Prosumer)),
        links=scenario.links + tuple(t for t in things if isinstance(t, Link)),
        notes=scenario.notes + tuple(t for t in things if isinstance(t, Note)),
    )


def update_prosumers(scenario: Scenario, ids: Collection[str], **changes: Any) -> Scenario:
    prosumers = tuple(replace(p, **changes) if p.id in ids else p for p in scenario.prosumers)
    return replace(scenario, prosumers=prosumers)


def set_each(scenario: Scenario, field: str, values: Mapping[str, Any]) -> Scenario:
    prosumers = tuple(
        replace(p, **{field: values[p.id]}) if p.id in values else p for p in scenario.prosumers
    )
    return replace(scenario, prosumers=prosumers)


def set_offers(scenario: Scenario, offers: Mapping[str, Offer]) -> Scenario:
    """They count as typed, even where the offer followed from a household before."""
    prosumers = (
        replace(p, offer=offers[p.id], follows=False) if p.id in offers else p for p in scenario.prosumers
    )
    return replace(scenario, prosumers=tuple(prosumers))


def update_links(scenario: Scenario, keys: Collection[LinkKey], **changes: Any) -> Scenario:
    pairs = zip(scenario.link_keys, scenario.links, strict=True)
    return replace(scenario, links=tuple(replace(k, **changes) if key in keys else k for key, k in pairs))


def repair(scenario: Scenario, change: Repair) -> Scenario:
    links = list(scenario.links)
    for index, capacity in change.capacities:
        links[index] = replace(links[index], capacity=capacity, open=False)
    offers = {id: scenario.prosumer(id).offer + NO_TRADE for id in change.optional}
    return set_offers(replace(scenario, links=tuple(links)), offers)


def update_note(scenario: Scenario, index: int, text: str) -> Scenario:
    notes = list(scenario.notes)
    notes[index] = replace(notes[index], text=text)
    return replace(scenario, notes=tuple(notes))


def delete(scenario: Scenario, doomed: Selection) -> Scenario:
    """A prosumer takes its links with it."""
    gone = doomed.prosumers
    pairs = zip(scenario.link_keys, scenario.links, strict=True)
    return replace(
        scenario,
        prosumers=tuple(prosumer for prosumer in scenario.prosumers if prosumer.id not in gone),
        links=tuple(k for key, k in pairs if key not in doomed.links and gone.isdisjoint(key[:2])),
        notes=tuple(note for index, note in enumerate(scenario.notes) if index not in doomed.notes),
    )


def positions(scenario: Scenario, selection: Selection) -> dict[Item, Point]:
    """Where the selected prosumers and notes are, in the scenario's order."""
    found: dict[Item, Point] = {
        p.id: p.position for p in scenario.prosumers if p.id in selection.prosumers and p.position
    }
    return found | {index: scenario.notes[index].position for index in sorted(selection.notes)}


def place(scenario: Scenario, places: Mapping[Item, Point]) -> Scenario:
    prosumers = tuple(replace(p, position=places[p.id]) if p.id in places else p for p in scenario.prosumers)
    notes = tuple(replace(n, position=places[i]) if i in places else n for i, n in enumerate(scenario.notes))
    return replace(scenario, prosumers=prosumers, notes=notes)


def move(scenario: Scenario, selection: Selection, dx: float, dy: float) -> Scenario:
    places = positions(scenario, selection).items()
    return place(
        scenario, {item: (round(x + dx, 2) + 0.0, round(y + dy, 2) + 0.0) for item, (x, y) in places}
    )


def align(scenario: Scenario, selection: Selection, into: Literal["row", "column"]) -> Scenario:
    """Lines the selection up, evenly spaced and in its present order."""
    along = 0 if into == "row" else 1
    places = sorted(positions(scenario, selection).items(), key=lambda entry: entry[1][along])
    level = sum(point[1 - along] for _, point in places) / len(places)
    first, last = places[0][1][along], places[-1][1][along]
    step = max(round((last - first) / max(len(places) - 1, 1) / GRID_STEP) * GRID_STEP, SPACING * 0.75)
    line = {item: (first + rank * step, level) for rank, (item, _) in enumerate(places)}
    return place(scenario, {item: snapped((a, b) if along == 0 else (b, a)) for item, (a, b) in line.items()})


def extract(scenario: Scenario, selection: Selection) -> Scenario:
    """The selected prosumers with the links between them and their profiles, and the selected notes."""
    ids = selection.prosumers
    piece = Scenario(
        units=scenario.units,
        slot_hours=scenario.slot_hours,
        prosumers=tuple(prosumer for prosumer in scenario.prosumers if prosumer.id in ids),
        links=tuple(link for link in scenario.links if link.source in ids and link.target in ids),
        notes=tuple(scenario.notes[index] for index in sorted(selection.notes)),
    )
    used = profiles_named(piece)
    profiles = Profiles({name: profile for name, profile in scenario.profiles.items() if name in used})
    if not profiles and not any(prosumer.household for prosumer in piece.prosumers):
        return piece
    return replace(
        piece, start=scenario.start, time_zone=scenario.time_zone, profiles=profiles or NO_PROFILES
    )


def paste(
    scenario: Scenario, piece: Scenario, dx: float, dy: float, reserved: Collection[str] = ()
) -> tuple[Scenario, Selection]:
    """Adds the piece, shifted, with new ids and names wherever the old ones are taken."""
    piece = move(piece, Selection.of([*piece.index_of, *range(len(piece.notes))]), dx, dy)
    spare = (id for id in fresh_ids(scenario, reserved) if id not in piece.index_of)
    ids = {id: next(spare) if id in scenario.index_of or id in reserved else id for id in piece.index_of}
    names = {prosumer.label for prosumer in scenario.prosumers}
    prosumers = []
    for prosumer in piece.prosumers:
        # A telling id, which stood in for the name, lives on in the copy's name.
        renamed = ids[prosumer.id] != prosumer.id and not prosumer.id.isdigit()
        name = fresh_name(prosumer.label if renamed else prosumer.name, names)
        names.add(name)
        prosumers.append(replace(prosumer, id=ids[prosumer.id], name=name))
    links = [replace(link, source=ids[link.source], target=ids[link.target]) for link in piece.links]
    pasted = add(scenario, *prosumers, *links, *piece.notes)
    new_notes = range(len(scenario.notes), len(pasted.notes))
    return pasted, Selection.of([*ids.values(), *pasted.link_keys[len(scenario.links) :], *new_notes])


def same_market(first: Scenario, second: Scenario) -> bool:
    """Whether the two differ at most in how they are drawn, so that one result answers both."""
    if first is second:
        return True
    drawn_alike = replace(
        second, name=first.name, caption=first.caption, prosumers=first.prosumers, notes=first.notes
    )
    drawn_alike = replace(  # no market depends on these
        drawn_alike, discount_rate=first.discount_rate, baselines=first.baselines, sweeps=first.sweeps
    )
    drawn_alike = replace(drawn_alike, site_plan=first.site_plan)
    return (
        drawn_alike == first
        and len(first.prosumers) == len(second.prosumers)
        and all(
            a is b or a == replace(b, position=a.position)
            for a, b in zip(first.prosumers, second.prosumers, strict=True)
        )
    )
