"""The exports that need Qt."""

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from ceap_gui.drawing.diagram import Diagram
from ceap_gui.drawing.pictures import diagram_picture, start_off_screen
from ceap_gui.drawing.report_html import html_bytes
from ceap_gui.drawing.report_pdf import pdf_bytes
from ceap_gui.present.report import Report


def painted_bytes(report: Report, kind: str, offer_tables: bool) -> bytes:
    start_off_screen()
    if kind in ("png", "svg"):
        picture = diagram_picture(Diagram(report.scenario, report.overlay), offer_tables=offer_tables)
        return picture.png() if kind == "png" else picture.svg()
    data = pdf_bytes(report) if kind == "pdf" else html_bytes(report)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # no event loop frees the charts
    return data
