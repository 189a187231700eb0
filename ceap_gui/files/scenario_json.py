"""The scenario file."""

import codecs
import json
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import msgspec

from ceap_gui.files import format_versions
from ceap_gui.files.text import MAX_FILE_BYTES, decode, read_bytes, write_atomically
from ceap_gui.model import released
from ceap_gui.model.base import MAX_NUMBER, ScenarioError
from ceap_gui.model.profiles import Profile, Profiles
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import from_plain, quoted, to_plain, validated

FORMAT = "ceap-scenario"
VERSION = 2
MAX_SCENARIO_BYTES = 400 * 2**20
"""With its profiles. The rest of it has the limit of any other file."""

_encode_scalar = json.JSONEncoder(ensure_ascii=False).encode


def load(path: str | os.PathLike[str]) -> Scenario:
    """Reads a scenario file. Raises ScenarioError, naming the place, if it is not a valid one."""
    try:
        return released.for_scripts(from_bytes(read_bytes(Path(path), MAX_SCENARIO_BYTES)))
    except ScenarioError as error:
        raise ScenarioError(f"{os.fspath(path)}: {error}") from None


def save(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Writes a scenario file atomically. Raises OSError if it cannot, leaving any old file whole."""
    write_atomically(Path(path), to_bytes(validated(scenario)))


def loads(text: str, profiles: Profiles | None = None) -> Scenario:
    """`profiles` are those that were kept apart from the text."""
    data = _parse(text)
    if profiles and isinstance(data, dict):
        data["profiles"] = profiles
    return from_document(data)


def from_bytes(data: bytes) -> Scenario:
    """Long profiles are read one at a time, by a faster parser than the one that can explain mistakes."""
    if len(data) > 2**20 and (parts := _apart_from_profiles(data)):
        rest, profiles = parts
        return loads(decode(rest), profiles)
    if len(data) > MAX_FILE_BYTES:
        raise ScenarioError(
            f"The file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB. "
            "Only profiles, as valid JSON in UTF-8, may take more."
        )
    return loads(decode(data))


def _apart_from_profiles(data: bytes) -> tuple[bytes, Profiles] | None:
    """None if anything is unusual, for the slow parser to name."""
    try:
        start = len(codecs.BOM_UTF8) if data.startswith(codecs.BOM_UTF8) else 0
        whole = msgspec.json.decode(memoryview(data)[start:], type=dict[str, msgspec.Raw])["profiles"]
        lists = msgspec.json.decode(whole, type=dict[str, msgspec.Raw])
    except (msgspec.DecodeError, KeyError, RecursionError, UnicodeError):
        return None
    text = memoryview(whole)
    start = data.find(text[:4096])
    stop = start + len(text)
    brackets = len(lists) + sum(name.count("[") for name in lists)  # more, if a name is repeated
    if not data.startswith(text, start) or data.count(b"[", start, stop) != brackets:
        return None
    if len(data) - len(text) > MAX_FILE_BYTES:
        return None
    try:
        profiles = Profiles.of(_Parsed(lists))
    except msgspec.DecodeError:
        return None
    return data[:start] + b"{}" + data[stop:], profiles


class _Parsed(dict[str, Any]):
    """Parses each list only as it is asked for, so that they are never all in memory as objects."""

    def items(self) -> Iterator[tuple[str, Any]]:  # type: ignore[override]
        return ((name, msgspec.json.decode(raw)) for name, raw in super().items())


def from_document(data: Any) -> Scenario:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        hint = (
            " A pandapower file is imported, not opened."
            if isinstance(data, dict) and "_object" in data
            else ""
        )
        raise ScenarioError(f'This is not a scenario: its top level must have "format": "{FORMAT}".{hint}')
    version = data.pop("version", None)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1 or version % 1:
        raise ScenarioError(f'Key "version": expected a whole number, such as {VERSION}.')
    if version > VERSION:
        raise ScenarioError(
            f"The file has format version {version}, which is newer than this program's ({VERSION}). "
            "Update CEAP GUI to open it."
        )
    del data["format"]
    data.pop("$schema", None)
    if version >= 2:
        format_versions.read_absent_offers(data)
    return from_plain(data)


def to_document(scenario: Scenario) -> dict[str, Any]:
    """What `from_document` reads, in the oldest version that can hold it. Profiles stay as they are."""
    plain = to_plain(released.without_meters(scenario))
    format_versions.drop_restated_defaults(scenario, plain)
    version = 1 if format_versions.fits_version_1(plain) else VERSION
    if version >= 2:
        format_versions.write_absent_offers(plain)
    data = {"format": FORMAT, "version": version}
    data |= {key: plain[key] for key in ("name", "caption") if key in plain}
    data |= {"units": msgspec.to_builtins(scenario.units), "slot_hours": scenario.slot_hours}
    data |= {key: plain[key] for key in ("start", "time_zone", "now", "rules") if key in plain}
    return data | {"prosumers": (), "links": ()} | plain


def to_bytes(scenario: Scenario) -> bytes:
    document = to_document(scenario)
    profiles = document.pop("profiles", None)
    text = _indented(document, "").encode()
    if len(text) > MAX_FILE_BYTES:
        raise ScenarioError(f"The file would pass the limit of {MAX_FILE_BYTES // 2**20} MB.")
    if not profiles:
        return text + b"\n"
    parts = [text.removesuffix(b"\n}"), b',\n  "profiles": {']
    for name, profile in profiles.items():
        parts += [b"\n    ", msgspec.json.encode(name), b": ", _profile_bytes(profile), b","]
    parts[-1] = b"\n  }\n}\n"
    if sum(map(len, parts)) > MAX_SCENARIO_BYTES:
        raise ScenarioError(f"The file would pass the limit of {MAX_SCENARIO_BYTES // 2**20} MB.")
    return b"".join(parts)


def _profile_bytes(profile: Profile) -> bytes:
    return msgspec.json.encode(profile[:]).replace(b".0,", b",")  # NaN becomes null


def dumps(scenario: Scenario) -> str:
    return to_bytes(scenario).decode()


def schema() -> dict[str, Any]:
    """The JSON Schema of the file, from the same annotations that check it."""
    number = {"type": ["number", "null"], "minimum": -MAX_NUMBER, "maximum": MAX_NUMBER}
    profiles = {"type": "object", "additionalProperties": {"type": "array", "items": number, "minItems": 1}}
    definitions = msgspec.json.schema(Scenario, schema_hook=lambda _: profiles)["$defs"]
    top = definitions.pop("Scenario")
    top["properties"] = {
        "$schema": {"type": "string"},
        "format": {"const": FORMAT},
        "version": {"enum": list(range(1, VERSION + 1))},
        **top["properties"],
    }
    top["required"] = ["format", "version"]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **top, "$defs": definitions}


def _parse(text: str) -> Any:
    if not text.strip():
        raise ScenarioError("The file is empty.")
    try:
        may_hold_halves = "\\u" in text or not text.isascii()
        return json.loads(
            text, object_pairs_hook=_checked_object if may_hold_halves else _object, parse_int=_integer
        )
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting").lower()
        place = f"Line {error.lineno}, column {error.colno}"
        raise ScenarioError(f"{place}: not valid JSON: {cause}.{_hint(text, error.pos)}") from None
    except RecursionError:
        raise ScenarioError("The JSON is nested far deeper than any scenario.") from None


def _hint(text: str, position: int) -> str:
    before, after = text[:position].rstrip()[-2:], text[position : position + 2]
    if not after:
        return " The file ends too early."
    if before.endswith(",") and after[0] in "]}":
        return " Remove the comma before the bracket."
    if before.endswith(",") and before[0].isdigit() and after[0].isdigit():
        return " JSON numbers take a decimal point, not a comma."
    if after[0] in "'“”„":
        return ' JSON takes straight double quotes (").'
    return " JSON has no comments." if after in ("//", "/*") or after[0] == "#" else ""


def _integer(digits: str) -> int | float:
    # As a float, an absurdly long number meets the usual range check, which names its place.
    return int(digits) if len(digits) < 19 else float(digits)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = f" of {quoted(str(data['id']))}" if "id" in data else ""
        raise ScenarioError(f"The key {quoted(repeated)} appears twice in one object{owner}; keep one.")
    for key in ("id", "from", "to"):
        if key in data and type(data[key]) is int:
            data[key] = str(data[key])
    return data


def _checked_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = _object(pairs)
    for key, value in pairs:
        if not key.isascii() or (type(value) is str and not value.isascii()):
            _check_characters(key, value if type(value) is str else "")
    return data


def _check_characters(key: str, text: str) -> None:
    try:
        (key + text).encode()
    except UnicodeEncodeError:
        raise ScenarioError(f"Key {key[:60]!a}: {text[:60]!a} holds half of a Unicode character.") from None


def _indented(value: Any, margin: str) -> str:
    """Indented JSON with each row, link or series on one line, so that files diff well."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if not isinstance(value, dict | list | tuple):
        return _encode_scalar(value)
    inner = margin + "  "
    if isinstance(value, dict):
        members, brackets = value.values(), "{}"
        parts = [f"{_encode_scalar(key)}: {_indented(member, inner)}" for key, member in value.items()]
    else:
        members, brackets = value, "[]"  # type: ignore[assignment]
        parts = [_indented(member, inner) for member in value]
    if any(isinstance(member, dict | list | tuple) for member in members):
        return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{margin}{brackets[1]}"
    return brackets[0] + ", ".join(parts) + brackets[1]
