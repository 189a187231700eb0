"""Carries a drawn grid over to another market, in one step."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtWidgets import QPushButton

from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import show_if


class EquipButton(QPushButton):
    """Shown while nobody has the market's input `field`. It gives each what the palette would."""

    def __init__(
        self,
        text: str,
        document: Document,
        field: str,
        equip: Callable[[Prosumer], Prosumer],
        finish: Callable[[Scenario], Scenario] = lambda scenario: scenario,
    ) -> None:
        super().__init__(text)
        self._document, self._field, self._equip, self._finish = document, field, equip, finish
        self.clicked.connect(self._apply)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        prosumers, field = self._document.scenario.prosumers, self._field
        bare = not any(getattr(prosumer, field) for prosumer in prosumers)
        kinds = {prosumer.kind: prosumer for prosumer in prosumers} if bare else {}
        show_if(self, any(getattr(self._equip(prosumer), field) for prosumer in kinds.values()))

    def _apply(self) -> None:
        scenario = self._document.scenario
        equipped = replace(scenario, prosumers=tuple(map(self._equip, scenario.prosumers)))
        self._document.edit(self.text(), self._finish(equipped))
