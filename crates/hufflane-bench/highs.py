"""Races the covers of `hufflane-solve` against HiGHS, one thread each.

Our time has the whole process in it, and HiGHS's only the call that solves.
"""

import argparse
import csv
import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import highspy
from cover_problems import (
    Problem,
    coverable,
    few_sets,
    listed,
    populations,
    set_cover,
    towns,
    weighted_graph,
)

RACES = ["small", "whole", "partial", "budget", "weighted", "people", "sites", "times"]
WANTED_PERCENT = 90
FEW_SETS = 30


@dataclass
class Task:
    """With `wanted` the cheapest way to so many rows; with `budget`, the most rows."""

    problem: Problem
    wanted: int | None = None
    budget: int | None = None
    weights: list[int] | None = None
    required: list[int] = field(default_factory=list)
    forbidden: list[int] = field(default_factory=list)
    times: int = 1

    def row_weights(self) -> list[int]:
        return self.weights or [1] * len(self.problem.rows)

    def __str__(self) -> str:
        goals = {"at least": self.wanted, "budget": self.budget} if self.weights else {}
        parts = [f"{goal} {amount}" for goal, amount in goals.items() if amount is not None]
        parts += [f"{self.times} times"] * (self.times > 1)
        return ", ".join([self.problem.name, *parts, *["with rules"] * bool(self.required)])


@dataclass
class Result:
    value: float
    bound: float
    seconds: float

    def __str__(self) -> str:
        if self.value == self.bound:
            return f"{self.value:.0f}, proved in {self.seconds:.3f} s"
        return f"{self.value:.0f}, bound {self.bound:.0f}"


def model_of(task: Task) -> highspy.HighsLp:
    """Unless all rows are needed, each has a variable up to 1 that counts only if it is covered."""
    costs, rows = task.problem.costs, task.problem.rows
    counters = range(len(costs), len(costs) + len(rows))
    constraints = [(dict.fromkeys(row, 1), float(task.times), math.inf) for row in rows]
    objective, weights = list(costs), dict(zip(counters, task.row_weights(), strict=True))
    if task.wanted is not None or task.budget is not None:
        objective += [0] * len(rows)
        constraints = [
            ({**dict.fromkeys(row, 1), counter: -task.times}, 0, math.inf)
            for row, counter in zip(rows, counters, strict=True)
        ]
    if task.wanted is not None:
        constraints.append((weights, task.wanted, math.inf))
    if task.budget is not None:
        objective = [0] * len(costs) + [-weight for weight in weights.values()]
        constraints.append((dict(enumerate(costs)), -math.inf, task.budget))

    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(objective), len(constraints)
    model.col_cost_ = objective
    model.col_lower_ = [int(column in task.required) for column in range(len(objective))]
    model.col_upper_ = [int(column not in task.forbidden) for column in range(len(objective))]
    model.integrality_ = [highspy.HighsVarType.kInteger] * len(objective)
    model.row_lower_ = [lower for _, lower, _ in constraints]
    model.row_upper_ = [upper for _, _, upper in constraints]
    starts = [0]
    for terms, _, _ in constraints:
        starts.append(starts[-1] + len(terms))
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_ = starts
    model.a_matrix_.index_ = [column for terms, _, _ in constraints for column in terms]
    model.a_matrix_.value_ = [value for terms, _, _ in constraints for value in terms.values()]
    return model


def by_highs(task: Task, seconds: float) -> Result:
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "time_limit": seconds, "mip_rel_gap": 0.0}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(model_of(task))
    start = time.perf_counter()
    highs.run()
    elapsed, info = time.perf_counter() - start, highs.getInfo()
    value, bound = round(info.objective_function_value, 0), info.mip_dual_bound
    bound = math.ceil(bound - 1e-6) if math.isfinite(bound) else bound
    sign = 1 if task.budget is None else -1
    return Result(sign * value, sign * bound, elapsed)


def by_hufflane(solver: str, task: Task, seconds: float) -> Result:
    arguments = [solver, *task.problem.arguments, "--json", "--time-limit", str(seconds)]
    for flag, amount in [
        ("--at-least", task.wanted),
        ("--budget", task.budget),
        ("--times", task.times),
    ]:
        arguments += [] if amount is None else [flag, str(amount)]
    for flag, columns in [("--require", task.required), ("--forbid", task.forbidden)]:
        arguments += [f"{flag}={column + 1}" for column in columns]
    with tempfile.TemporaryDirectory() as folder:
        file, table = Path(folder, "problem"), Path(folder, "weights")
        file.write_text(task.problem.text)
        if task.weights:
            table.write_text("".join(f"{at},{own}\n" for at, own in enumerate(task.weights, 1)))
            arguments += ["--weights", str(table)]
        start = time.perf_counter()
        ran = subprocess.run([*arguments, file], capture_output=True, check=True)
        elapsed = time.perf_counter() - start
    answer = json.loads(ran.stdout)
    chosen = {column - 1 for column in answer["chosen"]}
    cost = sum(task.problem.costs[column] for column in chosen)
    weighed = zip(task.problem.rows, task.row_weights(), strict=True)
    covered = sum(weight for row, weight in weighed if len(chosen.intersection(row)) >= task.times)
    if not chosen.issuperset(task.required) or not chosen.isdisjoint(task.forbidden):
        sys.exit(f"{task}: our answer breaks a rule")
    if task.budget is not None and cost <= task.budget:
        return Result(covered, answer["upper_bound"], elapsed)
    if task.budget is None and covered >= (task.wanted or len(task.problem.rows)):
        return Result(cost, answer["lower_bound"], elapsed)
    sys.exit(f"{task.problem.name}: our answer does not meet its goal")


def by_people(problem: Problem, budget: int) -> Iterator[Task]:
    weights = populations(len(problem.rows))
    yield Task(problem, wanted=sum(weights) * WANTED_PERCENT // 100, weights=weights)
    yield Task(problem, budget=budget, weights=weights)


def siting_tasks() -> Iterator[Task]:
    for count, reach, dearest in [(300, 100, 1), (1000, 60, 100), (3000, 50, 1), (3000, 90, 100)]:
        problem = towns(count, reach, dearest)
        wanted, budget = by_people(problem, 1500 // reach * dearest)
        crowded = [site for site, row in enumerate(problem.rows) if len(row) > 5]
        yield from [Task(problem), wanted, budget]
        yield replace(budget, required=crowded[:3], forbidden=crowded[3:50])


def tasks(race: str, data: Path, names: list[str] | None) -> Iterator[Task]:
    if race == "sites":
        yield from siting_tasks()
        return
    folder = data / ("graphs" if race == "weighted" else "set-cover")
    with (folder / "best-known.tsv").open() as listing:
        entries = list(csv.DictReader(listing, delimiter="\t"))
    for entry, (name, form, text) in zip(entries, listed(folder), strict=True):
        if names and name not in names:
            continue
        problem = (weighted_graph if race == "weighted" else set_cover)(name, form, text)
        if race == "people":
            yield from by_people(problem, int(entry["best_known"]) // 2)
            continue
        if race == "times":
            yield from (Task(coverable(problem, times), times=times) for times in (2, 3))
            continue
        wanted = -(-len(problem.rows) * WANTED_PERCENT // 100) if race == "partial" else None
        yield Task(problem, wanted, int(entry["best_known"]) // 2 if race == "budget" else None)


def run_small(args: argparse.Namespace) -> None:
    results = {
        problem.name: by_hufflane(args.solver, Task(problem), args.seconds)
        for problem in few_sets(FEW_SETS)
    }
    proved = sum(result.value == result.bound for result in results.values())
    slowest = max(results, key=lambda name: results[name].seconds)
    print(f"\n### small\n\nHufflane proves {proved} of {len(results)} with {FEW_SETS} sets.")
    print(f"The slowest has {slowest}: {results[slowest]}.")


def run(race: str, args: argparse.Namespace) -> None:
    print(f"\n### {race}\n\n| instance | Hufflane | HiGHS |\n| --- | --- | --- |")
    ratios, losses = [], []
    for task in tasks(race, args.data, args.only):
        ours, theirs = by_hufflane(args.solver, task, args.seconds), by_highs(task, args.seconds)
        print(f"| {task} | {ours} | {theirs} |", flush=True)
        sign = 1 if task.budget is None else -1
        if sign * ours.bound > sign * theirs.value or sign * theirs.bound > sign * ours.value:
            sys.exit("one solver's bound contradicts the other's answer")
        if sign * ours.value > sign * theirs.value:
            losses.append(str(task))
        if ours.value == ours.bound and theirs.value == theirs.bound:
            ratios.append(theirs.seconds / ours.seconds)
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"\nBoth prove {len(ratios)}; Hufflane is {mean:.1f}x as fast in the geometric mean.")
    print(f"HiGHS has the better answer on: {'; '.join(losses) or 'none'}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", help="the path of hufflane-solve")
    parser.add_argument("data", type=Path, help="the folder that holds set-cover/ and graphs/")
    parser.add_argument("--races", nargs="+", choices=RACES, default=RACES)
    parser.add_argument("--only", nargs="+", metavar="INSTANCE")
    parser.add_argument("--seconds", type=float, default=10.0)
    parsed = parser.parse_args()
    for chosen_race in parsed.races:
        if chosen_race == "small":
            run_small(parsed)
        else:
            run(chosen_race, parsed)
