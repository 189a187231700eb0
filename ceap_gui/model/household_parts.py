"""A variant stores a whole household, but only the parts that it changed are its own."""

from msgspec.structs import replace

from ceap_gui.model.market_inputs import Household

_DEMAND = ("net_demand", "demand", "demand_scenarios", "use")
_GENERATION = ("generation", "roof")
_TARIFF = (("buy_price", "buy_margin"), ("sell_price", "sell_margin"))


def _parts(has_net_demand: bool) -> list[tuple[str, ...]]:
    """Fields that only make sense together. A net demand includes the generation."""
    parts: list[tuple[str, ...]] = [*_TARIFF]
    if has_net_demand:
        parts.append(_DEMAND + _GENERATION)
    else:
        parts += [_DEMAND, _GENERATION]
    grouped = {name for part in parts for name in part}
    return parts + [(name,) for name in Household.__struct_fields__ if name not in grouped]


def carried_over(own: Household, old: Household, new: Household) -> Household:
    """A variant's household, after the base's went from `old` to `new`."""
    taken = {}
    for part in _parts(any(each.net_demand != () for each in (own, old, new))):
        if all(getattr(own, name) == getattr(old, name) for name in part):
            taken.update({name: getattr(new, name) for name in part})
    return replace(own, **taken)
