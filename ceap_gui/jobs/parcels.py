"""Pickles that name profiles by digest, so that a process gets each of them only once."""

import copyreg
import io
import logging
import pickle
from collections.abc import Callable, Mapping
from typing import IO, Any, NamedTuple

from ceap_gui.model.profiles import Profile

MAX_HELD_BYTES = 128 * 2**20
"""Past this, a process forgets the profiles that it has not needed for longest. The job's own always stay."""


class Request(NamedTuple):
    call: bytes
    new: dict[str, Profile]
    used: list[str]
    forgotten: list[str]
    log_level: int = logging.WARNING


def _held_profile(digest: str) -> Profile:
    raise pickle.UnpicklingError("Only `unpack` can find a profile by its digest.")


def pack(value: object, is_held: Callable[[Profile], bool]) -> bytes:
    def reduced(profile: Profile) -> tuple[Any, ...]:
        if is_held(profile):
            return _held_profile, (profile.digest,)
        return Profile, (profile.data,), {"digest": profile.digest}

    data = io.BytesIO()
    pickler = pickle.Pickler(data, pickle.HIGHEST_PROTOCOL)
    # Unlike persistent_id, this costs no call for each of a large grid's other objects.
    pickler.dispatch_table = {**copyreg.dispatch_table, Profile: reduced}
    pickler.dump(value)
    return data.getvalue()


def unpack(file: IO[bytes], held: Mapping[str, Profile]) -> Any:
    class Reader(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            if (module, name) == (__name__, _held_profile.__name__):
                return held.__getitem__
            return super().find_class(module, name)

    return Reader(file).load()


class Ledger:
    """The parent's record of the profiles that its child holds."""

    def __init__(self) -> None:
        self._sizes: dict[str, int] = {}  # the longest unused first

    def request(self, call: object) -> tuple[Request, dict[str, Profile]]:
        """Also gives the profiles in the call, which its answers may name."""
        used: dict[str, Profile] = {}

        def note(profile: Profile) -> bool:
            used[profile.digest] = profile
            return True

        data = pack(call, note)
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
        return Request(data, new, list(used), forgotten), used
