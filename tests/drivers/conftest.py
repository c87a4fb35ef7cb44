import pytest

from support.machine import Bench
from tribrach_host import boards


@pytest.fixture
def make_bench(monkeypatch):
    def make(name="esp32", changes=None, **surroundings):
        return Bench(monkeypatch, boards.load(name) | (changes or {}), **surroundings)

    return make


@pytest.fixture
def bench(make_bench):
    bench = make_bench()
    bench.board.resume()
    bench.wait(20)
    return bench
