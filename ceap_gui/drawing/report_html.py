"""A report as one HTML page that needs no other file, and asks the network for nothing."""

from base64 import b64encode
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QSizeF

from ceap_gui.drawing.diagram import Diagram
from ceap_gui.drawing.pictures import Picture, chart_picture, diagram_picture
from ceap_gui.drawing.theme import LIGHT
from ceap_gui.present.comparing import member_tables
from ceap_gui.present.report import Report, VariantBrief, for_print

_MOST_TO_CLICK = 1000


class _Spot(NamedTuple):
    """Over a prosumer in the picture, in percent of the picture's size."""

    card: int
    name: str
    caption: str
    left: float
    top: float


def html_bytes(report: Report) -> bytes:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"address": _address, "chart_picture": chart_picture, "for_print": for_print}
    cases = report.cases or [
        VariantBrief(report.scenario, None, report.headline, report.summary, report.overlay)
    ]
    members = member_tables(cases)
    cards = {id: number for number, id in enumerate(list(members)[:_MOST_TO_CLICK])}
    page = environment.get_template("report.html").render(
        report=report,
        colours=LIGHT,
        cases=[] if report.pages else [(case, *_drawn(case, cards)) for case in cases],
        shown=next((n for n, case in enumerate(cases) if case.name == report.scenario.base_name), 0),
        cards=[members[id] for id in cards],
        without_card=len(members) - len(cards),
    )
    return page.encode()


def _drawn(case: VariantBrief, cards: dict[str, int]) -> tuple[Picture, list[_Spot]]:
    picture = diagram_picture(Diagram(case.scenario, case.overlay), QSizeF(1100, 2000))
    width, height = picture.size.width(), picture.size.height()
    spots = []
    for prosumer, (x, y) in zip(case.scenario.prosumers, picture.places, strict=True):
        if prosumer.id in cards:
            mark = case.overlay.nodes.get(prosumer.id)
            place = round(100 * x / width, 2), round(100 * y / height, 2)
            spots.append(_Spot(cards[prosumer.id], prosumer.label, mark.caption if mark else "", *place))
    return picture, spots


def _address(picture: Picture) -> str:
    return f"data:image/svg+xml;base64,{b64encode(picture.svg()).decode()}"
