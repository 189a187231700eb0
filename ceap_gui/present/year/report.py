"""A year's result as a report."""

from ceap_gui.model.scenario import Scenario
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.report import Report
from ceap_gui.present.year import words
from ceap_gui.present.year.reading import Reading
from ceap_gui.present.year.tables import Tables
from ceap_gui.studies.year.result import YearResult


def report(scenario: Scenario, result: YearResult, outcome: str) -> Report:
    reading = Reading(scenario, result, outcome)
    summary = [words.sentence(reading), *words.caveats(reading)]
    data = [Tables(reading, True).members()]
    return Report(scenario, reading.period, words.headline(reading), summary, Overlay(), [], data)
