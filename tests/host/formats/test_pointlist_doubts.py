"""Point lists whose unit, last row or ids could be misread without a sign."""

import pytest

from tribrach.core import M
from tribrach_host.errors import FileError

LIST = "id,e,n,h\nP1,12000,30000,500\n"


@pytest.mark.parametrize(
    ("title", "unit", "east"),
    [
        ("PILE SCHEDULE - all coordinates in mm", "m", 12),
        ("Units: mm", "m", 12),
        ("Koordinaten in cm", "m", 120),
        ("Einheit,cm,,", "m", 120),
        ("Units: metres", "ft", 12000),
        ("Linear unit: feet", "m", 3657.6),
        ("Coordinates in feet, heights in feet", "usft", 12000 * 1200 / 3937),
        ("Residual units: mm", "m", 12000),
        ("Coordinates in UTM 32, angle units: gon", "m", 12000),
        ("Job: Main St Units: decimal feet", "m", 3657.6),
        ("State plane units = U.S. Survey Feet", "m", 12000 * 1200 / 3937),
        ("Coordinates (mm)", "m", 12),
        ("All values in feet", "m", 3657.6),
        ("Koordinaten in km 1+200", "m", 12000),
        ("Control in Ft Worth", "m", 12000),
        ("Unit 4 Mill Lane", "m", 12000),
    ],
)
def test_a_unit_named_above_the_header_counts(imported, title, unit, east):
    assert imported(f"{title}\n{LIST}", unit=unit)[0][1] == round(east * M)


@pytest.mark.parametrize(
    ("content", "unit", "values"),
    [
        ("Coordinates in mm, levels in m\nid,e (mm),n (mm),h (m)\n1,1000,2000,3", "m", (1, 2, 3)),
        ("id,e,n,h\n1,1.5mE,2.5mN,3m", "m", (1.5, 2.5, 3)),
        ("id,e,n,h,Units\n1,10',20',30',ft", "ft", (3.048, 6.096, 9.144)),
        ("Punkt Code Rechts Hoch Höhe\n1 10 1.5 2.5 3.5", "m", (1.5, 2.5, 3.5)),
        ("id,e,n,h\n1,1.50,2.50,3.50\n2,4.50,5.50", "m", (1.5, 2.5, 3.5)),
        ("id,e,n,h\n1,1.50,2.50,3.50\n2,4.50,5\n", "m", (1.5, 2.5, 3.5)),
    ],
)
def test_what_leaves_no_doubt_is_read(imported, content, unit, values):
    assert imported(content, unit=unit)[0][1:4] == tuple(round(v * M) for v in values)


@pytest.mark.parametrize(
    ("content", "columns", "message"),
    [
        (f"Coordinates in mm, levels in m\n{LIST}", None, "m or mm"),
        (f"Horizontal units: feet\nVertical units: m\n{LIST}", None, "ft or m"),
        (f"Elevations in feet\n{LIST}", None, "ft or m"),
        ("id,e,n,h,Units\n1,10,20,30,ft\n", None, "line 2: the row is in ft, not m"),
        ("id,e,n,h\n1,10.5',20.5',30'\n", None, "line 2: 10.5' is in feet"),
        ("id,e,n\n1,10.5mN,20.5mE\n", None, "line 2: the easting"),
        ("id,e,n,h\n1,512345.678,5400123.456,3.450\n2,512346.678,5400", None, "line 3: .*cut off"),
        ("Punkt Ost Nord Höhe\n1 32 512345.678 5400123.456\n", None, "line 2: .*over 100 km"),
        (f"{LIST}#REF!,1.5,2.5,3.5\n", None, "line 3: #REF! is a spreadsheet's error"),
        ("#N/A,1.5,2.5\n2,3.5,4.5\n", "PEN", "line 1: #N/A is"),
        ("#1,1.5,2.5\n2,3.5,4.5\n", "PEN", "line 1: is this a point or a comment"),
        ('{"points": [{"id": "1", "e": 1.5, "n": 2.5}]}', None, "JSON cannot be imported"),
    ],
)
def test_a_doubt_stops_the_import(imported, content, columns, message):
    with pytest.raises(FileError, match=message):
        imported(content, columns)
