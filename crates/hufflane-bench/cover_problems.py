"""The benchmark's covering problems, read apart from Hufflane's own readers."""

import csv
import itertools
import lzma
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Problem:
    """Each row lists the columns that cover it, counted from 0."""

    name: str
    costs: list[int]
    rows: list[list[int]]
    text: str
    arguments: list[str]


def listed(folder: Path) -> Iterator[tuple[str, str, str]]:
    """The name, the format and the text of each file."""
    with (folder / "best-known.tsv").open() as listing:
        for entry in csv.DictReader(listing, delimiter="\t"):
            text = lzma.decompress((folder / entry["file"]).read_bytes()).decode("latin-1")
            yield entry["file"].split(".")[0], entry["format"], text


def numbered_lines(text: str) -> list[list[str]]:
    return [line.split() for line in text.splitlines() if line.strip() and line[0] not in "c#%"]


def set_cover(name: str, form: str, text: str) -> Problem:
    if form == "hgr":
        header, *lines = numbered_lines(text)
        costs, rows = [1] * int(header[2]), [[int(word) - 1 for word in line] for line in lines]
        return Problem(name, costs, rows, text, ["set-cover", "--format", form])
    numbers = map(int, text.split())

    def take(count: int) -> list[int]:
        return [next(numbers) - 1 for _ in range(count)]

    first, second = next(numbers), next(numbers)
    if form == "steiner":
        costs, rows = [1] * first, [take(3) for _ in range(second)]
    elif form == "orlib":
        costs = [next(numbers) for _ in range(second)]
        rows = [take(next(numbers)) for _ in range(first)]
    else:
        costs, rows = [], [[] for _ in range(first)]
        for column in range(second):
            costs.append(next(numbers))
            for row in take(next(numbers)):
                rows[row].append(column)
    return Problem(name, costs, rows, text, ["set-cover", "--format", form])


def few_sets(count: int) -> Iterator[Problem]:
    """Random rows over few columns. Many short rows and equal costs make the bound weakest."""
    rng = random.Random(1)
    for height, width, dearest in itertools.product(
        [30, 300, 3000, 30_000], [2, 3, 5, 8, 15], [1, 2, 100]
    ):
        costs = [rng.randint(1, dearest) for _ in range(count)]
        rows = [rng.sample(range(count), width) for _ in range(height)]
        name = f"{height} elements, each in {width} sets of costs up to {dearest}"
        yield as_orlib(name, costs, rows)


def as_orlib(name: str, costs: list[int], rows: list[list[int]]) -> Problem:
    lines = [[len(rows), len(costs)], costs, *([len(row), *(at + 1 for at in row)] for row in rows)]
    text = "\n".join(" ".join(map(str, line)) for line in lines)
    return Problem(name, costs, rows, text, ["set-cover", "--format", "orlib"])


def coverable(problem: Problem, times: int) -> Problem:
    """Without the rows that have fewer than `times` columns."""
    rows = [row for row in problem.rows if len(set(row)) >= times]
    left_out = len(problem.rows) - len(rows)
    return (
        as_orlib(f"{problem.name} less {left_out} rows", problem.costs, rows)
        if left_out
        else problem
    )


def populations(count: int) -> list[int]:
    """A few cities among many villages."""
    rng = random.Random(count)
    return [round(rng.lognormvariate(7, 1.5)) + 1 for _ in range(count)]


def towns(count: int, reach: int, dearest: int) -> Problem:
    """Points in clusters, each of which is a site for those within reach."""
    rng = random.Random(count + reach)
    centres = [(rng.uniform(0, 1000), rng.uniform(0, 1000)) for _ in range(30)]
    places = [[round(rng.gauss(axis, 80)) for axis in rng.choice(centres)] for _ in range(count)]
    costs = [rng.randint(dearest // 2 + 1, dearest) for _ in places]
    rows = [
        [site for site, other in enumerate(places) if math.dist(place, other) <= reach]
        for place in places
    ]
    lines = [f"{at + 1},{x},{y},{costs[at]}" for at, (x, y) in enumerate(places)]
    name = f"{count} towns within {reach}, costs to {dearest}"
    text = "\n".join(["id,x,y,cost", *lines])
    return Problem(name, costs, rows, text, ["set-cover", "--within", str(reach)])


def weighted_graph(name: str, form: str, text: str) -> Problem:
    """Without loops and repeats. The vertex that its file calls i weighs i mod 200 + 1."""
    if form == "metis":
        lists = [line.split() for line in text.splitlines() if not line.startswith("%")][1:]
        pairs = [(own, int(other)) for own, others in enumerate(lists, 1) for other in others]
    else:
        lines = numbered_lines(text)[form != "snap" :]
        start = int(form.startswith("dimacs"))
        pairs = [(int(line[start]), int(line[start + 1])) for line in lines]
    edges = sorted({(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]})
    vertices = sorted({end for edge in edges for end in edge})
    place = {vertex: index for index, vertex in enumerate(vertices)}
    costs = [vertex % 200 + 1 for vertex in vertices]
    rows = [[place[a], place[b]] for a, b in edges]
    dimacs = [
        f"p edge {len(costs)} {len(rows)}",
        *(f"n {vertex} {cost}" for vertex, cost in enumerate(costs, 1)),
        *(f"e {a + 1} {b + 1}" for a, b in rows),
    ]
    return Problem(name, costs, rows, "\n".join(dimacs), ["vertex-cover", "--weighted"])
