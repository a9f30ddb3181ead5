import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from hufflane.solve import Points, horn, spanning_tree, vertex_cover

EDGES = [(0, 1, 0.1), (1, 2, 0.2), (0, 2, 5), (2, 3, 0.4), (3, 4, -1)]
GRAPH = nx.Graph((start, end, {"weight": weight}) for start, end, weight in EDGES)
MATRIX = nx.to_numpy_array(GRAPH)


@pytest.mark.parametrize(
    "graph",
    [
        EDGES,
        np.array(EDGES),
        pd.DataFrame(EDGES, columns=["from", "to", "weight"]).iloc[:, ::-1],
        GRAPH,
        GRAPH.edges,
        {start: {end: data["weight"] for end, data in GRAPH[start].items()} for start in GRAPH},
        MATRIX,
        MATRIX + np.eye(5),
        np.where(MATRIX == 0, math.inf, MATRIX),
        pd.DataFrame(MATRIX),
        sparse.triu(sparse.csr_array(MATRIX)),
    ],
)
def test_every_form_of_a_graph_gives_the_same_answers(graph):
    tree = spanning_tree(graph)
    assert (tree.weight, tree.components) == (-0.3, 1)
    assert sorted(sorted(edge[:2]) for edge in tree.edges) == [[0, 1], [1, 2], [2, 3], [3, 4]]
    assert spanning_tree(graph, maximum=True).weight == 4.6
    assert vertex_cover(graph).cost == 3
    lightest = vertex_cover(graph, [1, 9, 1, 9, 1.5])
    assert (repr(sorted(lightest.chosen)), lightest.cost, lightest.optimal) == (
        "[0, 2, 4]",
        3.5,
        True,
    )


def test_names_loops_and_lone_vertices():
    star = {"hub": {"a", "b"}, "alone": []}
    assert vertex_cover(star).chosen == ["hub"]
    assert vertex_cover(star, algorithm="greedy").cost == 2
    assert vertex_cover(star, {"hub": 5, "a": 1, "b": 1, "alone": 1}).chosen == ["a", "b"]
    assert spanning_tree(star).components == 2
    assert vertex_cover([("a", "a")]).chosen == ["a"]
    assert (vertex_cover([]).cost, spanning_tree([]).components) == (0, 0)


def test_the_tree_of_points_is_scipy_s():
    points = np.random.default_rng(1).random((2500, 2))
    expected = minimum_spanning_tree(np.linalg.norm(points[:, None] - points, axis=2)).sum()
    assert spanning_tree(Points(points)).weight == pytest.approx(expected)
    [(*ends, length)] = spanning_tree(Points({"a": (0, 135), "b": (0, -135)}, earth=True)).edges
    assert (sorted(ends), round(length)) == (["a", "b"], 10_008)


def test_a_frame_is_read_by_its_headings_or_with_a_warning():
    towns = pd.DataFrame({"population": [10, 5000], "lon": [0, 180], "lat": [89, 89]})
    assert round(spanning_tree(Points(towns, earth=True)).weight) == 222
    with pytest.warns(UserWarning, match="'km' for weight") as caught:
        assert spanning_tree(pd.DataFrame(EDGES, columns=["a", "b", "km"])).weight == -0.3
    assert caught[0].filename == __file__


def test_rules_clauses_and_text_agree():
    rules = [([], "rain"), (["rain"], "wet"), (["wet", "cold"], "ice"), (["ice"], None)]
    text = "rain\nrain -> wet\nwet & cold -> ice\nice -> false\n"
    clauses = [[1], [-1, 2], np.array([-2, -3, 4]), {-4}]
    for formula, model in [(rules, ["rain", "wet"]), (text, ["rain", "wet"]), (clauses, [1, 2])]:
        verdict = horn(formula, why=model[1])
        assert (verdict.satisfiable, verdict.kind) == (True, "horn")
        assert (verdict.model, verdict.reasons, verdict.conflict) == (model, [0, 1], [])
    for formula in [[*rules, ([], "cold")], text + "cold", [*clauses, [3]]]:
        verdict = horn(formula)
        assert (verdict.satisfiable, verdict.model) == (False, None)
        assert sorted(verdict.conflict) == [0, 1, 2, 3, 4]
    assert horn([]).model == [] and horn([[]]).conflict == [0]
    with pytest.warns(UserWarning, match="clause"):
        horn("p cnf 1 2\n1 0\n")


@pytest.mark.parametrize(
    ("solve", "given", "words"),
    [
        (spanning_tree, [(0, 1, 2), (1, 2)], "row 1: some edges have a weight"),
        (spanning_tree, [(0, 1, 2), (1, 2, math.nan)], "the weight in row 1 is nan"),
        (spanning_tree, [(0, 1, 2, 3)], "row 0 has 4 values"),
        (spanning_tree, np.array(EDGES[:3]), "could be edges or a matrix"),
        (spanning_tree, sparse.csr_array((2, 3)), "must be square"),
        (spanning_tree, [(0, 1, 1e308), (1, 2, 1e308)], "too large"),
        (vertex_cover, [[0, 1, 1], [1, 0, 1], [1, 1, 0]], "could be a matrix"),
        (spanning_tree, {"a": [("b", 5)]}, "('b', 5) is no vertex"),
        (lambda rows: Points(rows, earth=True), {"z": (91, 0)}, "point 'z': a latitude"),
        (vertex_cover, ["ab"], "row 0 is 'ab'"),
        (vertex_cover, [(0, 1), (1, None)], "row 1: None is no name"),
        (lambda edges: vertex_cover(edges, [1]), [(0, 1)], "no value for vertex 1"),
        (Points, [[0, 0], [1]], "point 1 has 1 coordinates"),
        (Points, [[0, math.nan]], "point 0 is nan"),
        (horn, [[1], [1, 0]], "row 1: 0 is no literal"),
        (horn, [([], "a"), [1, 2]], "row 1: a rule is"),
        (horn, [[-1], [1, 2, 3], [-1, -2, -3]], "row 1 has two positive literals"),
        (horn, "a\nb & -> c\n", "line 2"),
        (lambda rules: horn(rules, why="b"), [([], "a")], "no atom 'b'"),
    ],
)
def test_an_error_names_the_cause_and_the_place(solve, given, words):
    with pytest.raises((ValueError, TypeError)) as caught:
        solve(given)
    assert words in str(caught.value)
