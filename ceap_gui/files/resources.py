"""Where the shipped examples, icons, schema and manual are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent

# A wheel or a bundle has them inside the package; a checkout has them beside it.
_HOME = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent
RESOURCES = _HOME / "resources"
MANUAL = _HOME / "README.md"
EXAMPLES = RESOURCES / "examples"

_GALLERY = (
    "four-prosumers",
    "solar-street",
    "ring-main",
    "long-solar-street",
    "block-bids",
    "clinic",
    "lying-and-units",
    "two-players",
    "battery-street",
    "derived-offers",
    "balancing-street",
    "balancing-two",
    "village-year",
)


def example_paths() -> list[Path]:
    return [EXAMPLES / f"{name}.json" for name in _GALLERY]
