import shutil

import pytest
from post_tools import datasets, simulate


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """flow.ini as it stands. No test may change it."""
    return simulate(tmp_path_factory.mktemp("whole") / "run")


@pytest.fixture(scope="session")
def stored(run):
    return datasets(run)


@pytest.fixture(scope="session")
def internal(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("internal") / "run", "physics.heating=internal",
                    "physics.rayleigh=3e5", "initial.temperature=z*(1 - z)/2", "time.end=2",
                    "initial.noise=0.01", "output.field_interval=none")


@pytest.fixture
def copy(run, tmp_path):
    shutil.copytree(run / "blocks", tmp_path / "copy/blocks")
    return tmp_path / "copy"
