import networkx as nx

from ceap_gui import import_files


def test_numbers_on_edges_that_are_not_read_are_named(tmp_path):
    graph = nx.Graph([("1", "2", {"rating": 30, "capacity": 4, "colour": "red"})])
    nx.write_graphml(graph, tmp_path / "g.graphml")
    assert import_files(tmp_path / "g.graphml").left_out == [
        "The edges' attributes rating. A limit is the attribute capacity."
    ]
