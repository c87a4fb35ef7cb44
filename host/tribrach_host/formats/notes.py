"""Points and lists in messages, and notes on what an export left out."""

from typing import TYPE_CHECKING

from tribrach_host.formats.figures import figure
from tribrach_host.model import Point, Problem, Survey

if TYPE_CHECKING:
    from tribrach.job.point import Point as Held


def coordinates(point: "Point | Held", unit: str = "m") -> str:
    values = zip("ENH", (point.e, point.n, point.h), strict=True)
    parts = [f"{axis} {figure(value, unit)}" for axis, value in values if value is not None]
    return " ".join(parts + [f"code {point.code}"] * bool(point.code))


def listing(items: list[str], separator: str = ", ", most: int = 10) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return separator.join(items[:most]) + more


def note(survey: Survey, what: str, ids: list[str]) -> None:
    if ids:
        survey.problems.append(Problem(None, f"{what}: {listing(list(dict.fromkeys(ids)))}"))


def note_remarks(survey: Survey) -> None:
    """Not every format can carry them, and none must hide them."""
    points = survey.points
    for standing in ("in doubt", "overridden"):
        note(survey, standing, [point.id for point in points if point.standing == standing])
    national = [point.id for point in points if point.grid == "national"]
    note(survey, "in the national grid, unlike the points of the site grid", national)


def placed(survey: Survey) -> list[tuple[Point, int, int]]:
    """(point, east, north) of the points that have a position. The others are noted."""
    missing = [p.id for p in survey.points if p.e is None or p.n is None]
    note(survey, "left out for lack of a position", missing)
    return [(p, p.e, p.n) for p in survey.points if p.e is not None and p.n is not None]


def valued(survey: Survey) -> list[Point]:
    """The points that have a position or a height. The others are noted."""
    missing = [p.id for p in survey.points if p.e is None and p.h is None]
    note(survey, "left out for lack of coordinates", missing)
    return [p for p in survey.points if p.e is not None or p.h is not None]
