"""--job on the plans, paper and volume, and --contours on the exports."""

import json
import math

import ezdxf
import pytest
from pytest import approx

from support.field import on_site
from support.office import Office
from tribrach.core import M
from tribrach_host.formats.importing import read_points
from tribrach_host.sim import site

GRID = "plan grid --size 40,20 --spacing 20 --sigma-base 2mm --sigma-angle 6cc --job HALL --origin "
PAPER = (
    "paper --scale 1000 --grid 100 --from-east 68400 --east-offsets 44.72,44.76"
    " --east-sides 99.84,99.86 --from-south 26500 --north-offsets 44.11,44.12"
    " --north-sides 99.77,99.77 "
)
CONTROL = "A,1000,2100,\nB,1180,2220,\nC,1340,2060,\nD,1150,1900,\n"
PYRAMID = [(0, 0, 10), (20, 0, 10), (20, 20, 10), (0, 20, 10), (10, 10, 16)]


@pytest.fixture
def office(tmp_path):
    office = Office(tmp_path)
    office.run("job", "create", "HALL")
    return office


@pytest.fixture
def heap(tmp_path):
    """A journal with a pyramid of 800 m³ over the height 310, and a roof beside it."""
    crew = on_site(tmp_path / "flash")
    crew.add_entries([("M", "ht", "1.5"), ("M", "code", "HEAP")])
    crew.set_up()
    for e, n, h in PYRAMID:
        crew.shoot((32392690 + e, 5489090 + n, 300 + h))
    crew.add_entries([("M", "code", "ROOF")])
    crew.shoot((32392730, 5489100, 325))
    return crew.journal


def run(office, line, *more, code=0):
    return office.run(*line.split(), *more, code=code)


def test_a_grid_goes_into_a_job_whole_or_not_at_all(office):
    office.add("HALL", "B1,0,0,\n")
    assert "control" in run(office, GRID + "100,200", code=1)
    assert list(office.points("HALL")) == ["B1"]
    assert "6 design point(s) added" in run(office, GRID + "100,200 --prefix G")
    assert "0 design point(s) added" in run(office, GRID + "100,200 --prefix G")
    assert office.points("HALL")["GB3"] == (140, 220, None)
    assert "--update" in run(office, GRID + "101,200 --prefix G", code=1)
    run(office, GRID + "101,200 --prefix G --update")
    point = office.store.open("HALL").job.points.get("GB3")
    assert (point.kind, point.e, point.code) == ("d", 141 * M, "GRID")


def test_a_paper_point_keeps_its_uncertainty(office):
    run(office, PAPER + "--job HALL", code=2)
    run(office, PAPER + "--id P", code=2)
    run(office, PAPER + "--job HALL --id P --code MH --design")
    point = office.store.open("HALL").job.points.get("P")
    assert (point.e / M, point.n / M, point.sigma / M) == approx(
        (68355.193, 26544.217, 0.084), abs=6e-4
    )
    assert (point.kind, point.code) == ("d", "MH")
    assert "already" in run(office, PAPER + "--job HALL --id P", code=1)


@pytest.mark.parametrize(
    "line",
    [
        "plan station --sigma-direction 1mgon --at 1150,2050 --json",
        "plan traverse --sigma-direction 1mgon --sigma-distance 2mm --use A,D,C --json",
    ],
)
def test_plans_take_a_jobs_points_as_they_take_a_files(office, line):
    assert "points" in run(office, line, "--job", "HALL", code=1)
    office.add("HALL", "X,1100,2000,\n", kind="design")
    office.add("HALL", CONTROL)
    path = office.folder / "points.csv"
    assert run(office, line, "--job", "HALL") == run(office, line, path)
    run(office, line, path, "--job", "HALL", code=2)
    assert "no point Q" in run(office, line, "--job", "HALL", "--use", "A,Q,C", code=1)


def test_a_volume_from_a_jobs_measured_points(office, heap):
    line = "volume surface --level 310 --json --job"
    assert json.loads(run(office, line, heap, "--code", "HEAP"))["cut"] == approx(800, abs=1)
    assert json.loads(run(office, line, heap))["area"] == approx(600, abs=1)
    assert "the codes are HEAP, ROOF" in run(office, line, heap, "--code", "HAEP", code=1)
    assert "three points" in run(office, line, "HALL", code=1)
    run(office, "volume surface --level 310", code=2)


def test_contours_have_their_own_layers_and_elevations(office, heap):
    out = office.folder / "out.dxf"
    options = "--to", "dxf", "-o", out, "--contours", "1.5", "--contour-code", "HEAP"
    for command in (("job", "export"), ("convert",)):
        office.run(*command, heap, *options)
        drawing = ezdxf.readfile(out)
        assert not drawing.audit().errors
        lines = {line.dxf.elevation: line for line in drawing.query("LWPOLYLINE")}
        assert {z: line.dxf.layer for z, line in lines.items()} == {
            310.5: "CONTOUR", 312: "CONTOUR", 313.5: "CONTOUR", 315: "CONTOUR_INDEX",
        }  # fmt: skip
        for z, line in lines.items():
            reach = [math.hypot(e - 32392700, n - 5489100) for e, n in line.vertices()]
            assert line.closed and reach == approx([(316 - z) / 0.6 * 2**0.5] * 4, abs=0.01)
        assert len(read_points(out)) == len(site.CONTROL) + 6


def test_contours_of_a_point_list(office):
    rows = "".join(f"{i},{e},{n},{h},CONTOUR\n" for i, (e, n, h) in enumerate(PYRAMID))
    path, out = office.file("id,e,n,h,code\n" + rows), office.folder / "out.dxf"
    run(office, "convert --to dxf --contours 4", path, "-o", out)
    found = ezdxf.readfile(out).modelspace().query('*[layer=="CONTOUR"]')
    assert [line.dxf.elevation for line in found] == [12]
    assert "no contour" in run(office, "convert --to dxf --contours 50", path, "-o", out)
    assert "--to dxf" in run(office, "convert --to csv --contours 4", path, code=2)
    assert "--contours" in run(office, "convert --to dxf --contour-code A", path, code=2)
