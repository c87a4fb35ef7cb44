"""The map's keys and symbols."""

from tribrach.ui.menu import Item, Menu

_ROWS = (
    ("2 4 6 8", "move"), ("1 3", "zoom out, in"), ("5", "to the pole"), ("0", "whole job"),
    ("A B", "pick a point"), ("D", "stake it"), ("*", "look at it"), ("7", "find by id"),
    ("9", "shots off, on"), ("Ring", "station"), ("Diamond", "pole"), ("Triangle", "control"),
    ("Square", "to stake"), ("x", "staked"), ("Dot", "shot"), ("+", "other point"),
)  # fmt: skip


class Keys(Menu):
    title = "Map, north is up"

    def items(self) -> list[Item]:
        return [Item(key, value=meaning) for key, meaning in _ROWS]
