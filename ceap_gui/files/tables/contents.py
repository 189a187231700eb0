"""Recognises a list of links by its cells, where its headers do not say so."""

import re
from collections.abc import Collection, Sequence
from itertools import combinations

from ceap_gui.files.tables.columns import (
    LINK_FIELDS,
    ColumnPlan,
    fields_by_words,
    is_yes_or_no,
    without_doubtful,
    words_in,
)
from ceap_gui.files.tables.reading import Sheet, is_total, is_units, text_of

_ROWS, _COLUMNS = 2_000, 20
_AMOUNT_OR_DATE = re.compile(r"[-+]?\d*[.,]\d+|\d{1,4}[-./]\d\d?[-./]\d{1,4}.*|\d\d?:\d\d.*")


def with_links_found(
    sheets: Sequence[Sheet], plans: Sequence[ColumnPlan], known: Collection[str]
) -> list[ColumnPlan]:
    """`known` has the ids and names of the grid that the sheets add to."""
    names = [_named(sheet, plan) for sheet, plan in zip(sheets, plans, strict=True)]
    linked = {name for each, plan in zip(names, plans, strict=True) if plan.holds_links for name in each}
    found = list(plans)
    for index, (sheet, plan) in enumerate(zip(sheets, plans, strict=True)):
        if set(plan.fields) <= {"", "id", "name", "kind", "from", "to"} and not (
            plan.holds_links or names[index] & linked
        ):
            others = {name.casefold() for name in known}.union(*names[:index], *names[index + 1 :])
            found[index] = _as_links(sheet, plan, others) or plan
    return found


def _named(sheet: Sheet, plan: ColumnPlan) -> set[str]:
    columns = [index for index, field in enumerate(plan.fields) if field in ("id", "name", "from", "to")]
    return {text_of(row[i]).casefold() for row in sheet.rows[plan.header + 1 :] for i in columns} - {""}


def _as_links(sheet: Sheet, plan: ColumnPlan, members: set[str]) -> ColumnPlan | None:
    header = plan.header
    if not any(plan.fields):  # the first full row, under any titles
        filled = [sum(cell != "" for cell in row) for row in sheet.rows[:30]]
        header = filled.index(max(filled))
    titles = [text_of(cell) for cell in sheet.rows[header]]
    rows = [row for row in sheet.rows[header + 1 : _ROWS] if not is_total(row) and not is_units(row)]
    by_words = fields_by_words(LINK_FIELDS)
    fields = [by_words.get(words_in(title), "") for title in titles]
    columns = {
        index: [text_of(row[index]).casefold() for row in rows]
        for index in range(min(len(titles), _COLUMNS))
        if not plan.fields[index] and fields[index] in ("", "from", "to")
    }
    ends = {
        index: cells
        for index, cells in columns.items()
        if cells and not all(map(is_yes_or_no, cells)) and not any(map(_AMOUNT_OR_DATE.fullmatch, cells))
    }
    pairs = [
        (a, b) for a, b in combinations(ends, 2) if _are_ends(ends[a], ends[b], members, "capacity" in fields)
    ]
    if len(pairs) != 1:
        return None
    a, b = pairs[0]
    if {titles[a].casefold(), titles[b].casefold()} & {*members, *ends[a], *ends[b]}:
        return None  # there is no header, and the first link would be lost
    fields = ["" if field in ("from", "to") else field for field in fields]
    fields[a], fields[b] = "from", "to"
    return ColumnPlan(header, without_doubtful(sheet, header, fields))


def _are_ends(first: list[str], second: list[str], members: set[str], has_capacity: bool) -> bool:
    """Two columns that name members, or else that hang together as the cables of a grid do."""
    links = [frozenset(pair) for pair in zip(first, second, strict=True) if all(pair) and pair[0] != pair[1]]
    if len(links) < 0.8 * len(first):
        return False
    if all(cell.isdigit() for cell in first + second if cell) and not has_capacity and len(links) < 5:
        return False  # a few small numbers may count anything
    if all(sum(cell in members for cell in cells) > len(cells) / 2 for cells in (first, second)):
        return has_capacity or len(set(links)) > len(links) / 2
    shared = set(first) & set(second) - {""}
    is_star = has_capacity and len(set(first)) == 1 and not any(map(str.isdigit, second))
    return len(set(links)) >= max(0.8 * len(links), 2) and (is_star or len(shared) >= len(links) / 3)
