"""A check of the grid, for one slot or for a period, in the one form that the views take."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from ceap_gui.model.electrical_levels import has_electrical_data
from ceap_gui.model.numbers import rounded
from ceap_gui.model.scenario import LinkKey, Scenario
from ceap_gui.physics.period_result import PeriodCheck, SlotStates, Worst
from ceap_gui.present.money import grouped
from ceap_gui.present.physics import words

if TYPE_CHECKING:
    from ceap_gui.physics.check import GridCheck
    from ceap_gui.physics.network import Missing

Values = Sequence[float | None]
Place = str | LinkKey
State = Literal["holds", "at-limit", "fails", "unchecked", "lacks-cables", "waiting"]


class GridReading(NamedTuple):
    state: State
    sentence: str
    places: Sequence[Place] = ()
    """What the sentence is about."""
    worst_slot: int | None = None
    lowest: Values = ()
    """Voltages by prosumer. For one slot, the same as `highest`."""
    highest: Values = ()
    loadings: Values = ()
    summed: bool = False
    """Whether the figures are a period's extremes."""

    @property
    def has_voltages(self) -> bool:
        return any(value is not None for value in self.lowest)

    @property
    def has_loadings(self) -> bool:
        return any(value is not None for value in self.loadings)


WAITING = GridReading("waiting", "Checking the grid…")


def percent(share: float) -> str:
    return f"{share * 100:.1f}\N{NO-BREAK SPACE}%"


def voltage_text(voltage: float) -> str:
    return f"{words.per_unit(voltage)}\N{NO-BREAK SPACE}p.u."


def of_slot(scenario: Scenario, check: "GridCheck") -> GridReading:
    if check.missing:
        return _lacking(scenario, check.missing)
    sentence = words.verdict(scenario, check)
    if not check.converged:
        return GridReading("fails", sentence, [check.collapse.prosumer] if check.collapse else [])
    if check.method != "dc" and check.losses is not None:
        sentence += f" Losses: {scenario.units.of_energy(round(check.losses, 9))}."
    voltages = [each.voltage for each in check.prosumers]
    return GridReading(
        _state(check.holds, words.is_at_limit(check)),
        sentence,
        [_place(scenario, each.prosumer, each.link) for each in check.violations[:1]],
        lowest=voltages,
        highest=voltages,
        loadings=[each.loading for each in check.links],
    )


def of_period(scenario: Scenario, check: PeriodCheck | None, span: str) -> GridReading | None:
    """`span` is like “on this day”. None for a grid without any electrical data."""
    if check is None:
        return _why_unchecked(scenario)
    worst = check.worst
    return GridReading(
        _state(check.holds, _barely_over(check) and not (check.hours_out_of_band or check.hours_unsolved)),
        _period_sentence(scenario, check, span),
        [_place(scenario, worst.prosumer, worst.link)] if worst and worst.kind != "unsolved" else [],
        worst.slot if worst else None,
        check.lowest_voltages,
        check.highest_voltages,
        check.peak_loadings,
        summed=True,
    )


def at_slot(reading: GridReading, states: SlotStates, slot: int) -> GridReading:
    """The period's verdict, with the figures of one of its slots."""
    voltages = states.voltages[slot]
    return reading._replace(lowest=voltages, highest=voltages, loadings=states.loadings[slot], summed=False)


def _state(holds: bool, at_limit: bool) -> State:
    if holds:
        return "holds"
    return "at-limit" if at_limit else "fails"


def _barely_over(check: PeriodCheck) -> bool:
    return all(peak is None or peak <= words.AT_LIMIT for peak in check.peak_loadings)


def _place(scenario: Scenario, prosumer: str | None, link: int | None) -> Place:
    if link is not None:
        return scenario.link_keys[link]
    assert prosumer is not None
    return prosumer


def _why_unchecked(scenario: Scenario) -> GridReading | None:
    if not has_electrical_data(scenario):
        return None
    from ceap_gui.physics.network import build_network

    if missing := build_network(scenario).missing:
        return _lacking(scenario, missing)
    return GridReading(
        "unchecked", "The grid is not checked: the links are ignored, and some homes have no grid connection."
    )


def _lacking(scenario: Scenario, missing: Sequence["Missing"]) -> GridReading:
    first = missing[0]
    return GridReading(
        "lacks-cables" if first.what in ("impedance", "length") else "unchecked",
        words.missing_sentence(scenario, missing),
        [*first.prosumers, *(scenario.link_keys[link] for link in first.links)],
    )


def _period_sentence(scenario: Scenario, check: PeriodCheck, span: str) -> str:
    over = "a link at its limit" if _barely_over(check) else "a current over its rating"
    troubles = [
        f"{what} for {rounded(hours)} h"
        for what, hours in (
            ("voltage out of band", check.hours_out_of_band),
            (over, check.hours_overloaded),
            ("no power flow found", check.hours_unsolved),
        )
        if hours
    ]
    sentences = [f"The grid holds {span}."]
    if troubles:
        sentences = [f"{span.capitalize()}: {', '.join(troubles)}."]
    if check.worst:
        sentences.append(f"{'Worst' if troubles else 'Closest'}: {worst_text(scenario, check.worst)}.")
    if check.losses is None:
        sentences.append("Checked by DC flow, which has no voltages or losses.")
    else:
        amount = grouped(check.losses) if check.losses >= 1000 else rounded(check.losses)
        least = "at least " if check.hours_unsolved else ""
        sentences.append(f"Losses: {least}{amount} {scenario.units.energy}.")
    return " ".join(sentences)


def worst_text(scenario: Scenario, worst: Worst) -> str:
    moment = scenario.clock.moment_name(worst.slot)
    if worst.value is None:
        return f"no power flow found at {moment}"
    if worst.link is not None:
        return f"{scenario.link_label(worst.link)} loaded to {percent(worst.value)} at {moment}"
    assert worst.prosumer is not None
    return f"{voltage_text(worst.value)} at {scenario.prosumer(worst.prosumer).label}, {moment}"
