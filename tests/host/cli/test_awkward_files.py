"""Files as programs and people write them: each is read rightly, or refused with its cause."""

import json
from binascii import crc32
from pathlib import Path

import ezdxf
import pytest
from pytest import approx

from support.level import level_line
from tribrach.store.entry import MAX_ENTRY, encode
from tribrach.workflows.alignment.rules import Alignment
from tribrach_host.sim.receiver import sentence

INPUTS = Path(__file__).parents[2] / "fixtures" / "inputs"
LIST = "Point,East,North,Height\n1,20000,10000,100\n"
US = (6096.01219, 3048.0061, 30.48006)
FEET = (6096, 3048, 30.48)


class Desk:
    """A file is a name in INPUTS, or its content."""

    def __init__(self, office):
        self.office, self.said = office, ""

    def path(self, file):
        if isinstance(file, str) and "\n" not in file:
            return INPUTS / file
        if isinstance(file, Path):
            return file
        path = self.office.folder / "input"
        path.write_bytes(file.encode() if isinstance(file, str) else file)
        return path

    def run(self, command, file, *options, code=0):
        if command.startswith("convert") and "--to" not in options:
            options += ("--to", "csv")
        self.said = self.office.run(*command.split(), self.path(file), *options, code=code)
        return self.said

    def json(self, command, file, *options, code=0):
        flag = ["--to", "json"] if command == "convert" else ["--json"]
        text = "\n" + self.run(command, file, *options, *flag, code=code)
        return json.JSONDecoder().raw_decode(text, text.index("\n{") + 1)[0]

    def points(self, file, *options):
        found = self.json("convert", file, *options)["points"]
        return {p["id"]: (p["e"], p["n"], p["h"]) for p in found}

    def heights(self, file, *options, code=0):
        books = self.json("level", file, *options, code=code)["lines"]
        rows = [row for book in books for row in book["rows"]]
        return {row["id"]: row["adjusted"] or row["height"] for row in rows}, books

    def place(self, file, *arguments):
        found = self.json("alignment point", file, *arguments)
        return found["e"], found["n"], found["h"]


@pytest.fixture
def desk(office):
    return Desk(office)


@pytest.mark.parametrize(
    ("name", "expected", "words"),
    [
        ("traverse-blunder", {}, "isclosure"),
        ("traverse-blunder-tied", {}, "isclosure"),
        ("traverse-long-legs", {"T1": (1130, 1010), "T2": (1270, 1030)}, ""),
        ("traverse-no-bearing", {"T1": (1130, 1010), "T2": (1270, 1030)}, ""),
        ("intersection", {"P": (1150, 1120, 100)}, ""),
        ("free-station-zeros", {"FS": (1080, 1090), "101": (1100, 1100)}, ""),
        ("station-by-88", {"S2": (1060, 2000, 50.5), "P7": (1060, 1975, 50.2)}, ""),
        ("stale-station-coordinates", {"S2": (1060, 2000, 50.5), "P7": (1060, 1975, 50.2)}, ""),
    ],
)
def test_logs_give_the_same_converted_and_imported(desk, office, name, expected, words):
    control = INPUTS / ("control.csv" if "S2" in expected else "traverse-control.csv")
    converted = desk.points(f"{name}.gsi", "--control", control)
    office.run("job", "import", "A", control, "--as", "control")
    assert words in desk.said and words in desk.run("job import A", f"{name}.gsi", "--as", "shots")
    for points in (converted, office.points("A")):
        for id, at in expected.items():
            assert points[id][:2] == approx(at[:2], abs=0.002)
            assert not at[2:] or round(points[id][2], 2) == at[2]


@pytest.mark.parametrize(
    ("file", "at"),
    [
        ("emlid-ftus.csv", (463296.92659, 451104.90221, 1524.00305)),
        ("feet-in-crs-title.csv", US),
        ("feet-in-sentence.csv", US),
        ("NAD_1983_StatePlane_Oregon_North_FIPS_3601_Feet_Intl\n" + LIST, FEET),
        ("NAD83 / Arizona Central (ft) + NAVD88 height (ft)\n" + LIST, FEET),
        ("Grid: EPSG:2277\n" + LIST, US),
        (LIST + "All coordinates are US survey feet\n", US),
        ("id,e,n,h,EPSG\n1,20000,10000,100,2277\n", US),
        ("Survey foot bridge, two feet\nAntenna height (ft)\n" + LIST, (20000, 10000, 100)),
        ("Units: m\nid,e,n,h\n1,7.52941234,49.53541234,3\n", (7.52941, 49.53541, 3)),
        ("id,e,n,h\n1,1000,2000,1.205E+02\n", (1000, 2000, 120.5)),
        ("East,North,Height\n1.5,2.5,3.5\n", (1.5, 2.5, 3.5)),
    ],
)
def test_what_a_list_gives_away_counts(desk, file, at):
    assert desk.points(file) == {"1": approx(at, abs=1e-5)}


@pytest.mark.parametrize(
    ("command", "file", "words"),
    [
        ("convert", "degrees.csv", "look like latitude and longitude"),
        ("convert", "id,lat,lon\n1,49.5,7.5\n", "has latitude and longitude"),
        ("convert", "height-only-ft.csv", "--unit usft"),
        ("convert", "NAVD88 height (ftUS)\n" + LIST, "--unit usft"),
        ("convert", "id,e,n,CRS\n1,1,2,EPSG:2277\n2,3,4,EPSG:25832\n", "differ in unit"),
        ("convert --columns ENZ", "1,10.5,20.5,3.5\n", "is its first an id"),
        ("convert", "ubx-only.ubx", "binary UBX with no NMEA"),
        ("convert", "level-zero-start-false-fail.gsi", "level's file; 'tribrach level'"),
        ("job import A --as control", "level-zero-start-false-fail.gsi", "'tribrach level'"),
        ("convert", "level-elev.csv", "level book; 'tribrach level'"),
        ("convert", "sections-us.csv", "'tribrach volume sections'"),
        ("convert", "repeated-pvi.xml", "'tribrach alignment'"),
        ("level", "intersection.gsi", "'tribrach convert'"),
        ("alignment show", "trimble-ggk.nmea", "an NMEA log, not an alignment"),
        ("volume sections", "sections-us.csv", "line 2: 10+00 is not a number of metres"),
        ("convert", "id,e,n,h\n1,1000,2000,3.12E+02\n", "may have been rounded"),
        ("volume sections", "chainage,offset,ground,side\n0,5,1,L\n", "unknown column 'side'"),
        ("level", "piont,back,fore\nA,1.5,\n", "unknown column 'piont'"),
    ],
)
def test_a_refusal_names_the_cause_and_the_cure(desk, command, file, words):
    assert words in desk.run(command, file, code=1)


def test_a_job_name_is_told_its_letters(office):
    assert "A to Z" in office.run("job", "create", "Brücke", code=1)


@pytest.mark.parametrize("marker", ["-999", "-999.999", "9999.999"])
def test_a_marker_is_no_height(desk, marker):
    text = (INPUTS / "null-height.csv").read_text().replace("-999", marker)
    work = desk.json("volume surface", text, "--level", 100)
    assert (work["cut"], work["fill"]) == (400, 0)
    assert f"line 6: {marker} is taken for no height" in desk.said


def test_a_marker_in_a_log_is_no_height_but_a_deep_mine_keeps_its_own(desk):
    record = "110001+000000P1 81..00+00001000 82..00+00002000 83..00-00999000 \n"
    assert desk.points(record) == {"P1": (1, 2, None)} and "no height" in desk.said
    assert desk.points("id,e,n,h\n1,0,0,-999\n2,5,5,-998.2\n")["1"][2] == -999


def test_a_lone_wild_height_is_kept_with_a_warning(desk):
    text = (INPUTS / "null-height.csv").read_text().replace("-999", "1010")
    assert desk.points(text)["5"][2] == 1010 and "line 6: check the height" in desk.said


def test_a_long_description_is_cut_and_told_in_full(desk):
    assert "stamped LS 1234" in desk.run("job import A", "long-code.csv", "--as", "control")
    assert desk.points("long-code.csv") == {"1": (1000.1, 2000.2, 100.3)}


def test_lines_from_an_assumed_0_hang_on_the_known_heights(desk):
    heights, books = desk.heights("level-zero-start-wrong-height.gsi", "--known", "BM1=50")
    assert heights == {"C": 50.2, "A": 50.4, "BM1": 50, "D": 50.9} and "FAIL" not in desk.said
    heights, books = desk.heights("level-zero-start-false-fail.gsi", "--known", "BM1=50")
    assert (heights["B"], books[1]["verdict"], books[1]["datum"]) == (51.1, "open", "tied")
    table = "point,bs,fs,rl\nB,1.1,,0\nA,,1.8,-0.7\n"
    assert desk.heights(table, "--known", "A=50.4")[0]["B"] == 51.1
    assert "ASSUMED" in desk.run("level", "level-zero-start-false-fail.gsi")


def test_a_line_from_0_is_checked_between_the_known_heights_on_its_way(desk):
    setups = [(1.5, 1.4, f"T{i}", 20) for i in range(9)] + [(1, 2, "K1", 20), (2, 1, "K2", 20)]
    data = b"".join(level_line("S", 0, setups))
    for k2, code, verdict in ((51.001, 0, "passed"), (51.1, 3, "failed")):
        heights, books = desk.heights(data, "--known", "K1=50", "--known", f"K2={k2}", code=code)
        assert (heights["S"], heights["T0"], books[1]["verdict"]) == (50.1, 50.2, verdict)


def test_lines_on_one_assumed_0_check_each_other_and_move_together(desk):
    out = level_line("S", 0, [(1.5, 1, "A", 20)]) + level_line("A", 0, [(1, 1.502, "S", 20)])
    tie = level_line("A", 0.5, [(1.2, 1, "BM", 20)]) + level_line("BM", 0.7, [(2, 1, "Z", 20)])
    heights, books = desk.heights(b"".join(out + tie), "--known", "BM=50")
    assert (books[1]["verdict"], books[1]["misclosure"]) == ("passed", 0.002)
    assert (heights["S"], heights["A"], heights["Z"]) == (49.3, 49.8, 51)
    assert "Other height" not in desk.said


@pytest.mark.parametrize(
    "file",
    [
        "level-sum-row.csv",
        "level-units-row.csv",
        "level-elev.csv",
        "Job 12, back and fore\n# Pt No;BS;FS;RL;Date;Staff\n---\n"
        "BM1;1,5 m;n/a;1,000E+02;3.4.25;invar\nWay back;;;;;\nBM1;-;1,501;;;\nEnd of book\n",
        "Point  BS (m)  FS (m)  Known  Remarks\nBM1 1.5 - 100 on the wall\nBM1 - 1.501 - -\n",
    ],
)
def test_level_books_are_read_as_point_lists_are(desk, file):
    heights, books = desk.heights(file)
    assert (heights["BM1"], [book["verdict"] for book in books]) == (100, ["passed"])


@pytest.mark.parametrize(
    ("text", "options"),
    [("Benchmark;RL;Remarks\nBM1;50,000;wall\n", ()), ("BM1 50.0\n", ("--columns", "PZ"))],
)
def test_ids_and_heights_alone_are_control(desk, office, text, options):
    marks, log = office.file(text), "level-zero-start-false-fail.gsi"
    assert desk.heights(log, "--points", marks, *options)[0]["B"] == 51.1
    points = desk.json("adjust", log, "--control", marks, *options)["points"]
    assert {p["id"]: p["h"] for p in points}["B"] == approx(51.1)


def test_stations_of_100_feet(desk):
    found = desk.json("volume sections", "sections-us.csv", "--unit", "ft")["sections"]
    assert [section["chainage"] for section in found] == [304.8, 320.04]
    text = (INPUTS / "sections-us.csv").read_text() + "All values in feet\n"
    assert desk.json("volume sections", text)["sections"] == found
    assert desk.place("repeated-pvi.xml", "1+00ft")[0] == 1030.48


@pytest.mark.parametrize(
    ("file", "chainage", "at"),
    [
        ("flat-vertical-curve.xml", 30, (1030, 5000, 300.123)),
        ("flat-vertical-curve.xml", 0, (1000, 5000, 300)),
        ("repeated-pvi.xml", 30, (1030, 5000, 80.3)),
        ("station-equation.xml", 30, (1030, 5000, 80.3)),
        ("station-equation.xml", 510, (1050, 5000, 80.5)),
        ("align-pis.xml", 50, (0, 50, None)),
    ],
)
def test_alignments_from_design_programs(desk, file, chainage, at):
    assert desk.place(file, chainage) == approx(at, abs=0.0005)


def test_a_station_equation_leaves_a_gap_or_an_overlap(desk):
    text = (INPUTS / "station-equation.xml").read_text()
    assert "0.000 to 40.000 and 500.000 to 520.000" in desk.run("alignment point", text, 45, code=1)
    assert desk.json("alignment locate", text, "1050,5002")["chainage"] == 510
    assert desk.place(text.replace("<PVI>60", "<PVI>520"), 510) == (1050, 5000, 80.5)
    back = text.replace('"500"', '"30"')
    assert "--stretch 1 or 2" in desk.run("alignment point", back, 35, code=1)
    assert [desk.place(back, 35, "--stretch", n)[0] for n in (1, 2)] == [1035, 1045]
    rows = desk.run("alignment points", back, "--interval", 20).split()[1:]
    assert [row.split(",")[0] for row in rows] == ["0", "20", "40/1", "30/2", "40/2", "50"]


def test_a_job_takes_the_most_station_equations(desk, office):
    head = "element,length,chainage,east,north,bearing (gon)\nstraight,999.12345,0,0,0,100\n"
    rows = [f"equation,,{i}0000.54321\nstraight,999.12345\n" for i in range(1, 42)]
    assert "more than 40" in desk.run("alignment show", head + "".join(rows), code=1)
    desk.run("job import A", head + "".join(rows[:40]), "--as", "alignment")
    road = Alignment(office.store.find("A").record().job, "input")
    assert road.place(40_000_054_321)[:2] == (40 * 99_912_345, 0)


def test_a_table_has_station_equations_too(desk, office):
    table = "element,length,chainage,east,north,bearing (gon)\nstraight,40,0,1000,5000,100\n"
    table += "equation,,0+500\nstraight,20,500\n"
    profile = office.file("chainage,height\n0,80\n520,80.6\n")
    assert desk.place(table, 510, "--profile", profile) == (1050, 5000, 80.5)


def test_noise_before_a_record_costs_nothing(desk, office):
    points = desk.points("noise-before-record.gsi")
    assert [*points["P1"], *points["P2"]] == approx([0, 10, 0, 20, 0, 0], abs=0.001)
    assert "Noise was skipped" in desk.said and "Damaged" not in desk.said
    given = b"\0\xf8110001+000000P1 81..00+00001000 82..00+00002000 \r\n"
    assert desk.points(given) == {"P1": (1, 2, None)}
    desk.run("job import A", given, "--as", "control")
    assert office.points("A") == {"P1": (1, 2, None)}
    assert "Damaged" in desk.run("convert", b"110009+0000" + given + given)


def test_binary_between_sentences_is_one_note(desk):
    assert len(desk.points("ubx-between-nmea.log")) == 3 and "Damaged" not in desk.said
    problems = desk.json("convert", "ubx-between-nmea.log")["problems"]
    assert ["Binary" in p["message"] for p in problems if p["line"]] == [True]
    spoilt = (INPUTS / "ubx-between-nmea.log").read_bytes().replace(b"*5A", b"*5C")
    assert len(desk.points(spoilt)) == 2 and "checksum is wrong" in desk.said


def test_ggk_gives_fixes_unless_gga_does(desk):
    at = approx((500000, 5316300.224, 447.5), abs=0.001)
    assert list(desk.points("trimble-ggk.nmea").values()) == [at] * 3
    gga = sentence("GNGGA,100000.00,4800.0,N,00900.0,E,4,12,0.6,400.000,M,47.5,M,1.0,0000")
    assert len(desk.points((INPUTS / "trimble-ggk.nmea").read_bytes() + gga)) == 1


def test_corners_and_blocks_are_points_to_stake(desk, office):
    drawing, path = ezdxf.new(units=6), office.folder / "plan.dxf"
    space, corners = drawing.modelspace(), [(1000, 2000), (1012, 2000), (1012, 2008)]
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "Wall"})
    space.add_line(*corners[:2])
    drawing.blocks.new("PILE")
    space.add_blockref("PILE", (990, 1990, 5))
    drawing.saveas(path)
    flat = [(*at, None) for at in corners]
    assert list(desk.points(path).values()) == [(990, 1990, 5), *flat]
    space.add_point((900, 1900))
    drawing.saveas(path)
    assert desk.points(path) == {"1": (900, 1900, None)} and "--layer" in desk.said
    desk.run("job import A", path, "--as", "design", "--layer", "wall")
    assert list(office.points("A").values()) == flat
    assert "choose from 0, Wall" in desk.run("convert", path, "--layer", "roof", code=1)


@pytest.mark.parametrize("hand", [1, -1])
def test_a_polyline_is_a_line_to_stake(desk, office, hand):
    drawing, path = ezdxf.new(units=6), office.folder / "plan.dxf"
    kerb = [(0, 0, 0), (10, 0, 0), (10, 0, 1), (10, 20, 0), (10, 30, 0)]
    style = {"layer": "Kerb", "extrusion": (0, 0, hand)}
    drawing.modelspace().add_lwpolyline(kerb, "xyb", dxfattribs=style)
    drawing.modelspace().add_line((0, 0), (1, 1))
    drawing.saveas(path)
    assert "--name: 'Kerb', '0'" in desk.run("alignment show", path, code=1)
    assert desk.place(path, 25.70796, "--name", "kerb") == approx((20 * hand, 10, None), abs=1e-4)
    assert "3 element" in desk.run("job import A", path, "--as", "alignment", "--name", "Kerb")


def test_surfaces_without_ids_and_in_landxml(desk):
    assert desk.json("volume surface", "no-ids.txt", "--columns", "ENZ", "--level", 0)["cut"] == 50
    assert desk.json("volume surface", "surface.xml", "--level", 0)["cut"] == 50
    assert desk.points("surface.xml")["2"] == (10, 0, 1)


def test_a_landxml_surface_keeps_its_own_triangles(desk):
    places = "".join(
        f'<P id="{i}">{at}</P>' for i, at in enumerate(("0 0 3", "0 10 0", "10 10 3", "10 0 0"))
    )
    surfaces = {
        "ridge": "<F>0 1 2</F><F>0 3 2</F>",
        "valley": "<F>0 1 3</F><F>1 2 3</F>",
        "half": '<F>0 1 3</F><F i="1">1 2 3</F>',
    }
    parts = (f'<Surface name="{k}">{places}{faces}</Surface>' for k, faces in surfaces.items())
    text = f"<LandXML>\n{''.join(parts)}</LandXML>"
    assert "--name: 'ridge'" in desk.run("volume surface", text, "--level", 0, code=1)
    cuts = [desk.json("volume surface", text, "--level", 0, "--name", n)["cut"] for n in surfaces]
    assert cuts == [200, 100, 50]
    both = "--name", "ridge", "--against", desk.path(text), "--against-name", "valley"
    assert desk.json("volume surface", text, *both)["net"] == 100


@pytest.mark.parametrize("extra", [0, 513])
def test_a_journal_entry_of_over_4608_bytes_is_damaged_whatever_its_checksum(desk, extra):
    body = b"P\tc\tFAR\t1\t2\t3\t\t\t\t".ljust(MAX_ENTRY - 10 + extra, b"x")
    journal = encode(("J", "1", "", "A", "host")) + encode(("P", "c", "P1", "1", "2", "3", ""))
    journal += b"%08x %s\n" % (crc32(body), body)
    assert ("FAR" in desk.points(journal)) == (not extra)
