import numpy as np
import pytest


@pytest.fixture
def walk():
    """600 kB of integers that differ by little."""
    return np.cumsum(np.random.default_rng(1).integers(-4, 4, 150_000)).astype("i4")


@pytest.fixture
def grid():
    """Rough rows, each much like the one above."""
    rng = np.random.default_rng(2)
    return (rng.integers(-9000, 9000, 300) + rng.integers(-1, 2, (400, 300)).cumsum(0)).astype("i2")


@pytest.fixture
def wide_grid():
    """The same with rows that are longer than the quick levels look for."""
    rng = np.random.default_rng(3)
    return (rng.integers(-9000, 9000, 1200) + rng.integers(-1, 2, (50, 1200)).cumsum(0)).astype(
        "i2"
    )


@pytest.fixture
def log():
    return b"".join(
        b"%06d INFO served /index.html to 10.0.0.%d\n" % (n, n % 7) for n in range(9000)
    )
