import pytest


def pytest_runtest_setup(item):
    if item.get_closest_marker("pico"):
        from support.pico import MISSING

        if MISSING:
            pytest.skip(MISSING)
