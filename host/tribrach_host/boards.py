"""Finds the board folders, and checks each board's pins against the rules of its chip."""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tribrach_host import resources
from tribrach_host.errors import FileError, UserError


@dataclass(frozen=True)
class Chip:
    pins: Collection[int]
    adc: Collection[int]
    uarts: Collection[int]
    spis: Collection[int]
    reserved: Mapping[str, Collection[int]]
    input_only: Collection[int] = ()  # these have no pull-up either
    routed: bool = False  # any peripheral reaches any pin


_RP2 = Chip(
    pins=range(30),
    adc=range(26, 30),
    uarts=(0, 1),
    spis=(0, 1),
    reserved={"the power supply": (23, 24)},
)
# Only ADC1 is listed for the ESP32s: the radio shares ADC2. UART0 carries their REPL.
CHIPS = {
    "rp2040": _RP2,
    "rp2350": _RP2,
    "esp32": Chip(
        pins=set(range(40)) - {20, 24, 28, 29, 30, 31},
        adc=range(32, 40),
        uarts=(1, 2),
        spis=(1, 2),
        reserved={
            "strapping": (0, 2, 5, 12, 15),
            "flash": range(6, 12),
            "PSRAM": (16, 17),
            "the USB console": (1, 3),
        },
        input_only=range(34, 40),
        routed=True,
    ),
    "esp32s3": Chip(
        pins=set(range(49)) - {22, 23, 24, 25},
        adc=range(1, 11),
        uarts=(1, 2),
        spis=(1, 2),
        reserved={
            "strapping": (0, 3, 45, 46),
            "flash": range(26, 33),
            "PSRAM": range(33, 38),
            "USB": (19, 20),
            "the USB console": (43, 44),
        },
        routed=True,
    ),
}
DISPLAYS = ("ssd1306", "sh1106", "st7567")

# The fields of each part. A name that ends in ? may be left out.
_PARTS = {
    "port": "uart tx rx",
    "keypad": "rows columns",
    "buzzer": "pin",
    "led": "pin",
    "battery": "pin divider low_mv",
}
_I2C = "driver i2c sda scl address contrast?"
_SPI = "driver spi sck mosi miso cs dc reset contrast?"
_PINS = ("tx", "rx", "pin", "sda", "scl", "sck", "mosi", "miso", "cs", "dc", "reset")
_RANGES = {"address": (8, 119), "contrast": (0, 255), "divider": (1, 20), "low_mv": (2000, 20_000)}


def names() -> list[str]:
    return sorted(path.parent.name for path in resources.BOARDS.glob("*/board.json"))


def load(board: str) -> dict[str, Any]:
    """The checked settings of a board, by its name or the path of its folder."""
    path = (resources.BOARDS / board if board in names() else Path(board)) / "board.json"
    if not path.is_file():
        raise UserError(f"There is no board '{board}'. Choose from {', '.join(names())}.")
    try:
        config = json.loads(path.read_text(encoding="utf-8-sig"))
    except json.JSONDecodeError as error:
        raise FileError(path, error.lineno, error.msg) from error
    except UnicodeDecodeError as error:
        raise FileError(path, None, "is not UTF-8 text") from error
    if found := problems(config):
        raise FileError(path, None, "; ".join(found))
    return config


def problems(config: Any) -> list[str]:
    """What is wrong with a board's settings, one sentence each."""
    return list(_shape_problems(config)) or [*_bus_problems(config), *_pin_problems(config)]


def pins(config: Mapping[str, Any]) -> dict[str, int]:
    """The GPIO number of each signal, such as {"port.tx": 0, "keypad.rows[0]": 6}."""
    used = {
        f"{part}.{field}": pin
        for part in ("display", *_PARTS)
        for field, pin in config.get(part, {}).items()
        if field in _PINS
    }
    for side, four in config["keypad"].items():
        used |= {f"keypad.{side}[{i}]": pin for i, pin in enumerate(four)}
    return used


def _shape_problems(config: Any) -> Iterator[str]:
    if not isinstance(config, dict):
        yield "expected a JSON object"
        return
    if not isinstance(config.get("name"), str):
        yield "name is missing"
    if config.get("chip") not in list(CHIPS):
        yield f"chip must be one of {', '.join(CHIPS)}"
    for unknown in sorted(config.keys() - {"name", "chip", "display", *_PARTS}):
        yield f"{unknown} is not a setting"
    on_spi = isinstance(config.get("display"), dict) and "spi" in config["display"]
    for part, fields in (_PARTS | {"display": _SPI if on_spi else _I2C}).items():
        if isinstance(config.get(part), dict):
            yield from _field_problems(part, config[part], fields.split())
        elif part != "battery" or part in config:
            yield f"{part} needs {fields.replace(' contrast?', '').replace(' ', ', ')}"


def _field_problems(part: str, given: dict[str, Any], fields: list[str]) -> Iterator[str]:
    yield from (f"{part}.{f} is missing" for f in fields if f[-1] != "?" and f not in given)
    for field, value in given.items():
        if field not in fields and f"{field}?" not in fields:
            yield f"{part}.{field} is not a setting"
        elif field == "driver":
            if value not in DISPLAYS:
                yield f"display.driver must be one of {', '.join(DISPLAYS)}"
        elif part == "keypad":
            if not isinstance(value, list) or [type(pin) for pin in value] != [int] * 4:
                yield f"keypad.{field} must be a list of 4 pins"
        elif type(value) is not int:
            yield f"{part}.{field} must be a whole number"
        elif field in _RANGES and not _RANGES[field][0] <= value <= _RANGES[field][1]:
            yield "{}.{} must be from {} to {}".format(part, field, *_RANGES[field])


def _bus_problems(config: dict[str, Any]) -> Iterator[str]:
    chip = CHIPS[config["chip"]]
    for part, bus, units in (
        ("port", "uart", chip.uarts),
        ("display", "i2c", (0, 1)),
        ("display", "spi", chip.spis),
    ):
        unit = config[part].get(bus)
        if unit is None:
            continue
        if unit not in units:
            yield f"{part}.{bus} must be {' or '.join(map(str, units))}"
        elif not chip.routed:
            for signal, pin in config[part].items():
                if signal in _PINS and _rp2_function(bus, signal, pin) not in (None, unit):
                    yield f"{part}.{signal}: GPIO {pin} cannot be {signal} of {bus.upper()}{unit}"


def _rp2_function(bus: str, signal: str, pin: int) -> int | None:
    """The unit of the bus that has this signal on this pin; -1 for none, None if any pin serves."""
    signals, unit = {
        "uart": (("tx", "rx", "", ""), (pin + 4) >> 3 & 1),
        "i2c": (("sda", "scl") * 2, pin >> 1 & 1),
        "spi": (("miso", "", "sck", "mosi"), pin >> 3 & 1),
    }[bus]
    if signal not in signals:
        return None
    return unit if signals[pin % 4] == signal else -1


def _pin_problems(config: dict[str, Any]) -> Iterator[str]:
    chip = CHIPS[config["chip"]]
    taken: dict[int, str] = {}
    for signal, pin in pins(config).items():
        where = f"{signal}: GPIO {pin}"
        if pin not in chip.pins:
            yield f"{where} does not exist on the {config['chip']}"
        if taken.setdefault(pin, signal) != signal:
            yield f"{where} is already {taken[pin]}"
        yield from (f"{where} is kept for {use}" for use, of in chip.reserved.items() if pin in of)
        if pin in chip.input_only and signal not in ("port.rx", "battery.pin", "display.miso"):
            yield f"{where} is input only, with no pull-up"
        if signal == "battery.pin" and pin not in chip.adc:
            yield f"{where} has no usable ADC"
