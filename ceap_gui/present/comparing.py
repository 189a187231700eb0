"""Variants side by side, and a result against its baseline, for any market."""

from collections.abc import Sequence

from ceap_gui.model.numbers import counted, listed, rounded
from ceap_gui.model.scenario import Scenario, Units
from ceap_gui.model.what_ifs import MarketOutcome
from ceap_gui.present.differences import differences
from ceap_gui.present.money import grouped
from ceap_gui.present.outcome_terms import TERMS, SumWriter
from ceap_gui.present.outcomes import Change, difference
from ceap_gui.present.overlay import LegendEntry, Overlay
from ceap_gui.present.report import Section, VariantBrief
from ceap_gui.present.table import Cell, Column, Table

_VARIANTS_IN_A_TABLE = 4


def _sums(scenario: Scenario, outcomes: Sequence[MarketOutcome | None]) -> SumWriter:
    known = [each for each in outcomes if each]
    return SumWriter(scenario.units, [*(o.total for o in known), *(m.gain for o in known for m in o.members)])


def _sums_of(cases: Sequence[VariantBrief]) -> SumWriter:
    return _sums(cases[0].scenario, [case.outcome for case in cases])


def _against(base: VariantBrief, case: VariantBrief) -> Change | None:
    if not base.outcome or not case.outcome:
        return None
    change = Change(base.outcome, case.outcome)
    return change if change.comparable else None


def _sides(change: Change) -> tuple[list[str], list[str]]:
    """The winners' names and the losers', those most affected first."""
    members = sorted(change.members(), key=lambda each: -abs(each.gain or 0))
    return [m.name for m in members if (m.gain or 0) > 0], [m.name for m in members if (m.gain or 0) < 0]


def _service(change: Change, units: Units) -> list[str]:
    """What changes in energy, which gains can hide: a buyer that pays all it offered gains nothing."""
    sentences = []
    if helped := change.better_served():
        sentences.append(f"Better served: {listed(helped)}.")
    if short := change.cut_short():
        sentences.append(f"Cut short: {listed(short)}.")
    for name, (was, now) in {
        "The shortage": [sum(member.short for member in side.members) for side in change],
        "Unused solar energy": [side.unused for side in change],
    }.items():
        if step := difference(now, was):
            way = "rises" if step > 0 else "falls"
            sentences.append(f"{name} {way} from {units.of_energy(was)} to {units.of_energy(now)}.")
    return sentences


def _who(change: Change, sums: SumWriter) -> str:
    def side(names: list[str], verb: str) -> str:
        return f"{listed(names) or 'nobody'} {verb}{'' if len(names) > 1 else 's'}"

    winners, losers = _sides(change)
    in_money = f"In money, {side(winners, 'win')}; {side(losers, 'lose')}."
    text = " ".join([*_service(change, sums.units), in_money])
    if change.after.market == "spot" and (kept := change.kept):
        text += f" The market keeps {sums(abs(kept))} {'more' if kept > 0 else 'less'}."
    if others := [each.name for each in change.members() if each.gain is None]:
        text += f" The totals are not of the same households: only one has {listed(others)}."
    return text


def _movement(change: Change, sums: SumWriter) -> str:
    terms = TERMS[change.after.market]
    name, now = terms.total.lower(), sums(terms.sign * change.after.total)
    if not change.total:
        return f"the {name} stays at {now}"
    way = "rises" if terms.sign * change.total > 0 else "falls"
    return f"the {name} {way} by {sums(abs(change.total))}, to {now}"


def _doubt(outcomes: Sequence[MarketOutcome]) -> str:
    if all(each.proved for each in outcomes):
        return ""
    return " Not every result is proved best, so a small difference may be the solver's."


def _other_period(change: Change) -> str:
    return f"it covers {counted(change.before.hours, 'hour')}, against {rounded(change.after.hours)}"


def verdict(cases: Sequence[VariantBrief]) -> str:
    base, sums = cases[0], _sums_of(cases)
    changes = [(case.name, change) for case in cases[1:] if (change := _against(base, case))]
    if not base.outcome:
        working = [f"“{case.name}”" for case in cases if case.outcome]
        return f"“{base.name}” has no result. Variants that have one: {listed(working, 8) or 'none'}."
    if not changes:
        return f"No variant can be compared with “{base.name}”."
    terms = TERMS[base.outcome.market]
    name, best = max(changes, key=lambda each: each[1].total)
    aim = f"{'highest' if terms.sign > 0 else 'lowest'} {terms.total.lower()}"
    if best.total <= 0:
        text = f"No variant improves on the {terms.total.lower()} of “{base.name}”, "
        text += f"{sums(terms.sign * base.outcome.total)}. "
        text += f"With “{name}”, {_movement(best, sums)}. {_who(best, sums)}"
    else:
        text = f"“{name}” has the {aim}. Against “{base.name}”, {_movement(best, sums)}. {_who(best, sums)}"
        tied = [
            f"“{n}”" for n, c in changes if c is not best and not difference(c.after.total, best.after.total)
        ]
        if tied:
            text += f" The same total is reached by {listed(tied)}."
        text += " What a variant costs to build is not counted here."
    if base.outcome.market == "spot":
        text += " The welfare is what everyone gains together."
    if left_out := len(cases) - 1 - len(changes):
        text += f" {counted(left_out, 'variant')} could not be compared."
    return text + _doubt([base.outcome, *(change.after for _, change in changes)])


def _story(base: VariantBrief, case: VariantBrief, sums: SumWriter) -> str:
    text = f"{case.name}: {differences(base.scenario, case.scenario)}"
    if not case.outcome:
        return f"{text} It has no result. {' '.join(case.summary[:2])}"
    if change := _against(base, case):
        return f"{text} With that, {_movement(change, sums)}. {_who(change, sums)}"
    if base.outcome:
        return f"{text} “{base.name}” is no yardstick: {_other_period(Change(base.outcome, case.outcome))}."
    return text


def _totals(cases: Sequence[VariantBrief], market: str) -> Table:
    terms, sums = TERMS[market], _sums_of(cases)
    columns = [
        Column("Variant"),
        Column(f"{terms.total} ({sums.unit})", sums.written),
        Column(f"Change ({sums.unit})", sums.change),
        Column(f"{terms.energy} ({cases[0].scenario.units.energy})", grouped),
        Column("Winners", rounded),
        Column("Losers", rounded),
    ]
    rows: list[list[Cell]] = []
    for case in cases:
        row: list[Cell] = [case.name, None, None, None, None, None]
        if case.outcome:
            row[1], row[3] = sums.whole(terms.sign * case.outcome.total), case.outcome.energy
        if case is not cases[0] and (change := _against(cases[0], case)):
            row[2] = sums.whole(terms.sign * change.total) + 0.0
            row[4:] = map(len, _sides(change))
        rows.append(row)
    if market == "spot":
        columns += [
            Column(f"{name} ({cases[0].scenario.units.energy})", grouped)
            for name in ("Short", "Solar unused")
        ]
        for row, outcome in zip(rows, (case.outcome for case in cases), strict=True):
            row += [sum(m.short for m in outcome.members), outcome.unused] if outcome else [None, None]
    return Table("Variants compared", columns, rows)


def member_tables(cases: Sequence[VariantBrief]) -> dict[str, Table]:
    """By id: a member's outcome in each variant that it is part of, under its name."""
    market, sums = _market(cases), _sums_of(cases)
    if not market:
        return {}
    terms = TERMS[market]
    columns = [
        Column("Variant"),
        Column(f"{terms.member_energy} ({cases[0].scenario.units.energy})", grouped),
        Column(f"{terms.member} ({sums.unit})", sums.written),
        Column(f"Wins or loses ({sums.unit})", sums.change),
    ]
    names: dict[str, str] = {}
    rows: dict[str, list[list[Cell]]] = {}
    for case in cases:
        wins = _wins(cases[0], case, sums)
        for member in case.outcome.members if case.outcome else ():
            names[member.id] = member.name
            own = sums.whole(terms.member_sign * member.gain) + 0.0
            rows.setdefault(member.id, []).append([case.name, member.energy, own, wins.get(member.id)])
    return {id: Table(name, columns, rows[id]) for id, name in names.items()}


def _wins(base: VariantBrief, case: VariantBrief, sums: SumWriter) -> dict[str, float]:
    change = _against(base, case)
    if case is base or not change:
        return {}
    return {each.id: sums.whole(each.gain) for each in change.members() if each.gain is not None}


def _side_by_side(cases: Sequence[VariantBrief], others: Sequence[VariantBrief], market: str) -> Table:
    base, terms, sums = cases[0], TERMS[market], _sums_of(cases)
    names = {m.id: m.name for case in (base, *others) if case.outcome for m in case.outcome.members}
    own = {
        m.id: sums.whole(terms.member_sign * m.gain) + 0.0
        for m in (base.outcome.members if base.outcome else ())
    }
    wins = [_wins(base, case, sums) for case in others]
    columns = [
        Column("Member"),
        Column(f"{terms.member} in {base.name} ({sums.unit})", sums.written),
        *(Column(f"{case.name} (wins or loses, {sums.unit})", sums.change) for case in others),
    ]
    rows: list[list[Cell]] = [[name, own.get(id), *(w.get(id) for w in wins)] for id, name in names.items()]
    return Table("Winners and losers", columns, rows)


def _market(cases: Sequence[VariantBrief]) -> str:
    return next((case.outcome.market for case in cases if case.outcome), "")


def variant_sections(cases: Sequence[VariantBrief]) -> list[Section]:
    market, sums = _market(cases), _sums_of(cases)
    stories = [_story(cases[0], case, sums) for case in cases[1:]]
    if not market:
        return [Section("The variants side by side", stories)]
    sections = [Section("The variants side by side", stories, [_totals(cases, market)])]
    if cases[0].outcome:
        tables = [
            _side_by_side(cases, cases[first : first + _VARIANTS_IN_A_TABLE], market)
            for first in range(1, len(cases), _VARIANTS_IN_A_TABLE)
        ]
        note = f"Against “{cases[0].name}”, + is better off and − is worse off. {TERMS[market].note}"
        sections.append(Section("Who wins and who loses", [note], tables))
    return sections


def variant_sheets(cases: Sequence[VariantBrief]) -> list[Table]:
    members = member_tables(cases)
    if not members:
        return []
    columns = [Column("Member"), *next(iter(members.values())).columns]
    rows = [[table.title, *row] for table in members.values() for row in table.rows]
    return [_totals(cases, _market(cases)), Table("Winners and losers", columns, rows)]


def baseline_section(scenario: Scenario, change: Change) -> Section:
    """Its first paragraph is the answer."""
    title, terms, sums = "Against the baseline", TERMS[change.after.market], _sums(scenario, change)
    if not change.comparable:
        return Section(title, [baseline_remark(scenario, change), "Pin a baseline for this period."])

    def own(gain: float | None) -> float | None:
        return None if gain is None else sums.whole(terms.member_sign * gain) + 0.0

    columns = [
        Column("Member"),
        Column(f"{terms.member} in the baseline ({sums.unit})", sums.written),
        Column(f"{terms.member} now ({sums.unit})", sums.written),
        Column(f"Wins or loses ({sums.unit})", sums.change),
    ]
    rows: list[list[Cell]] = [
        [each.name, own(each.before), own(each.after), each.gain and sums.whole(each.gain)]
        for each in change.members()
    ]
    answer = f"In “{scenario.base_name}”, against the baseline, {_movement(change, sums)}. "
    answer += _who(change, sums) + _doubt(change)
    about = f"The baseline is the result of “{change.before.label}” as it was when pinned. {terms.note}"
    return Section(title, [answer, about], [Table(title, columns, rows)])


def baseline_remark(scenario: Scenario, change: Change) -> str:
    if not change.comparable:
        return f"The baseline cannot be compared: {_other_period(change)}."
    winners, losers = _sides(change)
    terms, sums = TERMS[change.after.market], _sums(scenario, change)
    moved = "unchanged"
    if change.total:
        moved = f"{'up' if terms.sign * change.total > 0 else 'down'} {sums(abs(change.total))}"
    return f"{len(winners)} win, {len(losers)} lose, {terms.total.lower()} {moved}"


def with_verdicts(overlay: Overlay, scenario: Scenario, change: Change) -> Overlay:
    if not change.comparable:
        return overlay
    nodes, sums = dict(overlay.nodes), _sums(scenario, change)
    for member in change.members():
        if member.gain and member.id in nodes:
            word = "▲ wins" if member.gain > 0 else "▼ loses"
            caption = f"{nodes[member.id].caption}\n{word} {sums(abs(member.gain))}"
            nodes[member.id] = nodes[member.id]._replace(caption=caption.strip())
    return overlay._replace(
        nodes=nodes, legend=[*overlay.legend, LegendEntry("text", "▲▼ against the baseline")]
    )
