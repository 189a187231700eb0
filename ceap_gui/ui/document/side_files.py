"""The profiles of a recovery copy: one file each, named by its digest, and so written only once."""

import shutil
from pathlib import Path

from ceap_gui.files.text import write_atomically
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.profiles import Profile, Profiles

SUFFIX = ".profiles"


def write(copy: Path, profiles: Profiles) -> dict[str, str]:
    """Gives the digests by name."""
    folder = copy.with_suffix(SUFFIX)
    for profile in profiles.values():
        if not (folder / profile.digest).exists():
            folder.mkdir(exist_ok=True)
            write_atomically(folder / profile.digest, profile.data)
    return {name: profile.digest for name, profile in profiles.items()}


def read(copy: Path, digests: dict[str, str]) -> Profiles:
    profiles = {}
    for name, digest in digests.items():
        profiles[name] = Profile((copy.with_suffix(SUFFIX) / Path(digest).name).read_bytes())
        if profiles[name].digest != digest:
            raise ScenarioError(f'The profile "{name}" is damaged.')
    return Profiles(profiles)


def keep_only(copy: Path, digests: set[str]) -> None:
    for file in copy.with_suffix(SUFFIX).glob("*"):
        if file.name not in digests:
            file.unlink(missing_ok=True)


def remove(copy: Path) -> None:
    shutil.rmtree(copy.with_suffix(SUFFIX), ignore_errors=True)
