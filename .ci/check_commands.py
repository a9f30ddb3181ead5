"""Runs the built commands on real data, past an outside proof checker, and under a memory cap.

    check_commands.py FOLDER_OF_COMMANDS DATA_FOLDER
"""

import csv
import json
import lzma
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

COMMANDS, DATA = map(Path, sys.argv[1:3])
Result = subprocess.CompletedProcess[bytes]


def run(*words: object, stdin: bytes = b"", cap_mib: int | None = None) -> Result:
    def cap() -> None:
        if cap_mib:
            resource.setrlimit(resource.RLIMIT_AS, (cap_mib << 20, cap_mib << 20))
            resource.setrlimit(resource.RLIMIT_CPU, (10, 10))

    command = [str(COMMANDS / str(words[0])), *map(str, words[1:])]
    return subprocess.run(command, input=stdin, capture_output=True, preexec_fn=cap, timeout=300)


def output(*words: object, stdin: bytes = b"") -> bytes:
    result = run(*words, stdin=stdin)
    assert result.returncode == 0, result
    return result.stdout


def solve(*words: object) -> Any:
    return json.loads(output("hufflane-solve", *words, "--json"))


def rows(path: Path) -> list[dict[str, str]]:
    found = list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))
    assert found, path
    return found


def corpus() -> None:
    backends = []
    for backend in ["portable", "avx2", "avx512", "neon"]:
        if b"cannot run" in run("hufflane", "--backend", backend).stderr:
            print(f"not on this CPU: {backend}")
        else:
            backends.append(backend)
    files = sorted((DATA / "corpus").iterdir())
    for path in files:
        for level in ["--fast", "--balanced", "--best", "--max"]:
            streams = {output("hufflane", "-c", level, "--backend", one, path) for one in backends}
            assert len(streams) == 1, f"the back ends differ on {path}"
            stream = streams.pop()
            for backend in backends:
                assert output("hufflane", "-d", "--backend", backend, stdin=stream) == path.read_bytes()
    print(f"{len(files)} files came back on {', '.join(backends)}")


def formulas() -> None:
    for row in rows(DATA / "cnf/expected.tsv"):
        result = run("hufflane-solve", "horn", "--json", DATA / "cnf" / row["file"])
        if row["class"] == "general":
            assert result.returncode == 1 and b"is not Horn" in result.stderr, result
            continue
        answer = json.loads(result.stdout)
        assert (result.returncode, answer["class"]) == ({"SAT": 10, "UNSAT": 20}[row["answer"]], row["class"]), row
        if row["least_model_true_vars"] != "-":
            assert (" ".join(map(str, answer["model"])) or "none") == row["least_model_true_vars"], row


def proofs() -> None:
    def generated(recipe: str) -> bytes:
        return subprocess.check_output([sys.executable, DATA / "cnf/gen_horn.py", *recipe.split()])

    rng = random.Random(1)
    pairs = "".join(f"{rng.choice([-1, 1]) * a} {rng.choice([-1, 1]) * b} 0\n"
                    for a, b in (rng.sample(range(1, 501), 2) for _ in range(1000)))
    needs_a_lemma = (DATA / "cnf/ph2.cnf").read_bytes()
    texts = [
        generated("chain --vars 5000 --unsat"),
        generated("random --vars 5000 --clauses 20000 --unsat"),
        b"p cnf 4 5\n1 2 3 0\n-1 0\n-2 0\n-3 4 0\n-4 0\n",
        f"p cnf 500 1000\n{pairs}".encode(),
        needs_a_lemma,
    ]
    with tempfile.TemporaryDirectory() as folder:
        formula, proof = Path(folder, "f.cnf"), Path(folder, "f.drat")

        def is_accepted() -> bool:
            return b"s VERIFIED" in subprocess.run(["rate", formula, proof], capture_output=True).stdout

        for text in texts:
            formula.write_bytes(text)
            assert run("hufflane-solve", "horn", formula, "--proof", proof).returncode == 20
            assert is_accepted(), text[:60]
        proof.write_text("0\n")
        assert not is_accepted(), "the checker accepts anything"


def covers_and_trees() -> None:
    problems = [("set-cover", "set-cover", "best_known"), ("vertex-cover", "graphs", "best_known_vertex_cover")]
    for problem, folder, column in problems:
        for row in rows(DATA / folder / "best-known.tsv"):
            path, best = DATA / folder / row["file"], int(row[column])
            loops = ["--ignore-loops"] if folder == "graphs" else []
            answer = solve(problem, path, "--steps", 2000, *loops)
            assert answer["lower_bound"] <= best and (row["proved_optimal"] != "yes" or answer["cost"] >= best), row
            greedy = solve(problem, path, "--algorithm", "greedy", "--format", row["format"], *loops)
            assert greedy["lower_bound"] <= answer["cost"] <= greedy["cost"], row
            if folder == "graphs":
                tree = solve("mst", path)
                assert tree["components"] == int(row["components"]), row
                assert len(tree["edges"]) + tree["components"] == int(row["vertices"]), row
                assert row["mst_weight"] == "-" or abs(tree["weight"] - float(row["mst_weight"])) < 1e-9, row


def limits() -> None:
    """Each case has 64 MiB of address space, unless it says otherwise, and 10 s of CPU."""
    bomb = output("hufflane", "-B", "1M", stdin=bytes(1 << 20)) * 100_000
    empty_blocks = output("hufflane") * 2_000_000
    cases: list[tuple[str, bytes, int, str, int]] = [
        ("hufflane -t -T1", b"\xb7\x4c\x01\x98\xff\xff\xff\0\0\0\0", 1, "more than 1 MiB", 64),
        ("hufflane -t -T1 --max-output 10M", bomb, 1, "the limit of 10485760 bytes", 64),
        ("hufflane -t -T1", empty_blocks, 0, "", 64),
        ("hufflane-solve horn -", b"p cnf 2000000000 1\n2000000000 0\n", 10, "", 64),
        ("hufflane-solve horn -", b"p cnf 1 2000000000\n1 0\n", 10, "cut short", 64),
        ("hufflane-solve horn -", b"p cnf 1 1\n2147483648 0\n", 1, "over the limit", 64),
        ("hufflane-solve horn -", bomb, 1, "the limit of 256 MiB", 1024),
        ("hufflane-solve taint -", b"a = " + b"(" * 100_000, 1, "over the limit of 100", 64),
        ("hufflane-solve mst -", b"p td 2000000000 2000000000\n1 2000000000\n", 0, "cut short", 64),
        ("hufflane-solve mst - --format metis", b"2000000000 2000000000\n", 0, "cut short", 64),
        ("hufflane-solve mst -", lzma.compress(b"p td 2147483648 1\n", preset=0), 1, "over the limit", 64),
        ("hufflane-solve vertex-cover - --complement", b"p edge 2000000000 0\n", 1, "a limit of 10000", 64),
        ("hufflane-solve vertex-cover - --complement", b"p edge 10000 1\ne 1 2\n", 1, "out of memory", 256),
        ("hufflane-solve mst -", lzma.compress(b"1 2\n" * 20_000_000, preset=0), 1, "out of memory", 64),
        ("hufflane-solve set-cover -", b"4000000000 4000000000\n1 1 1\n", 1, "cut short", 64),
        ("hufflane-solve set-cover - --algorithm greedy", b"p hs 2000000000 1\n2000000000\n", 0, "", 64),
    ]
    for command, stdin, status, message, cap_mib in cases:
        result = run(*command.split(), stdin=stdin, cap_mib=cap_mib)
        assert result.returncode == status and message.encode() in result.stderr, (command, result.stderr)


if not (DATA / "corpus").is_dir():
    sys.exit(f"{DATA} has no corpus; set HUFFLANE_DATA to the folder of real data")
for check in [corpus, formulas, proofs, covers_and_trees, limits]:
    check()
    print(f"{check.__name__}: ok", flush=True)
