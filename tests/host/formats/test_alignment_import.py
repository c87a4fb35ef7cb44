import math
import random

import pytest

from tribrach.core import GON, M
from tribrach.core.profile import GRADE
from tribrach_host.errors import FileError
from tribrach_host.formats.alignment import read_alignment

# Due north, then left through a clothoid of A = 100 m into an arc of 200 m.
XML = """<?xml version="1.0"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2">
<Units><Metric linearUnit="meter"/></Units>
<CgPoints><CgPoint name="S">5000 2000</CgPoint></CgPoints>
<Alignments><Alignment name="Main" staStart="1000"><CoordGeom>
<Line><Start pntRef="S"/><End>5100 2000</End></Line>
<Spiral length="50" radiusStart="INF" radiusEnd="200" rot="ccw" spiType="clothoid">
<Start>5100 2000</Start><End>5149.92193 1997.91899</End></Spiral>
<Line length="0"><Start>5149.92193 1997.91899</Start><End>5149.92193 1997.91899</End></Line>
<Curve rot="ccw" staStart="1150"><Start>5149.92193 1997.91899</Start>
<Center>5124.98698 1799.47946</Center><End>5188.84874 1989.00960</End></Curve>
</CoordGeom><Profile><ProfAlign name="Top"><PVI>1000 100</PVI>
<ParaCurve length="40">1040 102</ParaCurve>
<UnsymParaCurve lengthIn="10" lengthOut="30">1080 100</UnsymParaCurve>
<CircCurve length="29.99" radius="1000">1140 101.8</CircCurve><PVI>1180 101.8</PVI>
</ProfAlign></Profile></Alignment></Alignments>
<Parcels><Parcel><CoordGeom><Line><Start>0 0</Start><End>1 1</End></Line></CoordGeom></Parcel>
</Parcels></LandXML>"""
HEADER = "element,length,radius,end radius,chainage,east,north,bearing (gon)\n"
TABLE = HEADER + "straight,100,,,1000,2000,5000,0\nclothoid,50,0,-200\narc,40,-200\n"


@pytest.fixture
def read(tmp_path):
    def reading(text, profile=None, **options):
        (tmp_path / "line").write_text(text, encoding="utf-8")
        if profile:
            options["profile_path"] = tmp_path / "profile"
            options["profile_path"].write_text(profile, encoding="utf-8")
        return read_alignment(tmp_path / "line", **options)

    return reading


def test_landxml_and_table_give_the_same_line(read):
    for line in (read(XML), read(TABLE)):
        assert len(line.elements) == 3
        end = line.at(1190 * M)
        assert math.dist((end.e, end.n), (198_900_960, 518_884_874)) < 3


def test_vertical_curves_have_their_textbook_ordinates(read):
    line = read(XML)
    heights = [line.at(chainage * M).h / M for chainage in (1010, 1040, 1080, 1140, 1180)]
    external = 1000 * (1 / math.cos(math.atan(0.03) / 2) - 1)
    expected = [100.5, 102 - 0.1 * 40 / 8, 100 + 0.08 * 10 * 30 / 80, 101.8 - external, 101.8]
    assert heights == pytest.approx(expected, abs=3e-5)
    assert line.at(1110 * M).grade == 3 * GRADE // 100
    assert line.at(1185 * M).h is None


def test_units(read):
    feet = read(XML.replace('Metric linearUnit="meter"', 'Imperial linearUnit="foot"'))
    assert feet.at(1000 * 30_480)[2:6] == (2000 * 30_480, 5000 * 30_480, 0, 100 * 30_480)
    for title, text in (("deg", "22.5"), ("dms", "22.3000")):
        line = read(TABLE.replace("gon", title).replace("5000,0", f"5000,{text}"))
        assert line.elements[0][4] == 25 * GON


def test_rounding_does_not_add_up_over_20_km(read):
    rng, rows, place, heading = random.Random(1), [], 0j, 0.0
    for _ in range(400):
        radius = rng.choice((1, -1)) * rng.randrange(1000, 9000)
        rows.append(f"arc,50,{radius}" + ("" if rows else ",,0,0,0,0"))
        middle = heading + 25 / radius
        place += 2 * radius * math.sin(25 / radius) * complex(math.sin(middle), math.cos(middle))
        heading += 50 / radius
    end = read(HEADER + "\n".join(rows)).at(20_000 * M)
    assert abs(complex(end.e, end.n) - place * M) < 20


def test_an_angle_point_needs_permission(read):
    text = HEADER + "straight,100,,,0,0,0,0\nstraight,100,,,,,,100\n"
    with pytest.raises(FileError, match="line 3: a kink of 100"):
        read(text)
    assert read(text, max_kink=100 * GON).at(150 * M)[2:4] == (50 * M, 100 * M)


def test_choosing_among_several(read):
    second = XML[XML.index("<Alignment ") : XML.index("</Alignments>")].replace("Main", "Ramp")
    text = XML.replace("</Alignments>", second.replace("clothoid", "bloss") + "</Alignments>")
    with pytest.raises(FileError, match="--name: 'Main', 'Ramp'"):
        read(text)
    assert len(read(text, name="Main", profile_name="Top").elements) == 3


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("clothoid", "bloss", "line 7: .*'bloss'"),
        ('rot="ccw" spi', 'rot="cw" spi', "line 7: a kink"),
        ('length="50"', 'length="50.1"', "line 7: .*miss <End>"),
        ('length="50"', 'length="NaN"', "not a usable number"),
        ("<End>5100 2000", "<End>5100 2000.02", "line 7: a gap of 0.020"),
        ('staStart="1150"', 'staStart="1140"', "line 10: the chainage jumps"),
        ("<Profile>", '<StaEquation staInternal="1100" staBack="90"/><Profile>', "m apart"),
        ("<Curve ", '<Curve crvType="chord" ', "along the arc"),
        ("<Center>5124.98698 1799.47946</Center>", "", "<Center> is missing"),
        ("<Spiral ", "<IrregularLine/><Spiral ", "not supported"),
        ('length="40"', 'length="70"', "line 14: vertical curves overlap"),
        ("<PVI>1180", "<PVI>1100", "must increase"),
    ],
)
def test_landxml_faults(read, old, new, cause):
    with pytest.raises(FileError, match=cause):
        read(XML.replace(old, new, 1))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (" (gon)", "", "name the unit"),
        (",2000,", ",,", "line 2: the east is missing"),
        ("arc,40,-200", "arc,40", "line 4: an arc needs"),
        ("arc,40,-200", "arc,-40,-200", "more than zero"),
        ("arc,40,-200", "arc,40,0.01", "too small"),
        ("arc,40,-200", "arc,40,-200,,1150,2000,5150", "line 4: a gap"),
        ("0,-200", "-200", "line 3: a clothoid needs"),
        ("clothoid", "bloss", "'bloss'"),
    ],
)
def test_table_faults(read, old, new, cause):
    with pytest.raises(FileError, match=cause):
        read(TABLE.replace(old, new, 1))


def test_profile_table(read):
    line = read(TABLE, "chainage,height,length\n1000,100\n1040,102,40\n1080,100\n")
    assert line.at(1040 * M)[5:7] == (101.5 * M, 0)
    with pytest.raises(FileError, match="profile, line 3: .*end with"):
        read(TABLE, "chainage,height,length\n1000,100\n1040,102,40\n")
