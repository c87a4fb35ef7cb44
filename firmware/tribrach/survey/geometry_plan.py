"""Geometry tools that work from stored points. Typed distances are taped on the ground."""

from tribrach.core import M, cogo, geometry
from tribrach.core.reduction import to_grid, to_ground
from tribrach.survey.checks import judge

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.geometry import Answer, Row

_SAME = 50  # half the last digit shown


def inverse(answer: "Answer", start: str, end: str) -> None:
    a: "Any" = answer.at(start)
    b: "Any" = answer.at(end)
    bearing, grid = geometry.inverse(a, b)
    ground = to_ground(grid, answer.excess(a, b))
    rows: "list[Row]" = [("Brg", bearing, "A"), ("Ground", ground, "L"), ("Grid", grid, "L")]
    if abs(grid - ground) < _SAME:
        rows[1:] = [("Distance", grid, "L")]
    rise = None if None in (a[2], b[2]) else b[2] - a[2]
    answer.solutions.append((None, rows + [("dH", rise, "S")]))


def polar(answer: "Answer", start: str, bearing: int, distance: int) -> None:
    a: "Any" = answer.at(start)
    grid = to_grid(distance, answer.excess(a, geometry.polar(a, bearing, distance) + (None,)))
    answer.add(geometry.polar(a, bearing, grid), ("Ground", distance, "L"), ("Grid", grid, "L"))


def line_line(answer: "Answer", *ids: str) -> None:
    ends: "Any" = [answer.at(id) for id in ids]
    point, cut = cogo.line_line(*ends)
    answer.add(point, answer.cut(cut))


def _two(answer: "Answer", found: "Any", label: str, names: "tuple[str, str]") -> None:
    cut = answer.cut(found[1])
    for point, name in zip(found[0], names):
        answer.add(point, (label, name, "T"), cut)


def line_circle(answer: "Answer", start: str, end: str, centre: str, radius: int) -> None:
    a, b, c = [answer.at(id) for id in (start, end, centre)]
    found = cogo.line_circle(a[:2], b[:2], c[:2], to_grid(radius, answer.excess(c)))
    _two(answer, found, "Along the line", ("first", "second"))


def circle_circle(answer: "Answer", first: str, radius_a: int, second: str, radius_b: int) -> None:
    a, b = answer.at(first), answer.at(second)
    excess = answer.excess(a, b)
    found = cogo.circle_circle(a[:2], to_grid(radius_a, excess), b[:2], to_grid(radius_b, excess))
    _two(answer, found, "Side of A to B", ("left", "right"))


def foot(answer: "Answer", start: str, end: str, id: str) -> None:
    a, b = answer.at(start), answer.at(end)
    point, chainage, offset = cogo.foot(a[:2], b[:2], answer.at(id)[:2])
    chainage, offset = [to_ground(value, answer.excess(a, b)) for value in (chainage, offset)]
    side = "Ground left" if offset < 0 else "Ground right"
    answer.add(point, ("Ground along", chainage, "L"), (side, abs(offset), "L"))


def orthogonal(
    answer: "Answer", start: str, end: str, taped: int | None, chainage: int, offset: int
) -> None:
    a, b = answer.at(start), answer.at(end)
    excess, limit = answer.excess(a, b), answer.job.settings["tol_distance"]
    most = max(3 * limit, M // 10)
    check: "Row" = ("Tape", "not checked", "T")
    if taped is not None:
        off = cogo.tape_misclosure(a[:2], b[:2], taped, excess)
        check = "Line-tape", off, "S"
        judge(answer.checks, off, limit, "Taped length is off", "Check both ends and the tape.")
        if abs(off) > most:
            return
    answer.add(cogo.orthogonal(a[:2], b[:2], chainage, offset, taped, most, excess), check)


def area(answer: "Answer", ids: list[str]) -> None:
    from tribrach.core.area import area_perimeter

    corners = [answer.at(id) for id in ids]
    size, perimeter = area_perimeter([corner[:2] for corner in corners])
    excess = answer.excess(*corners)
    rows: "list[Row]" = [("Area", size, "Q"), ("Perim.", perimeter, "L")]
    if excess:
        rows = [
            ("Ground", to_ground(to_ground(size, excess), excess), "Q"),
            ("Grid", size, "Q"),
            ("Ground perim.", to_ground(perimeter, excess), "L"),
            ("Grid perim.", perimeter, "L"),
        ]
    answer.solutions.append((None, rows))
