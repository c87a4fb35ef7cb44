"""plan, paper, alignment and volume, as a user runs them."""

import json
import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from PIL import Image

from tribrach.core import M
from tribrach_host.cli import cli
from tribrach_host.formats.importing import read_points

FILES = {
    "control.csv": "id,e,n\nA,1000,2100\n$<B>$,1180,2220\nC,1340,2060\nD,1150,1900\n",
    "smetana.csv": "id,e,n\n160,105508.92,5320508.91\n4,108738.89,5321950.04\n"
    "24,106693.70,5318522.22\n",
    "road.csv": "element,length,radius,chainage,east,north,bearing (gon)\n"
    "straight,110,,-10,500,900,100\narc,157.07963,100\n",
    "heights.csv": "chainage,height\n0,50\n200,54\n",
    "heap.csv": "id,e,n,h\n1,0,0,10\n2,20,0,10\n3,20,20,10\n4,0,20,10\n5,10,10,16\n6,3,3,\n",
    "pad.csv": "id,e,n,h\n1,0,0,13\n2,10,0,13\n3,10,20,13\n4,0,20,13\n",
    "areas.csv": "chainage,cut,fill\n0,0,3\n10,100,3\n20,400,3\n",
}
TRAVERSE = "plan traverse --sigma-angle 20cc --sigma-distance 10mm "
GRID = "plan grid --size 800,400 --spacing 200 --centring 1mm "
PAPER = "paper --grid 100 --from-east 68400 --from-south 26500 "


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")


def run(line, code=0):
    result = CliRunner().invoke(cli, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def values(line, code=0):
    return json.loads(run(line + " --json", code).stdout)


def test_traverse_reproduces_salonen_and_its_longest_just_passes():
    line = TRAVERSE + "--leg 100 --bend 100 --tolerance 25mm --stations "
    assert "21.8    26.4    34.2    13.2    10.9    17.1  planned" in run(line + "9").output
    found = values(line + "9")
    assert found["allowed_misclosure"] == 0.15
    most = found["longest"]["stations"]
    assert values(line + str(most))["meets"]
    assert "MISSES" in run(line + str(most + 1), 3).output
    assert not values(line + "9 --factor 2", 3)["meets"]


def test_traverse_through_listed_stations():
    found = values(TRAVERSE + "control.csv --use A,D,C --ties none")
    assert (list(found["station_errors"]), found["forecasts"]["none"]["end_across"]) == (["D"], 0)
    assert "Worst station: C" in run(TRAVERSE + "control.csv --loop").output


@pytest.mark.parametrize("bases", [1, 2])
def test_grid_needs_are_just_enough(bases):
    line = GRID + f"--bases {bases} --tolerance 6mm --sigma-base {{:.5f}} --sigma-angle {{:.6f}}"
    needed = values(line.format(0.005, 0.0006), 3)["needed"]
    for base, angle in (needed["both"].values(), (0.005, needed["angle_alone"])):
        assert values(line.format(base, angle))["weakest"]["sigma"] == pytest.approx(0.006, 0.005)
    base = values(line.format(0.005, 0.0001))["needed"]["base_alone"]
    assert values(line.format(base, 0.0001))["weakest"]["sigma"] == pytest.approx(0.006, 0.005)


def test_second_base_evens_out_a_square_grid():
    line = "plan grid --size 600,600 --spacing 300 --sigma-base 5mm --sigma-angle 5cc --bases "
    one, two = ({(s["from"], s["to"]): s["sigma"] for s in values(line + n)["sides"]} for n in "12")
    assert two["B3", "C3"] == two["C2", "C3"] == one["C2", "C3"] < one["B3", "C3"]


def test_grid_is_written_and_drawn():
    line = GRID + "--sigma-base 5mm --sigma-angle 6cc --origin 32512000,5403000 --bearing 0 "
    output = run(line + "--points g.csv --picture g.png --tolerance 1mm", 3).output
    assert "Weakest side: B1-C1, 12.7 mm" in output
    assert "no accuracy is enough" in output
    assert Image.open("g.png").size[0] == 900
    run(line + "--points right.xml --right")
    for name, east in (("g.csv", 32_511_600), ("right.xml", 32_512_400)):
        last = read_points(name)[-1]
        assert (last.id, last.e, last.n) == ("C5", east * M, 5_403_800 * M)


def test_station_in_smetanas_example_is_near_the_circle():
    line = "plan station smetana.csv --at 106066.254,5321638.747 --sigma-angle 3cc --tolerance 5cm"
    found = values(line, 3)["smetana"]
    assert found["targets"] == ["4", "24", "160"]
    # His (12), with the coefficients that he prints.
    assert found["point_error"] == pytest.approx(3 * 472.9 / 8562.9, rel=0.02)
    assert "Accuracy needed" in run(line, 3).output


def test_station_map_keeps_ids_as_text():
    line = "plan station control.csv --sigma-direction 1mgon --tolerance 5mm --picture m.svg"
    best = values(line + " --site 1100,2000 1200,2050")["best"]
    assert 1100 <= best["e"] <= 1200
    assert 2000 <= best["n"] <= 2050
    assert ElementTree.parse("m.svg").getroot().tag.endswith("svg")
    assert "Best place" in run(line + " --sigma-distance 2mm --use A,C").output


def test_smetanas_table():
    rows = {
        (r["sight"], r["n"], r["phi"]): r["errors"] for r in values("plan station --table")["rows"]
    }
    assert len(rows) == 36
    printed = {(500, 1, 0): 2.7, (600, 2, 10): 4.3, (700, 3, 30): 6.8, (800, 3, 30): 8.9}
    for key, centimetres in printed.items():
        assert rows[key][0] * 100 == pytest.approx(centimetres, abs=0.15)
    assert "    800   3     30" in run("plan station --table").output


def test_paper():
    found = values(
        PAPER + "--scale 1000 --east-offsets 44.11,44.12 --east-sides 99.77,99.77 "
        "--north-offsets 20,20 --north-sides 100,100"
    )
    assert (found["e"], found["n"], found["sigma_e"]) == (68355.7833, 26520, 0.05958)
    result = run(
        PAPER + "--scale 500 --paper-mm --east-offsets 40,42 --east-sides 200,200 "
        "--north-offsets 40,40 --north-sides 199,199"
    )
    assert "26520.101" in result.stdout
    assert "easting: offset readings disagree" in result.stderr


def test_alignment_point_and_back():
    found = values("alignment point road.csv -5 -3.5")
    assert (found["e"], found["n"], found["h"]) == (505, 903.5, None)
    found = values("alignment locate road.csv 673.63961,863.63961 --profile heights.csv")
    assert [found[key] for key in ("chainage", "offset", "h", "bearing")] == pytest.approx(
        [178.5398, 10, 53.5708, 150], abs=1e-4
    )
    assert "610.000" in run("alignment point road.csv 100").output


def test_alignment_show_and_points():
    assert [e["element"] for e in values("alignment show road.csv")["elements"]] == [
        "straight",
        "arc",
    ]
    assert "2.000%" in run("alignment show road.csv --profile heights.csv").output
    line = "alignment points road.csv --profile heights.csv --interval 80 --to 170"
    assert [place["chainage"] for place in values(line)] == [-10, 0, 80, 100, 160, 170]
    run(line + " --from 80 --offset 0 --offset -2.5 -o pegs.csv")
    pegs = [(p.id, p.n, p.h) for p in read_points("pegs.csv")[:2]]
    assert pegs == [("80", 900 * M, 5_160_000), ("80L2.5", 90_250_000, None)]


@pytest.mark.parametrize("name", ["road.csv", "heights.csv"])
def test_alignment_points_spare_their_inputs(name):
    line = f"alignment points road.csv --profile heights.csv --interval 80 -o {name}"
    assert "is also an input" in CliRunner().invoke(cli, line).output
    assert Path(name).read_text("utf-8") == FILES[name]


def test_volumes():
    found = values("volume sections areas.csv")
    assert (found["end_areas"]["net"], found["prismoidal"]["cut"]) == (2940, 2666.667)
    assert "2666.67" in run("volume sections areas.csv").output
    assert values("volume surface heap.csv --level 10 --boundary pad.csv")["cut"] == 400
    result = run("volume surface heap.csv --against pad.csv")
    assert result.stdout.splitlines()[2].split() == ["Fill", "250.00", "150.00"]
    assert "height: 6" in result.stderr
    assert "200.00 m² of heap.csv" in result.stderr


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        (TRAVERSE + "--stations 5", 2, "either FILE"),
        (TRAVERSE + "--stations 5 --leg 1,5", 2, "not a number"),
        (TRAVERSE + "--stations 5 --leg 0", 2, "more than zero"),
        (TRAVERSE + "control.csv --use A,X", 1, "no point X"),
        (GRID + "--sigma-base 5mm", 2, "--sigma-angle or"),
        (GRID + "--sigma-base 5mm --sigma-angle 1cc --spacing 1mm", 1, "more than 10,000"),
        (GRID + "--sigma-base 5mm --sigma-angle 1cc --picture g.doc", 1, ".svg or .png"),
        ("plan station control.csv --use A,C --sigma-angle 1cc", 1, "needs 3"),
        ("plan station control.csv --at 1000,2100 --sigma-angle 1cc", 1, "on target A"),
        ("alignment point road.csv 300", 1, "outside the alignment, -10.000 to 257.080 m"),
        ("alignment locate road.csv 400,900", 1, "beyond an end"),
        ("alignment points road.csv --interval 0.01mm", 1, "more than"),
        ("alignment show heap.csv", 1, "heap.csv, line 1"),
        ("volume surface heap.csv", 2, "--level or --against"),
        ("volume surface control.csv --level 0", 1, "control.csv: a surface needs"),
    ],
)
def test_mistakes_get_a_message(line, code, message):
    assert message in run(line, code).stderr


def test_a_chainage_may_have_a_kilometre_mark():
    for line in ("point road.csv {} -3.5", "points road.csv --interval 20 --from {}"):
        marked, plain = (run("alignment " + line.format(c)).stdout for c in ("0+120.5", "120.5"))
        assert marked == plain
    assert "not a number" in run("alignment point road.csv 1+20", 2).stderr


def test_large_errors_keep_their_columns_apart():
    result = run("plan traverse --stations 9 --leg 100 --sigma-angle 20 --sigma-distance 10")
    (row,) = [row for row in result.stdout.splitlines() if row.startswith("start")]
    assert len(row.split()) == 7
