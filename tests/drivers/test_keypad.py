import pytest

from support.machine import KEYS


def test_every_key_survives_a_busy_main_loop(bench):
    bench.press(KEYS + "55")
    assert bench.run(100) == KEYS + "55"
    assert not bench.timer


def test_bounce_is_one_press(bench):
    for down, ms in [(1, 1), (0, 2), (1, 1), (0, 9), (1, 80), (0, 11), (1, 4), (0, 50)]:
        bench.set_key("7", down)
        bench.wait(ms)
    assert bench.run(100) == "7"


@pytest.mark.parametrize(("key", "count"), [("A", 5), ("B", 5), ("#", 1)])
def test_only_a_and_b_repeat(bench, key, count):
    bench.set_key(key, True)
    assert bench.run(950) == key * count


def test_repeats_do_not_pile_up(bench):
    bench.press("A", hold=3000)
    assert bench.run(100) == "A"


def test_stuck_key_is_reported_once_and_the_others_work(bench):
    bench.set_key("A", True)
    bench.run(15_100)
    assert "Key A is stuck" in bench.board.fault()
    others = KEYS.replace("A", "")
    bench.press(others)
    assert bench.run(2000) == others
    assert bench.board.fault() is None


def test_key_that_is_down_at_the_start_is_no_press(bench):
    bench.board.pause()
    bench.press("1")
    bench.set_key("#", True)
    bench.board.resume()
    assert bench.run(15_100) == ""
    assert "Key # is stuck" in bench.board.fault()


def test_three_keys_make_no_ghost(bench):
    for key in "124":
        bench.set_key(key, True)
        bench.wait(50)
    assert bench.run(100) == "12"
