"""A ready prosumer's two or three plain numbers."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.model import edits
from ceap_gui.model.kinds import KINDS, Kind
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.model.scenario import Prosumer
from ceap_gui.samples.localising import default_offer
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import decimal_mark
from ceap_gui.ui.widgets.field import Field, form


class KindForm(QWidget):
    """Works on all the selected prosumers at once; a number that they do not share shows as "various"."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.choice = QComboBox()
        self.choice.addItem("Own table", "")
        for kind in KINDS.values():
            self.choice.addItem(kind.title, kind.key)
        self.choice.setPlaceholderText("various")
        self.choice.activated.connect(self._choose)
        self.fields = [Field("", partial(self._answer, number), document) for number in range(3)]
        self._form = form(("Kind", self.choice), *((" ", field) for field in self.fields))
        self.setLayout(self._form)

    def _chosen(self) -> list[Prosumer]:
        return [self._document.scenario.prosumer(id) for id in self._document.selection.prosumers]

    def refresh(self) -> None:
        chosen, units = self._chosen(), self._document.scenario.units
        kinds = {_kind_of(prosumer) for prosumer in chosen}
        kind = next(iter(kinds)) if len(kinds) == 1 else None
        self.choice.setCurrentIndex(self.choice.findData(kind.key if kind else "") if len(kinds) == 1 else -1)
        questions = kind.questions if kind else ()
        for number, field in enumerate(self.fields):
            self._form.setRowVisible(field, number < len(questions))
            if kind and number < len(questions):
                field.title = questions[number].label
                field.line.setAccessibleName(field.title)
                self._form.labelForField(field).setText(field.title)  # type: ignore[attr-defined]
                answers = {(kind.answers(prosumer.offer) or kind.defaults)[number] for prosumer in chosen}
                text = exact(answers.pop()) if len(answers) == 1 else ""
                field.show_value(
                    self._document.selection, text, getattr(units, questions[number].unit), "various"
                )
            else:
                field.show_value(None, "")

    def _choose(self) -> None:
        kind, scenario = KINDS.get(self.choice.currentData()), self._document.scenario
        ids = {prosumer.id for prosumer in self._chosen() if _kind_of(prosumer) is not kind}
        if kind:
            offer, is_grid = default_offer(kind, scenario), kind.key == "grid"
            changed = edits.update_prosumers(
                scenario, ids, kind=kind.key, offer=offer, follows=False, grid_connection=is_grid
            )
        else:
            grids = {id: scenario.prosumer(id).is_grid_connection for id in ids}
            changed = edits.set_each(edits.update_prosumers(scenario, ids, kind=""), "grid_connection", grids)
        self._document.edit("Change Kind", changed)

    def _answer(self, number: int, text: str) -> None:
        value, chosen = parse_number(text, decimal_mark()), self._chosen()
        offers = {}
        for prosumer in chosen:
            if (kind := _kind_of(prosumer)) and (answers := kind.answers(prosumer.offer)):
                offers[prosumer.id] = kind.offer((*answers[:number], value, *answers[number + 1 :]))
        name = f"Edit Offer of {shortened(chosen[0].label)}" if len(chosen) == 1 else "Edit Offers"
        self._document.edit(name, edits.set_offers(self._document.scenario, offers))


def _kind_of(prosumer: Prosumer) -> Kind | None:
    """None also where the table has been edited beyond what its kind can say."""
    kind = KINDS.get(prosumer.kind)
    return kind if kind and not prosumer.follows and kind.answers(prosumer.offer) is not None else None
