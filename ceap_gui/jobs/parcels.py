"""Pickles that only name what a process has already: profiles, and the last scenario's parts."""

import copyreg
import io
import logging
import pickle
from collections.abc import Callable, Mapping, Sequence
from typing import IO, Any, NamedTuple

from msgspec.structs import asdict

from ceap_gui.model.profiles import Profile
from ceap_gui.model.scenario import Scenario

MAX_HELD_BYTES = 128 * 2**20
"""Past this, a process forgets the profiles that it has not needed for longest. The job's own always stay."""
_PARTS = "prosumers", "links"


class Request(NamedTuple):
    call: bytes
    new: dict[str, Profile]
    used: list[str]
    forgotten: list[str]
    parts: bytes | None
    """The prosumers and links in the call's scenarios; a number is a place in the last such list."""
    log_level: int = logging.WARNING


def _held_profile(digest: str) -> Profile:
    raise pickle.UnpicklingError("Only `unpack` can find a profile by its digest.")


def _held_scenario(fields: dict[str, Any]) -> Scenario:
    raise pickle.UnpicklingError("Only `unpack` can find the parts of a scenario.")


def pack(value: object, is_held: Callable[[Profile], bool], parts: list[object] | None = None) -> bytes:
    """With `parts`, prosumers and links are added to that list and left out of the pickle."""

    def reduced(profile: Profile) -> tuple[Any, ...]:
        if is_held(profile):
            return _held_profile, (profile.digest,)
        return Profile, (profile.data,), {"digest": profile.digest}

    def without_parts(scenario: Scenario) -> tuple[Any, ...]:
        assert parts is not None
        fields = asdict(scenario)
        for name in _PARTS:
            start = len(parts)
            parts.extend(fields[name])
            fields[name] = slice(start, len(parts))
        return _held_scenario, (fields,)

    data = io.BytesIO()
    pickler = pickle.Pickler(data, pickle.HIGHEST_PROTOCOL)
    # Unlike persistent_id, this costs no call for each of a large grid's other objects.
    reducers: dict[type, Any] = {**copyreg.dispatch_table, Profile: reduced}
    if parts is not None:
        reducers[Scenario] = without_parts
    pickler.dispatch_table = reducers
    pickler.dump(value)
    return data.getvalue()


def unpack(file: IO[bytes], held: Mapping[str, Profile], parts: Sequence[object] = ()) -> Any:
    def with_parts(fields: dict[str, Any]) -> Scenario:
        for name in _PARTS:
            fields[name] = tuple(parts[fields[name]])
        return Scenario(**fields)

    class Reader(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            if (module, name) == (__name__, _held_profile.__name__):
                return held.__getitem__
            if (module, name) == (__name__, _held_scenario.__name__):
                return with_parts
            return super().find_class(module, name)

    return Reader(file).load()


class Ledger:
    """The parent's record of what its child holds."""

    def __init__(self) -> None:
        self._sizes: dict[str, int] = {}  # the longest unused first
        self._parts: list[object] = []

    def request(self, call: object) -> tuple[Request, dict[str, Profile]]:
        """Also gives the profiles in the call, which its answers may name."""
        used: dict[str, Profile] = {}

        def note(profile: Profile) -> bool:
            used[profile.digest] = profile
            return True

        parts: list[object] = []
        data = pack(call, note, parts)
        new = {digest: profile for digest, profile in used.items() if digest not in self._sizes}
        for digest, profile in used.items():
            self._sizes.pop(digest, None)
            self._sizes[digest] = len(profile.data)
        forgotten, total = [], sum(self._sizes.values())
        for digest in list(self._sizes):
            if total <= MAX_HELD_BYTES or digest in used:
                break
            total -= self._sizes.pop(digest)
            forgotten.append(digest)
        return Request(data, new, list(used), forgotten, self._changes_to(parts)), used

    def _changes_to(self, parts: list[object]) -> bytes | None:
        """An edit keeps all other parts as the same objects."""
        if not parts:
            return None
        place_of = {id(part): place for place, part in enumerate(self._parts)}
        changes = pickle.dumps([place_of.get(id(part), part) for part in parts], pickle.HIGHEST_PROTOCOL)
        self._parts = parts
        return changes


class Stock:
    """The child's side of a ledger."""

    def __init__(self) -> None:
        self._profiles: dict[str, Profile] = {}
        self._parts: list[object] = []

    def call_of(self, request: Request) -> Any:
        for digest in request.forgotten:
            del self._profiles[digest]
        self._profiles |= request.new
        if request.parts:
            changes = pickle.loads(request.parts)
            self._parts = [self._parts[each] if isinstance(each, int) else each for each in changes]
        return unpack(io.BytesIO(request.call), self._profiles, self._parts)
