"""A year's result as a report, and as a page for each member."""

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.physics import tables as grid_tables
from ceap_gui.present.report import Page, Report, Section
from ceap_gui.present.table import Column, Table
from ceap_gui.present.year import charts, words
from ceap_gui.present.year.reading import OUTCOMES, Reading
from ceap_gui.present.year.tables import Tables
from ceap_gui.studies.year.result import YearResult

MOST_PAGES = 1000


def report(scenario: Scenario, result: YearResult, outcome: str) -> Report:
    """The diagram and the charts show one outcome, and the tables all three."""
    reading = _whole(scenario, result, outcome)
    tables, sheets = Tables(reading), Tables(reading, for_spreadsheet=True)
    summary = [words.sentence(reading), *words.caveats(reading)]
    sections = [
        Section("What each member saves", tables=[tables.members()], charts=[charts.savings_chart(reading)]),
        Section(
            "The community",
            tables=[tables.community()],
            charts=[charts.energy_chart(reading), charts.heat_map(reading)],
        ),
    ]
    if scenario.links:
        sections.append(Section("How long each link is full", tables=[tables.links()]))
    sections.append(Section("How this was worked out", words.method(reading)))
    notes = [reading.period, *summary, *words.method(reading), "Shares run from 0 to 1."]
    data = [
        sheets.members(),
        sheets.monthly_bills(),
        sheets.members_energy(),
        sheets.outcomes(),
        sheets.months(),
        sheets.links(),
        sheets.hourly_draw(),
        Table("About the study", [Column("Note")], [[note] for note in notes]),
    ]
    subtitle = f"{reading.period} · {OUTCOMES[outcome]}"
    of_the_market = Report(
        scenario, subtitle, words.headline(reading), summary, charts.overlay(reading), sections, data
    )
    checks = [grid_tables.outcomes(scenario, result.grid, OUTCOMES)] if result.grid else []
    return grid_tables.added_to(of_the_market, reading.grid(), checks)


def member_pages(scenario: Scenario, result: YearResult) -> Report:
    """No page shows another member's figures, so that they can be handed out."""
    reading = _whole(scenario, result, "auction")
    if len(reading.members) > MOST_PAGES:
        raise ScenarioError(
            f"Pages are made for {MOST_PAGES:,} members at most. The workbook holds them all."
        )
    tables, money, pages = Tables(reading), reading.money, []
    notes = [*words.caveats(reading, with_names=False), *words.terms(reading)]
    for prosumer, year in reading.members:
        headline = [
            ("Bill alone", money(year.bills["alone"])),
            ("Saved with sharing", money(year.savings["shared"])),
            ("Saved with the auction", money(year.savings["auction"])),
        ]
        story = [
            f"{words.story(reading, scenario.index_of[prosumer.id])} It uses {reading.energy(year.demand)} "
            f"and generates {reading.energy(year.generation)}."
        ]
        section = Section(
            prosumer.label, story, [tables.months_of(year)], [charts.member_chart(reading, year)]
        )
        pages.append(Page(headline, section, notes))
    return Report(scenario, reading.period, [], [], charts.overlay(reading), [], [], pages)


def _whole(scenario: Scenario, result: YearResult, outcome: str) -> Reading:
    reading = Reading(scenario, result, outcome)
    if reading.partial:
        raise ScenarioError(f"The study has only done {reading.span}.")
    return reading
