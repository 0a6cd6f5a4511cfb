import gc
import os

import pytest
from hypothesis import settings

from tests.support import OUTSIDE

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


# Each of these takes from ten seconds to minutes, so --quick leaves it out.
SLOW = (
    *("hosts/", "promises/test_workbooks", "fuzzing/", "files/test_limits", "test_docs"),
    *("calc/test_processors", "calc/test_nesting", "calc/test_guards", "calc/test_differential"),
    *("checks/test_planted_slips", "checks/test_levels", "methods/test_cso", "templates/"),
    *("jobs/test_editions", "jobs/test_formulas", "jobs/test_adopt", "jobs/test_release"),
    *("jobs/test_next_edition", "jobs/test_rerun", "jobs/test_damage", "jobs/test_compare"),
    *("matching/test_matching", "matching/test_audit", "matching/test_search", "reports/"),
    *("reading/test_downloads", "reading/test_accounting", "reading/test_layouts"),
    "reading/test_cases",
)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Leave out the slow tests.")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        items[:] = [one for one in items if not one.nodeid.removeprefix("tests/").startswith(SLOW)]


def pytest_collection_finish():
    """With so many objects alive, Python's usual collections take a tenth of the time."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


def require(present, reason):
    if not present:
        (pytest.fail if os.environ.get("XL_LIFETABLE_NO_SKIPS") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def outside():
    """Other people's files, which are read in place and never committed."""
    require(OUTSIDE.is_dir(), f"the outside data is not at {OUTSIDE}")
    return OUTSIDE


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
