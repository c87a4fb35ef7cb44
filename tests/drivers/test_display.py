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


def test_the_st7567s_supplies_have_time_to_rise(make_bench):
    bench = make_bench(changes={"display": {"driver": "st7567", **I2C}})
    start = bench.now
    bench.board.display.show(picture(), 255)
    assert bench.panel.powered and bench.now - start == 150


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
