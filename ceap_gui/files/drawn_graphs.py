"""What editors such as yEd add to GraphML: groups, labels and shapes."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from ceap_gui.model.base import MAX_COORDINATE, Point, ScenarioError


class Drawing(NamedTuple):
    labels: dict[str, str]
    centres: dict[str, Point]
    groups: list[str]
    edge_labels: list[str]


def flatten(root: Element) -> Drawing:
    """Moves all nodes and edges into the outermost graph, and drops the groups' frames."""
    graphs = root.findall("{*}graph")
    if len(graphs) > 1:
        raise ScenarioError(
            f"The file holds {len(graphs)} graphs. Save the one you mean in a file of its own."
        )
    drawing = Drawing({}, {}, [], [])
    if not graphs:
        return drawing
    top = graphs[0]
    nodes, edges = top.findall(".//{*}node"), top.findall(".//{*}edge")
    offer_keys = {key.get("id") for key in root.iterfind("{*}key") if key.get("attr.name") == "offer"}
    frames = {node.get("id"): node for node in nodes if _is_frame(node, offer_keys)}
    for edge in edges:
        for end in ("source", "target"):
            if edge.get(end) in frames:
                edge.set(end, _only_member(frames[edge.get(end)], frames))
        if text := _label(edge):
            drawing.edge_labels.append(text)
    rest = [child for child in top if _name(child) not in ("node", "edge")]
    rest += top.findall(".//{*}node/{*}graph/{*}hyperedge")
    for node in nodes:
        id = node.get("id", "")
        if id in frames:
            drawing.groups.append(_label(node) or id)
            continue
        drawing.labels[id] = _label(node)
        if centre := _centre(node):
            drawing.centres[id] = centre
        node[:] = [child for child in node if _name(child) != "graph"]
        node.attrib.pop("yfiles.foldertype", None)
    top[:] = [*rest, *(node for node in nodes if node.get("id") not in frames), *edges]
    return drawing


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _is_frame(node: Element, offer_keys: set[str | None]) -> bool:
    is_group = node.find("{*}graph") is not None or "yfiles.foldertype" in node.attrib
    has_offer = any(
        data.get("key") in offer_keys and (data.text or "").strip() not in ("", "[]")
        for data in node.iterfind("{*}data")
    )
    return is_group and not has_offer


def _only_member(frame: Element, frames: dict[str | None, Element]) -> str:
    members = [id for node in frame.iterfind(".//{*}node") if (id := node.get("id", "")) not in frames]
    if len(members) != 1:
        raise ScenarioError(
            f"An edge ends at the frame of the group “{_label(frame) or frame.get('id')}”, so it is unclear "
            "which prosumer it reaches. Attach it to a node in the group."
        )
    return members[0]


def _drawn(item: Element, *names: str) -> list[Element]:
    return [part for data in item.iterfind("{*}data") for part in data.iter() if _name(part) in names]


def _label(item: Element) -> str:
    for label in _drawn(item, "NodeLabel", "EdgeLabel", "Label", "Label.Text"):
        if text := " ".join((label.get("Text") or label.text or "").split()):
            return text
    return ""


def _centre(node: Element) -> Point | None:
    for shape in _drawn(node, "Geometry", "RectD"):
        box = {key.lower(): value for key, value in shape.attrib.items()}
        try:
            x = float(box["x"]) + float(box.get("width", 0)) / 2
            y = float(box["y"]) + float(box.get("height", 0)) / 2
        except (KeyError, ValueError):
            continue
        if abs(x) <= MAX_COORDINATE and abs(y) <= MAX_COORDINATE:
            return x, y
    return None
