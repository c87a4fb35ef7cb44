import random

import pytest

I2C = {"i2c": 0, "sda": 21, "scl": 22, "address": 63}
SPI = {"spi": 1, "sck": 40, "mosi": 41, "miso": 42, "cs": 47, "dc": 48, "reset": 39}


def picture():
    return bytearray(random.Random(1).randbytes(1024))


@pytest.mark.parametrize("bus", [I2C, SPI], ids=["i2c", "spi"])
@pytest.mark.parametrize("driver", ["ssd1306", "sh1106", "st7567"])
def test_first_frame_is_whole_and_then_only_dirty_pages_go(make_bench, driver, bus):
    bench = make_bench(changes={"display": {"driver": driver, **bus}})
    frame = picture()
    bench.board.display.show(frame, 1)
    assert bench.panel.frame == frame
    frame[130] ^= 255
    frame[1023] ^= 255
    bench.board.display.show(frame, 0b10000010)
    bench.run(3000)
    assert bench.panel.frame == frame
    assert bench.panel.pages_written == 10


def test_contrast_fits_the_st7567s_six_bits(make_bench):
    bench = make_bench(changes={"display": {"driver": "st7567", "contrast": 255, **I2C}})
    bench.board.display.show(picture(), 255)
    assert bench.panel.settings[0x81] == 63


def test_the_st7567s_supplies_come_on_last_in_order_and_with_no_pause(make_bench):
    bench = make_bench(changes={"display": {"driver": "st7567", **I2C}})
    start = bench.now
    bench.board.display.show(picture(), 255)
    assert list(bench.panel.settings)[-3:] == [0x2C, 0x2E, 0x2F]
    assert bench.now == start


@pytest.mark.parametrize(("driver", "wait"), [("ssd1306", 0), ("sh1106", 100)])
def test_only_the_sh1106_is_left_alone_after_it_is_switched_on(make_bench, driver, wait):
    bench = make_bench(changes={"display": {"driver": driver, **I2C}})
    display, start = bench.board.display, bench.now
    display.show(picture(), 255)
    assert bench.panel.on and bench.now - start == wait
    display.show(picture(), 255)
    display.check()
    assert bench.now - start == wait


def test_missing_panel_is_reported_once_and_redrawn_when_it_returns(make_bench):
    bench = make_bench(connected=False)
    board, frame = bench.board, picture()
    board.display.show(frame, 255)
    assert not board.display.ok
    assert "display" in board.fault()
    bench.run(3000)
    assert board.fault() is None
    bench.panel.connected = True
    bench.run(1100)
    assert board.display.ok
    assert bench.panel.frame == frame


def test_panel_unplugged_while_nothing_is_drawn(bench):
    bench.board.display.show(picture(), 255)
    bench.panel.connected = False
    bench.panel.reset()
    bench.run(1100)
    bench.panel.connected = True
    bench.run(1100)
    assert bench.panel.frame == picture()
