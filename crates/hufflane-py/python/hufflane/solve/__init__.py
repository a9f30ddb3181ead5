"""Set cover, vertex cover, spanning trees and Horn formulas.

The functions take NumPy arrays, SciPy's sparse matrices, dicts and lists, and need neither library.
They release the GIL, and an independent checker has passed every answer that they return.
"""

from .._native import InfeasibleError
from ._graphs import Tree, spanning_tree, vertex_cover
from ._horn import Verdict, horn
from ._points import Points
from ._search import Cover
from ._sets import set_cover

__all__ = [
    "Cover",
    "InfeasibleError",
    "Points",
    "Tree",
    "Verdict",
    "horn",
    "set_cover",
    "spanning_tree",
    "vertex_cover",
]
