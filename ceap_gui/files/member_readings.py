"""Gives households the readings that were matched to them, over one period without gaps."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from ceap_gui.files import like_days, member_variants
from ceap_gui.files.member_names import ROLES, words
from ceap_gui.files.member_tables import ColumnMatch, Tables
from ceap_gui.files.series import dated
from ceap_gui.files.series.conversion import Pick
from ceap_gui.model import edits, following, household_edits, series, timeline, variants
from ceap_gui.model.base import MAX_NAME, ScenarioError
from ceap_gui.model.clock import Clock, parse_zone, slots_in_a_day, time_text
from ceap_gui.model.layout import with_positions
from ceap_gui.model.market_inputs import AMOUNTS, Household
from ceap_gui.model.numbers import counted, listed, rounded
from ceap_gui.model.profiles import MAX_PROFILE_SLOTS, MAX_PROFILE_VALUES, Mix
from ceap_gui.model.scenario import Link, Prosumer, Scenario
from ceap_gui.model.time_slots import with_slot_hours
from ceap_gui.model.validation import validated
from ceap_gui.samples import described, typical, whole_year

_DOUBTFUL_SHARE = 0.1
_PATCHY = "Long gaps are made up from like days"


class WithReadings(NamedTuple):
    scenario: Scenario
    matches: list[ColumnMatch]
    notes: list[str]

    @property
    def unmatched(self) -> list[str]:
        return [each.title for each in self.matches if each.prosumer is None]

    def to_dict(self) -> dict[str, Any]:
        matched = [
            {"column": each.title, "id": each.prosumer, "as": each.role}
            for each in self.matches
            if each.prosumer
        ]
        return {
            "start": self.scenario.start,
            "matched": matched,
            "unmatched": self.unmatched,
            "notes": self.notes,
        }


def with_readings(
    file: Scenario, variant: int, tables: Tables, matches: Sequence[ColumnMatch], unit: str | None = None
) -> WithReadings:
    """`unit` is for the columns that state none."""
    before = following.typed_only(file)
    notes = [f"{path.name}: {note}" for path, table in tables for note in table.notes]
    file, matches = _with_new_prosumers(before, variant, matches, notes)
    used = [each for each in matches if each.prosumer]
    if not used:
        titles = listed([each.title for each in matches], 8) or "no readings"
        raise ScenarioError(f"No column or file has the id or the name of a prosumer. Found: {titles}.")
    file = _with_clock(_without_replaced(file, variant, used), tables, used, notes)
    start, columns, patchy = _on_one_period(variants.resolve(file, variant), tables, used, unit, notes)
    by_member: dict[str, list[tuple[ColumnMatch, Mix]]] = defaultdict(list)
    for match, values in zip(used, columns, strict=True):
        file, mix = timeline.with_dated(file, match.title, values, start)
        by_member[str(match.prosumer)].append((match, mix))
    shown = variants.resolve(file, variant)
    households = {id: _household(shown, id, given, tables, notes) for id, given in by_member.items()}
    for id in patchy:
        source = f"{_PATCHY}; {households[id].source}"
        households[id] = replace(households[id], source=source[:MAX_NAME])
    file = household_edits.with_households(file, variant, households)
    if variant == 0:
        file = member_variants.without_removed_roofs(before, file, by_member.keys())
        notes += member_variants.about_variants(file, by_member.keys())
    file = _with_described_remade(file)
    file = timeline.without_abandoned(before, _with_same_moment(before, file))
    notes += _about_the_rest(variants.resolve(file, variant), by_member.keys(), matches)
    return WithReadings(validated(file), list(matches), list(dict.fromkeys(notes)))


def _with_new_prosumers(
    file: Scenario, variant: int, matches: Sequence[ColumnMatch], notes: list[str]
) -> tuple[Scenario, list[ColumnMatch]]:
    shown = variants.resolve(file, variant)
    ids, added, result = edits.fresh_ids(shown, variants.all_ids(file)), {}, []
    for match in matches:
        if match.is_new:
            key = words(match.new_name)
            if key not in added:
                added[key] = Prosumer(next(ids), match.new_name, kind="household")
            match = match._replace(prosumer=added[key].id)
        result.append(match)
    if not added:
        return file, result
    hub = next((p for p in shown.prosumers if p.is_grid_connection), None)
    if not shown.prosumers:
        hub = Prosumer(next(ids), "Grid", kind="grid", grid_connection=True)
        shown = edits.add(shown, hub)
    links = [Link(hub.id, p.id, None) for p in added.values()] if hub else []
    joined = f"linked to {hub.label} without a limit" if hub else "not linked yet"
    notes.append(f"Added {counted(len(added), 'prosumer')}, {joined}.")
    return variants.fold(file, variant, with_positions(edits.add(shown, *added.values(), *links))), result


def _roles(used: Sequence[ColumnMatch]) -> dict[str, set[str]]:
    roles: dict[str, set[str]] = defaultdict(set)
    for match in used:
        roles[str(match.prosumer)].add(match.role)
    return roles


def _without_replaced(file: Scenario, variant: int, used: Sequence[ColumnMatch]) -> Scenario:
    """So that the series that are about to go do not decide the period."""
    shown, households = variants.resolve(file, variant), {}
    for id, roles in _roles(used).items():
        if household := shown.prosumer(id).household:
            if roles != {"generation"}:
                household = replace(household, net_demand=(), demand=0.0, demand_scenarios=None, use=None)
            if roles != {"demand"}:
                household = replace(household, generation=None, roof=None)
            households[id] = household
    return timeline.without_abandoned(file, household_edits.with_households(file, variant, households))


def _with_clock(file: Scenario, tables: Tables, used: Sequence[ColumnMatch], notes: list[str]) -> Scenario:
    households = [owner.household for owner in timeline.owners(file) if owner.household]
    has_series = any(
        isinstance(each, tuple | dict) and each for h in households for _, each in series.series_of(h)
    )
    step = min(tables[match.table][1].slot_hours for match in used)
    if not has_series and not file.profiles and step != file.slot_hours and slots_in_a_day(step):
        notes.append(f"The time slot is now {step * 60:g} minutes, as in the readings.")
        file = with_slot_hours(file, step)
    if not slots_in_a_day(file.slot_hours):
        raise ScenarioError(f"Readings need slots that divide the day, not of {file.slot_hours:g} hours.")
    if whole_year.has_dated(file):
        return file

    def unmade(household: Household) -> Household:
        """What is made up is made again for the readings' dates."""
        return replace(household, **{name: 0.0 for name in AMOUNTS if whole_year.is_made_up(household, name)})

    file = timeline.without_abandoned(file, timeline.with_each_household(file, unmade))
    return file if file.profiles else replace(file, start="")


def _on_one_period(
    scenario: Scenario, tables: Tables, used: Sequence[ColumnMatch], unit: str | None, notes: list[str]
) -> tuple[datetime, list[np.ndarray], set[str]]:
    """From the first day to the last that any column has a reading for. Also gives who lacks many."""
    placed = []
    for match in used:
        path, table = tables[match.table]
        own_unit = next(each.unit for each in table.series if each.name == match.column)
        try:
            placed.append(dated.placed(scenario, table, Pick(match.column, unit=own_unit or unit)))
        except ScenarioError as error:
            raise ScenarioError(f"{path.name}: {error}") from None
    start = datetime.combine(min(each.start for each in placed), time())
    clock = Clock(
        scenario.slot_hours, 1, start, parse_zone(scenario.time_zone) if scenario.time_zone else None
    )
    firsts = [round(clock.position_of(each.start)) for each in placed]
    last = max(first + len(each.values) for first, each in zip(firsts, placed, strict=True)) - 1
    slots = round(clock.position_of(datetime.combine(clock.time_of(last), time()) + timedelta(days=1)))
    if slots > MAX_PROFILE_SLOTS or slots * len(used) > MAX_PROFILE_VALUES:
        raise ScenarioError(
            f"The readings span {slots:,} slots, from {start:%Y-%m-%d}. The limit is "
            f"{MAX_PROFILE_SLOTS:,} slots, and {MAX_PROFILE_VALUES:,} values in all columns."
        )
    notes.append(f"The readings run from {time_text(start)} to {time_text(clock.time_of(slots))}.")
    columns, remarks, patchy = [], defaultdict(list), set()
    for match, first, each in zip(used, firsts, placed, strict=True):
        values = np.full(slots, np.nan)
        values[first : first + len(each.values)] = each.values
        said = [note for note in each.notes if not note.startswith("Left without")]
        if match.role in ("generation", "export") and np.nanmax(values) <= 0 > np.nanmin(values):
            values = -values
            said.append("Its negative numbers are read as energy given.")
        if missing := int(np.isnan(values).sum()):
            said.append(_about_gaps(missing, slots, scenario.slot_hours))
        if missing > _DOUBTFUL_SHARE * slots:
            patchy.add(str(match.prosumer))
        for note in said:
            remarks[note].append(match.title)
        columns.append(
            like_days.filled(values, clock.per_day or 1, match.role not in ("generation", "export"))
        )
    notes += [f"{listed(titles, 4)}: {note}" for note, titles in remarks.items()]
    return start, columns, patchy


def _about_gaps(missing: int, slots: int, slot_hours: float) -> str:
    share = missing / slots
    text = f"{rounded(missing * slot_hours)} h without readings ({share:.1%}) are filled from like days."
    if share > _DOUBTFUL_SHARE:
        text += " That is much, and the seasons are not allowed for."
    return text


def _household(
    scenario: Scenario, id: str, given: list[tuple[ColumnMatch, Mix]], tables: Tables, notes: list[str]
) -> Household:
    prosumer, roles = scenario.prosumer(id), [match.role for match, _ in given]
    household = prosumer.household or typical.blank_household(scenario)
    if not prosumer.household:
        notes.append("New households have a made-up flat tariff.")
    for role in {role for role in roles if roles.count(role) > 1}:
        titles = [match.title for match, _ in given if match.role == role]
        notes.append(f"{prosumer.label}: {listed(titles)} are added up.")

    def total(signs: dict[str, int]) -> Mix:
        factors: dict[str, float] = defaultdict(float)
        for match, (name,) in given:
            if match.role in signs:
                factors[name] += signs[match.role]
        return Mix(factors)

    at_meter = {"net": 1} if "net" in roles else {"import": 1, "export": -1}
    if "demand" in roles and "generation" in roles:
        fields = {"demand": {"demand": 1}, "generation": {"generation": 1}}
    elif "demand" in roles and not {"net", "import"} & set(roles):
        # Beside an export, a meter's "consumption" is what it drew.
        is_meter = "export" in roles
        fields = {"net_demand": {"demand": 1, "export": -1}} if is_meter else {"demand": {"demand": 1}}
    elif "generation" not in roles:
        fields = {"net_demand": at_meter}
    elif "net" in roles or "export" in roles:
        fields = {"demand": at_meter | {"generation": 1}, "generation": {"generation": 1}}
    elif "import" in roles:
        fields = {"demand": {"import": 1}, "generation": {"generation": 1}}
        notes.append(f"{prosumer.label}: with no column for what it fed in, what it drew is its consumption.")
    else:
        fields = {"generation": {"generation": 1}}
    for role in sorted(set(roles).difference(*fields.values())):
        notes.append(f"{prosumer.label}: “{ROLES[role]}” is not needed beside its other columns.")
    for field, signs in fields.items():
        household = series.with_field(household, field, total(signs))
    files = listed(list(dict.fromkeys(tables[match.table][0].name for match, _ in given)))
    return replace(household, source=files[:MAX_NAME])


def _with_described_remade(file: Scenario) -> Scenario:
    if not any(
        owner.household and (owner.household.use or owner.household.roof) for owner in timeline.owners(file)
    ):
        return file
    before = file
    clock = described.year_clock(file)

    def remade(household: Household) -> Household:
        nonlocal file
        file, household = described.remade(file, clock, household)
        return household

    changed = timeline.with_each_household(file, remade)
    return timeline.without_abandoned(before, replace(changed, profiles=file.profiles))


def _with_same_moment(before: Scenario, file: Scenario) -> Scenario:
    """Readings choose no moment. One that was chosen stays, if the period still has it."""
    if before.now is None or not before.start:
        return replace(file, now=None)
    position = round(file.clock.position_of(before.clock.time_of(before.clock.now)))
    return replace(file, now=position if 0 <= position < file.clock.slots else None)


def _about_the_rest(shown: Scenario, given: Collection[str], matches: Sequence[ColumnMatch]) -> list[str]:
    notes = []
    if totals := [each.title for each in matches if each.prosumer is None and each.is_total]:
        notes.append(f"Left out as a total of the members: {listed(totals)}.")
    if nobody := [each.title for each in matches if each.prosumer is None and not each.is_total]:
        notes.append(f"Matched nobody: {listed(nobody, 30)}.")
    members = (p for p in shown.prosumers if p.household or p.kind in ("household", "solar"))
    if without := [p.label for p in members if p.id not in given]:
        notes.append(f"No column for: {listed(without, 8)}.")
    short = [
        p.label
        for p in shown.prosumers
        if p.household and np.isnan(series.net_demand(shown, p.household, range(shown.clock.slots))).any()
    ]
    if short:
        notes.append(
            f"Only part of {shown.clock.period} is covered for {listed(short)}. "
            "Give Everyone a Year (ceap fill) makes up the rest."
        )
    return notes
