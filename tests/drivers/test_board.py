import pytest

from tribrach_host import boards


@pytest.mark.parametrize("name", boards.names())
def test_every_board_starts_quietly(make_bench, name):
    bench = make_bench(name)
    bench.board.resume()
    assert bench.run(7000) == ""
    assert (bench.board.name, bench.board.serial, bench.board.fault()) == (name, "ab01", None)
    assert bench.now - bench.fed_at <= 1010


def test_verdicts_differ_in_pitch_and_rhythm(bench):
    heard = []
    for name in ("pass", "warn", "fail", "target"):
        bench.tones.clear()
        bench.board.signal(name)
        bench.board.signal("key")
        assert bench.pins[bench.config["led"]["pin"]].level
        bench.run(2000)
        assert not bench.pins[bench.config["led"]["pin"]].level
        assert bench.tones[-1][1] == 0
        heard.append([pitch for _, pitch in bench.tones if pitch])
    assert [len(beeps) for beeps in heard] == [1, 2, 3, 4]
    assert heard[0][0] > 1.5 * heard[1][0] > 3 * heard[2][0]


def test_low_battery_is_told_once_and_a_dip_never(bench):
    told = []
    day = [(0, 9), (4000, 2), (3300, 3), (4000, 2), (3300, 9), (3450, 2), (3300, 9)]
    for millivolts, seconds in day:
        bench.millivolts = millivolts // 2
        bench.run(seconds * 1000)
        told.append(bench.board.fault())
    assert told == [None] * 4 + ["Battery low: 3.3 V. Change it soon.", None, None]


def broken():
    raise OSError(-262)


def test_an_esp32_without_calibration_still_warns_and_a_dead_adc_is_told_once(bench):
    bench.adc.read_uv, bench.adc.read_u16 = broken, lambda: 30_000
    bench.run(7000)
    assert bench.board.fault() == "Battery low: 3.3 V. Change it soon."
    bench.adc.read_u16 = broken
    bench.run(2000)
    assert "cannot be measured" in bench.board.fault()
    bench.run(5000)
    assert bench.board.fault() is None


def test_an_esp32_idles_between_turns(bench):
    start = bench.now
    bench.run(1000)
    assert bench.idled == bench.now - start


@pytest.mark.parametrize("epoch", [1970, 2000])
def test_clock_counts_from_2000_on_any_port(make_bench, epoch):
    board = make_bench(epoch=epoch).board
    assert board.clock() is None
    board.set_clock(851_000_123)
    assert board.clock() == 851_000_123


def test_esp32_watchdog(make_bench):
    bench = make_bench(reset_cause="watchdog")
    assert "restarted" in bench.board.fault()
    assert not bench.watchdogs
    bench.board.resume()
    bench.board.pause()
    bench.board.resume()
    assert bench.watchdogs == [8000, 7 * 86_400_000, 8000]


def test_esp32_watchdog_reset_at_power_on_is_no_hang(make_bench):
    first = make_bench(reset_cause="watchdog", kept=b"")
    assert first.board.fault() is None
    assert make_bench(kept=first.kept).board.fault() is None
    assert "hung" in make_bench(reset_cause="watchdog", kept=first.kept).board.fault()


def test_send_drops_whole_lines_when_nobody_reads(bench):
    bench.usb_room = 15
    lines = [f"shot {i:04}" for i in range(500)]
    for line in lines:
        bench.board.send(line)
        bench.run(2)
    bench.usb_room = 10**6
    bench.run(100)
    got = bench.usb.getvalue().decode().splitlines()
    assert 10 < len(got) < 100
    assert got == lines[: len(got)]


def test_send_gives_up_on_a_port_that_blocks_unannounced(bench):
    bench.usb_delay = 500
    start = bench.now
    for _ in range(50):
        bench.board.send("shot")
        bench.board.rest()
    assert bench.now - start < 2000


def test_ctrl_c_waits_for_the_main_loop_and_leaves_the_rest_to_the_repl(bench):
    assert bench.interrupt_code == -1
    bench.typed += b"\r\x03\r\x01"
    bench.board.service()
    with pytest.raises(KeyboardInterrupt):
        bench.run(10)
    bench.board.pause()
    assert (bench.interrupt_code, bench.typed) == (3, b"\r\x01")
