"""A report as A4 pages. Diagrams and charts stay vector drawings."""

from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter, QTextLayout, QTextOption

from ceap_gui.drawing.diagram import Diagram
from ceap_gui.drawing.glyphs import font, metrics, shortened, text_width
from ceap_gui.drawing.pictures import Picture, chart_picture, diagram_picture
from ceap_gui.drawing.theme import LIGHT
from ceap_gui.present.report import Page, Report, Section, for_print
from ceap_gui.present.table import Table

# In pixels at 96 an inch.
_LEFT, _TOP, _WIDTH, _BOTTOM = 64.0, 60.0, 666.0, 1050.0
_BODY, _SMALL, _ROW = 13, 11, 19.0
_CHART_HEIGHT, _SMALL_CHART_HEIGHT, _HANDOUT_CHART_HEIGHT = 250, 155, 210
_LEAST_DIAGRAM_SCALE = 0.55  # labels stay above 4.5 points
_Align = Qt.AlignmentFlag


def pdf_bytes(report: Report) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(report.title)
    writer.setCreator("CEAP GUI")
    with QPainter(writer) as painter:
        _Pages(writer, painter, report).write()
    return bytes(buffer.data().data())


class _Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, report: Report) -> None:
        self._writer, self._painter, self._report = writer, painter, report
        self._y, self._page = _TOP, 1

    def write(self) -> None:
        report = self._report
        if report.pages:
            for page in report.pages:
                self._handout(page)
            self._footer()
            return
        self._paragraph(report.title, 26, bold=True, after=0)
        self._paragraph(report.subtitle, _BODY, "muted", after=12)
        for text in report.answer:
            self._paragraph(text, 15, after=10)
        if len(report.cases) > 1:
            for section in report.comparison:
                self._section(section)
            self._part(f"“{report.scenario.base_name}” in detail", 420)
        self._headline(report.headline)
        for text in filter(None, (report.scenario.caption, *report.summary)):
            self._paragraph(text)
        self._diagram(Diagram(report.scenario, report.overlay))
        if len(report.cases) <= 1:
            for section in report.comparison:
                self._section(section)
        for section in report.sections:
            self._section(section)
        if report.appendix:
            self._part("Appendix", _BOTTOM)
        for section in report.appendix:
            self._section(section)
        self._footer()

    def _part(self, title: str, room: float) -> None:
        self._y += 14
        self._need(room)
        self._paragraph(title, 22, bold=True)

    def _handout(self, page: Page) -> None:
        self._need(_BOTTOM)
        self._paragraph(shortened(page.section.title, 80), 26, bold=True, after=0)
        self._paragraph(f"{self._report.title} · {self._report.subtitle}", _BODY, "muted", after=12)
        self._headline(page.headline)
        self._contents(page.section, 1, _HANDOUT_CHART_HEIGHT)
        for text in page.small_print:
            self._paragraph(text, 10, "muted", after=3)

    def _footer(self) -> None:
        box = QRectF(_LEFT, _BOTTOM + 18, _WIDTH, _ROW)
        self._line(box, shortened(self._report.title, 70), _SMALL, "muted")
        self._line(box, str(self._page), _SMALL, "muted", right=True)

    def _need(self, height: float) -> bool:
        """Turns the page if the height does not fit, and says so."""
        if self._y + height <= _BOTTOM or self._y == _TOP:
            return False
        self._footer()
        self._writer.newPage()
        self._y, self._page = _TOP, self._page + 1
        return True

    def _line(
        self, box: QRectF, text: str, size: int, colour: str = "text", right: bool = False, bold: bool = False
    ) -> None:
        self._painter.setFont(font(size, bold))
        self._painter.setPen(LIGHT.colour(colour))
        text = metrics(size, bold).elidedText(
            " ".join(text.split()), Qt.TextElideMode.ElideRight, box.width() + 2
        )
        side = _Align.AlignRight if right else _Align.AlignLeft
        self._painter.drawText(box, side | _Align.AlignVCenter | Qt.TextFlag.TextDontClip, text)

    def _paragraph(
        self, text: str, size: int = _BODY, colour: str = "text", bold: bool = False, after: float = 7
    ) -> None:
        layout, wrapping = QTextLayout(" ".join(text.split()), font(size, bold), self._writer), QTextOption()
        wrapping.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(wrapping)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(_WIDTH)
        layout.endLayout()
        for index in range(layout.lineCount()):
            self._need(size * 1.45)
            self._painter.setPen(LIGHT.colour(colour))
            layout.lineAt(index).draw(self._painter, QPointF(_LEFT, self._y))
            self._y += size * 1.45
        self._y += after

    def _headline(self, figures: Sequence[tuple[str, str]]) -> None:
        width = (_WIDTH + 10) / max(len(figures), 1)
        for index, (name, figure) in enumerate(figures):
            box = QRectF(_LEFT + index * width, self._y, width - 10, 60)
            self._painter.fillRect(box, LIGHT.colour("window"))
            self._line(box.adjusted(12, 6, -6, -34), name, 12, "muted")
            size = next((s for s in range(20, 11, -1) if text_width(figure, s, True) < width - 30), 11)
            self._line(box.adjusted(12, 24, -6, -6), figure, size, bold=True)
        self._y += 74 if figures else 0

    def _diagram(self, diagram: Diagram) -> None:
        bounds, page = diagram.bounds(), QSizeF(_WIDTH, _BOTTOM - _TOP)
        # A wide, crowded grid gets a page of its own, turned on its side.
        turned = len(diagram.xy) > 30 and bounds.width() > max(1.3 * bounds.height(), 3 * _WIDTH)
        if turned and _BOTTOM - self._y > 300:
            overview = diagram_picture(diagram, QSizeF(_WIDTH, _BOTTOM - self._y - 60), overview=True)
            self._picture(overview, QPointF(_LEFT + (_WIDTH - overview.size.width()) / 2, self._y))
            self._y += overview.size.height()
            self._paragraph("The next page shows the grid with its names and amounts.", _SMALL, "muted")
        wanted = min(bounds.height() * min(_WIDTH / max(bounds.width(), 1), 1) + 150, page.height())
        self._need(page.height() if turned else wanted * 0.7)
        room = QSizeF(_WIDTH, _BOTTOM - self._y)
        room = room.transposed() if turned else room
        picture = diagram_picture(diagram, room / (_LEAST_DIAGRAM_SCALE if len(diagram.xy) > 20 else 0.8))
        scale = min(room.width() / picture.size.width(), room.height() / picture.size.height(), 1)
        size = (picture.size.transposed() if turned else picture.size) * scale
        corner = QPointF(_LEFT + (_WIDTH - size.width()) / 2, self._y + size.height() * turned)
        self._picture(picture, corner, scale, -90 if turned else 0)
        self._y += size.height()

    def _picture(self, picture: Picture, corner: QPointF, scale: float = 1.0, angle: float = 0.0) -> None:
        self._painter.save()
        self._painter.translate(corner)
        self._painter.rotate(angle)
        self._painter.scale(scale, scale)
        picture.paint(self._painter)
        self._painter.restore()

    def _section(self, section: Section) -> None:
        columns, height = (3, _SMALL_CHART_HEIGHT) if section.small_charts else (1, _CHART_HEIGHT)
        self._y += 14
        self._need(60 + (height + 20 if section.charts and len(section.paragraphs) < 3 else 120))
        self._paragraph(section.title, 18, bold=True, after=4)
        self._contents(section, columns, height)

    def _contents(self, section: Section, columns: int, height: int) -> None:
        for text in section.paragraphs:
            self._paragraph(text)
        for first in range(0, len(section.charts), columns):
            self._need(height)
            for slot, chart in enumerate(section.charts[first : first + columns]):
                picture = chart_picture(
                    chart, int(_WIDTH / columns), height, 10 if section.small_charts else _SMALL
                )
                self._picture(picture, QPointF(_LEFT + slot * _WIDTH / columns, self._y))
            self._y += height + 6
        for table in section.tables:
            if table.rows:
                self._table(table)

    def _table(self, table: Table) -> None:
        table, note = for_print(table, self._report.scenario.units)
        rows = table.texts()
        # A title's unit goes on a second line, which keeps the columns narrow.
        titles = [column.title.replace(" (", "\n(", 1).split("\n", 1) for column in table.columns]
        header = [[title[0] for title in titles], ["".join(title[1:]) for title in titles]]
        header = header if any(header[1]) else header[:1]
        natural = [
            min(max(text_width(row[i], _SMALL) for row in header + rows), 230) + 14
            for i in range(len(titles))
        ]
        widths = [width * _WIDTH / sum(natural) for width in natural]

        def put(texts: list[str], colour: str, height: float) -> None:
            left = _LEFT
            for column, text, width in zip(table.columns, texts, widths, strict=True):
                self._line(
                    QRectF(left + (5 if column.format or left == _LEFT else 9), self._y, width - 12, height),
                    text,
                    _SMALL,
                    colour,
                    bool(column.format),
                )
                left += width
            self._y += height

        self._need(_ROW * min(len(rows) + 2, 5))
        for number, row in enumerate(rows):
            if self._need(_ROW) or number == 0:
                for line in header:
                    put(line, "muted", _ROW - 3)
            if number % 2 == 0:
                self._painter.fillRect(QRectF(_LEFT, self._y, _WIDTH, _ROW), LIGHT.colour("window"))
            put(row, "text", _ROW)
        self._y += 8
        if note:
            self._paragraph(note, _SMALL, "muted")
