"""hufflane.fsspec."""

import io
import subprocess
import sys
import weakref

import fsspec
import pytest
from fsspec.spec import AbstractBufferedFile, AbstractFileSystem

import hufflane
import hufflane.fsspec
from hufflane import compress, decompress


class Upload(AbstractBufferedFile):
    def _upload_chunk(self, final=False):
        if final and self.path == "refused":
            raise PermissionError("the store refuses")
        if final:
            self.fs.objects[self.path] = self.buffer.getvalue()
        return final


class BufferedStore(AbstractFileSystem):
    """As in an object store, a file appears when it is closed."""

    cachable = False

    def __init__(self):
        super().__init__()
        self.objects = {}

    def _open(self, path, mode, **options):
        return Upload(self, path, mode)


@pytest.mark.parametrize(("mode", "data"), [("wb", b"data"), ("wt", "data")])
def test_closing_commits_an_upload_or_raises(mode, data):
    store = BufferedStore()
    with store.open("a", mode, compression="hufflane") as file:
        file.write(data)
    assert decompress(store.objects["a"]) == b"data"
    with pytest.raises(PermissionError), store.open("refused", mode, compression="hufflane"):
        pass


@pytest.mark.parametrize("mode", ["rb", "wb", "rt", "wt"])
def test_a_closed_file_lets_go_of_the_inner_one(mode):
    inner = io.BytesIO(compress(b"data"))
    reference, file = weakref.ref(inner), hufflane.open(inner, mode)
    del inner
    file.close()
    assert reference() is None


def test_text_gets_one_byte_order_mark(tmp_path):
    path = tmp_path / "a.hfl"
    for mode in ["wt", "at"]:
        with fsspec.open(path, mode, compression="infer", encoding="utf-16") as file:
            file.write("é")
    assert decompress(path.read_bytes()) == "éé".encode("utf-16")


NOTEBOOK = """
import dask.bag as db, dask.dataframe as dd, hufflane, hufflane.fsspec
from distributed import Client

for name in ["a.csv.hfl", "a.packed"]:
    with hufflane.open(name, "wt") as file:
        file.write("x\\n1\\n2\\n")
assert db.read_text("a.csv.hfl").count().compute(scheduler="processes", num_workers=1) == 3
options = dict(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
# Each job gets a new worker, which has imported nothing. Dask's restart can hang on a busy machine.
for name, compression in [("a.csv.hfl", "infer"), ("a.packed", "hufflane")]:
    with Client(**options):
        frame = dd.read_csv(name, compression=compression, blocksize=None)
        assert frame.x.sum().compute() == 3
with Client(**options):
    assert db.read_text("a.csv.hfl").compute() == ["x\\n", "1\\n", "2\\n"]
with Client(**options):
    db.from_sequence(["b"]).to_textfiles("b*.hfl")
assert hufflane.open("b0.hfl").read() == b"b"
"""


def test_dask_s_own_readers_need_the_import_only_in_the_client(tmp_path):
    # With -c, as in a notebook, there is no script for the workers to import again.
    subprocess.run([sys.executable, "-c", NOTEBOOK], cwd=tmp_path, check=True, timeout=180)
