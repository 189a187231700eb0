"""The variants as tabs over the canvas, and the commands that manage them."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QTabBar, QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.model import edits, variants
from ceap_gui.model.base import MAX_VARIANTS
from ceap_gui.model.scenario import Variant
from ceap_gui.model.selection import Selection
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import OneLine, menu_text, named, row
from ceap_gui.ui.widgets.field import Field


class VariantTabs(QTabBar):
    def __init__(self, document: Document) -> None:
        super().__init__(drawBase=False, expanding=False)
        self._document = document
        named(self, "Variants")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.currentChanged.connect(document.show_variant)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        titles = [menu_text(shortened(name)) for name in variants.names(self._document.file)]
        with QSignalBlocker(self):
            if titles != [self.tabText(index) for index in range(self.count())]:
                while self.count():
                    self.removeTab(0)
                for title in titles:
                    self.addTab(title)
            self.setCurrentIndex(self._document.variant)
        self.setHidden(len(titles) < 2)


class VariantBar(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.tabs = VariantTabs(document)
        self.caption = OneLine("muted")
        self.caption.setContentsMargins(6, 4, 6, 4)
        line = row(self.tabs, self.caption)
        line.setStretch(1, 1)
        self.setLayout(line)
        document.changed.connect(self._refresh)
        self._refresh()

    def add_commands(self, actions: Actions, name_field: Field) -> None:
        document = self._document

        def has_room() -> bool:
            return len(document.file.variants) < MAX_VARIANTS

        actions.add(
            "new-variant",
            "&New Variant",
            partial(self._add, name_field),
            ["Ctrl+Shift+D"],
            "source-fork",
            when=has_room,
        )
        actions.add("delete-variant", "&Delete Variant", self._delete, when=lambda: document.variant)
        actions.add(
            "variant-earlier",
            "Move Variant &Earlier",
            partial(self._move, -1),
            when=lambda: document.variant > 1,
        )
        actions.add(
            "variant-later",
            "Move Variant &Later",
            partial(self._move, 1),
            when=lambda: 0 < document.variant < len(document.file.variants),
        )
        for name, text, step, key in (
            ("next", "Ne&xt", 1, "Alt+Right"),
            ("previous", "&Previous", -1, "Alt+Left"),
        ):
            actions.add(
                f"{name}-variant",
                f"{text} Variant",
                partial(self._step, step),
                [key],
                when=lambda: document.file.variants,
            )

    def _step(self, step: int) -> None:
        self._document.show_variant(self._document.variant + step)

    def _refresh(self) -> None:
        self.caption.setText(self._document.scenario.caption)
        self.setVisible(bool(self._document.file.variants))

    def _add(self, name_field: Field) -> None:
        """A copy of the one that is shown."""
        self._document.commit_typing()
        file, shown = self._document.file, self._document.variant
        name = edits.fresh_name("Variant", [each.capitalize() for each in variants.names(file)])
        new = replace(file.variants[shown - 1], name=name, caption="") if shown else Variant(name)
        self._document.edit_file(
            "New Variant", replace(file, variants=(*file.variants, new)), len(file.variants) + 1, Selection()
        )
        name_field.setFocus(Qt.FocusReason.TabFocusReason)

    def _delete(self) -> None:
        file, shown = self._document.file, self._document.variant
        rest = file.variants[: shown - 1] + file.variants[shown:]
        self._document.edit_file("Delete Variant", replace(file, variants=rest), shown - 1)

    def _move(self, step: int) -> None:
        order, shown = list(self._document.file.variants), self._document.variant
        order.insert(shown - 1 + step, order.pop(shown - 1))
        self._document.edit_file(
            "Move Variant", replace(self._document.file, variants=tuple(order)), shown + step
        )
