"""Numbers and prices as people read and type them."""

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from ceap_gui.model.base import MAX_NUMBER, ScenarioError

MAX_TYPED = 200

_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–—‒", "-"))
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2})((?:([ ,.'’])\d{3})(?:\3\d{3})*)(?:(?!\3)[.,](\d*))?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_DIGITS = r"[\d.,]+(?:e[+-]?\d+)?"
_TERM = re.compile(rf"([+-]?)(?:(?P<factor>{_DIGITS})?[*·×]?(?P<x>x)|x[*·×](?P<after>{_DIGITS})|({_DIGITS}))")
_UNLIMITED = {"", "∞", "inf", "infinity", "unlimited", "none", "null"}


def exact(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(number) + 0.0).removesuffix(".0")


def significant(number: float, digits: int) -> float:
    return float(f"{number:.{digits}g}")


@lru_cache(maxsize=2**13)  # an edit leaves most of a large grid's labels as they were
def rounded(number: float) -> str:
    """About four significant digits, for reading."""
    if number == 0:
        return "0"
    if not 1e-6 <= abs(number) < 1e12:
        return f"{number:.3g}".replace("-", "−")
    decimals = max(0, 3 - math.floor(math.log10(abs(number))))
    return _with_decimals(number, decimals, trim=True)


def money(number: float) -> str:
    """Two decimals, or more where the sum is too small for two to tell."""
    if number != 0 and not 0.1 <= abs(number) < 1e12 and round(number, 2) != number:
        return rounded(number)
    return _with_decimals(number + 0.0, 2, trim=False)


def signed(change: float, write: Callable[[float], str] = rounded) -> str:
    return ("+" if change > 0 else "" if change else "±") + write(change)


def _with_decimals(number: float, decimals: int, trim: bool) -> str:
    text = f"{number:,.{decimals}f}" if abs(number) >= 10_000 else f"{number:.{decimals}f}"
    if trim and "." in text:
        text = text.rstrip("0").rstrip(".")
    # A comma between thousands would read as a decimal mark to half the audience.
    return text.replace(",", "\N{NO-BREAK SPACE}").replace("-", "−")


def counted(count: float, thing: str) -> str:
    return f"{rounded(count)} {thing}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 4) -> str:
    """A, B and C; past the limit, A, B, C and 7 more."""
    shown = list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def parse_number(text: str, decimal_mark: str | None = None) -> float:
    """Reads a typed number. `decimal_mark`, if known, settles a case like 1,500."""
    typed = " ".join(_limited(text).split())
    plain = re.sub(r"^([+-]) ", r"\1", typed.translate(_MINUS_SIGNS))
    if _AMBIGUOUS.fullmatch(plain) and decimal_mark is None:
        as_decimal, as_thousands = exact(float(plain.replace(",", "."))), plain.replace(",", "")
        raise ScenarioError(f"“{typed}” could mean {as_decimal} or {as_thousands}. Write one of those.")
    if grouped := _GROUPED.fullmatch(plain):
        head, groups, separator, decimals = grouped.groups()
        lone_mark = separator in ",." and len(groups) == 4 and decimals is None
        if not lone_mark or (separator, decimal_mark) == (",", "."):
            plain = f"{head}{groups.replace(separator, '')}.{decimals or ''}"
    plain = plain.replace(",", ".")
    if not _PLAIN.fullmatch(plain):
        raise ScenarioError(f"“{typed}” is not a number." if typed else "A number is needed here.")
    return _in_range(float(plain), typed)


def parse_capacity(text: str, decimal_mark: str | None = None) -> float | None:
    if text.strip().lower() in _UNLIMITED:
        return None
    capacity = parse_number(text, decimal_mark)
    if capacity < 0:
        raise ScenarioError("A capacity cannot be negative: it holds in both directions.")
    return capacity


def parse_price(text: str, decimal_mark: str | None = None) -> tuple[float, float]:
    """Reads a price as the paper writes it, such as 1.5x-0.5, into slope and intercept."""
    typed = _limited(text).strip()
    compact = "".join(typed.translate(_MINUS_SIGNS).lower().split())
    refusal = ScenarioError(f"“{typed}” is not a price. Write it like 2x, 1.5x-0.5 or 4.")
    if not compact:
        raise ScenarioError("A price is needed here, like 2x, 1.5x-0.5 or 4.")
    if re.search(r"[\d.,]\s+[\d.,]", typed):
        raise refusal
    terms: dict[bool, float] = {}
    for part in re.split(r"(?<=[^e+-])(?=[+-])", compact.replace("+-", "-")):
        term = _TERM.fullmatch(part)
        if not term:
            raise refusal
        per_unit = "x" in part
        digits = term["factor"] or term["after"] or term[5] or "1"
        if per_unit in terms:
            raise refusal
        terms[per_unit] = parse_number(term[1] + digits, decimal_mark)
    return terms.get(True, 0.0), terms.get(False, 0.0)


def price_text(slope: float, intercept: float) -> str:
    """The inverse of parse_price, keeping every digit."""
    if slope == 0:
        return exact(intercept)
    if intercept == 0:
        return f"{exact(slope)}x"
    return f"{exact(slope)}x {'+' if intercept > 0 else '-'} {exact(abs(intercept))}"


def _limited(text: str) -> str:
    if len(text) > MAX_TYPED:
        raise ScenarioError(f"This is {len(text):,} characters long; the limit is {MAX_TYPED}.")
    return text


def _in_range(number: float, typed: str) -> float:
    if abs(number) > MAX_NUMBER:
        raise ScenarioError(f"“{typed}” is too large; the limit is {exact(MAX_NUMBER)}.")
    return number + 0.0
