"""Races `hufflane-solve mst` against SciPy's single linkage, on 10,000 random points.

python points.py PATH_OF_HUFFLANE_SOLVE
"""

import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.cluster.hierarchy import linkage


def race(solver: str) -> None:
    """Our time has the whole process in it, and SciPy's only the call."""
    points = np.random.default_rng(1).random((10_000, 2))
    ours = theirs = math.inf
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "points.csv")
        np.savetxt(path, points, delimiter=",", header="x,y", comments="")
        for _ in range(7):
            start = time.perf_counter()
            ran = subprocess.run([solver, "mst", path, "--json"], capture_output=True, check=True)
            middle = time.perf_counter()
            weight = linkage(points, "single")[:, 2].sum()
            ours, theirs = min(ours, middle - start), min(theirs, time.perf_counter() - middle)
            if not math.isclose(json.loads(ran.stdout)["weight"], weight):
                sys.exit("the two trees differ in weight")
    print(f"ours {ours:.3f} s, SciPy {theirs:.3f} s, ratio {theirs / ours:.2f}")


if __name__ == "__main__":
    race(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
