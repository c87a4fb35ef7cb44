import pytest

from support.pico_setup import MISSING


def pytest_runtest_setup(item):
    if MISSING and item.get_closest_marker("pico"):
        pytest.skip(MISSING)
