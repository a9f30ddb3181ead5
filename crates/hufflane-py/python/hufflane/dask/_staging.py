"""A folder of parts beside the target, which appears only when it is whole.

Every path is a name and never a pattern, though fsspec's `mv` and `rm` take `*?[` as one.
"""

import glob
import os
import posixpath
import shutil
import stat
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import fsspec
from fsspec.implementations.local import LocalFileSystem, make_path_posix

# Large enough that a remote store's round trips cost little.
_COPY_BYTES = 1 << 20


@dataclass(frozen=True)
class Stage:
    system: Any
    folder: str
    target: str

    def put(self, data: bytes) -> str:
        """Stores a part, and returns its path."""
        # A name for each try, since a worker that is thought dead may still be writing.
        path = f"{self.folder}/{uuid.uuid4().hex}"
        self.system.pipe_file(path, data)
        return path

    def commit(self, parts: Iterable[str]) -> None:
        """Joins the parts, and puts the result in the target's place."""
        whole = f"{self.folder}/whole"
        with self.system.open(whole, "wb") as joined:
            for path in parts:
                with self.system.open(path, "rb") as part:
                    shutil.copyfileobj(part, joined, _COPY_BYTES)
        if older := self._older_local_file():
            _take_over_access(whole, older)
        if glob.has_magic(self.target) and not isinstance(self.system, LocalFileSystem):
            # A store that cannot copy has a `mv` of its own, which renames and expands nothing.
            with suppress(NotImplementedError):
                self.system.cp_file(whole, self.target)
                return
        self.system.mv(whole, self.target)

    def _older_local_file(self) -> os.stat_result | None:
        is_there = isinstance(self.system, LocalFileSystem) and os.path.exists(self.target)
        return os.stat(self.target) if is_there else None

    def _create(self) -> None:
        older = self._older_local_file()
        if older and not stat.S_ISREG(older.st_mode):
            raise OSError(f"{self.target} is not a regular file, and cannot be replaced")
        self.system.makedirs(self.folder)
        if older:
            # Whoever may not read the file may not read its parts.
            barred = 0 if older.st_mode & stat.S_IROTH else stat.S_IRWXO
            barred |= 0 if older.st_mode & stat.S_IRGRP else stat.S_IRWXG
            _change_mode(self.folder, stat.S_IMODE(os.stat(self.folder).st_mode) & ~barred)

    def _remove(self) -> None:
        if not self.system.exists(self.folder):
            return
        if not glob.has_magic(self.folder):
            self.system.rm(self.folder, recursive=True)
            return
        for path in self.system.find(self.folder):
            self.system.rm_file(path)
        # In an object store, a folder goes with its last file.
        with suppress(FileNotFoundError):
            self.system.rmdir(self.folder)


def _change_mode(path: str, mode: int) -> None:
    # A file system that has no modes refuses any change, so none is asked for without need.
    if stat.S_IMODE(os.stat(path).st_mode) != mode:
        os.chmod(path, mode)


def _take_over_access(path: str, older: os.stat_result) -> None:
    """Gives `path` the older file's mode, and its owner and group as far as this user may."""
    if hasattr(os, "chown"):
        for owner, group in [(-1, older.st_gid), (older.st_uid, -1)]:
            with suppress(OSError):
                os.chown(path, owner, group)
    # The rights of one group must not pass to another.
    barred = 0 if os.stat(path).st_gid == older.st_gid else stat.S_IRWXG
    _change_mode(path, stat.S_IMODE(older.st_mode) & ~barred)


@contextmanager
def staged(url: str | os.PathLike[str], options: dict[str, Any] | None) -> Iterator[Stage]:
    """The stage for a target, or for the file that it links to. It is removed afterwards."""
    system, target = fsspec.url_to_fs(os.fspath(url), **(options or {}))
    if isinstance(system, LocalFileSystem):
        target = make_path_posix(os.path.realpath(target))
    if system.isdir(target):
        raise IsADirectoryError(f"{target} is a folder")
    folder = posixpath.join(posixpath.dirname(target), f"hufflane-parts-{uuid.uuid4().hex}")
    stage = Stage(system, folder, target)
    try:
        stage._create()
        yield stage
    finally:
        stage._remove()
