import os

import pytest
from hypothesis import settings

from tests.support import OUTSIDE

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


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
