"""Registers the checkout as the package `aquifield`, whatever its folder is called."""

import importlib.util
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parents[1]

spec = importlib.util.spec_from_file_location("aquifield", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)])
sys.modules["aquifield"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["aquifield"])

settings.register_profile(
    "seeded", derandomize=True, max_examples=25, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """What the workers of a Dask cluster have."""
    from support.cluster import install

    return install(tmp_path_factory.mktemp("installed"))


@pytest.fixture(scope="module")
def cluster(installed, tmp_path_factory):
    """A Dask scheduler. A test says with `keep` how many workers it wants."""
    from support.cluster import Cluster

    with Cluster(installed, tmp_path_factory.mktemp("cluster")) as running:
        yield running
