import pytest

from faults.effort import SOAK, seeds
from faults.monkey import Monkey


@pytest.mark.parametrize("round", seeds(1, 3))
def test_no_run_of_keys_shots_and_restarts_upsets_the_controller(day, firmware, tmp_path, round):
    routes, count = set(), len(day.moments)
    for seed in range(round * count, (round + 1) * count):
        print("seed", seed)
        folder = tmp_path / str(seed)
        monkey = Monkey(day, folder / "simulator", seed)
        monkey.play(200 if SOAK else 60)
        routes |= monkey.routes
        if SOAK or seed % 6 == 0:
            monkey.compare_with_the_build(firmware, folder)
    assert len(routes) > 20
