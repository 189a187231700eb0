"""Where the shipped examples, icons and schema are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent

# A wheel has them inside the package; a checkout has them beside it.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"
EXAMPLES = RESOURCES / "examples"

_GALLERY = (
    "four-prosumers",
    "solar-street",
    "ring-main",
    "block-bids",
    "clinic",
    "two-players",
    "battery-street",
    "derived-offers",
    "balancing-street",
)


def example_paths() -> list[Path]:
    return [EXAMPLES / f"{name}.json" for name in _GALLERY]
