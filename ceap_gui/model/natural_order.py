"""Orders names as people do."""

import re


def natural_key(text: str) -> tuple[str | int, ...]:
    """House 2 comes before House 10."""
    parts = re.split(r"([0-9]{1,18})", text.casefold())
    return tuple(int(part) if index % 2 else part for index, part in enumerate(parts))
