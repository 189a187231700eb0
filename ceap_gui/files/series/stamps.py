"""Dates and times as utilities and spreadsheets spell them."""

import re
from datetime import UTC, datetime, time, timedelta
from typing import NamedTuple

from ceap_gui.files.tables.reading import Cell, text_of

_MONTHS = (
    "jan gen ene",
    "feb fév fev",
    "mar mär mrt mrz maa",
    "apr avr abr",
    "may mai mei mag maj",
    "jun juin giu",
    "jul juil lug",
    "aug aoû aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez déc dic",
)
_CLOCK = (
    r"(\d{1,2})[:.h](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.? ?(?:m\.?)?(?![a-z]))?"
    r"(?:\s*(?:uhr|uur|h))?"
    r"|(\d{1,2})\s*([ap])\.?m\.?"
)
_TIME = re.compile(
    rf"(?:{_CLOCK})\s*(?P<zone>(?:utc|gmt) ?[+-]\d\d?(?::?\d\d)?|z|[+-]\d\d:?\d\d(?=$| ?[(\[a-z])|\+\d\d$)?"
    r"\s*(?:\(?(?!bis|tot|til)(?P<name>[a-z]{3,4})\)?|\[[a-z_/]+\])?"
    r"(?P<rest>\s*(?:[-–/àa]|to|bis|tot|till?)\s*\d.*)?"
)
_HOURS = re.compile(r"(\d\d?) ?h? ?(?:[-–àa]|to|bis|tot|till?) ?(\d\d?) ?(?:h|uhr|uur)?")
_WINTER_NAMES = {"wet": 0, "cet": 1, "mez": 1, "eet": 2, "est": -5, "cst": -6, "mst": -7, "pst": -8}
_ZONE_NAMES = {
    **_WINTER_NAMES,
    "utc": 0,
    "gmt": 0,
    "west": 1,
    "bst": 1,
    "cest": 2,
    "mesz": 2,
    "eest": 3,
    "edt": -4,
    "cdt": -5,
    "mdt": -6,
    "pdt": -7,
    "awst": 8,
    "acst": 9.5,
    "acdt": 10.5,
    "aest": 10,
    "aedt": 11,
    "nzst": 12,
    "nzdt": 13,
}
_DATE = re.compile(
    r"(?:[^\W\d]{2,10}\.?,?\s+)??(\d{1,4}|[^\W\d]{3,10})([-/. ])\s*"
    r"(\d{1,2}|[^\W\d]{3,10})(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d{1,2})(?!\d|:)\.?[t,_ ]*(.*)"
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[t _:]?(\d\d):?(\d\d)(?::?\d\d)?)?(z?)")
_COMPACT_HOUR = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:[0-2]\d|3[01])(?:[01]\d|2[0-4])")
_WEEKDAY_BEFORE_MONTH = re.compile(r"^[^\W\d]{2,10}\.?,? (?=[^\W\d]{3})")
_TIME_FIRST = re.compile(r"^(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? (\d+[-/.]\d+[-/.]\d+)$")
_CJK = re.compile(r"(\d{4})[年년]\s*(\d+)[月월]\s*(\d+)[日일]")


class TimeOfDay(NamedTuple):
    minutes: int
    offset: int | None = None
    """From UTC, in minutes."""
    is_range: bool = False
    is_winter_name: bool = False
    """A name like CET, which some files keep through the summer."""


class Stamp(NamedTuple):
    year: int
    first: int
    second: int
    order: str
    """"dm" or "md" for the two numbers after the year, or "" if the spelling does not tell."""
    clock: TimeOfDay | None = None


def read_clock(cell: Cell) -> TimeOfDay | None:
    if isinstance(cell, time) or (isinstance(cell, datetime) and cell.year <= 1900):
        minutes = round(cell.hour * 60 + cell.minute + cell.second / 60)
        return TimeOfDay(1440 if cell == datetime(1900, 1, 1) else minutes)  # a spreadsheet's 24:00
    text = re.sub(r"^(klo|kl\.?|um|om|at) ?", "", text_of(cell).lower()).replace("1 day, 0:", "24:")
    text = re.sub(r"(?<=[+-]\d{4}) \([^()]{6,}\)$", "", text)  # browsers spell out the zone
    if isinstance(cell, float) or len(text) > 60:
        return None
    if (hours := _HOURS.fullmatch(text)) and int(hours[1]) < 24 and (int(hours[2]) - int(hours[1])) % 24 == 1:
        return TimeOfDay(int(hours[1]) * 60, None, True)
    # "00:00-00:15" is a range; "00:00:00-05:00" has an offset.
    found = _TIME.fullmatch(re.sub(r"^(\d\d?[:.]\d\d)-(?=\d\d?[:.]\d\d$)", r"\1 - ", text))
    if not found:
        return None
    hour, half = int(found[1] or found[5]), found[4] or found[6]
    minutes = (
        (hour % 12 + 12 * (half == "p") if half else hour) * 60
        + int(found[2] or 0)
        + round(int(found[3] or 0) / 60)
    )
    if minutes > 1440 or int(found[2] or 0) > 59:
        return None
    offset = None
    if zone := found["zone"]:
        digits = re.sub(r"\D", "", re.sub(r"(?<=[+-])(?=\d(:|$))", "0", zone)).ljust(4, "0")
        offset = (int(digits[:2]) * 60 + int(digits[2:])) * (-1 if "-" in zone else 1)
    elif found["name"] in _ZONE_NAMES:
        offset = round(_ZONE_NAMES[found["name"]] * 60)
    return TimeOfDay(minutes, offset, bool(found["rest"]), not zone and found["name"] in _WINTER_NAMES)


def read_stamp(cell: Cell) -> Stamp | None:
    if isinstance(cell, datetime):
        moment = cell + timedelta(seconds=30) if cell.year < 9999 else cell
        return (
            Stamp(moment.year, moment.month, moment.day, "md", TimeOfDay(moment.hour * 60 + moment.minute))
            if cell.year > 1900
            else None
        )
    text = _CJK.sub(r"\1-\2-\3 ", text_of(cell).lower()[:100])
    if _COMPACT_HOUR.fullmatch(text):
        text += "00"
    if (
        re.fullmatch(r"[12]\d{9}(\d{3})?", text) and not _COMPACT.fullmatch(text[:8] + "0000")
    ) or re.fullmatch(r"1[0-8]\d{8}(\d{3})?", text):
        moment = datetime.fromtimestamp(int(text[:10]), UTC)
        return Stamp(
            moment.year, moment.month, moment.day, "md", TimeOfDay(moment.hour * 60 + moment.minute, 0)
        )
    if found := _COMPACT.fullmatch(text):
        clock = TimeOfDay(int(found[4]) * 60 + int(found[5]), 0 if found[6] else None) if found[4] else None
        return (
            Stamp(int(found[1]), int(found[2]), int(found[3]), "md", clock)
            if 0 < int(found[2]) < 13
            else None
        )
    text = _TIME_FIRST.sub(r"\2 \1", text.replace(" de ", " "))
    found = _DATE.fullmatch(_WEEKDAY_BEFORE_MONTH.sub("", text))
    if not found:
        return None
    a, separator, b, c, rest = found.groups()
    offset_only = re.fullmatch(r"(\d\d:\d\d)(-\d\d:[03]0)", rest) if len(a) == 4 else None
    clock = read_clock(f"{offset_only[1]}:00{offset_only[2]}" if offset_only else rest) if rest else None
    first, second = month_number(a), month_number(b)
    if (rest and not clock) or first is None or second is None:
        return None
    if a.isdigit() and len(a) == 4:
        return Stamp(first, second, int(c), "md", clock)
    order = "md" if not a.isdigit() else "dm" if not b.isdigit() or separator == "." else ""
    return Stamp(int(c) + 2000 * (len(c) < 4), first, second, order, clock)


def month_number(text: str) -> int | None:
    """Digits, or a month's name in one of the larger European languages."""
    if text.isdigit():
        return int(text) if text.isascii() and len(text) <= 4 else None
    return next(
        (n for n, names in enumerate(_MONTHS, 1) if any(text.startswith(name) for name in names.split())),
        None,
    )
