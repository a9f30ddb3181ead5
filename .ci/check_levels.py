"""Holds the levels to their rule on every real file, and has each release read its own format.

check_levels.py COMMAND DATA_FOLDER READER_OF_FORMAT_1 READER_OF_FORMAT_2 READER_OF_FORMAT_3
"""

import subprocess
import sys
from pathlib import Path

FOLDERS = ["corpus", "arrays", "text", "binary"]
# A release is built unoptimised, so it gets only the start of a file.
OLD_READER_BYTES = 200_000
# For each whole MiB: a window adds a few bytes to each block, and numbers take eight or more.
WINDOW_FRAMING_BYTES = 80


def output(words: list[str], stdin: bytes) -> bytes:
    return subprocess.run(words, input=stdin, stdout=subprocess.PIPE, check=True).stdout


def check_sizes(command: str, name: str, data: bytes) -> None:
    flags = [["--fast", "--no-models"], ["--fast"], ["--balanced"], ["--best"], ["--max"]]
    streams = [output([command, *more], data) for more in flags]
    assert all(output([command, "-d"], stream) == data for stream in streams), name
    plain, fast, balanced, best, highest = sizes = list(map(len, streams))
    assert fast <= 1.05 * plain and balanced <= 1.02 * fast, (name, sizes)
    assert best <= min(fast, balanced), (name, sizes)
    assert highest <= best + WINDOW_FRAMING_BYTES * (len(data) >> 20), (name, sizes)


def check_releases(command: str, readers: list[str], name: str, data: bytes) -> None:
    for version, reader in enumerate(readers, 1):
        levels = ["--fast", "-3", "--best", "--max"]
        flags = [[level, f"--format-version={version}"] for level in levels]
        streams = b"".join(output([command, *more], data) for more in flags)
        assert output([reader], streams) == data * len(flags), (name, version)


def main(command: str, data_folder: str, *readers: str) -> None:
    paths = [path for folder in FOLDERS for path in sorted(Path(data_folder, folder).iterdir())]
    assert paths and len(readers) == 3
    for path in paths:
        data = path.read_bytes()
        check_sizes(command, path.name, data)
        check_releases(command, list(readers), path.name, data[:OLD_READER_BYTES])
    print(f"the levels keep their rule on {len(paths)} files, and all releases read them")


if __name__ == "__main__":
    main(*sys.argv[1:])
