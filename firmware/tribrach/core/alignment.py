"""Chainage and offset along straights, arcs and clothoids.

An element is (chainage, length, east, north, bearing, start radius, end radius), all at its start
but the last. A radius is positive in a right-hand curve and 0 on a straight; where the two differ
the element is a clothoid. An offset is positive to the right. Elements come in order of chainage,
and each function reads them once, so they may stream from flash.

Their chainage is internal: it runs on without a jump. Station equations cut an alignment into
stretches, each (first, last, shift) in the drawing's chainage. That plus shift is the internal.
"""

from tribrach.core import FULL, MM, SurveyError
from tribrach.core.clothoid import BITS, angle, integrate, radians, rotate
from tribrach.core.geometry import length as distance
from tribrach.core.geometry import signed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import TypeVar

    Element = tuple[int, int, int, int, int, int, int]
    Stretch = tuple[int, int, int]
    Piece = TypeVar("Piece", bound=tuple[int, ...])

MAX_GAP = 20 * MM  # what two elements may miss each other by
_KINK = 1000  # a joint may open by 1/_KINK of the offset


def find(pieces: "Iterable[Piece]", chainage: int) -> "Piece | None":
    """The element or profile segment at a chainage. The ends reach 1 mm further."""
    found = None
    for piece in pieces:
        if piece[0] > chainage + (0 if found else MM):
            break
        found = piece
    return found if found and chainage <= found[0] + found[1] + MM else None


def stretches_at(stretches: "Iterable[Stretch]", chainage: int) -> "list[Stretch]":
    """Those that have a chainage of the drawing: none in a gap, several in an overlap."""
    return [each for each in stretches if each[0] - MM <= chainage <= each[1] + MM]


def stretch_of(stretches: "list[Stretch]", internal: int) -> "Stretch":
    """An equation's own place belongs to the stretch ahead."""
    for each in stretches:
        if internal < each[1] + each[2]:
            return each
    return stretches[-1]


def _turn(element: "Element", run: int) -> tuple[int, int]:
    """The turn over `run` that comes of the start radius, and that of the change of radius."""
    first, last = [(run << BITS) // radius if radius else 0 for radius in element[5:]]
    return first, (last - first) * run // (2 * element[1])


def _frame(element: "Element", run: int) -> tuple[int, int, int, int]:
    """(ahead, right, cos, sin) of the centre line, seen from the element's start."""
    x, y, cos, sin = integrate(*_turn(element, run))
    x, y = rotate(run, 0, x, y)
    return x, y, cos, sin


def _heading(element: "Element") -> tuple[int, int]:
    return integrate(radians(signed(element[4])), 0)[2:]


def along(element: "Element", run: int, offset: int = 0) -> tuple[int, int, int]:
    """(east, north, bearing of the centre line) at a distance from the element's start."""
    x, y, cos, sin = _frame(element, run)
    dx, dy = rotate(0, offset, cos, sin)
    north, east = rotate(x + dx, y + dy, *_heading(element))
    bearing = element[4] + angle(sum(_turn(element, run)))
    return element[2] + east, element[3] + north, bearing % FULL


def point(elements: "Iterable[Element]", chainage: int, offset: int = 0) -> tuple[int, int, int]:
    """(east, north, bearing of the centre line) at a chainage and offset."""
    element = find(elements, chainage)
    if element is None:
        raise SurveyError("the chainage is outside the alignment")
    run = chainage - element[0]
    if _bend(element, run, offset) <= 0:
        raise SurveyError("the offset reaches the centre of the curve")
    return along(element, run, offset)


def _bend(element: "Element", run: int, offset: int) -> float:
    """Length of the parallel at an offset, for each unit of chainage."""
    first, last = [offset / radius if radius else 0.0 for radius in element[5:]]
    return 1.0 - first - (last - first) * (run / element[1])


def _approaches(element: "Element", east: int, north: int) -> "Iterator[tuple[int, int, int]]":
    """(run, ahead, offset) wherever the element comes nearest; ahead is 0 unless at an end."""
    cos, sin = _heading(element)
    x, y = rotate(north - element[3], east - element[2], cos, -sin)

    def seen(run: int) -> tuple[int, int]:
        cx, cy, cos, sin = _frame(element, run)
        return rotate(x - cx, y - cy, cos, -sin)

    size = element[1]
    # No step turns by more than half a radian, so it holds one foot at most.
    steps = 1 + max([2 * size // abs(radius) if radius else 0 for radius in element[5:]])
    start, before = 0, x
    if x <= 0:
        yield 0, x, y
    for step in range(1, steps + 1):
        end = size * step // steps
        after, offset = seen(end)
        if before > 0 >= after:
            low, high, run, ahead = start, end, end, after
            while ahead and high - low > 1:
                run += round(ahead / max(_bend(element, run, offset), 0.001))
                if not low < run < high:
                    run = (low + high) // 2
                ahead, offset = seen(run)
                low, high = (run, high) if ahead > 0 else (low, run)
                if abs(ahead) < 2:
                    break
            yield run, 0, offset
        start, before = end, after
    if before > 0:
        yield size, before, offset


def locate(elements: "Iterable[Element]", position: tuple[int, int]) -> tuple[int, int]:
    """(chainage, offset) of a position, from the nearest part of the alignment.

    The end of an element is carried on by a few centimetres, to bridge a gap or a slight kink.
    """
    east, north = position
    reach = 1 << 62  # some part of the alignment is known to be this near
    near: list[tuple[int, Element]] = []
    for element in elements:
        de, dn, most = east - element[2], north - element[3], reach + MAX_GAP + element[1]
        if -most <= de <= most and -most <= dn <= most:
            away = distance(de, dn)
            reach = min(reach, away)
            while near and near[0][0] > reach + MAX_GAP:
                del near[0]
            near.append((away - element[1], element))
    feet = []
    for least, element in sorted(near):
        if least > reach + MAX_GAP:
            break
        for run, ahead, offset in _approaches(element, east, north):
            reach = min(reach, distance(ahead, offset))
            if abs(ahead) <= MAX_GAP + abs(offset) // _KINK:
                feet.append((abs(offset) + abs(ahead), element[0] + run + ahead, offset))
    if not feet or abs(min(feet)[2]) > reach + MAX_GAP:
        raise SurveyError("the point is beyond an end or a corner of the alignment")
    return min(feet)[1:]
