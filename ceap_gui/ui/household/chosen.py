"""The selected households, and the ways in which the editor's pages change them."""

from collections.abc import Callable, Collection, Sequence

from ceap_gui.model import household_edits
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.market_inputs import Household
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import button, column, holding, label, row, say


class Chosen:
    def __init__(self, document: Document) -> None:
        self.document = document
        self._waiting: Callable[[], None] | None = None
        self._text = label(tone="warning")
        self._answers = holding(
            row(button("Replace Them", self._go_on), button("Keep Them", self._dismiss), 1)
        )
        self.question = holding(column(self._text, self._answers))
        """Shown in place before dated values are given up."""
        document.changed.connect(self._dismiss)
        document.selection_changed.connect(self._dismiss)
        self._dismiss()

    @property
    def ids(self) -> list[str]:
        return sorted(self.document.selection.prosumers, key=self.document.scenario.index_of.__getitem__)

    @property
    def households(self) -> dict[str, Household]:
        prosumers = map(self.document.scenario.prosumer, self.ids)
        return {p.id: p.household for p in prosumers if p.household}

    def have_dated(self, fields: Collection[str]) -> bool:
        values = (getattr(each, field) for each in self.households.values() for field in fields)
        scenario = self.document.scenario
        if not scenario.start:  # readings over several days may lack dates
            return any(scenario.length_of(value) * scenario.slot_hours > 24.01 for value in values)
        return any(household_edits.is_dated(scenario, value) for value in values)

    def store(self, name: str, households: dict[str, Household | None]) -> None:
        document = self.document
        file = household_edits.with_households(document.file, document.variant, households)
        document.edit_file(name, file, document.variant)

    def change(self, name: str, change: Callable[[Household], Household]) -> None:
        self.store(name, {id: change(household) for id, household in self.households.items()})

    def set_day(self, name: str, columns: dict[str, Sequence[float]], gesture: object = None) -> None:
        document, file = self.document, self.document.file
        for field, day in columns.items():
            file = household_edits.with_day(file, document.variant, list(self.households), field, day)
        document.edit_file(name, file, document.variant, gesture=gesture)

    def replacing(self, fields: Collection[str], what: str, edit: Callable[[], None]) -> None:
        """Makes the edit at once, unless it would wipe out dated values in these series."""
        if not self.have_dated(fields):
            edit()
            return
        self._waiting = edit
        self._show(f"This replaces its {what} on every day, not only on the one shown.", True)

    def attempt(self, edit: Callable[[], None]) -> None:
        try:
            edit()
        except ScenarioError as error:
            self._show(str(error), False)

    def _show(self, text: str, asks: bool) -> None:
        say(self._text, text)
        self._answers.setVisible(asks)
        self.question.show()

    def _go_on(self) -> None:
        edit = self._waiting
        self._dismiss()
        if edit:
            self.attempt(edit)

    def _dismiss(self) -> None:
        self._waiting = None
        self.question.hide()
