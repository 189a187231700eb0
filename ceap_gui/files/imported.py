"""An imported scenario, with an account of how it was read."""

from collections.abc import Sequence
from typing import NamedTuple

from ceap_gui.model.scenario import Scenario


class Imported(NamedTuple):
    scenario: Scenario
    read: Sequence[str] = ()
    assumed: Sequence[str] = ()
    left_out: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def summary(self) -> list[str]:
        parts = (
            ("Warning", self.warnings),
            ("Read", self.read),
            ("Assumed", self.assumed),
            ("Left out", self.left_out),
        )
        return [f"{title}: {line}" for title, lines in parts for line in lines]
