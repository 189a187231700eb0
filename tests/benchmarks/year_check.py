"""What the power flow of every slot adds to the village's year."""

import time

from ceap_gui.api.base import ready
from ceap_gui.model.electrical_edits import with_standard_type, with_typical_cables
from ceap_gui.studies.year.study import study
from tests.benchmarks.inputs import each_village
from tests.benchmarks.timing import duration


def main():
    for title, village in each_village():
        print(f"  {title}")
        measure(ready(village))


def measure(village):
    root = next(each.id for each in village.prosumers if each.is_grid_connection)
    feeds = [key for key in village.link_keys if root in key[:2]]
    village = with_typical_cables(with_standard_type(village, feeds, "160 kVA"))
    seconds = []
    for check_grid in (False, True):
        start = time.process_time()
        result = study(village, check_grid=check_grid)
        seconds.append(time.process_time() - start)
    plain, checked = seconds
    added = (checked - plain) / len(result.grid)
    print(f"  CPU time: {duration(checked)}, against {duration(plain)} unchecked ({checked / plain:.2f}×)")
    print(f"  Added for each outcome: {duration(added)}, for {village.clock.slots:,} slots")
    for name, check in result.grid.items():
        print(f"  {name}: losses {check.losses:,.0f} kWh, {check.hours_unsolved:g} h unsolved, {check.worst}")
