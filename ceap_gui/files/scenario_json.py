"""The scenario file."""

import json
import os
from collections import Counter
from pathlib import Path
from typing import Any

import msgspec

from ceap_gui.files.text import MAX_FILE_BYTES, decode, read_bytes, write_atomically
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import from_plain, quoted, validated

FORMAT = "ceap-scenario"
VERSION = 1

_encode_scalar = json.JSONEncoder(ensure_ascii=False).encode


def load(path: str | os.PathLike[str]) -> Scenario:
    """Reads a scenario file. Raises ScenarioError, naming the place, if it is not a valid one."""
    try:
        return loads(decode(read_bytes(Path(path))))
    except ScenarioError as error:
        raise ScenarioError(f"{os.fspath(path)}: {error}") from None


def save(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Writes a scenario file atomically. Raises OSError if it cannot, leaving any old file whole."""
    data = dumps(validated(scenario)).encode()
    if len(data) > MAX_FILE_BYTES:
        raise ScenarioError(f"The file would pass the limit of {MAX_FILE_BYTES // 2**20} MB.")
    write_atomically(Path(path), data)


def loads(text: str) -> Scenario:
    return from_document(_parse(text))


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
    return from_plain(data)


def dumps(scenario: Scenario) -> str:
    plain = msgspec.to_builtins(scenario)
    data = {"format": FORMAT, "version": VERSION}
    data |= {key: plain[key] for key in ("name", "caption") if key in plain}
    data |= {"units": msgspec.to_builtins(scenario.units), "slot_hours": scenario.slot_hours}
    return _indented(data | {"prosumers": (), "links": ()} | plain, "") + "\n"


def schema() -> dict[str, Any]:
    """The JSON Schema of the file, from the same annotations that check it."""
    definitions = msgspec.json.schema(Scenario)["$defs"]
    top = definitions.pop("Scenario")
    top["properties"] = {
        "$schema": {"type": "string"},
        "format": {"const": FORMAT},
        "version": {"const": VERSION},
        **top["properties"],
    }
    top["required"] = ["format", "version"]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **top, "$defs": definitions}


def _parse(text: str) -> Any:
    if not text.strip():
        raise ScenarioError("The file is empty.")
    try:
        return json.loads(text, object_pairs_hook=_object, parse_int=_integer)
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
    for key, value in pairs:
        if type(value) is int and key in ("id", "from", "to"):
            data[key] = str(value)
        elif not key.isascii() or (type(value) is str and not value.isascii()):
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
        parts = [f'"{key}": {_indented(member, inner)}' for key, member in value.items()]
    else:
        members, brackets = value, "[]"  # type: ignore[assignment]
        parts = [_indented(member, inner) for member in value]
    if any(isinstance(member, dict | list | tuple) for member in members):
        return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{margin}{brackets[1]}"
    return brackets[0] + ", ".join(parts) + brackets[1]
