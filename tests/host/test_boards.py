import json

import pytest

from tribrach_host import boards, resources
from tribrach_host.errors import UserError

SPI = {"driver": "st7567", "spi": 0, "sck": 18, "mosi": 19, "miso": 16, "cs": 17, "dc": 20}


def test_the_four_boards_are_there():
    assert {"pico", "pico2", "esp32", "esp32s3"} <= set(boards.names())


@pytest.mark.parametrize("name", boards.names())
def test_board_keeps_its_chips_rules_and_its_diagram_shows_its_pins(name):
    config = boards.load(name)
    assert config["name"] == name
    page = (resources.BOARDS / name / "README.md").read_text(encoding="utf-8")
    assert "simulation" in page
    for pin in boards.pins(config).values():
        assert f"GPIO{pin} " in page


@pytest.mark.parametrize(
    ("name", "part", "change", "message"),
    [
        ("pico", "port", {"tx": 1, "rx": 0}, "GPIO 1 cannot be tx of UART0"),
        ("pico", "port", {"uart": 1}, "GPIO 0 cannot be tx of UART1"),
        ("pico", "port", {"uart": 2}, "port.uart must be 0 or 1"),
        ("pico", "display", {"sda": 2, "scl": 3}, "GPIO 2 cannot be sda of I2C0"),
        ("pico", "led", {"pin": 15}, "already buzzer.pin"),
        ("pico", "led", {"pin": 30}, "does not exist"),
        ("pico2", "led", {"pin": 23}, "power supply"),
        ("pico", "battery", {"pin": 22}, "no usable ADC"),
        ("esp32", "led", {"pin": 12}, "strapping"),
        ("esp32", "led", {"pin": 6}, "flash"),
        ("esp32", "led", {"pin": 16}, "PSRAM"),
        ("esp32", "led", {"pin": 36}, "input only"),
        ("esp32", "keypad", {"columns": [23, 25, 32, 39]}, "no pull-up"),
        ("esp32", "port", {"uart": 0}, "must be 1 or 2"),
        ("esp32s3", "led", {"pin": 19}, "USB"),
        ("esp32s3", "led", {"pin": 35}, "PSRAM"),
        ("esp32s3", "battery", {"pin": 15}, "no usable ADC"),
        ("pico", "keypad", {"rows": [6, 7, 8]}, "list of 4 pins"),
        ("pico", "led", {"pin": "14"}, "whole number"),
        ("pico", "led", {"colour": 1}, "not a setting"),
        ("pico", "display", {"driver": "hd44780"}, "must be one of"),
        ("pico", "display", {"address": 0}, "from 8 to 119"),
    ],
)
def test_broken_rule_is_named(name, part, change, message):
    config = boards.load(name)
    config[part] |= change
    assert message in "; ".join(boards.problems(config))


def test_spi_display():
    config = boards.load("pico") | {"display": SPI}
    assert boards.problems(config) == ["display.reset is missing"]
    assert not boards.problems(config | {"display": SPI | {"reset": 21}})
    swapped = SPI | {"reset": 21, "sck": 19, "mosi": 18}
    assert len(boards.problems(config | {"display": swapped})) == 2


def test_a_new_board_is_a_folder(tmp_path):
    config = boards.load("pico") | {"name": "mine", "port": {"uart": 1, "tx": 20, "rx": 21}}
    del config["battery"]
    (tmp_path / "board.json").write_text(json.dumps(config))
    assert boards.load(str(tmp_path)) == config


@pytest.mark.parametrize(
    ("text", "message"),
    [(b'{\n"name": }', "line 2"), (b"[]", "object"), (b"{}", "port needs"), (b"\xff", "UTF-8")],
)
def test_bad_file_is_named(tmp_path, text, message):
    (tmp_path / "board.json").write_bytes(text)
    with pytest.raises(UserError, match=f"board.json.*{message}"):
        boards.load(str(tmp_path))


def test_unknown_board_lists_the_choices():
    with pytest.raises(UserError, match="esp32s3"):
        boards.load("uno")
