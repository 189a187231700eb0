"""networkx graphs and GraphML."""

import io
import json
import math
import re
import warnings
from typing import Any
from xml.etree import ElementTree

import msgspec

from ceap_gui.files.drawn_graphs import flatten
from ceap_gui.files.extras import CIRCUIT_COLUMNS, TERMINAL_COLUMNS, assembled, electrical_values, extras_text
from ceap_gui.files.imported import Imported
from ceap_gui.model import layout, released
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.electrical import Circuit, Terminal, standard_type
from ceap_gui.model.numbers import counted, listed
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import plain_number, validated


def to_networkx(scenario: Scenario) -> Any:
    """A MultiGraph. Each edge keeps its place in the list as `index`, and its first end as `from`."""
    import networkx as nx

    scenario = validated(scenario)
    graph = nx.MultiGraph(name=scenario.name, ceap=extras_text(scenario, with_profiles=False))
    if scenario.profiles:
        graph.graph["ceap_profiles"] = scenario.profiles
    for prosumer in scenario.prosumers:
        place = dict(zip("xy", prosumer.position or (), strict=False))
        graph.add_node(
            prosumer.id,
            name=prosumer.name,
            kind=prosumer.kind,
            offer=list(msgspec.to_builtins(prosumer.offer)),
            **place,
            **_attributes(prosumer.electrical, TERMINAL_COLUMNS),
        )
    for index, link in enumerate(scenario.links):
        limit = {} if link.capacity is None else {"capacity": link.capacity}
        limit |= _attributes(link.electrical, CIRCUIT_COLUMNS)
        graph.add_edge(
            link.source, link.target, key=index, **{"from": link.source}, index=index, open=link.open, **limit
        )
    return graph


def _attributes(data: Circuit | Terminal | None, columns: dict[str, tuple[str, str]]) -> dict[str, Any]:
    return {columns[key][1]: value for key, value in electrical_values(data).items()}


def _electrical(data: dict[str, Any], columns: dict[str, tuple[str, str]]) -> dict[str, Any]:
    """As a key to add to a prosumer or a link, if it has any such attribute."""
    found = {key: data[name] for key, (_, name) in columns.items() if data.get(name) not in (None, "")}
    for key, value in found.items():
        if key == "type":
            found[key] = standard_type(str(value)) or str(value)
        elif key == "parallel" and isinstance(count := _number(value), float) and count.is_integer():
            found[key] = int(count)
        else:
            found[key] = _number(value)
    return {"electrical": found} if found else {}


def from_networkx(graph: Any) -> Scenario:
    """From any graph. A node without `offer` is a junction; an edge without `capacity` is unlimited."""
    return released.for_scripts(_from_graph(graph))


def _from_graph(graph: Any) -> Scenario:
    prosumers, links = [], []
    node_defaults, edge_defaults = graph.graph.get("node_default", {}), graph.graph.get("edge_default", {})
    for node, given in graph.nodes(data=True):
        data = node_defaults | given
        offer = data.get("offer") or []
        try:
            prosumer = {"id": str(node), "offer": json.loads(offer) if isinstance(offer, str) else offer}
        except (ValueError, RecursionError):
            raise ScenarioError(f'Node "{node}": its offer is not valid JSON.') from None
        prosumer |= {"name": str(data.get("name") or data.get("label") or ""), "kind": data.get("kind") or ""}
        if "pos" in data or ("x" in data and "y" in data):
            prosumer["position"] = data["pos"] if "pos" in data else [_number(data["x"]), _number(data["y"])]
        prosumers.append(prosumer | _electrical(data, TERMINAL_COLUMNS))
    edges = [(str(a), str(b), edge_defaults | data) for a, b, data in graph.edges(data=True)]
    if all(isinstance(data.get("index"), int) for *_, data in edges):
        edges.sort(key=lambda edge: edge[2]["index"])
    for a, b, data in edges:
        source, target = (b, a) if data.get("from") == b else (a, b)
        capacity = _number(data.get("capacity"))
        links.append(
            {
                "from": source,
                "to": target,
                "capacity": None if capacity == math.inf else capacity,
                "open": data.get("open", False),
                **_electrical(data, CIRCUIT_COLUMNS),
            }
        )
    prosumers, links = msgspec.to_builtins((prosumers, links), enc_hook=plain_number)
    return assembled(prosumers, links, graph.graph.get("ceap"), graph.graph.get("ceap_profiles"))


def _number(value: Any) -> Any:
    """Editors such as yEd store numbers as text."""
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value


def _is_amount(value: Any) -> bool:
    return isinstance(_number(value), int | float)


def graphml_bytes(scenario: Scenario) -> bytes:
    import networkx as nx

    graph, data = to_networkx(scenario), io.BytesIO()
    if graph.graph.pop("ceap_profiles", None):
        graph.graph["ceap"] = extras_text(validated(scenario))
    for node in graph.nodes.values():
        node["offer"] = json.dumps(node["offer"])
    nx.write_graphml_xml(graph, data, named_key_ids=True)
    if re.search(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]", data.getvalue()):
        raise ScenarioError("A name holds a control character, which GraphML cannot store.")
    return data.getvalue()


def read_graphml(data: bytes) -> Scenario:
    return import_graphml(data).scenario


def import_graphml(data: bytes) -> Imported:
    import networkx as nx

    if b"<!ENTITY" in data.replace(b"\0", b""):
        raise ScenarioError("The file defines XML entities, which GraphML does not need.")
    try:
        root = ElementTree.fromstring(data)
        drawing = flatten(root)
        if not root.tag.startswith("{"):
            root.set("xmlns", "http://graphml.graphdrawing.org/xmlns")
        with warnings.catch_warnings(action="ignore"):
            # An attribute's line breaks survive the rewriting; a carriage return in text must be escaped.
            flat = ElementTree.tostring(root).replace(b"\r", b"&#13;")
            graph = nx.read_graphml(io.BytesIO(flat), force_multigraph=True)
    except ScenarioError:
        raise
    except (SyntaxError, ValueError, LookupError, TypeError, RecursionError, nx.NetworkXError) as error:
        raise ScenarioError(f"This is not valid GraphML: {error}.") from None
    for id, label in drawing.labels.items():
        if label:
            graph.nodes[id]["label"] = label
    scenario = _from_graph(graph)
    if drawing.centres:  # shapes are smaller than prosumers, so the drawing is scaled like a map
        scenario = layout.from_map(scenario, {id: (x, -y) for id, (x, y) in drawing.centres.items()})
    size = f"{counted(len(scenario.prosumers), 'prosumer')} and {counted(len(scenario.links), 'link')}."
    left_out = []
    if drawing.groups:
        left_out.append(f"The frames of groups, but not what is in them: {listed(drawing.groups, 8)}.")
    if drawing.edge_labels:
        left_out.append(
            f"The labels of edges: {listed(drawing.edge_labels, 8)}. A limit is the attribute capacity."
        )
    on_edges = {
        key for *_, data in graph.edges(data=True) for key, value in data.items() if _is_amount(value)
    }
    on_edges -= {name for _, name in CIRCUIT_COLUMNS.values()}
    if unread := sorted(on_edges - {"capacity", "index", "from", "id", "open", "label"}):
        left_out.append(f"The edges' attributes {listed(unread, 8)}. A limit is the attribute capacity.")
    return Imported(scenario, [size], left_out=left_out)
