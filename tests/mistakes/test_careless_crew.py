"""Random days with mistakes in them, and without."""

import pytest

from faults.effort import seeds
from mistakes.catalogue import CATALOGUE
from mistakes.day import CONTROL, PEGS, TERRAINS, Day
from support.unix_port import assert_same_on_micropython
from tribrach_host.jobs.summary import within_tolerance
from tribrach_host.record import Record


def play(day, mistake):
    day.known_station()
    day.topo(2)
    day.check_backsight()
    day.open("Measure")
    steps = mistake(day)
    next(steps)
    day.assert_no_wrong_tick()
    assert next(steps, None) is None
    day.exposed = False
    day.assert_true()
    day.open("Measure")
    day.topo(1)
    assert day.rows[0].startswith("✓") and day.signal == "pass", day.said or day.text
    day.assert_true()


@pytest.mark.parametrize("seed", seeds(2, 12))
@pytest.mark.parametrize("mistake", CATALOGUE, ids=lambda mistake: mistake.__name__)
def test_a_mistake_gets_no_tick_and_is_repaired(tmp_path, mistake, seed):
    play(Day(tmp_path, 100 * CATALOGUE.index(mistake) + seed), mistake)


@pytest.mark.parametrize("seed", seeds(2, 20))
def test_a_day_of_several_mistakes_is_the_same_on_micropython(tmp_path, seed):
    day = Day(tmp_path / "flash", 7000 + seed)
    for mistake in day.draw.sample([m for m in CATALOGUE if "overnight" not in m.__name__], 4):
        play(day, mistake)
    assert_same_on_micropython(day, tmp_path)


def walk_a_line(day, count):
    """A kerb or a fence: each point a few steps from the last."""
    at, bearing, step = day.somewhere(), day.draw.uniform(0, 400), day.draw.uniform(1, 8)
    for _ in range(count):
        at = day.around(bearing + day.draw.uniform(-5, 5), step * day.draw.uniform(0.9, 1.1), at)
        day.measure(at)
        yield


def scatter(day, count):
    for _ in range(count):
        day.measure(day.somewhere())
        yield


def answer_false_alarm(day):
    """As the manual says: check the backsight."""
    day.read_alerts()
    day.check_backsight()
    day.open("Measure")


@pytest.mark.parametrize("terrain", TERRAINS)
def test_clean_days_draw_at_most_one_false_alarm_in_500_shots(tmp_path, terrain):
    alarms = count = 0
    for seed in seeds(3, 30):
        day = Day(tmp_path / str(seed), seed, terrain, size=(40, 80, 160)[seed % 3])
        for _ in range(5):
            day.draw.choice((day.known_station, day.free_station))()
            for _ in range(4):
                for _ in day.draw.choice((walk_a_line, scatter))(day, 25):
                    if day.signal != "pass":
                        answer_false_alarm(day)
        alarms, count = alarms + day.alarms, count + day.count
    print(f"{alarms} false alarms in {count} shots")
    assert 500 * alarms <= count


@pytest.mark.parametrize("seed", seeds(4, 20))
def test_a_clean_day_takes_no_further_key_but_after_power_on(tmp_path, seed):
    day = Day(tmp_path, seed)
    for peg in PEGS:
        day.draw.choice((day.known_station, day.free_station))()
        day.topo(5)
        day.power_cycle(confirm=False)
        day.press("D")
        day.topo(5)
        day.check_on(day.draw.choice([id for id in CONTROL if id != day.station]))
        assert day.rows[0].startswith("✓")
        day.stake(peg)
        for off in (9.0, 2.0, 0.2, 0.0):
            day.shoot(day.around(50, off, day.designs[peg])[:2] + day.designs[peg][2:])
        assert day.signal == "target"
        day.press("5")
        assert day.rows[0] == f"✓ {peg}S"
    assert not {"warn", "fail"} & set(day.board.signals)
    assert not any(day.standings().values()) and within_tolerance(Record(day.journal))
