"""Filters, the cut sheet and areas."""

import csv
import json
import math

import pytest

from support.field import on_site
from tribrach.job.point import DESIGN
from tribrach_host.sim import site

ROWS = "7,0,0,IP\n8,40,0,KERB1 B\n10,40,30,KERB2\nK-1,0,30,kerb\nK-2,20,50,Tree\n8-9,5,5,\n"
RING = "id,e,n,code\n1,510,500,KERB\n2,500,510,KERB A\n3,490,500,KERB\n4,500,490,{}\n"


@pytest.fixture
def listed(office):
    return office.file("id,e,n,code\n" + ROWS)


@pytest.fixture
def staked(office, tmp_path):
    """P1 is marked 0.250 m above its design, and =P2 0.400 m below; 1 is a measured point."""
    crew = on_site(tmp_path / "flash")
    marks = {"P1": (site.DETAIL[0], 0.25), "=P2": (site.DETAIL[1], -0.4)}
    crew.load({id: (e, n, h - up) for id, ((e, n, h), up) in marks.items()}, DESIGN, tol_stake_h=0)
    crew.set_up()
    crew.shoot(site.DETAIL[2])
    crew.home()
    crew.choose("Stake out", "Next in list")
    for mark, _ in marks.values():
        crew.shoot(mark)
        crew.press("5B")
    return crew.journal


def exported(office, *command):
    office.run(*command, "--to", "json", "-o", office.folder / "out")
    return " ".join(p["id"] for p in json.loads((office.folder / "out").read_text())["points"])


@pytest.mark.parametrize(
    ("options", "ids"),
    [
        ("--ids 8-10", "8 10"),
        ("--ids 8-9", "8-9"),
        ("--ids 7,K-1-K-9", "7 K-1 K-2"),
        ("--ids 10..8 --ids K-2", "8 10 K-2"),
        ("--code KERB", "8 10 K-1"),
        ("--code kerb1 --code TREE --code ip", "7 8 K-2"),
        ("--code KERB --ids 1-9", "8"),
    ],
)
def test_filters(office, listed, options, ids):
    assert exported(office, "convert", listed, *options.split()) == ids


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--ids 99", "there is no point 99"),
        ("--ids 20-30", "no point in the range"),
        ("--code B", "the codes are IP, KERB1 B"),
        ("--kind design", "the kinds are control"),
        ("--code IP --ids 8", "no point passes"),
    ],
)
def test_a_filter_that_finds_nothing_writes_nothing(office, listed, options, cause):
    out = office.folder / "out"
    assert cause in office.run("convert", listed, "--to=csv", "-o", out, *options.split(), code=1)
    assert not out.exists()


def test_kinds(office, staked):
    kinds = {"control": "S1 B1 B2", "design": "P1 =P2", "measured": "1", "staked": "P1S =P2S"}
    for kind, ids in kinds.items():
        assert exported(office, "job", "export", staked, "--kind", kind) == ids


def test_cut_sheet(office, staked):
    out = office.folder / "cuts.csv"
    assert "Cut sheet of JOB1, in metres" in office.run("job", "cutsheet", staked, "-o", out)
    high, low = csv.DictReader(out.read_text().splitlines())
    assert (high["design"], high["fill (m)"], low["design"], low["cut (m)"]) == (
        "P1",
        "",
        "'=P2",
        "",
    )
    assert float(high["cut (m)"]) == pytest.approx(0.25, abs=0.003)
    assert float(low["fill (m)"]) == pytest.approx(0.4, abs=0.003)
    office.run("job", "set", staked, "length=ft")
    first = json.loads(office.run("job", "cutsheet", staked, "--json"))["stakes"][0]
    assert first["cut"] == round(first["staked_h"] - first["design_h"], 3)
    assert first["cut"] == pytest.approx(0.82, abs=0.01)
    office.run("job", "correct", staked, "P1", "--east", f"{site.DETAIL[0][0] + 0.1:.3f}m")
    assert "out of tolerance or in doubt: P1S" in office.run("job", "cutsheet", staked, code=3)
    assert "nothing has been staked" in office.run("job", "cutsheet", "A", code=1)


def areas(office, *arguments):
    rows = json.loads(office.run("area", *arguments, "--json"))["areas"]
    return [(row["area"], row["perimeter"]) for row in rows]


def test_area_of_corners(office, listed):
    assert areas(office, listed, "7-10", "K-1") == [(1200, 140)]
    assert areas(office, listed, "7,K-1,10,8,7") == [(1200, 140)]
    acre = office.file(
        "id,e,n\nA,6e6,2e6\nB,6000660,2e6\nC,6000660,2000066\nD,6e6,2000066\n".replace(
            "6e6", "6000000"
        ).replace("2e6", "2000000")
    )
    (row,) = json.loads(office.run("area", acre, "--unit", "ft", "--json"))["areas"]
    assert (row["area"], row["acres"], row["perimeter"]) == (43560, 1, 1452)


@pytest.mark.parametrize(
    ("last", "area", "perimeter"),
    [
        ("KERB C", 50 * math.pi + 100, 10 * math.pi + 2 * math.hypot(10, 10)),
        ("KERB A C", 100 * math.pi, 20 * math.pi),
    ],
)
def test_area_of_a_closed_line_with_arcs(office, last, area, perimeter):
    for text in (RING, RING.replace("id,e,n", "id,n,e")):
        assert areas(office, office.file(text.format(last))) == [
            (round(area, 3), round(perimeter, 3))
        ]


def test_area_on_the_ground(office, listed):
    office.run("job", "set", "A", "projection=fixed", "scale=0.999")
    office.run("job", "import", "A", listed, "--as", "control")
    assert areas(office, "A", "7-10", "K-1") == [(1200, 140), (1202.404, 140.14)]


@pytest.mark.parametrize(
    ("corners", "cause"),
    [
        ("7 10 8 K-1", "the sides 7 to 10 and 8 to K-1 cross"),
        ("7 8", "three corners"),
        ("7 8 Z", "there is no point Z"),
        ("--code KERB", "no line is closed"),
    ],
)
def test_no_area(office, listed, corners, cause):
    assert cause in office.run("area", listed, *corners.split(), code=1)
