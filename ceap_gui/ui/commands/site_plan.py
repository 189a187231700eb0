"""Commands that lay a site plan under the drawing, place it and take it away."""

from concurrent.futures import Future
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QObject

from ceap_gui.drawing.site_plan import PICTURE_SUFFIXES, packed_picture, unpacked_picture
from ceap_gui.model.base import MAX_COORDINATE, ScenarioError
from ceap_gui.model.site_plan import MAX_PICTURE_SIDE, SitePlan
from ceap_gui.ui.canvas.widget import Canvas
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.document.disk_work import DiskWork
from ceap_gui.ui.widgets.banner import Banner

_TOPIC = "site-plan"


class SitePlanCommands(QObject):
    def __init__(self, canvas: Canvas, actions: Actions, banner: Banner, disk: DiskWork) -> None:
        super().__init__(canvas)
        self._canvas, self._document, self._banner, self._disk = canvas, canvas.document, banner, disk
        actions.add("site-plan", "Choose a Site &Plan…", self._choose)
        self._placing = actions.add(
            "place-plan",
            "&Move or Resize the Site Plan",
            lambda: self.set_placing(not canvas.placing_plan),
            when=lambda: canvas.diagram.plan_box,
        )
        self._placing.setCheckable(True)
        actions.add(
            "remove-plan",
            "Remo&ve the Site Plan",
            partial(self._set, "Remove Site Plan", None),
            when=lambda: self._document.file.site_plan,
        )
        self._document.replaced.connect(self._start_afresh)
        self._document.changed.connect(self._stop_without_a_plan)

    def take(self, path: Path) -> None:
        self._disk.wait()
        self._disk.start(partial(packed_picture, path), partial(self._lay_under, path))

    def set_placing(self, placing: bool) -> None:
        self._canvas.placing_plan = placing
        self._placing.setChecked(placing)
        self._banner.dismiss(_TOPIC)
        if placing:
            text = "Drag the site plan to move it, or one of its corners to resize it."
            self._banner.post(_TOPIC, text, on_dismissal=partial(self.set_placing, False))
        self._canvas.update()

    def _choose(self) -> None:
        files = f"Pictures ({' '.join(f'*{suffix}' for suffix in PICTURE_SUFFIXES)})"
        if paths := questions.choose_sources(self._canvas.window(), "Site Plan", files):
            self.take(paths[0])

    def _lay_under(self, path: Path, packed: Future[str]) -> None:
        try:
            self._set("Choose Site Plan", self._around_the_drawing(packed.result()))
        except ScenarioError as error:
            self._banner.post(_TOPIC, f"“{path.name}” was not used as a site plan. {error}", "error")
            return
        self.set_placing(True)
        self._canvas.fit()

    def _around_the_drawing(self, picture: str) -> SitePlan:
        """A newer edition of a plan takes the place of the old one."""
        if old := self._document.file.site_plan:
            return replace(old, picture=picture)
        image, drawing = unpacked_picture(picture), self._canvas.diagram.bounds()
        shape = image.width() / image.height()
        width = min(max(drawing.width() + 240, (drawing.height() + 240) * shape, 800), MAX_COORDINATE)
        left, top = drawing.center().x() - width / 2, drawing.center().y() - width / shape / 2
        return SitePlan((round(left), round(top)), round(width), picture)

    def _set(self, name: str, plan: SitePlan | None) -> None:
        document = self._document
        document.edit_file(name, replace(document.file, site_plan=plan), document.variant)

    def _start_afresh(self) -> None:
        self.set_placing(False)
        if self._document.file.site_plan and not self._canvas.diagram.plan_box:
            text = (
                "The site plan is not shown: its picture is not a whole PNG or JPEG "
                f"of at most {MAX_PICTURE_SIDE:,} pixels a side."
            )
            self._banner.post(_TOPIC, text, "warning", [("Choose Another…", self._choose)])

    def _stop_without_a_plan(self) -> None:
        if self._canvas.placing_plan and not self._canvas.diagram.plan_box:
            self.set_placing(False)
