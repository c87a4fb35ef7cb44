"""State with named fields that can be put into flash, or away while its code is not in RAM."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class State:
    """FIELDS names every attribute. Each holds JSON data, a State, a tuple, or a list of those.

    SHAPES says what the fields hold that are not JSON data, as `unpack` takes it.
    """

    FIELDS: tuple[str, ...] = ()
    SHAPES: "dict[str, Any]" = {}

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and pack(other) == pack(self)


def pack(value: "Any") -> "Any":
    """As JSON data, in which a State is the list of its fields."""
    # Loops, as a comprehension would take twice the stack.
    if isinstance(value, State):
        data = []
        for name in value.FIELDS:
            data.append(pack(getattr(value, name)))
        return data
    if isinstance(value, (list, tuple)):
        data = []
        for item in value:
            data.append(pack(item))
        return data
    return value


def unpack(shape: "Any", data: "Any") -> "Any":
    """The reverse of pack. A shape is a class of State, `tuple`, or [the shape of each item]."""
    if data is None:
        return None
    if shape is tuple:
        return tuple(data)
    if isinstance(shape, list):
        items = []
        for item in data:
            items.append(unpack(shape[0], item))
        return items
    state, shapes = object.__new__(shape), shape.SHAPES
    for name, value in zip(shape.FIELDS, data):
        setattr(state, name, unpack(shapes[name], value) if name in shapes else value)
    return state
