import json
import random
from itertools import pairwise

import ezdxf
import pytest
import shapely

from support.office import Office
from tribrach.core import M
from tribrach_host.linework.joining import join
from tribrach_host.model import Point, Survey
from tribrach_host.quantities import triangulate

# A ridge 20 m long and 3 m high, between two spots 4 m apart: a pyramid of 40 m³ on a rhombus.
RIDGE = "id,e,n,h,code\n1,0,0,3,BANK1\n2,10,2,0,{0}\n3,10,-2,0,{0}\n4,20,0,3,BANK1 E\n"


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path)


def cut(office, text, *options):
    said = office.run("volume", "surface", office.file(text), "--level", 0, "--json", *options)
    return json.loads(said)["cut"]


def test_a_volume_follows_the_ridge(office):
    text, codes = RIDGE.format("SPOT"), office.file("code,kind\nRG,line\n", "codes.csv")
    assert cut(office, text) == 40
    assert cut(office, text, "--break-lines") == 80
    assert cut(office, text, "--code", "SPOT", "--break-code", "BANK") == 80
    assert cut(office, text.replace("BANK", "RG"), "--break-lines", "--codes", codes) == 80


def test_contours_follow_the_ridge(office):
    out = office.folder / "out.dxf"
    options = "--to", "dxf", "--contours", 1.5, "--break-lines", "-o", out
    office.run("convert", office.file(RIDGE.format("SPOT")), *options)
    lines = [line for line in ezdxf.readfile(out).query("LWPOLYLINE") if line.dxf.elevation == 1.5]
    assert sorted(sorted(line.get_points("xy")) for line in lines) == [
        [(5, -1), (15, -1)],
        [(5, 1), (15, 1)],
    ]


@pytest.mark.parametrize(
    ("text", "option", "cause"),
    [
        (RIDGE.format("TOE"), "--break-lines", "BANK1 from 1 to 4 and TOE from 2 to 3 cross"),
        (RIDGE.format(""), "--break-code=TOE", "the lines are BANK1"),
        (RIDGE.format("").replace("BANK", "X"), "--break-lines", "join no line"),
        (RIDGE.format("").replace("20,0,3", "20,0,"), "--break-lines", "have no height: 4"),
    ],
)
def test_refusals(office, text, option, cause):
    assert cause in office.run("volume", "surface", office.file(text), "--level=0", option, code=1)


@pytest.mark.parametrize("seed", range(30))
def test_the_triangles_tile_the_ground_and_none_crosses_a_line(seed):
    """On a lattice, where many points share a line or a circle, and off it."""
    draw, step = random.Random(seed), (M, 997)[seed % 2]
    spot = lambda low, high: draw.randrange(low * M, high * M, step)  # noqa: E731
    places = {(spot(0, 20), spot(0, 20)): "" for _ in range(120)}
    for k in (0, 1):
        for east in (0, 9, 19):
            places.pop(at := (east * M, spot(10 * k, 10 * k + 10)), None)
            places[at] = f"BANK{k}" + " A" * (east == 9 and k == 0 and seed % 3 == 0)
    points = [Point(str(i), *at, 0, code) for i, (at, code) in enumerate(places.items())]
    lines = join(Survey("site", points))[: 2 if seed % 3 else 1]
    surface = triangulate(points, None, lines)
    plan = surface.vertices[:, :2].astype(float)
    pieces = shapely.polygons(plan[surface.triangles])
    hull = shapely.MultiPoint(plan).convex_hull.area
    assert shapely.area(pieces).sum() == hull == shapely.union_all(pieces).area
    assert len(set(surface.triangles.flat)) == len(plan)
    for line in lines:
        for ends in pairwise(vertex[:2] for vertex in line.path()):
            assert not shapely.relate_pattern(pieces, shapely.LineString(ends), "T********").any()
