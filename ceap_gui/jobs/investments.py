"""Adds the investments to a year's report."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ceap_gui.markets.monitor import Monitor
from ceap_gui.model import variants
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.report import Report, Section
from ceap_gui.present.table import Column, Table
from ceap_gui.studies.investments.appraisal import compare
from ceap_gui.studies.investments.runs import VariantRuns, run_variants


class Findings(NamedTuple):
    """Without `runs`, the variants are studied if any has a cost."""

    file: Scenario
    outcome: str = "auction"
    runs: VariantRuns | None = None
    scheduler: str | None = None
    sweeps: Sequence[Section] = ()


def added_to(
    reporter: Callable[[bool, Monitor], Report], findings: Findings, full: bool, monitor: Monitor
) -> Report:
    from ceap_gui.present.year.investments import variants_section

    report, file, runs = reporter(full, monitor), findings.file, findings.runs
    if not runs and any(variant.cost is not None for variant in file.variants):
        base, *others = variants.grids(file)
        runs = run_variants(base, others, None, findings.scheduler, monitor)
    sections = list(findings.sweeps)
    if runs:
        sections.insert(0, variants_section(file, compare(file, runs, findings.outcome)))
    if not sections:
        return report
    tables = [table for section in sections for table in section.tables]
    notes = [[section.title, text] for section in sections for text in section.paragraphs]
    tables.append(Table("Notes on investments", [Column("On"), Column("Note")], notes))
    return report._replace(sections=[*report.sections, *sections], data=[*report.data, *tables])
