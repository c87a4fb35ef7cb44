import pytest

from faults.effort import seeds
from faults.monkey import Monkey


@pytest.mark.parametrize("round", seeds(1, 20))
def test_no_run_of_keys_shots_and_restarts_upsets_the_controller(day, tmp_path, round):
    routes, count = set(), len(day.moments)
    for seed in range(round * count, (round + 1) * count):
        print("seed", seed)
        monkey = Monkey(day, tmp_path / str(seed), seed)
        monkey.play(200 if round else 60)
        routes |= monkey.routes
    assert len(routes) > 20
