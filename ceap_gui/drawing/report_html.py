"""A report as one HTML page that needs no other file."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from html import escape

from PySide6.QtCore import QSizeF

from ceap_gui.drawing.diagram import Diagram
from ceap_gui.drawing.pictures import Picture, chart_picture, diagram_picture
from ceap_gui.drawing.theme import LIGHT
from ceap_gui.present.report import Report, Section, for_print
from ceap_gui.present.table import Table

_STYLE = f"""
body {{ font: 16px/1.5 system-ui, sans-serif; color: {LIGHT.text}; background: white;
  max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }}
h1 {{ margin-bottom: 0; }}
h2 {{ margin-top: 2.2rem; border-bottom: 1px solid {LIGHT.border}; }}
.subtitle, dt, th {{ color: {LIGHT.muted}; }}
dl {{ display: flex; flex-wrap: wrap; gap: 1rem; }}
dl div {{ flex: 1; background: {LIGHT.window}; border-radius: 8px; padding: .6rem 1rem; }}
dd {{ margin: 0; font-size: 1.5rem; font-weight: bold; white-space: nowrap; }}
article + article {{ break-before: page; margin-top: 4rem; }}
img {{ max-width: 100%; }}
figure {{ margin: 1rem 0; text-align: center; }}
table {{ border-collapse: collapse; width: 100%; margin: 1rem 0; font-size: .9rem; }}
th, td {{ padding: .2rem .7rem; text-align: left; }}
tbody tr:nth-child(odd) {{ background: {LIGHT.window}; }}
.figure {{ text-align: right; font-variant-numeric: tabular-nums; }}
"""


def html_bytes(report: Report) -> bytes:
    return "\n".join(_page(report)).encode()


def _page(report: Report) -> Iterator[str]:
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{escape(report.title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>"
    if report.pages:
        for page in report.pages:
            yield "<article>"
            yield from _heading(page.section.title, f"{report.title} · {report.subtitle}", page.headline)
            yield from _contents(page.section)
            yield from (f"<p><small>{escape(text)}</small></p>" for text in page.small_print)
            yield "</article>"
    else:
        yield from _body(report)
    yield "</body>\n</html>\n"


def _heading(title: str, subtitle: str, figures: Sequence[tuple[str, str]]) -> Iterator[str]:
    yield f'<h1>{escape(title)}</h1>\n<p class="subtitle">{escape(subtitle)}</p>'
    boxes = "".join(f"<div><dt>{escape(n)}</dt><dd>{escape(f)}</dd></div>" for n, f in figures)
    yield f"<dl>{boxes}</dl>"


def _body(report: Report) -> Iterator[str]:
    yield from _heading(report.title, report.subtitle, report.headline)
    yield from (f"<p>{escape(text)}</p>" for text in (report.scenario.caption, *report.summary) if text)
    diagram = diagram_picture(Diagram(report.scenario, report.overlay), QSizeF(1300, 2000))
    yield f"<figure>{_image(diagram, 'The grid')}</figure>"
    for section in report.sections:
        yield f"<h2>{escape(section.title)}</h2>"
        yield from _contents(section)


def _contents(section: Section) -> Iterator[str]:
    yield from (f"<p>{escape(text)}</p>" for text in section.paragraphs)
    size = (300, 210) if section.small_charts else (900, 320)
    if section.charts:
        images = " ".join(_image(chart_picture(chart, *size), chart.title) for chart in section.charts)
        yield f"<figure>{images}</figure>"
    for table in section.tables:
        yield from _table(table)


def _image(picture: Picture, description: str) -> str:
    content = b64encode(picture.svg()).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{content}">'


def _table(table: Table) -> Iterator[str]:
    def line(tag: str, texts: list[str]) -> str:
        classes = (' class="figure"' if column.format else "" for column in table.columns)
        return (
            "<tr>"
            + "".join(f"<{tag}{c}>{escape(t)}</{tag}>" for c, t in zip(classes, texts, strict=True))
            + "</tr>"
        )

    rows, note = for_print(table)
    if rows:
        yield f"<table><thead>{line('th', [column.title for column in table.columns])}</thead><tbody>"
        yield from (line("td", row) for row in rows)
        yield "</tbody></table>" + (f"<p>{escape(note)}</p>" if note else "")
