import contextlib
import itertools
import math
import os
import random
import signal
import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from hufflane.solve import InfeasibleError, Points, set_cover

MATRIX = [[1, 1, 0, 0], [1, 0, 1, 0], [1, 0, 1, 1], [0, 0, 0, 1]]
COSTS = [50, 10, 20, 25]
CREWS = {
    "ann": {"sql", "python", "rust"},
    "bob": ["sql"],
    "cy": ("python", "rust"),
    "dee": {"rust", "go"},
}
WAGES = dict(zip(CREWS, COSTS, strict=True))


@pytest.mark.parametrize(
    "form",
    [
        list,
        np.array,
        lambda rows: np.array(rows, bool),
        lambda rows: np.array(rows, ">f4", order="F"),
        lambda rows: np.array(rows, object),
        lambda rows: sparse.csr_matrix(rows).todense(),
        lambda rows: [set(np.flatnonzero(column)) for column in np.array(rows).T],
        pd.DataFrame,
        *(
            getattr(sparse, f"{kind}_array")
            for kind in ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"]
        ),
    ],
)
def test_every_form_of_a_matrix_gives_the_same_cover(form):
    cover = set_cover(form(MATRIX), np.array(COSTS))
    assert (cover.cost, cover.lower_bound, cover.optimal) == (55, 55, True)
    assert (cover.chosen, cover.interrupted, cover.served_by) == ([1, 2, 3], False, None)


def test_names_come_back_and_values_go_by_name():
    frame = pd.DataFrame(MATRIX, index=["sql", "python", "rust", "go"], columns=list(CREWS))
    for sets in [CREWS, frame, pd.Series(CREWS), {name: frame[name].to_dict() for name in frame}]:
        for costs in [COSTS, WAGES, pd.Series(WAGES)[::-1]]:
            assert set_cover(sets, costs).chosen == ["bob", "cy", "dee"]
    assert set_cover(CREWS, WAGES, universe=["sql"]).chosen == ["bob"]
    some = set_cover(CREWS, WAGES, at_least="75%")
    assert (some.cost, some.covered, some.uncovered) == (30, 3, ["go"])


def test_answers_are_those_of_brute_force():
    rng = random.Random(1)
    for _ in range(150):
        matrix = np.array([[rng.random() < 0.6 for _ in range(7)] for _ in range(6)], int)
        costs, weights = ([rng.randint(1, 9) / 4 for _ in range(count)] for count in (7, 6))
        times = [rng.randint(0, 3) for _ in range(6)]
        choices = [np.array([1, 0, *bits]) for bits in itertools.product([0, 1], repeat=5)]
        reached = [(choice @ costs, (matrix @ choice >= times) @ weights) for choice in choices]
        rules = {"times": times, "require": [0], "forbid": [1]}
        whole = min((cost for cost, weight in reached if weight == sum(weights)), default=None)
        if whole is None:
            with pytest.raises(InfeasibleError, match=r"row \d"):
                set_cover(matrix, costs, **rules)
        else:
            assert set_cover(matrix, costs, **rules).cost == whole
        most = max(weight for cost, weight in reached if cost <= 4)
        best = set_cover(matrix, costs, budget=4, weights=weights, **rules)
        assert (best.covered_weight, best.upper_bound, best.optimal) == (most, most, True)
        enough = set_cover(matrix, costs, at_least=most, weights=weights, **rules)
        assert enough.cost == min(cost for cost, weight in reached if weight >= most)


def test_a_missing_distance_is_out_of_reach():
    for far in [None, math.nan, math.inf, 11]:
        rows = [[0, far], [far, 0], [7, 3]]
        masked = np.ma.masked_array([[0, 1], [1, 0], [7, 3]], [[0, 1], [1, 0], [0, 0]])
        stored = sparse.coo_array(([0, 0, 7, 3], ([0, 1, 2, 2], [0, 1, 0, 1])))
        for distances in [
            rows,
            np.array(rows),
            pd.DataFrame(rows),
            pd.DataFrame(masked, dtype="Int64"),
            masked,
            stored,
        ]:
            assert set_cover(distances, within=10).served_by == {0: 0, 1: 1, 2: 1}
    assert set_cover({"a": {"x": 1, "y": 20}, "b": {"y": 2}}, within=10).served_by == {
        "x": "a",
        "y": "b",
    }


def test_points_give_what_their_distances_give():
    rng = np.random.default_rng(2)
    sites, places = rng.random((25, 2)), rng.random((60, 2))
    distances = np.linalg.norm(places[:, None] - sites, axis=2)
    options = {"within": 0.3, "budget": 3, "steps": 1000}
    found = set_cover(Points(sites), places=Points(places), **options)
    assert found == set_cover(distances, **options)
    for place, site in found.served_by.items():
        assert distances[place, site] == distances[place, found.chosen].min()


@pytest.mark.parametrize(
    ("matrix", "options", "words"),
    [
        ([[1, 0], [0, 2]], {}, "row 1, column 1 is 2"),
        (np.array([[1, 0], [math.nan, 1]]), {}, "row 1, column 0 is nan"),
        (sparse.csr_array([[1, 0], [0, -1]]), {}, "row 1, column 1 is -1"),
        (np.array([["1"]]), {}, "row 0, column 0 is '1'"),
        ([[1, 0], [1]], {}, "row 1 has 1 values"),
        (np.ones(3), {}, "two dimensions"),
        ([[1], [0]], {}, "covers row 1"),
        ([[0], [-1]], {"within": 1}, "row 1, column 0 is -1"),
        (MATRIX, {"times": 2}, "row 3 needs 2 sets, and is in only 1"),
        (MATRIX, {"times": [1, 1, 1.5, 1]}, "row 2 is 1.5"),
        (MATRIX, {"costs": [1, 2, 3]}, "costs has 3 values, and needs 4"),
        (MATRIX, {"costs": [1, -2, 3, 4]}, "column 1 is -2"),
        (MATRIX, {"require": [True]}, "no column True"),
        (MATRIX, {"require": [1], "forbid": [1]}, "column 1 is both"),
        (MATRIX, {"at_least": 0.9}, "whole number"),
        (MATRIX, {"at_least": "101%"}, "'101%'"),
        (MATRIX, {"at_least": 1, "budget": 1}, "not both"),
        (MATRIX, {"weights": COSTS}, "goes in `costs`"),
        (MATRIX, {"time_limit": -1}, "time_limit is -1"),
        (MATRIX, {"algorithm": "fast"}, "'fast'"),
        ({"a": "xy"}, {}, "set 'a' is 'xy'"),
        ({"a": [math.nan]}, {}, "set 'a': nan is no name"),
        (CREWS, {"forbid": ["dee"]}, "covers element 'go'"),
        (CREWS, {"require": "ann"}, "must be a collection"),
        (CREWS, {"costs": {"ann": 1}}, "no value for set 'bob'"),
        (CREWS, {"budget": 1, "weights": COSTS}, "must be a dict"),
        (CREWS, {"budget": 1, "weights": {"java": 1}}, "no element 'java'"),
        (CREWS, {"costs": pd.Series([1, 2], ["ann", "ann"])}, "'ann' comes twice"),
        (CREWS, {"within": 1}, "dict of distances"),
        (Points([[0, 0]]), {}, "need `within`"),
        (Points([[0, 0], [1e200, 0]]), {"within": 1}, "row 1: a coordinate"),
        ({"a": [1, 0, 1], "b": [0, 1, 0]}, {}, "a list of 0 and 1"),
        (Points([[0, 0]], earth=True), {"within": 1, "places": Points([[0, 0]])}, "same kind"),
    ],
)
def test_an_error_names_the_cause_and_the_place(matrix, options, words):
    with pytest.raises((ValueError, TypeError)) as caught:
        set_cover(matrix, **options)
    assert words in str(caught.value)


def hard_sets():
    rng = random.Random(3)
    return [set(rng.sample(range(1000), 20)) for _ in range(3000)]


@contextlib.contextmanager
def interrupted(handler):
    """A job in the background ignores Ctrl-C, until it has a handler."""
    before = signal.signal(signal.SIGINT, handler)
    # This thread can only run during the search if the GIL is free.
    timer = threading.Timer(1.5, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)


def test_ctrl_c_gives_the_best_answer_so_far():
    sets = hard_sets()
    with interrupted(signal.default_int_handler):
        cover = set_cover(sets, time_limit=60)
    assert cover.interrupted and not cover.optimal
    assert len(set().union(*(sets[index] for index in cover.chosen))) == 1000


def test_what_another_handler_raises_is_passed_on():
    def give_up(*_):
        raise TimeoutError

    sets = hard_sets()
    with interrupted(give_up), pytest.raises(TimeoutError):
        set_cover(sets, time_limit=60)


def test_no_library_is_needed_and_a_search_by_steps_repeats():
    program = """
import random, sys
sys.modules.update(numpy=None, scipy=None, pandas=None)
import hufflane
rng = random.Random(1)
sets = [{str(rng.randrange(200)) for _ in range(9)} for _ in range(300)]
print(hufflane.solve.set_cover(sets, steps=300), hufflane.solve.set_cover([[1]]))
print(hufflane.solve.spanning_tree([(0, 1)]), hufflane.solve.horn([[1]]))
"""
    command = [sys.executable, "-c", program]
    runs = [
        subprocess.check_output(command, env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    ]
    assert runs[0] == runs[1]
