"""The unit that a table's titles name, as in "All coordinates in mm" or a grid's name."""

import re
from collections.abc import Iterator

from tribrach_host.formats import columns
from tribrach_host.formats.numbers import which_foot

IN_FEET = "if all are in feet give --unit usft or --unit ft"

# The word before, then "units:", "in" or a bracket, then what may be a unit.
_STATEMENT = re.compile(
    r"(?:(?:\b(?P<of>[^\W\d]{1,20}) ?)??(?:units?|einheit(?:en)?)\b[^\w\n]{1,20}(?:are |in )*"
    r"|\b(?P<what>[^\W\d]{1,20})(?:(?: are| sind)?(?: in | ?[(\[])| are ))"
    r"(?=(?P<rest>[a-z. ]{1,24})(?P<digit>\d)?)"
)
_PLAN = re.compile(
    r"[ck]oordinate[sn]?|eastings?|northings?|values|all|"
    r"linear|length|längen|mass|distance|project|job|horizontal|grid"
)
_HEIGHTS = re.compile(r"heights?|levels?|elevations?|vertical|höhen?")
# Feet that need no such words before them. A bare "ft" or "foot" may be part of a place's name.
_FEET = re.compile(
    r"(?<![a-z])(?:(?P<us>u\.?s\.?[ _-]?(?:survey[ _-]?)?(?:ft|feet|foot)|survey (?:ft|feet)"
    r"|(?:ft|feet|foot)[ _(-]{0,2}us)|int(?:l\.?|ernational) (?:ft|feet|foot)"
    r"|(?:in|are) feet|feet(?=(?:_intl)?\W*$)|(?<=[(\[])(?:ft|feet|foot)(?=[)\]]))(?![a-z])"
)
_MEASURE = re.compile(r"(\b\d{1,3}|one|two|three|four|five|six|seven|eight|nine|ten|few|square) ?$")
_VERTICAL = re.compile(r"\b(heights?|levels?|elev\w*|vertical|navd|ngvd)")
_HORIZONTAL = re.compile(r"\b(coordinate|easting|northing|horizontal|nad ?\d|state ?plane)")
_ASIDE = re.compile(r"\b(antenna|rod|pole|prism|target|contour|toleran|precis|accura|resid|offset)")
_EPSG = re.compile(r"epsg\W{0,3}(\d{4,5})\b")


def _grid_unit(code: str) -> tuple[bool, str]:
    """(whether it is a system of heights, its foot if it has one)."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        axis = CRS.from_epsg(code).axis_info[0]
    except (CRSError, IndexError):
        return False, ""
    return axis.direction == "up", {"US survey foot": "usft", "foot": "ft"}.get(axis.unit_name, "")


def _feet(text: str) -> Iterator[tuple[bool, str]]:
    """(whether it is of the heights alone, the foot) for each mention."""
    for clause in re.split(r"[\n+;,]", text):
        found = _FEET.search(clause)
        if found and not (
            _ASIDE.search(clause)
            or (found[0] == "feet" and _MEASURE.search(clause[: found.start()]))
        ):
            vertical = _VERTICAL.search(clause) and not _HORIZONTAL.search(clause)
            yield bool(vertical), "usft" if found["us"] else "ft"
    yield from (each for each in map(_grid_unit, set(_EPSG.findall(text))) if each[1])


def _unit(match: re.Match[str]) -> str | None:
    words = match["rest"].removeprefix("decimal ").split()
    if match["digit"] and words == ["km"]:
        return None  # a chainage
    names = (" ".join(words[:count]) for count in (3, 2, 1))
    return next((columns.unit_of(name) for name in names if columns.is_unit(name)), None)


def stated_unit(text: str, default: str) -> str | None:
    """None if it names none. Raises ValueError if plan and heights may be in different units."""
    plan: set[str] = set()
    heights: set[str] = set()
    text = text.casefold()
    for match in _STATEMENT.finditer(text):
        unit, subject = _unit(match), match["of"] or match["what"] or "all"
        before = re.split(r"[\n+;,]", text[max(match.start() - 12, 0) : match.start()])[-1]
        if unit is None or unit == "other" or (_ASIDE.search(before) and "height" in subject):
            continue
        unit = which_foot(unit, default)
        if _HEIGHTS.fullmatch(subject):
            heights.add(unit)
        # Residuals may have millimetres of their own, but nothing has feet of its own.
        elif _PLAN.fullmatch(subject) or (unit.endswith("ft") and not match["what"]):
            plan.add(unit)
    for vertical, unit in _feet(text):
        (heights if vertical else plan).add(which_foot(unit, default))
    if not plan and not heights:
        return None
    units = (plan or {default}) | heights
    if "usft" in units:
        units.discard("ft")  # one file does not mix the two feet
    if len(units) > 1:
        flag = "" if plan or not heights <= {"ft", "usft"} else f"{IN_FEET}, or "
        raise ValueError(
            f"lengths may be in {' or '.join(sorted(units))}; "
            f"{flag}name the unit in each column's title, as in 'Easting (m)'"
        )
    return units.pop()
