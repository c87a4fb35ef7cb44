"""Cross-sections from a table of areas, or of offsets and heights."""

from itertools import groupby, pairwise
from pathlib import Path

from tribrach.core import SurveyError
from tribrach_host.formats.table import Row, read_table
from tribrach_host.formats.text import read_bytes
from tribrach_host.quantities.sections import Line, Section, section

_COLUMNS = {
    "chainage": "station ch sta",
    "cut": "cutarea area",
    "fill": "fillarea",
    "offset": "",
    "ground": "existing height elevation level rl z eg",
    "design": "formation proposed fg",
}


def _from_areas(chainage: int, rows: list[Row]) -> Section:
    if len(rows) > 1:
        raise rows[1].error("this chainage has its areas already")
    cut, fill = rows[0].area("cut"), rows[0].area("fill")
    if cut is None and fill is None:
        raise rows[0].error("the section has no area; write 0 if it is empty")
    if min(cut or 0, fill or 0) < 0:
        raise rows[0].error("an area is negative; give cut and fill a column each")
    return Section(chainage, cut or 0.0, fill or 0.0)


def _line(rows: list[Row], name: str) -> Line:
    given = [
        (row.required("offset"), h, row) for row in rows if (h := row.length(name)) is not None
    ]
    if given and given[0][0] > given[-1][0]:
        given.reverse()
    for before, after in pairwise(given):
        if after[0] < before[0]:
            raise after[2].error(f"the offsets of the {name} are not in order")
    return [(offset, height) for offset, height, _ in given]


def _from_heights(chainage: int, rows: list[Row], level: int | None) -> Section:
    for row in rows:
        if row.length("ground") is None and row.length("design") is None:
            raise row.error("the row has no height")
    ground, design = _line(rows, "ground"), _line(rows, "design")
    if level is not None:
        if design:
            raise rows[0].error("the table has design heights, so --level does not apply")
        design = [(offset, level) for offset, _ in ground]
    elif not design:
        raise rows[0].error("the section has no design heights; add them, or give --level")
    try:
        return section(chainage, ground, design)
    except SurveyError as error:
        raise rows[0].error(str(error)) from error


def read_sections(
    path: Path | str, unit: str = "m", level: int | None = None
) -> tuple[list[Section], str]:
    """The sections in order of chainage, and the table's unit.

    `level` is the design of a table that gives none.
    """
    rows = read_table(path, read_bytes(path), _COLUMNS, unit)
    has_areas = bool({"cut", "fill"} & rows[0].units.keys())
    if has_areas and (level is not None or {"offset", "ground", "design"} & rows[0].units.keys()):
        raise rows[0].error("give either areas, or offsets with heights or a level")
    sections: dict[int, Section] = {}
    for chainage, group in groupby(rows, lambda row: row.required("chainage")):
        own = list(group)
        if chainage in sections:
            raise own[0].error("this chainage came before; keep a section's rows together")
        sections[chainage] = (
            _from_areas(chainage, own) if has_areas else _from_heights(chainage, own, level)
        )
    if len(sections) < 2:
        raise rows[-1].error("a volume needs two sections or more")
    return [sections[chainage] for chainage in sorted(sections)], rows[0].own_unit
