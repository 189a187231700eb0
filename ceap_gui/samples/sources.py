"""What a household says of the series that were made from its description."""

from msgspec.structs import replace

from ceap_gui.model.base import MAX_NAME
from ceap_gui.model.market_inputs import Household

STANDARD, MADE_UP = "Made up from a BDEW standard profile", "made-up weather"


def with_source(household: Household) -> Household:
    """Says what is not measured, after what it said of its readings."""
    if not (household.use or household.roof or "Solar: " in household.source):
        return household
    ours = (STANDARD, "Solar: ")
    said = [part for part in household.source.split("; ") if part and not part.startswith(ours)]
    if household.use and (household.roof or household.generation is None):
        said = []
    made = [STANDARD] if household.use else []
    if household.roof:
        made.append(f"Solar: {household.roof.weather[:60] or MADE_UP}")
    return replace(household, source="; ".join(filter(None, ["; ".join(said)[: MAX_NAME - 115], *made])))
