"""Vertex covers and spanning trees."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from .. import _native
from ._cells import EDGE_WEIGHT, Cells, cells_of, is_sparse
from ._frames import is_data_frame, rows_by_role
from ._names import Names, listed
from ._numbers import amount, finite
from ._points import Points
from ._search import Algorithm, Cover, search_of


@dataclass(frozen=True, kw_only=True)
class Tree:
    """A spanning tree for each connected part of a graph.

    Attributes:
        weight: That of all its edges.
        edges: Each has its two ends and its weight.
        components: The number of parts. A vertex with no edge is one.
    """

    __module__ = "hufflane.solve"

    weight: float
    edges: list[tuple[Any, Any, float]]
    components: int


def _from_edges(edges: Iterable[tuple[str, Any]], known: Iterable[Any] = ()) -> Cells:
    """Each edge comes with the words for its place."""
    vertices = Names("vertex")
    for name in known:
        vertices.add(name)
    cells, width = Cells(vertices, vertices), 0
    for place, edge in edges:
        edge = edge if type(edge) is tuple else tuple(listed(place, edge))
        if len(edge) not in (2, 3):
            raise ValueError(
                f"{place} has {len(edge)} values; an edge has two ends, and perhaps a weight"
            )
        if len(edge) != (width := width or len(edge)):
            raise ValueError(f"{place}: some edges have a weight, and others have none")
        weight = finite(f"the weight in {place}", edge[2]) if width == 3 else 1.0
        try:
            cells.add(vertices.add(edge[0]), vertices.add(edge[1]), weight)
        except (TypeError, ValueError) as error:
            raise type(error)(f"{place}: {error}") from None
    return cells


def _in_rows(edges: Iterable[Any]) -> Iterator[tuple[str, Any]]:
    return ((f"row {row}", edge) for row, edge in enumerate(edges))


def _among_neighbours(graph: Mapping[Any, Any]) -> Iterator[tuple[str, Any]]:
    for vertex, around in graph.items():
        place = f"the neighbours of {vertex!r}"
        ends = around.items() if isinstance(around, Mapping) else zip(listed(place, around))
        for end in ends:
            if type(end[0]) is tuple and type(vertex) is not tuple and end[0] not in graph:
                raise ValueError(f"{place}: {end[0]!r} is no vertex; give weights as a dict")
            yield place, (vertex, *end)


def _could_be_matrix(rows: list[Any]) -> bool:
    if not rows or not all(type(row) is list and len(row) == len(rows) for row in rows):
        return False
    is_symmetric = rows == [list(column) for column in zip(*rows, strict=True)]
    return len(rows) > 3 or (is_symmetric and not any(row[at] for at, row in enumerate(rows)))


def _is_matrix(graph: Any) -> bool:
    """Whether an array has a row for each vertex, and not one for each edge."""
    if is_data_frame(graph):
        return list(graph.index) == list(graph.columns) and _is_square(graph.to_numpy())
    return is_sparse(graph) or _is_square(graph)


def _is_square(graph: Any) -> bool:
    if len(graph.shape) != 2 or graph.shape[0] != graph.shape[1]:
        return False
    if len(graph) in (2, 3) and (graph.diagonal().any() or graph.tolist() != graph.T.tolist()):
        raise ValueError(
            f"an array of {len(graph)} by {len(graph)} could be edges or a matrix; give edges as "
            "a list, with tolist(), and a matrix as a symmetric one with 0 on its diagonal"
        )
    return True


def _graph(graph: Any) -> Cells:
    if hasattr(graph, "nodes") and hasattr(graph, "edges"):
        return _from_edges(_in_rows(graph.edges(data="weight", default=1)), graph.nodes)
    if not hasattr(graph, "shape"):
        # NetworkX's view of the edges is a mapping too.
        if callable(getattr(graph, "data", None)):
            return _from_edges(_in_rows(graph.data("weight", default=1)))
        if isinstance(graph, Mapping):
            return _from_edges(_among_neighbours(graph), graph)
        rows = list(listed("the graph", graph))
        if _could_be_matrix(rows):
            raise ValueError(
                "these lists could be a matrix; give that as an array, and edges as tuples"
            )
        return _from_edges(_in_rows(rows))
    if _is_matrix(graph):
        cells = cells_of(graph, EDGE_WEIGHT)
        if len(cells.rows) != len(cells.columns):
            raise ValueError(f"the matrix has the shape {graph.shape}, and must be square")
        cells.rows.thing = "vertex"
        cells.drop_diagonal()
        return cells
    if is_data_frame(graph):
        ends = [("source", "target"), ("from", "to")]
        layouts = [(*pair, "weight") for pair in ends] + ends * (len(graph.columns) == 2)
        return _from_edges(_in_rows(rows_by_role(graph, *layouts, stacklevel=4)))
    cells = _from_edges(_in_rows(graph.tolist()))
    # In one array with their weights, the ends are floats too.
    names = cells.rows.all
    names[:] = [int(name) if type(name) is float and name.is_integer() else name for name in names]
    return cells


def vertex_cover(
    graph: Any,
    weights: Any = None,
    *,
    algorithm: Algorithm = "search",
    time_limit: float | None = None,
    steps: int | None = None,
    seed: int = 0,
) -> Cover:
    """Finds the fewest or lightest vertices that touch every edge. A loop forces its vertex in.

    Args:
        graph: A list or array of edges, a square or sparse matrix in which 0 is no edge, a dict of
            each vertex's neighbours, or a NetworkX graph.
        weights: One for each vertex, as a dict, or as a sequence if the vertices are numbers.

    The other arguments are those of `set_cover`.
    """
    search, edges = search_of(algorithm, time_limit, steps, seed), _graph(graph)
    vertices = edges.rows
    if weights is not None:
        weights = vertices.values("weights", weights, amount, takes_more=True)
    fields = _native.vertex_cover(len(vertices), edges.packed(), weights, search)
    fields["chosen"] = [vertices.all[index] for index in fields["chosen"]]
    return Cover(**fields)


def spanning_tree(graph: Any, *, maximum: bool = False) -> Tree:
    """Finds the lightest edges that connect a graph, or with `maximum` the heaviest.

    Args:
        graph: As for `vertex_cover`, or `Points`. An edge without a weight weighs 1.
    """
    if isinstance(graph, Points):
        names, (weight, edges) = graph._names.all, _native.point_tree(graph._packed, maximum)
    else:
        cells = _graph(graph)
        names = cells.rows.all
        weight, edges = _native.spanning_forest(len(names), cells.packed(), maximum)
    if not math.isfinite(weight):
        raise ValueError("the total weight is too large for a float")
    named = [(names[start], names[end], length) for start, end, length in edges]
    return Tree(weight=weight, edges=named, components=len(names) - len(edges))
