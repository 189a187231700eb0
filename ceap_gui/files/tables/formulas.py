"""Finds formulas that no spreadsheet has worked out. Their cells would read as empty, or as 0."""

import html
import re
import zipfile
from pathlib import PurePosixPath
from xml.etree import ElementTree

from ceap_gui.model.base import ScenarioError

_FORMULA = re.compile(rb"<(?:\w{1,9}:)?f[ >/]")
_CELL = re.compile(
    rb"<c\b([^<>]*)>\s*<f\b[^<>]*?(?:/>|>([^<]*)</f>)\s*(?:<v\b[^<>]*?(?:/>|>([^<]*)</v>))?\s*</c>"
)


def check_worked_out(archive: zipfile.ZipFile) -> None:
    # Libraries that cannot calculate store 0 for every formula, and ask the spreadsheet to do it on loading.
    zero_is_a_stand_in = re.search(rb"fullCalcOnLoad=.(1|true)", _part(archive, "xl/workbook.xml"))
    for name in archive.namelist():
        page = archive.read(name) if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name) else b""
        if not _FORMULA.search(page):
            continue
        for cell in _CELL.finditer(re.sub(rb"(</?)\w{1,9}:", rb"\1", page)):
            attributes, formula, value = cell.groups(b"")
            is_missing = not value and b't="str"' not in attributes
            if is_missing or (zero_is_a_stand_in and value in (b"0", b"0.0")):
                raise _refusal(_title(archive, name), attributes.decode(errors="replace"), formula)


def _refusal(sheet: str, attributes: str, formula: bytes) -> ScenarioError:
    address = re.search(r"\br=.([A-Z]+\d+)", attributes)
    place = f"{sheet}, cell {address[1]}" if address else sheet
    quoted = f" ={html.unescape(formula.decode(errors='replace'))[:60]}" if formula else ""
    return ScenarioError(
        f"{place}: the formula{quoted} was never worked out. "
        "Open the workbook in a spreadsheet, recalculate it and save it."
    )


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    return archive.read(name) if name in archive.namelist() else b"<none/>"


def _title(archive: zipfile.ZipFile, name: str) -> str:
    """The name on a page's tab."""
    page = PurePosixPath(name)
    relations = ElementTree.fromstring(_part(archive, "xl/_rels/workbook.xml.rels"))
    ids = {each.get("Id") for each in relations if PurePosixPath(each.get("Target", "")).name == page.name}
    for sheet in ElementTree.fromstring(_part(archive, "xl/workbook.xml")).iterfind(".//{*}sheet"):
        if any(key.endswith("}id") and value in ids for key, value in sheet.attrib.items()):
            return sheet.get("name", page.stem)
    return page.stem
