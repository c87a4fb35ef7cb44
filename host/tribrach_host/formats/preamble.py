"""The unit that the lines above a point list name, as in "All coordinates in mm"."""

import re

from tribrach_host.formats import columns
from tribrach_host.formats.numbers import which_foot

# The word before, then "units:", "in" or a bracket, then what may be a unit.
_STATEMENT = re.compile(
    r"(?:(?:\b(?P<of>[^\W\d]{1,20}) ?)??(?:units?|einheit(?:en)?)\b[^\w\n]{1,20}(?:are |in )*"
    r"|\b(?P<what>[^\W\d]{1,20})(?: are| sind)?(?: in | ?[(\[]))"
    r"(?=(?P<rest>[a-z. ]{1,24})(?P<digit>\d)?)"
)
_PLAN = re.compile(
    r"[ck]oordinate[sn]?|eastings?|northings?|values|all|"
    r"linear|length|längen|mass|distance|project|job|horizontal|grid"
)
_HEIGHTS = re.compile(r"heights?|levels?|elevations?|vertical|höhen?")


def _unit(match: re.Match[str]) -> str | None:
    words = match["rest"].removeprefix("decimal ").split()
    if match["digit"] and words == ["km"]:
        return None  # a chainage
    names = (" ".join(words[:count]) for count in (3, 2, 1))
    return next((columns.unit_of(name) for name in names if columns.is_unit(name)), None)


def stated_unit(text: str, default: str) -> str:
    """Raises ValueError if coordinates and heights may be in different units."""
    plan: set[str] = set()
    heights: set[str] = set()
    for match in _STATEMENT.finditer(text.casefold()):
        unit, subject = _unit(match), match["of"] or match["what"] or "all"
        if unit is None or unit == "other":
            continue
        unit = which_foot(unit, default)
        if _HEIGHTS.fullmatch(subject):
            heights.add(unit)
        # Residuals may have millimetres of their own, but nothing has feet of its own.
        elif _PLAN.fullmatch(subject) or (unit.endswith("ft") and not match["what"]):
            plan.add(unit)
    units = (plan or {default}) | heights
    if len(units) > 1:
        raise ValueError(
            f"lengths may be in {' or '.join(sorted(units))}; "
            "name the unit in each column's title, as in 'Easting (m)'"
        )
    return units.pop()
