"""Lengths as an export or a table writes them, in metres or feet."""

from collections.abc import Iterable

from tribrach.core.units import LENGTHS, format_length, parse_decimal
from tribrach_host.formats.numbers import metres

UNIT_NAMES = {"m": "metres", "ft": "international feet", "usft": "US survey feet"}
MILE = 5280 * LENGTHS["ft"][0]

_FINEST = 4  # decimals of a foot that the integers of 0.01 mm hold without loss


def figure(value: int, unit: str) -> str:
    """With all the decimals that the value has."""
    return metres(value) if unit == "m" else format_length(value, unit, _FINEST)


def figure_number(value: int | None, unit: str) -> float | None:
    """For JSON and DXF. It prints as the digits of `figure`."""
    return None if value is None else float(figure(value, unit))


def decimals(values: Iterable[int | None], unit: str) -> int:
    """The fewest that lose nothing of these values, which are those that they were given with."""
    places = 0
    for value in filter(None, values):
        while places < _FINEST:
            if parse_decimal(format_length(value, unit, places), *LENGTHS[unit]) == value:
                break
            places += 1
    return places
