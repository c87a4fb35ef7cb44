"""Geometry tools that work from stored points. Typed distances are taped on the ground."""

from tribrach.core import M, cogo, geometry
from tribrach.core.area import area_perimeter
from tribrach.core.reduction import to_grid, to_ground
from tribrach.job.checks import judge
from tribrach.job.sightings import less
from tribrach.workflows.geometry.rules.answer import AREA, BEARING, SIGNED, TEXT, Answer, Row

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_SAME = 50  # half the last digit shown


def inverse(answer: Answer, start: str, end: str) -> None:
    a, b = answer.at(start), answer.at(end)
    bearing, grid = geometry.inverse(a[:2], b[:2])
    ground = to_ground(grid, answer.excess(a, b))
    rows = [Row("Brg", bearing, BEARING), Row("Ground", ground), Row("Grid", grid)]
    if abs(grid - ground) < _SAME:
        rows[1:] = [Row("Distance", grid)]
    rows.append(Row("dH", less(b[2], a[2]), SIGNED))
    answer.add_figures(*rows)


def polar(answer: Answer, start: str, bearing: int, distance: int) -> None:
    a = answer.at(start)
    grid = to_grid(distance, answer.excess(a, geometry.polar(a[:2], bearing, distance) + (None,)))
    answer.add(geometry.polar(a[:2], bearing, grid), Row("Ground", distance), Row("Grid", grid))


def line_line(answer: Answer, *ids: str) -> None:
    point, cut = cogo.line_line(*[answer.at(id)[:2] for id in ids])
    answer.add(point, answer.cut(cut))


def _two(
    answer: Answer, points: "Sequence[tuple[int, int]]", angle: int, label: str, *names: str
) -> None:
    cut = answer.cut(angle)
    for point, name in zip(points, names):
        answer.add(point, Row(label, name, TEXT), cut)


def line_circle(answer: Answer, start: str, end: str, centre: str, radius: int) -> None:
    a, b, c = [answer.at(id) for id in (start, end, centre)]
    points, cut = cogo.line_circle(a[:2], b[:2], c[:2], to_grid(radius, answer.excess(c)))
    _two(answer, points, cut, "Along the line", "first", "second")


def circle_circle(answer: Answer, first: str, radius_a: int, second: str, radius_b: int) -> None:
    a, b = answer.at(first), answer.at(second)
    radius_a, radius_b = [to_grid(radius, answer.excess(a, b)) for radius in (radius_a, radius_b)]
    points, cut = cogo.circle_circle(a[:2], radius_a, b[:2], radius_b)
    _two(answer, points, cut, "Side of A to B", "left", "right")


def foot(answer: Answer, start: str, end: str, id: str) -> None:
    a, b = answer.at(start), answer.at(end)
    point, chainage, offset = cogo.foot(a[:2], b[:2], answer.at(id)[:2])
    chainage, offset = [to_ground(value, answer.excess(a, b)) for value in (chainage, offset)]
    side = "Ground left" if offset < 0 else "Ground right"
    answer.add(point, Row("Ground along", chainage), Row(side, abs(offset)))


def orthogonal(
    answer: Answer, start: str, end: str, taped: int | None, chainage: int, offset: int
) -> None:
    a, b = answer.at(start), answer.at(end)
    excess, limit = answer.excess(a, b), answer.job.settings["tol_distance"]
    most = max(3 * limit, M // 10)
    check = Row("Tape", "not checked", TEXT)
    if taped is not None:
        off = cogo.tape_misclosure(a[:2], b[:2], taped, excess)
        check = Row("Line-tape", off, SIGNED)
        judge(answer.checks, off, limit, "Taped length is off", "Check both ends and the tape.")
        if abs(off) > most:
            return
    answer.add(cogo.orthogonal(a[:2], b[:2], chainage, offset, taped, most, excess), check)


def area(answer: Answer, ids: list[str]) -> None:
    corners = [answer.at(id) for id in ids]
    size, perimeter = area_perimeter([corner[:2] for corner in corners])
    excess = answer.excess(*corners)
    if not excess:
        answer.add_figures(Row("Area", size, AREA), Row("Perim.", perimeter))
        return
    answer.add_figures(
        Row("Ground", to_ground(to_ground(size, excess), excess), AREA),
        Row("Grid", size, AREA),
        Row("Ground perim.", to_ground(perimeter, excess)),
        Row("Grid perim.", perimeter),
    )
