"""Turns plain data into a scenario, or says in a sentence where and why it is not one."""

import contextlib
import math
import re
from collections.abc import Collection
from typing import Any, TypeVar

import msgspec
from msgspec import inspect
from msgspec.structs import replace

from ceap_gui.model import following, released
from ceap_gui.model.base import MAX_LINKS, MAX_NUMBER, MAX_PROSUMERS, ScenarioError
from ceap_gui.model.clock import parse_day, parse_time, parse_zone
from ceap_gui.model.market_inputs import Household
from ceap_gui.model.numbers import exact, listed
from ceap_gui.model.profiles import NO_PROFILES, Profiles
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.series import series_of
from ceap_gui.model.variants import resolve

Path = list[str | int]
T = TypeVar("T")

_KINDS = {
    "float": "a number",
    "int": "a number",
    "str": "text in quotes",
    "bool": "true or false",
    "array": "a list",
    "object": "an object in braces",
    "null": "null",
}
_ITEM_NAMES = {
    "prosumers": "prosumer",
    "links": "link",
    "offer": "offer row",
    "notes": "note",
    "variants": "variant",
}


def from_plain(data: Any) -> Scenario:
    scenario = _converted(data)
    _check_relations(scenario)
    return released.without_meters(following.typed_only(scenario))


def _converted(data: Any) -> Scenario:
    profiles = Profiles.of(data.get("profiles", NO_PROFILES))
    scenario = convert({key: value for key, value in data.items() if key != "profiles"}, Scenario)
    return replace(scenario, profiles=profiles or NO_PROFILES)


def _check_relations(scenario: Scenario) -> None:
    _check_clock(scenario)
    _check_grid(scenario)
    _check_variants(scenario)


def to_plain(scenario: Scenario) -> dict[str, Any]:
    """What `from_plain` reads. The profiles stay as they are, since they may be very long."""
    bare = replace(following.typed_only(scenario), profiles=NO_PROFILES)
    plain: dict[str, Any] = msgspec.to_builtins(bare, enc_hook=plain_number)
    if plain.get("rules") == {}:
        del plain["rules"]
    return plain | {"profiles": scenario.profiles} if len(scenario.profiles) else plain


def validated(scenario: Scenario) -> Scenario:
    """A scenario built in code, checked like a file; lists become tuples and integers floats."""
    try:
        return from_plain(to_plain(scenario))
    except UnicodeError as error:
        raise ScenarioError("Some text holds a character that cannot be saved.") from error


def check_edit(before: Scenario, after: Scenario) -> None:
    """Raises as `validated` does, but converts no prosumer or link again that a valid `before` has."""
    known = {*map(id, before.prosumers), *map(id, before.links)}
    new = replace(
        after,
        prosumers=tuple([each for each in after.prosumers if id(each) not in known]),
        links=tuple([each for each in after.links if id(each) not in known]),
    )
    if len(after.prosumers) <= MAX_PROSUMERS and len(after.links) <= MAX_LINKS:
        with contextlib.suppress(ScenarioError, UnicodeError):
            _converted(to_plain(new))
            _check_relations(after)
            return
    validated(after)  # names the place as it is in the whole


def check_known(what: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise ScenarioError(
            f"There is no {what} {quoted(str(name))}. There is: {listed(list(known), 8) or 'none'}."
        )


def convert(data: Any, kind: type[T]) -> T:
    try:
        return msgspec.convert(data, kind)
    except msgspec.ValidationError as error:
        complaint, _, location = str(error).rpartition(" - at `$")
        if not complaint:
            complaint, location = location, ""
        path: Path = [int(i) if i else key for key, i in re.findall(r"\.(\w+)|\[(\d+)\]", location)]
        if "[...]" in location:  # msgspec does not say which profile of a mix is at fault
            cause = f"each profile needs a name, and a factor that is a number up to {MAX_NUMBER:g}"
            raise ScenarioError(_located(data, path, cause)) from None
        raise ScenarioError(_located(data, path, _explain(complaint, data, path, kind))) from None


def plain_number(value: Any) -> Any:
    if hasattr(value, "tolist"):  # numpy
        return value.tolist()
    raise ScenarioError(f"A scenario cannot hold a {type(value).__name__}.")


def _check_clock(scenario: Scenario) -> None:
    for key, parse in (("start", parse_time), ("time_zone", parse_zone)):
        if text := getattr(scenario, key):
            try:
                parse(text)
            except ScenarioError as error:
                _refuse(scenario, [key], str(error))
    if scenario.rules.voltage_band[0] >= scenario.rules.voltage_band[1]:
        _refuse(
            scenario,
            ["rules", "voltage_band"],
            "the lowest voltage must come first, and be below the highest",
        )
    for key in ("first_day", "last_day", "rolling_first_day", "rolling_last_day"):
        try:
            parse_day(getattr(scenario.rules, key))
        except ScenarioError as error:
            _refuse(scenario, ["rules", key], str(error).removesuffix("."))
    if scenario.start and not 1 / 60 - 1e-4 <= scenario.slot_hours <= 24:
        _refuse(scenario, ["slot_hours"], "with a start, a slot must last from a minute to 24 hours")


def _household_problem(scenario: Scenario, household: Household) -> str | None:
    for key in ("buy_price", "sell_price"):
        if getattr(household, key) == ():
            return f"the key {quoted(key)} is missing"
    if household.net_demand != () and (household.demand is not None or household.generation is not None):
        return 'it has "net_demand" beside "demand" or "generation"; keep one or the other'
    for key, series in series_of(household):
        for name in series if isinstance(series, dict) else ():
            if name not in scenario.profiles:
                hint = _nearest(name, list(scenario.profiles)[:5000], "Did you mean {}?", cutoff=0.6)
                return f"its {key} names the profile {quoted(name)}, which is not there{hint}"
    return None


def _check_grid(scenario: Scenario) -> None:
    first_use: dict[str, int] = {}
    for index, prosumer in enumerate(scenario.prosumers):
        if first_use.setdefault(prosumer.id, index) != index:
            earlier = first_use[prosumer.id] + 1
            _refuse(scenario, ["prosumers", index], f"duplicate id: prosumer {earlier} has it too")
        if prosumer.household and (problem := _household_problem(scenario, prosumer.household)):
            _refuse(scenario, ["prosumers", index, "household"], problem)
        for number, row in enumerate(prosumer.offer):
            if row.min > row.max:
                cause = f"min ({exact(row.min)}) is above max ({exact(row.max)})"
                _refuse(scenario, ["prosumers", index, "offer", number], cause)
    for index, link in enumerate(scenario.links):
        for key, end in (("from", link.source), ("to", link.target)):
            if end not in first_use:
                hint = _nearest(end, list(first_use)[:5000], "Did you mean {}?", cutoff=0.6)
                _refuse(scenario, ["links", index, key], f"no prosumer has the id {quoted(end)}{hint}")
        if link.source == link.target:
            _refuse(scenario, ["links", index], "a link cannot join a prosumer to itself")


def _check_variants(scenario: Scenario) -> None:
    names = {scenario.base_name.casefold()}
    for number, variant in enumerate(scenario.variants):
        if variant.name.casefold() in names:
            _refuse(scenario, ["variants", number], f"the name {quoted(variant.name)} is already taken")
        names.add(variant.name.casefold())
        for key, changed, known in (
            ("prosumers", [change.id for change in variant.prosumers], scenario.index_of),
            ("links", [change.key for change in variant.links], scenario.link_index_of),
        ):
            seen = set()
            for index, subject in enumerate(changed):
                if subject not in known or subject in seen:
                    cause = "it is changed twice" if subject in seen else f"the base has no such {key[:-1]}"
                    _refuse(scenario, ["variants", number, key, index], cause)
                seen.add(subject)
        try:
            _check_grid(resolve(scenario, number + 1))
        except ScenarioError as error:
            raise ScenarioError(f"In the grid of variant {quoted(variant.name)}: {error}") from None


def _refuse(scenario: Scenario, path: Path, cause: str) -> None:
    raise ScenarioError(_located(to_plain(scenario), path, cause))


def quoted(text: str) -> str:
    return '"' + (text if len(text) <= 60 else text[:57] + "...") + '"'


def _located(data: Any, path: Path, cause: str) -> str:
    """Names the place twice: as people count, and as a path into the JSON."""
    cause = cause if cause.endswith("?") else cause + "."
    if not path:
        return f"Top level: {cause}"
    words: list[str] = []
    for previous, step in zip([None, *path], path, strict=False):
        data = data[step]
        if isinstance(step, str):
            words.append(step)
        elif previous in _ITEM_NAMES:
            words[-1] = f"{_ITEM_NAMES[str(previous)]} {step + 1}{_identity(data)}"
        else:
            words.append(f"item {step + 1}")
    place = ", ".join(words)
    if len(path) == 1:
        return f"Key {quoted(place)}: {cause}"
    pointer = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)
    return f"{place[0].upper()}{place[1:]} (at {pointer.lstrip('.')}): {cause}"


def _identity(item: Any) -> str:
    if not isinstance(item, dict):
        return ""
    names = [quoted(item[key]) for key in ("id", "from", "to") if isinstance(item.get(key), str)]
    return " " + " to ".join(names) if names else ""


def _explain(complaint: str, data: Any, path: Path, kind: type) -> str:
    value = data
    for step in path:
        value = value[step]
    if found := re.fullmatch(r"Object contains unknown field `(.*)`", complaint, re.DOTALL):
        known = _known_keys(kind, path)
        return f"unknown key {quoted(found[1])}" + _nearest(found[1], known, "Did you mean {}?", cutoff=0)
    if found := re.fullmatch(r"Object missing required field `(.*)`", complaint):
        hint = " (write null for an unlimited link)" if found[1] == "capacity" and "links" in path else ""
        return f"the key {quoted(found[1])} is missing{hint}"
    if isinstance(value, float) and not math.isfinite(value):
        return f"{'NaN' if math.isnan(value) else 'Infinity'} is not allowed; write a finite number"
    if found := re.fullmatch(r"Expected `\w+` (>=|<=|>) (\S+)", complaint):
        if found[1] == ">=" and float(found[2]) == 0:
            return f"must not be negative, but is {exact(value)}"
        relation = {">=": "at least", "<=": "at most", ">": "above"}[found[1]]
        return f"must be {relation} {exact(float(found[2]))}, but is {exact(value)}"
    if found := re.fullmatch(r"Expected `(\w+)` of length (>= |<= |)(\d+).*", complaint):
        things = "characters" if found[1] == "str" else "entries"
        if found[2] == ">= ":
            return "must not be empty"
        return f"has {len(value):,} {things}, but {'the limit is' if found[2] else 'needs'} {int(found[3]):,}"
    if found := re.fullmatch(r"Expected `(.*)`, got `(\w+)`", complaint):
        wanted = " or ".join(_KINDS.get(name, name) for name in found[1].split(" | "))
        got = f"the text {quoted(value)}" if isinstance(value, str) else _KINDS.get(found[2], found[2])
        return f"expected {wanted}, but found {got}"
    return complaint[0].lower() + complaint[1:]


def _known_keys(kind: type, path: Path) -> list[str]:
    info: Any = inspect.type_info(kind)
    for step in path:
        if isinstance(step, int):
            info = info.item_type
        else:
            info = next(field.type for field in info.fields if field.encode_name == step)
        if isinstance(info, inspect.UnionType):
            info = next(one for one in info.types if not isinstance(one, inspect.NoneType))
        if isinstance(info, inspect.Metadata):
            info = info.type
    return [field.encode_name for field in info.fields] + ([] if path else ["format", "version"])


def _nearest(word: str, known: list[str], question: str, cutoff: float) -> str:
    import difflib  # a valid file is read without it

    by_lower_case = {name.lower(): name for name in known}
    matches = difflib.get_close_matches(word[:200].lower(), by_lower_case, n=1, cutoff=cutoff)
    return ". " + question.format(quoted(by_lower_case[matches[0]])) if matches else ""
