"""The one place where bytes become text, and where files are replaced."""

import codecs
import os
import re
import secrets
import shutil
from pathlib import Path

from ceap_gui.model.base import ScenarioError

MAX_FILE_BYTES = 64 * 2**20

_STRAY = re.compile("[\udc80-\udcff]")
# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size  # 0 for a pipe
            data = b"" if size > limit else file.read((size or MAX_FILE_BYTES) + 1)
    except OSError as error:
        raise ScenarioError(f"Cannot read the file: {error.strerror or error}.") from error
    if size > limit or (not size and len(data) > MAX_FILE_BYTES):
        raise ScenarioError(f"The file is larger than the limit of {limit // 2**20} MB.")
    return data


def decode(data: bytes) -> str:
    """Text in any Unicode encoding, with or without a byte-order mark, or in Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        offset = error.start
    if encoding.startswith("utf-8"):
        # Lines may come from different editors. Long runs of high bytes mean another alphabet.
        text = data.decode(encoding, "surrogateescape")
        if not re.search("[\udc80-\udcff][^\0-\x7f]{3}|[\udc81\udc8d\udc8f\udc90\udc9d]", text):
            mixed = len(re.findall("[^\0-\x7f\udc80-\udcff]", text)) > 0.2 * len(_STRAY.findall(text))
            return _STRAY.sub(_as_windows_1252, text) if mixed else data.decode("cp1252", "replace")
    line = data.count(b"\n", 0, offset) + 1
    raise ScenarioError(f"Line {line} is not text in UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8.")


def _as_windows_1252(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252")


def write_atomically(path: Path, data: bytes) -> None:
    """Replaces the file in one step, so that a failure leaves the old one whole."""
    target = path.resolve()  # write through a symbolic link, not over it
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(13, "The file is read-only", str(path))
    draft = target.with_name(f".ceap-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_or_explain(path: Path, data: bytes) -> None:
    try:
        write_atomically(path, data)
    except OSError as error:
        raise ScenarioError(f"Cannot write “{path}”: {error.strerror or error}.") from None
