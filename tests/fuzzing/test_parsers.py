import sys

import pytest

from tests.fuzzing.parsers import PARSERS, faults


@pytest.mark.skipif(sys.platform == "win32", reason="the time limit needs a Unix signal")
@pytest.mark.parametrize("name", PARSERS)
def test_damaged_input_ends_in_a_result_or_a_message(name):
    assert faults(name, 100) == {}
