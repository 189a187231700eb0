"""Keeps the meaning of text on streams whose encoding lacks some of its characters."""

import codecs
import io
import sys

_HANDLER = "ceap-spell-out"
_SPELLINGS = {
    "−": "-",
    "‒": "-",
    "–": "-",
    "—": "--",
    "±": "+/-",
    "×": "x",
    "·": "*",
    "²": "^2",
    "√": "sqrt",
    "∞": "inf",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "σ": "sigma",
    "→": "->",
    "←": "<-",
    "▲": "^",
    "▼": "v",
    "€": "EUR",
    "£": "GBP",
    "¢": "ct",
    "…": "...",
    "“": '"',
    "”": '"',
    "„": '"',
    "‘": "'",
    "’": "'",
    "\N{NO-BREAK SPACE}": " ",
    "\N{NARROW NO-BREAK SPACE}": " ",
    "\N{THIN SPACE}": " ",
}


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def as_printed(text: str) -> str:
    """The text as it will stand on standard output, so that it can be measured."""
    if text.isascii():
        return text
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    if not codecs.lookup(encoding).name.startswith("utf"):
        text = text.replace("−", "-")  # Japanese encodings do have one, but it is two columns wide
    return text.encode(encoding, _HANDLER).decode(encoding)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Letters become escapes such as \\u0141, which keeps different names different."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    missing = error.object[error.start : error.end]
    spelled = "".join(_SPELLINGS.get(character, character) for character in missing)
    return spelled.encode("ascii", "backslashreplace").decode(), error.end


codecs.register_error(_HANDLER, _spell_out)
