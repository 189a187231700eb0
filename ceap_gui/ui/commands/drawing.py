"""Commands that add, link, rename and delete things on the canvas."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QObject, QRectF

from ceap_gui.drawing.glyphs import KIND_GLYPHS, shortened
from ceap_gui.model import edits, variants
from ceap_gui.model.base import MAX_NAME, MAX_TEXT, Point, ScenarioError
from ceap_gui.model.kinds import KINDS, Kind
from ceap_gui.model.numbers import counted
from ceap_gui.model.scenario import Link, LinkKey, Note, Prosumer
from ceap_gui.model.selection import Item, Selection
from ceap_gui.model.units import rating_text
from ceap_gui.samples import homes
from ceap_gui.samples.localising import default_offer
from ceap_gui.ui.canvas.widget import Canvas
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.commands.street import places_for, with_street
from ceap_gui.ui.shell import link_form, side_panel


class DrawingCommands(QObject):
    def __init__(self, canvas: Canvas, actions: Actions, needs_homes: Callable[[], bool]) -> None:
        """`needs_homes` tells whether the market shown has no use for a typed offer."""
        super().__init__(canvas)
        self._canvas, self._document = canvas, canvas.document
        self._needs_homes = needs_homes
        self._picked: list[str] = []
        document, add = canvas.document, partial(actions.add, on_canvas=True)
        add("add", "&Blank Prosumer", partial(self._add_beside, ""), ["N"], "plus-circle-outline")
        for number, kind in enumerate(KINDS.values(), 1):
            add(
                f"add-{kind.key}",
                kind.title,
                partial(self._add_beside, kind.key),
                [str(number)],
                KIND_GLYPHS[kind.key],
            )
        add("note", "&Note", self._start_note, ["T"], "note-text-outline")
        add(
            "link",
            "&Link Selected",
            self._link_selected,
            ["L"],
            "vector-line",
            when=lambda: len(document.selection.prosumers) > 1,
        )
        add(
            "rename",
            "Re&name",
            self._type_on_selection,
            ["F2"],
            when=lambda: document.selection.single is not None,
        )
        add("capacity", "Set Capacit&y", self._type_capacity, ["C"], when=lambda: document.selection.links)
        add(
            "switch",
            "Open or Close S&witch",
            self._toggle_switches,
            ["O"],
            when=lambda: document.selection.links,
        )
        add(
            "delete",
            "&Delete",
            self.delete,
            ["Del", "Backspace"],
            "delete-outline",
            when=lambda: document.selection.size,
        )
        canvas.prosumer_wanted.connect(lambda *wish: actions.attempt(partial(self.add_prosumer, *wish)))
        canvas.link_wanted.connect(lambda *ends: actions.attempt(partial(self.link, list(ends))))
        canvas.typing_wanted.connect(self._type_on)
        canvas.refused.connect(actions.refuse)
        document.selection_changed.connect(self._remember_order)

    def add_prosumer(self, kind_key: str, place: Point | None, linked_to: str | None) -> None:
        scenario, kind = self._document.scenario, KINDS.get(kind_key)
        if place is None:
            near = scenario.prosumer(linked_to).position if linked_to is not None else None
            place = edits.free_spot(scenario, near or self._middle())
        prosumer = Prosumer(
            next(edits.fresh_ids(scenario, variants.all_ids(self._document.file))), position=place
        )
        if kind:
            name = edits.fresh_name(kind.title, {other.label for other in scenario.prosumers})
            prosumer = self._ready(kind, prosumer.id, name, place)
        links = [] if linked_to is None else [Link(linked_to, prosumer.id, None)]
        added = edits.add(scenario, prosumer, *links)
        if prosumer.flexibility:
            added = homes.with_terms(added)
        self._document.edit(f"Add {kind.title if kind else 'Prosumer'}", added, Selection.of([prosumer.id]))
        self._canvas.setFocus()

    def _ready(self, kind: Kind, id: str, name: str, place: Point) -> Prosumer:
        scenario = self._document.scenario
        offer, is_grid = default_offer(kind, scenario), kind.key == "grid"
        prosumer = Prosumer(id, name, place, offer, kind=kind.key, grid_connection=is_grid)
        if self._needs_homes() or any(other.household for other in scenario.prosumers):
            return homes.equipped(scenario, prosumer)
        return prosumer

    def add_street(self, names: list[str]) -> None:
        """Households in a row, fed by the selected prosumer or else by a grid connection, new if need be."""
        scenario, chosen = self._document.scenario, self._document.selection.single
        feeder = next((each.id for each in scenario.prosumers if each.is_grid_connection), None)
        if isinstance(chosen, str):
            feeder = chosen
        wanted = [(KINDS["household"], name) for name in names]
        if feeder is None:
            wanted.insert(0, (KINDS["grid"], KINDS["grid"].title))
        ids = edits.fresh_ids(scenario, variants.all_ids(self._document.file))
        street = [
            self._ready(kind, next(ids), name, place)
            for (kind, name), place in zip(wanted, places_for(scenario, len(wanted)), strict=True)
        ]
        added = with_street(scenario, street, feeder)
        if any(each.flexibility for each in street):
            added = homes.with_terms(added)
        houses = Selection.of([each.id for each in street[-len(names) :]])
        self._document.edit(f"Paste a Street of {len(names)}", added, houses)
        self._canvas.fit()

    def link(self, ids: list[str]) -> None:
        scenario = self._document.scenario
        linked = edits.add(scenario, *(Link(source, target, None) for source, target in pairwise(ids)))
        new = Selection.of(linked.link_keys[len(scenario.links) :])
        self._document.edit("Add Link" if new.size == 1 else "Add Links", linked, new)

    def delete(self, verb: str = "Delete") -> None:
        scenario, selection = self._document.scenario, self._document.selection
        chosen = selection.single
        what = counted(selection.size, "Item")
        if chosen is not None:
            what = (
                shortened(scenario.prosumer(chosen).label)
                if isinstance(chosen, str)
                else "Note"
                if isinstance(chosen, int)
                else "Link"
            )
        self._document.edit(f"{verb} {what}", edits.delete(scenario, selection), Selection())

    def _middle(self) -> Point:
        return self._canvas.scene_point(QRectF(self._canvas.rect()).center())

    def _free_place(self) -> Point:
        pointer = self._canvas.pointer
        near = self._middle() if pointer is None else self._canvas.scene_point(pointer)
        return edits.free_spot(self._document.scenario, near)

    def _add_beside(self, kind: str) -> None:
        """Linked to the selected prosumer, so that a street is one click per house."""
        self._document.commit_typing()
        chosen = self._document.selection.single
        if isinstance(chosen, str):
            self.add_prosumer(kind, None, chosen)
        else:
            self.add_prosumer(kind, self._free_place(), None)
        self._canvas.keep_in_sight(self._document.scenario.prosumers[-1].id)

    def _remember_order(self) -> None:
        chosen = self._document.selection.prosumers
        kept = [id for id in self._picked if id in chosen]
        self._picked = kept + sorted(
            chosen.difference(kept), key=self._document.scenario.index_of.__getitem__
        )

    def _link_selected(self) -> None:
        self.link(self._picked)

    def _toggle_switches(self) -> None:
        scenario, keys = self._document.scenario, self._document.selection.links
        link_form.set_open(
            self._document, keys, not all(scenario.links[scenario.link_index_of[k]].open for k in keys)
        )

    def _type_on_selection(self) -> None:
        if (chosen := self._document.selection.single) is not None:
            self._canvas.reveal_selection()
            self._type_on(chosen)

    def _type_on(self, item: Item) -> None:
        scenario, frame, editor = self._document.scenario, self._canvas.frame, self._canvas.editor
        if isinstance(item, LinkKey):
            self._type_capacity()
        elif isinstance(item, str):
            box = frame.label_box(item)
            centre = box.center() if box else frame.anchor(item)
            editor.start("Name", scenario.prosumer(item).label, centre, partial(self._rename, item))
        else:
            editor.start(
                "Note",
                scenario.notes[item].text,
                frame.anchor(item),
                partial(self._rewrite_note, item),
                lines=4,
            )

    def _rename(self, id: str, text: str) -> None:
        side_panel.rename(self._document, id, _within(text, MAX_NAME))

    def _type_capacity(self) -> None:
        scenario, frame, keys = self._document.scenario, self._canvas.frame, self._document.selection.links
        capacities = {scenario.links[scenario.link_index_of[key]].capacity for key in keys}
        shared = next(iter(capacities)) if len(capacities) == 1 else None
        shown = "" if shared is None else f"{rating_text(scenario, shared)} {scenario.units.power}"
        box = frame.label_box(min(keys))

        def commit(text: str) -> None:
            if text != shown and (text.strip() or len(capacities) == 1):
                link_form.set_capacity(self._document, keys, text)

        self._canvas.editor.start(
            "Capacity",
            shown,
            QRectF(self._canvas.rect()).center()
            if len(keys) > 1
            else box.center()
            if box
            else frame.anchor(min(keys)),
            commit,
            hint=counted(len(keys), "link") if len(keys) > 1 else "unlimited",
        )

    def _start_note(self) -> None:
        x, y = self._free_place()
        centre = self._canvas.view.to_screen((x, y))
        hint = "Enter ends the note; Shift+Enter starts a new line."
        self._canvas.editor.start(
            "Note", "", centre, partial(self._add_note, (x - 60, y - 20)), hint, lines=4
        )

    def _add_note(self, place: Point, text: str) -> None:
        if text.strip():
            scenario = edits.add(self._document.scenario, Note(_within(text, MAX_TEXT), place))
            self._document.edit("Add Note", scenario, Selection.of([len(scenario.notes) - 1]))

    def _rewrite_note(self, index: int, text: str) -> None:
        scenario = self._document.scenario
        if text.strip():
            self._document.edit("Edit Note", edits.update_note(scenario, index, _within(text, MAX_TEXT)))
        else:
            self._document.edit("Delete Note", edits.delete(scenario, Selection.of([index])), Selection())


def _within(text: str, limit: int) -> str:
    if len(text.strip()) > limit:
        raise ScenarioError(f"This has {len(text):,} characters; the limit is {limit:,}.")
    return text.strip()
