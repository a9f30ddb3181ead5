import os
import re
from pathlib import Path

import pytest

# CI runs a copy of the tests, away from the checkout.
ROOT = Path(os.environ.get("HUFFLANE_CHECKOUT") or Path(__file__).parents[3])


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/python.md",
        "docs/python-solvers.md",
        "docs/hdf5.md",
        "docs/recipes.md",
        "crates/hufflane-py/README.md",
    ],
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert examples
    monkeypatch.chdir(tmp_path)
    exec("\n".join(examples), {})
