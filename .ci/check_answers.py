"""Runs the released solvers beside today's on generated files, whose right answers are known.

Whatever a release answered rightly must get that answer again. The exception is a file that the
releases read differently: it may keep the latest one's answer, with a warning that names a flag.
"""

import itertools
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

CASES_OF_EACH_KIND = 300
ELEMENTS = [
    ["go", "sql", "rust", "java", "perl"],
    ["New York", "York", "New Haven", "Haven", "San Jose"],
    ["x|y", "z", "w", "y|z", "v"],
    ["1", "2", "3", "4", "5"],
    ["f.py:1", "f.py:2", "g.py:1", "g.py:7", "h.py:3"],
]
VERTICES = [list("12345"), list("abcde"), ["a|b", "b", "c|d", "d", "e"], ELEMENTS[1]]
EDGE_HEADERS = [
    "",
    "from to weight",
    "from to distance cost",
    "x y cost",
    "x y z",
    "x y weight",
    "source target km",
    "u v w",
]


@dataclass
class Case:
    command: str
    name: str
    text: str
    key: str
    right: int


def sets(rng: random.Random) -> Case:
    pool, layout = rng.choice(ELEMENTS), rng.choice(["lines", "cells", "pairs", "listed", "one"])
    names = rng.choice([["ann", "bob", "cy", "dee"], ["s1", "s2", "s3", "s4"]])
    members = [rng.sample(pool, 1 if layout == "one" else rng.randint(1, 3)) for _ in names]
    has_costs = layout in ("lines", "cells", "listed") and rng.random() < 0.5
    costs = [rng.randint(1, 9) if has_costs else 1 for _ in names]
    marks = ["; ", ", "] if " " in pool[0] else [" ", ", ", "|"][: 2 if "|" in pool[0] else 3]
    mark, lines = rng.choice(marks), []
    for name, cost, own in zip(names, costs, members, strict=True):
        start = f"{name},{cost}" if has_costs else name
        listed = mark.join(own)
        lines += {
            "lines": [f"{name} ({cost}): {listed}"],
            "listed": [f'{start},"{listed}"'],
            "pairs": [f"{name},{element}" for element in own],
        }.get(layout, [",".join([start, *own])])
    heading = rng.choice(["elements", "skills"] if layout == "listed" else ["element", "town"])
    if layout != "lines" and rng.random() < 0.7:
        lines.insert(0, f"name,cost,{heading}" if has_costs else f"name,{heading}")
    wanted = set().union(*members)
    right = min(
        sum(costs[index] for index in chosen)
        for count in range(1, len(names) + 1)
        for chosen in itertools.combinations(range(len(names)), count)
        if set().union(*(members[index] for index in chosen)) == wanted
    )
    name = "a.txt" if layout == "lines" else "a.csv"
    return Case("set-cover", name, "\n".join(lines), "cost", right)


def edges(rng: random.Random) -> Case:
    pool, header = rng.choice(VERTICES), rng.choice(EDGE_HEADERS).split()
    pairs = rng.sample(list(itertools.combinations(pool, 2)), rng.randint(3, 7))
    weights = [rng.randint(1, 30) for _ in pairs]
    rows = [
        [*pair, str(weight), str(rng.randint(1, 30))][: max(len(header), 3)]
        for pair, weight in zip(pairs, weights, strict=True)
    ]
    mark = rng.choice([",", ";", "\t"] if " " in pool[0] else [",", ";", "\t", " "])
    text = "\n".join(mark.join(row) for row in [header, *rows] if row)
    if rng.random() < 0.3:
        covers = (set(some) for count in range(6) for some in itertools.combinations(pool, count))
        fewest = next(len(some) for some in covers if all(some & set(pair) for pair in pairs))
        return Case("vertex-cover", "a.txt", text, "cost", fewest)
    group, total = {vertex: vertex for vertex in pool}, 0
    for weight, (a, b) in sorted(zip(weights, pairs, strict=True)):
        if group[a] != group[b]:
            total += weight
            group = {at: group[a] if own == group[b] else own for at, own in group.items()}
    return Case("mst", "a.txt", text, "weight", total)


def code(rng: random.Random) -> Case:
    comment = rng.choice(["", "  # read it", "  // read it", "  // it's raw", " // see 2, or 3"])
    value = rng.choice(["a", "a + 1", "7 // a", "7"])
    text = f"a = input(){comment}\nb = {value}\nexec(b)"
    return Case("taint", "a.py", text, "findings", int("a" in value))


def answer(solver: str, case: Case, path: Path) -> tuple[object, bool]:
    """The value, or None for a refusal; and whether a warning names a flag."""
    ran = subprocess.run(
        [solver, case.command, path, "--json"], capture_output=True, text=True, check=False
    )
    if ran.returncode not in (0, 1):
        sys.exit(f"{solver} ended with {ran.returncode} on:\n{case.text}")
    value = json.loads(ran.stdout)[case.key] if ran.returncode == 0 else None
    is_warned = any("warning" in line and " --" in line for line in ran.stderr.splitlines())
    return len(value) if isinstance(value, list) else value, is_warned


def main(solvers: list[str]) -> None:
    rng, counts = random.Random(1), Counter[str]()
    kinds: list[Callable[[random.Random], Case]] = [sets, sets, edges, edges, code]
    with tempfile.TemporaryDirectory() as folder:
        for kind in kinds * CASES_OF_EACH_KIND:
            case = kind(rng)
            path = Path(folder, case.name)
            path.write_text(case.text + "\n")
            *released, (today, is_warned) = (answer(s, case, path) for s in solvers)
            earlier = [value for value, _ in released]
            counts.update({f"release {n}": v == case.right for n, v in enumerate(earlier, 1)})
            counts.update({"today": today == case.right})
            keeps_latest = today is not None and today == earlier[-1] and is_warned
            if case.right in earlier and today != case.right and not keeps_latest:
                counts["broken"] += 1
                print(f"{case.command}: {earlier}, now {today}, on:\n{case.text}\n")
    print(f"right answers of {len(kinds) * CASES_OF_EACH_KIND}: {dict(counts)}")
    sys.exit(counts["broken"] > 0)


if __name__ == "__main__":
    main(sys.argv[1:])
