"""Races `hufflane-solve` on points against SciPy.

Our time has the whole process in it, and SciPy's only the call.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial import KDTree

EARTH_KM = 6371.0088
LIMIT = 2
LARGEST_TOWNS = 3000


def fastest(work: Callable[[], Any], rounds: int = 3) -> tuple[float, Any]:
    seconds = math.inf
    for _ in range(rounds):
        start = time.perf_counter()
        result = work()
        seconds = min(seconds, time.perf_counter() - start)
    return seconds, result


def solved(solver: str, *arguments: object) -> tuple[float, Any]:
    command = [solver, *map(str, arguments), "--json"]
    seconds, ran = fastest(partial(subprocess.run, command, capture_output=True, check=True))
    return seconds, json.loads(ran.stdout)


def trees(solver: str, path: Path) -> None:
    print("| points | seconds | / the row before |\n| --- | --- | --- |")
    before = math.nan
    for count in (10_000, 100_000, 1_000_000):
        points = np.random.default_rng(1).random((count, 2))
        np.savetxt(path, points, delimiter=",", header="x,y", comments="")
        seconds, tree = solved(solver, "mst", path)
        print(f"| {count} | {seconds:.3f} | {seconds / before:.1f} |")
        if math.isnan(before):
            theirs, joins = fastest(partial(linkage, points, "single"))
            ratio = theirs / seconds
            if not math.isclose(tree["weight"], joins[:, 2].sum()):
                sys.exit("the two trees differ in weight")
        before = seconds
    print(f"\nOn the fewest, we are {ratio:.1f} times as fast as SciPy's single linkage.\n")


def pairs_by_scipy(space: Any, km: int) -> int:
    chord = 2 * math.sin(km / EARTH_KM / 2)
    return len(KDTree(space).query_pairs(chord, output_type="ndarray"))


def sites(solver: str, towns: Path, path: Path) -> None:
    table = np.loadtxt(towns, delimiter=",", skiprows=1)
    up, east = np.radians(table[:, 1:3]).T
    space = np.c_[np.cos(up) * np.cos(east), np.cos(up) * np.sin(east), np.sin(up)]
    for km, flags in [(25, []), (100, ["--budget", 10, "--weights", towns])]:
        theirs, pairs = fastest(partial(pairs_by_scipy, space, km))
        question = ["set-cover", towns, "--within", km, *flags, "--time-limit"]
        (first, _), (whole, _) = (solved(solver, *question, limit) for limit in (0, LIMIT))
        print(f"| {towns.stem} | {km} | {pairs} | {theirs:.2f} | {first:.2f} | {whole:.2f} |")

    largest = table[np.argsort(-table[:, 3], kind="stable")[:LARGEST_TOWNS]]
    np.savetxt(path, largest, "%.10g", ",", header="id,lat,lon,population", comments="")
    for km in (25, 50, 100, 200, 500):
        seconds, answer = solved(
            solver, "set-cover", path, "--within", km, "--budget", 10, "--weights", path
        )
        gap = answer["upper_bound"] / answer["covered_weight"] - 1
        print(f"The {LARGEST_TOWNS} largest, {km} km, budget 10: gap {gap:.2%} in {seconds:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", help="the path of hufflane-solve")
    parser.add_argument("towns", nargs="*", type=Path, help="tables of id,lat,lon,population")
    parsed = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, "points.csv")
        trees(parsed.solver, scratch)
        print(
            f"| towns | km | pairs | SciPy | first answer | limit of {LIMIT} s |\n{'| --- ' * 6}|"
        )
        for table_of_towns in parsed.towns:
            sites(parsed.solver, table_of_towns, scratch)
