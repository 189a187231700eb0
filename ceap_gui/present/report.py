"""A market's result as a document."""

from collections.abc import Sequence
from typing import NamedTuple

from ceap_gui.model.scenario import Scenario, Units
from ceap_gui.model.what_ifs import MarketOutcome
from ceap_gui.present.chart import Chart
from ceap_gui.present.money import readable
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.table import Table

MOST_ROWS_IN_PRINT = 300
MOST_CHARTS = 60


class Section(NamedTuple):
    title: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    small_charts: bool = False


class Page(NamedTuple):
    """One to hand out on its own. The section's title heads it."""

    headline: Sequence[tuple[str, str]]
    section: Section
    small_print: Sequence[str]


class VariantBrief(NamedTuple):
    """A variant in brief. Without an outcome, its summary says why."""

    scenario: Scenario
    outcome: MarketOutcome | None
    headline: Sequence[tuple[str, str]] = ()
    summary: Sequence[str] = ()
    overlay: Overlay = Overlay()

    @property
    def name(self) -> str:
        return self.scenario.base_name


class Report(NamedTuple):
    scenario: Scenario
    market: str
    headline: Sequence[tuple[str, str]]
    summary: Sequence[str]
    overlay: Overlay
    sections: Sequence[Section]
    data: Sequence[Table]
    """The figures for a spreadsheet."""
    pages: Sequence[Page] = ()
    """If there are any, the document consists of these alone."""
    answer: Sequence[str] = ()
    """What the comparison comes to. It opens the document."""
    comparison: Sequence[Section] = ()
    cases: Sequence[VariantBrief] = ()
    """The base, and then each variant."""
    appendix: Sequence[Section] = ()

    @property
    def title(self) -> str:
        return self.scenario.name or "Local energy market"

    @property
    def subtitle(self) -> str:
        variant = self.scenario.base_name
        return self.market if variant == Scenario().base_name else f"{self.market} · {variant}"


def for_print(table: Table, units: Units) -> tuple[Table, str]:
    """The part to print, and a line on any that are left out."""
    left_out = len(table.rows) - MOST_ROWS_IN_PRINT
    note = f"The other {left_out} rows are in the spreadsheet export." if left_out > 0 else ""
    return readable(table._replace(rows=table.rows[:MOST_ROWS_IN_PRINT]), units), note
