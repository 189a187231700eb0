"""Multiplying and resampling every quantity of a file, by the dimensions that its fields declare."""

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from ceap_gui.model import following, timeline, units, variants
from ceap_gui.model.base import MAX_NAME, ScenarioError
from ceap_gui.model.edits import fresh_name
from ceap_gui.model.fields import ENERGY_PER_SLOT, Dimension, with_quantities
from ceap_gui.model.market_inputs import Household
from ceap_gui.model.profiles import NO_PROFILES, Mix, Profile, Profiles
from ceap_gui.model.scenario import Scenario

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Change = Callable[[Any, Dimension], Any]
"""Takes a number, a tuple or a Profile, and gives the same kind."""


def times(value: Any, factor: Fraction) -> Any:
    """A number, a tuple or a Profile, multiplied with clean digits."""
    if factor == 1:
        return value
    if isinstance(value, tuple):
        return tuple(times(each, factor) for each in value)
    if isinstance(value, Profile):
        import numpy as np

        return as_profile(np.asarray(value) * float(factor.numerator) / float(factor.denominator))
    return units.clean(value * factor.numerator / factor.denominator)


def as_profile(numbers: "NDArray[np.float64]") -> Profile:
    """As `units.clean` does for one number."""
    import numpy as np

    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(11 - np.floor(np.log10(np.abs(numbers))), 0, 22)
        short = np.round(numbers * scale) / scale
        cleaned = np.where(np.abs(short - numbers) <= 1e-15 * np.abs(numbers), short, numbers)
    try:
        return Profile.of(cleaned)
    except ScenarioError as error:
        raise ScenarioError(f"Once converted, a series {error}.") from None


def with_all_changed(file: Scenario, change: Change) -> Scenario:
    """A profile that serves as an amount and as a price becomes two. One that nothing uses is an amount."""
    profiles: dict[str, Profile] = {}
    names: dict[tuple[str, Dimension], str] = {}

    def changed_profile(name: str, dimension: Dimension) -> str:
        if (name, dimension) not in names:
            free = fresh_name(name, {*file.profiles, *profiles}) if name in profiles else name
            profiles[free] = change(file.profiles[name], dimension)
            names[name, dimension] = free
        return names[name, dimension]

    def changed(value: Any, dimension: Dimension) -> Any:
        if isinstance(value, dict):
            return Mix({changed_profile(name, dimension): share for name, share in value.items()})
        return change(value, dimension)

    # An offer that follows would count as typed once its rows were converted.
    new = with_quantities(following.typed_only(file), changed)
    for name in file.profiles.keys() - profiles.keys():
        changed_profile(name, ENERGY_PER_SLOT)
    in_order = {name: profiles[name] for name in (*file.profiles, *profiles)}
    return replace(new, profiles=Profiles.of(in_order) or NO_PROFILES)


def with_unit(file: Scenario, kind: str, label: str, rate: float | None = None) -> Scenario:
    """The same file in another unit of "energy" or "money". Raises RateNeeded if it takes a rate."""
    label = label.strip()
    if not 0 < len(label) <= MAX_NAME:
        raise ScenarioError(f"A unit needs a label, of up to {MAX_NAME} characters.")
    factor = units.factor(kind, getattr(file.units, kind), label, rate)
    new = relabelled(file, kind, label)
    if factor == 1:
        return new
    new = with_all_changed(new, lambda value, dimension: times(value, factor ** getattr(dimension, kind)))
    return _still_derived(file, new)


def relabelled(file: Scenario, kind: str, label: str) -> Scenario:
    return replace(file, units=replace(file.units, **{kind: label}))


def _still_derived(old: Scenario, new: Scenario) -> Scenario:
    """A derived offer was converted along with its inputs, so it holds if it held before."""
    bases = {}
    for number in range(len(old.variants) + 1):
        before, after = variants.resolve(old, number), variants.resolve(new, number)
        for was, now in zip(before.prosumers, after.prosumers, strict=True):
            if was.household and now.household and following.is_derived(before, was.household):
                bases[following.basis_of(before, was.household)] = following.basis_of(after, now.household)

    def renewed(household: Household) -> Household:
        forecast = household.forecast
        if not forecast or forecast.basis not in bases:
            return household
        return replace(household, forecast=replace(forecast, basis=bases[forecast.basis]))

    return timeline.with_each_household(new, renewed)
