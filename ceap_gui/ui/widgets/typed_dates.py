"""Reads a date or a time as people type or paste it, in any language. What could mean two is refused."""

import contextlib
import re
import unicodedata
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import product

from PySide6.QtCore import QLocale

from ceap_gui.model.base import ScenarioError

_YEARS = range(1900, 2201)
_LONGEST = 80
_FILLERS = {"of", "the", "at", "de", "del", "den", "le", "a", "um", "om", "kl", "r", "г", "р"}
_HALF = r"(?:\s*(?P<half>[ap])\.?\s?m\b\.?)"
_CLOCKS = (
    r"(?<![\d:])(?P<hour>\d\d?)(?::|h|[時时시]\s?)(?P<minute>\d\d)[分분]?"
    rf"(?::(?P<second>\d\d)(?:[.,]0+)?)?(?!\d){_HALF}?(?:\s*(?:uhr|uur|h)\b)?",
    rf"(?<!\S)(?P<hour>\d\d?)\.(?P<minute>\d\d){_HALF}?(?:\s*(?:uhr|uur|h))?$",
    rf"(?<!\S)(?P<hour>\d\d?)(?:{_HALF}|\s*(?:uhr|uur|h|[時时시]))$",
)


def read_moment(text: str) -> datetime | date | time:
    """Whichever of a date and a time the text holds. ScenarioError says why it holds neither."""
    typed = text.strip()
    if not typed or len(typed) > _LONGEST:
        raise ScenarioError("Type a date, like 2026-06-01.")
    plain = re.sub(r"(?<=\d)t(?=\d\d:)", " ", _plain(typed))
    clock = next(filter(None, (re.search(pattern, plain) for pattern in _CLOCKS)), None)
    if not clock:
        return _date(plain, typed)
    before, after = plain[: clock.start()], plain[clock.end() :]
    if re.fullmatch(r"\s*(z|utc|gmt|[a-z]{1,3}[sde]t)?\s*([-+]\d\d?:?(\d\d)?)?", after) and after.strip():
        raise ScenarioError(f"Write “{typed}” as a local time, without a zone or an offset.")
    since_midnight = _since_midnight(clock.groupdict(), typed)
    if (before + after).strip():
        return datetime.combine(_date(f"{before} {after}", typed), time()) + since_midnight
    if since_midnight.days:
        raise ScenarioError("24:00 is 00:00 of the next day. Type the date too.")
    return (datetime.min + since_midnight).time()


def _plain(text: str) -> str:
    """In lower case and Latin digits, without accents or invisible marks."""
    letters = []
    for letter in unicodedata.normalize("NFKD", text.casefold()):
        category = unicodedata.category(letter)
        if category == "Nd":
            letters.append(str(int(letter)))
        elif category == "Pd":
            letters.append("-")
        elif category not in ("Mn", "Mc", "Cf"):
            letters.append(letter)
    return unicodedata.normalize("NFC", "".join(letters))


def _since_midnight(parts: dict[str, str | None], typed: str) -> timedelta:
    hour, minute, second = (int(parts.get(name) or 0) for name in ("hour", "minute", "second"))
    half = parts.get("half")
    if (hour, minute, second) > (24, 0, 0) or max(minute, second) > 59 or (half and not 1 <= hour <= 12):
        raise ScenarioError(f"“{typed}” has a time that no clock shows.")
    if half:
        hour = hour % 12 + {"a": 0, "p": 12}[half]
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _date(plain: str, typed: str) -> date:
    plain = re.sub(r"(?<=\d)(st|nd|rd|th|er|o)\b|[年月日년월일]", " ", plain)
    plain = re.sub(r"^\s*(\d{4})(\d\d)(\d\d)\s*$", r"\1-\2-\3", plain)
    numbers = re.findall(r"\d+", plain)
    words = [word for word in re.findall(r"[^\W\d]+", plain) if word not in _FILLERS]
    months = _months_named(words) if len(numbers) == 2 else set()
    if not months and not (len(numbers) == 3 and all(word in _names(True)[1] for word in words)):
        raise ScenarioError(f"“{typed}” is not a date like 2026-06-01 or 1 June 2026.")
    if len(numbers[0]) != 4 and len(numbers[-1]) != 4:
        raise ScenarioError(f"The year in “{typed}” is unclear. Write it with four digits.")
    year_first = len(numbers[0]) == 4
    year = int(numbers.pop(0 if year_first else -1))
    if year not in _YEARS:
        raise ScenarioError(f"“{typed}” is not in the years {_YEARS[0]} to {_YEARS[-1]}.")
    first, last = int(numbers[0]), int(numbers[-1])
    if months:
        readings = [(month, first) for month in months]
    elif year_first:
        readings = [(first, last)]
    elif re.search(r"\d\.\s?\d+\.", plain):  # those who write dots put the day first
        readings = [(last, first)]
    else:
        readings = [(last, first), (first, last)]
    days = set()
    for month, day in readings:
        with contextlib.suppress(ValueError, OverflowError):
            days.add(date(year, month, day))
    if not days:
        raise ScenarioError(f"The calendar has no “{typed}”.")
    if len(days) > 1:
        meanings = " or ".join(f"{day.day} {day:%B} ({day})" for day in sorted(days))
        raise ScenarioError(f"“{typed}” could be {meanings}. Type the one you mean.")
    return days.pop()


def _months_named(words: list[str]) -> set[int]:
    """One word is the month, and any other a weekday. English and the user's language go first."""
    for everywhere in (False, True):
        months, weekdays = _names(everywhere)
        found: set[int] = set()
        for index, word in enumerate(words):
            if weekdays.issuperset(words[:index] + words[index + 1 :]):
                found |= months.get(word, set())
        if found:
            return found
    return set()


@cache
def _names(everywhere: bool) -> tuple[dict[str, set[int]], set[str]]:
    """The months that each word may mean, and the words for weekdays."""
    locales = [QLocale(QLocale.Language.English), QLocale()]
    if everywhere:
        locales += map(QLocale, QLocale.Language)
    months: dict[str, set[int]] = {}
    weekdays: set[str] = set()
    for locale, length in product(locales, (QLocale.FormatType.LongFormat, QLocale.FormatType.ShortFormat)):
        for month in range(1, 13):
            for name in {locale.monthName(month, length), locale.standaloneMonthName(month, length)}:
                months.setdefault(_plain(name).strip("."), set()).add(month)
        for day in range(1, 8):
            weekdays.update(re.findall(r"[^\W\d]+", _plain(locale.dayName(day, length))))
    return months, weekdays
