"""Telling the user what an export left out."""

from tribrach_host.model import Point, Problem, Survey

_NAMED = 10


def listing(items: list[str], separator: str = ", ") -> str:
    more = f" and {len(items) - _NAMED:,} more" if len(items) > _NAMED else ""
    return separator.join(items[:_NAMED]) + more


def note(survey: Survey, what: str, ids: list[str]) -> None:
    if ids:
        survey.problems.append(Problem(None, f"{what}: {listing(list(dict.fromkeys(ids)))}"))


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
