"""Orders names as people do."""

import re
from typing import Any

_NUMBER = re.compile(r"([0-9]{1,18})")


def natural_key(text: str) -> tuple[str | int, ...]:
    """House 2 comes before House 10."""
    parts: list[Any] = _NUMBER.split(text.casefold())
    parts[1::2] = map(int, parts[1::2])
    return tuple(parts)
