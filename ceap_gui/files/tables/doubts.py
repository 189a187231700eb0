"""Signs in a sheet's cells that its plan may misread it."""

import re
from collections.abc import Iterator

from ceap_gui.files.tables.columns import (
    LINK_FIELDS,
    ColumnPlan,
    fields_by_words,
    is_yes_or_no,
    unit_in,
    words_in,
)
from ceap_gui.files.tables.reading import Sheet, text_of
from ceap_gui.model.base import ScenarioError

_TIME = re.compile(r"\d{4}-\d\d-\d\d\b|\d\d?[./]\d\d?[./]\d{4}\b|\d\d:\d\d(:\d\d)?$")


def _cells(sheet: Sheet, plan: ColumnPlan, column: int) -> list[str]:
    return [text for row in sheet.rows[plan.header + 1 :][:200] if (text := text_of(row[column]))]


def check_not_times(sheet: Sheet, plan: ColumnPlan) -> None:
    """Meter files have columns From and To as well."""
    if "from" in plan.fields:
        column = plan.fields.index("from")
        cells = _cells(sheet, plan, column)
        if sum(bool(_TIME.match(cell)) for cell in cells) > len(cells) / 2:
            raise ScenarioError(
                f"{sheet.place(plan.header, column)}: it holds times, not prosumers. "
                "A meter or price file is read as a series."
            )


def doubts(sheet: Sheet, plan: ColumnPlan) -> Iterator[str]:
    titles = [text_of(cell) for cell in sheet.rows[plan.header]]
    meant = [fields_by_words(LINK_FIELDS).get(words_in(title)) for title in titles[:60]]
    if not any(plan.fields):
        if sheet.separator:
            yield f"Nothing was read from {sheet.name}. It needs a column Id or Name, or From and To."
    elif not plan.holds_links:
        if set(plan.fields) <= {"", "id", "name", "kind"} and {"capacity", "from", "to"} & set(meant):
            yield f"{sheet.name} was read as prosumers. If it lists links, it needs columns From and To."
    elif {"from", "to"} <= set(plan.fields):
        first, second = (titles[plan.fields.index(end)] for end in ("from", "to"))
        if not {"from", "to"} <= set(meant):
            yield f"{sheet.name} was read as links from “{first}” to “{second}”."
        for column, title in enumerate(titles):
            cells = [] if plan.fields[column] else _cells(sheet, plan, column)
            is_rating = re.fullmatch(r"[km]?(wh?|va)|a", unit_in(title), re.IGNORECASE)
            if cells and is_rating and "capacity" not in plan.fields:
                yield f"In {sheet.name}, “{title}” was not read as the capacity, so the links are unlimited."
            if cells and all(map(is_yes_or_no, cells)) and not {"open", "closed"} & set(plan.fields):
                yield f"In {sheet.name}, “{title}” was not read as a switch, so all links are closed."
