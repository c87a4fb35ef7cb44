"""Other makers' files through the command line. support.makers describes the setup."""

import json

import pytest
from click.testing import CliRunner

from support import makers
from support.makers import (
    FILES,
    GEODIMETER,
    GTS6,
    GTS7,
    NIKON,
    P1,
    RW5,
    m5_line,
    m5_point,
    sdr_line,
)
from tribrach_host.cli import cli

AT_P1 = pytest.approx(P1, abs=0.0005)
EACH = pytest.mark.parametrize("name", FILES)
SDR, M5 = FILES["sdr33"], FILES["m5"]
WITH_POINTS = [name for name in FILES if "gts6" not in name]


@pytest.fixture
def save(tmp_path):
    def write(content, name="field.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    return write


@pytest.fixture
def run(save):
    def invoke(content, *options, to="json", code=0):
        arguments = ["convert", save(content), "--to", to, *options]
        result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return invoke


@pytest.fixture
def convert(run):
    def survey(content, *options):
        found = json.loads(run(content, *options).stdout)
        found["at"] = {p["id"]: (p["e"], p["n"], p["h"]) for p in found["points"]}
        found["at"] = {id: at for id, at in found["at"].items() if at != (None,) * 3}
        found["said"] = "\n".join(f"{p['line']}: {p['message']}" for p in found["problems"])
        return found

    return survey


@pytest.fixture
def control(save):
    return "--control", save(makers.CONTROL, "control.csv")


def changed(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2]):
        assert old in text
        text = text.replace(old, new)
    return text


@EACH
def test_each_format_gives_the_same_point(convert, control, name):
    found = convert(FILES[name], *control)
    assert (found["at"]["P1"], found["said"]) == (AT_P1, "")
    assert next(p["code"] for p in found["points"] if p["id"] == "P1") == "KERB"
    shot = found["observations"][-1]
    assert [shot[key] for key in ("station", "slope", "hi", "ht")] == ["S1", 50, 1.5, 1.8]
    assert shot["hz"] == (133.333333 if name[:2] in ("m5", "ni") else 44.444444)


@pytest.mark.parametrize("name", WITH_POINTS)
def test_a_file_with_its_own_coordinates_needs_no_control(convert, name):
    found = convert(FILES[name])
    assert (found["at"]["P1"], found["said"]) == (AT_P1, "")


@EACH
def test_a_job_gets_the_same_point_and_gives_the_lines_back(office, save, name):
    office.run("job", "import", "A", save(makers.CONTROL, "control.csv"), "--as", "control")
    path, out = save(FILES[name]), office.folder / "raw"
    shots = 2 if name[:3] in ("gts", "nik") else 1
    assert office.run("job", "import", "A", path, "--as", "shots") == f"Added {shots} shot(s).\n"
    assert office.points("A")["P1"] == AT_P1
    office.run("job", "export", "A", "--to", "raw", "-o", out)
    assert out.read_bytes().splitlines() == FILES[name].encode().splitlines()
    assert "already" in office.run("job", "import", "A", path, "--as", "shots", code=1)


@EACH
def test_adjust_takes_each_format(office, save, control, name):
    points = json.loads(office.run("adjust", save(FILES[name]), *control, "--json"))["points"]
    assert next((p["e"], p["n"], p["h"]) for p in points if p["id"] == "P1") == AT_P1


def test_adjust_passes_on_what_the_reader_has_to_say(office, save):
    path = save(changed(GTS7, "UNITS   M,D\n", ""))
    assert "read in metres" in office.run("adjust", path, "--angle-unit=dms")


def test_adjust_takes_a_dini_file(office, save):
    known = "--known=BM1=100", "--known=BM2=101.002"
    text = " ".join(office.run("adjust", save(makers.DINI), *known).split())
    assert "FLOOR 99.5000" in text
    assert "Degrees of freedom: 1 " in text


def test_report_takes_a_makers_file(office, save):
    out = office.folder / "report.html"
    office.run("report", save(changed(RW5, ",AU0", "")), "--angle-unit", "dms", "-o", out)
    assert f"{P1[0]:.3f}" in out.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", WITH_POINTS)
def test_each_format_serves_as_control(convert, save, name):
    known = save(FILES[name], "control.dat")
    found = convert(GTS6.replace("P1", "P2"), "--control", known, "--oriented")
    assert found["at"]["S1"] == (1000, 2000, 100)
    assert name[:2] == "m5" or found["at"]["P2"] == AT_P1


def test_doubtful_control_draws_a_warning(run, save):
    fix = "GPS,PNG1,LA45.1,LN7.2,EL3.0\n--GS,PNG1,N 5.0,E 6.0,EL3.0,--\n--HRMS:0.4, STATUS:FLOAT\n"
    said = run(GTS6, "--control", save(RW5 + fix, "control.dat")).stderr
    assert "control.dat, line 10: G1 is a GNSS point whose solution was FLOAT" in said


def test_a_damaged_line_refuses_control(run, save):
    known = save(changed(NIKON, "2000.000,1100", "20x0.000,1100"), "control.dat")
    assert "line 8: '20x0.000' is not a number" in run(GTS6, "--control", known, code=1).stderr


@pytest.mark.parametrize(
    ("content", "option"),
    [
        (changed(GEODIMETER, "23=2112\n", ""), "--angle-unit=dms"),
        (changed(GEODIMETER, "23=2112", "23=2119"), "--angle-unit=dms"),
        (changed(RW5, ",AU0", ""), "--angle-unit=dms"),
        (changed(GTS7, "UNITS   M,D\n", ""), "--angle-unit=dms"),
        (changed(NIKON, "CO,Angle Units: DDDMMSS\n", ""), "--angle-unit=dms"),
        (changed(NIKON, "CO,Coord Order: NEZ\n", ""), "--columns=PNEZ"),
        (makers.sdr(flags="313111"), "--angle-unit=deg"),
        (makers.sdr(flags="113101"), "--columns=PNEZ"),
        (makers.m5(coordinates=False), "--columns=PENZ"),
    ],
)
def test_what_the_file_leaves_open_is_asked_for(run, convert, content, option):
    assert f"give {option.partition('=')[0]}" in run(content, code=1).stderr
    assert convert(content, option)["at"]["P1"] == AT_P1


@pytest.mark.parametrize("name", WITH_POINTS)
def test_the_files_own_word_comes_first(convert, name):
    options = "--angle-unit=mil", "--unit=ft", "--columns=PENZ"
    found = convert(FILES[name], *options)
    assert found["at"]["P1"] == AT_P1
    assert "--angle-unit mil is not used" in found["said"]
    assert "--unit ft is not used" in found["said"]


def test_an_unnamed_length_unit_is_reported(convert):
    bare = changed(GTS7, "UNITS   M,D\n", "")
    assert "read in metres" in convert(bare, "--angle-unit=dms")["said"]
    found = convert(bare, "--angle-unit=dms", "--unit=ft")
    assert (found["at"]["S1"], found["said"]) == ((304.8, 609.6, 30.48), "")


@pytest.mark.parametrize(
    ("content", "options", "east"),
    [
        (changed(RW5, "UN1", "UN0"), (), 304.8),
        (changed(RW5, "UN1", "UN2", "MO,", "--MO,"), (), 304.80061),
        (makers.sdr(flags="123111"), ("--unit=usft",), 304.80061),
        (makers.sdr(flags="123111"), ("--set=foot=usft",), 304.80061),
        (changed(makers.sdr(flags="123111"), "08KI", "13DU3:US Feet:\r\n08KI"), (), 304.80061),
        (changed(NIKON, "Metres", "US Feet"), (), 304.80061),
    ],
)
def test_feet(convert, content, options, east):
    assert convert(content, *options)["at"]["S1"][0] == east


SHOT = sdr_line("09F1", "S1", "P1", 50, 88, 40, "KERB")
RISE, LEVEL = P1[2] - 100, 49.9695
SAME_POINT = {
    "sdr in face II": changed(SDR, SHOT, sdr_line("09F2", "S1", "P1", 50, 272, 220)),
    "sdr from the horizon": changed(
        SDR, SHOT, "01NM".ljust(49) + "12\r\n" + sdr_line("09F1", "S1", "P1", 50, 2, 40)
    ),
    "sdr corrected": changed(SDR, SHOT, sdr_line("09MC", "S1", "P1", 49.9904, 88.3437, 120)),
    "sdr reduced": changed(SDR, SHOT, sdr_line("11TP", "S1", "P1", 120, LEVEL, RISE)),
    "sdr with a repeated station": changed(
        SDR,
        SHOT,
        sdr_line("09F1", "S1", "P0", 9, 90, 1)
        + sdr_line("02TP", "S1", 2000, 1000, 100, 1.6)
        + sdr_line("03NM", 1.9)
        + SHOT,
    ),
    "nikon zeroed on the backsight": changed(
        NIKON, "data: Azimuth", "data: HA zero to BS", "90.0000,90.0000", "90.0000,10.0000",
        "120.0000", "40.0000",
    ),
    "nikon in gon, east first": changed(
        NIKON, "DDDMMSS", "Gons", "NEZ", "ENZ", "2000.000,1000.000", "1000.000,2000.000",
        "2000.000,1100.000", "1100.000,2000.000", "90.0000", "100.0000",
        "120.0000,88.0000", "133.3333,97.7778",
    ),
    "nikon with a second sight before the circle is set": changed(
        NIKON, "ST,", "UP,B2,,1900.000,1000.000,,\nST,", "SS,", "F1,B2,,,100.0000,90.0000,\nSS,"
    ),
    "nikon compass": changed(NIKON, "Zenith", "Compass", "88.0000", "2.0000"),
    "nikon control point": changed(NIKON, "SS,P1,", "CP,P1,,"),
    "nikon without a time": changed(NIKON, "08:01:00,", ""),
    "nikon on a keyed azimuth": changed(NIKON, "S1,,B1", "S1,,", "F1,B1", "F1,"),
    "rw5 without a bearing": changed(RW5, "BS90.0000", "BS"),
    "rw5 azimuth": changed(RW5, "AR40", "AZ120"),
    "rw5 south azimuth": changed(RW5, "AD0", "AD1", "BS90", "BS270"),
    "rw5 bearing": changed(RW5, "AR40.0000", "BRS60.0000E"),
    "rw5 angle left": changed(RW5, "AR40", "AL330"),
    "rw5 deflection": changed(RW5, "AR40", "DL150"),
    "rw5 reverse": changed(RW5, "SS,", "FR,", "AR40", "AR220", "ZE88", "ZE272"),
    "rw5 vertical angle": changed(RW5, "ZE88.0000,SD50.000000", f"VA2.0000,HD{LEVEL}"),
    "gts7 level distance": changed(GTS7, "SD      40.0000,88.0000,50.000", "HD 40.0,49.9695,1.745"),
    "gts7 with its circle set": changed(GTS7, "HV      10", "HV      90", "SD      40", "SD 120"),
    "geodimeter with a record a line": changed(GEODIMETER, "\n6=", " 6=", "\n7=", " 7="),
    "geodimeter in two faces": changed(
        GEODIMETER, "7=40.0000\n8=88.0000", "24=40.0010\n25=88.0010\n17=219.5950\n18=272.0010"
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", SAME_POINT)
def test_other_ways_to_write_the_shot(convert, name):
    found = convert(SAME_POINT[name])
    assert (found["at"]["P1"], found["said"]) == (AT_P1, "")


def test_a_backsight_known_only_from_a_shot_orients_the_next_station(convert):
    """Also where its bearing is so near the circle's that it could pass for oriented."""
    found = convert(
        RW5
        + "SS,OPS1,FPS2,AR100.1000,ZE90.0000,SD100.000\nSS,OPS1,FPK,AR280.1000,ZE90.0000,SD50.000\n"
        + "OC,OPS2,N 1900.0004,E 999.7091,EL99.701\nBK,OPS2,BPK,BS,BC0.0000\n"
        + "SS,OPS2,FPQ,AR0.0000,ZE90.0000,SD100.000\n"
    )
    assert found["at"]["Q"][:2] == pytest.approx((1000, 2000), abs=0.001)
    assert [seen["target"] for seen in found["observations"]] == ["P1", "S2", "K", "Q"]


def test_a_traverse_shot_moves_the_instrument_on(convert):
    found = convert(changed(RW5, "SS,", "TR,") + "SS,OPP1,FPQ,AR0.0000,ZE90.0000,SD49.9695\n")
    assert found["at"]["Q"][:2] == pytest.approx((1000, 2000), abs=0.001)


def test_control_in_another_frame_is_not_mixed_with_the_files_bearing(convert, save):
    moved = save("id,e,n,h\nS1,5000,5000,10\n", "control.csv")
    found = convert(changed(RW5, "SP,", "--SP,"), "--control", moved)
    assert "P1" not in found["at"]
    assert "Other coordinates" in found["said"]


@pytest.mark.parametrize(
    "content",
    [
        SDR + sdr_line("08TP", "P1", P1[1] + 0.5, P1[0], P1[2]),
        changed(M5, f"{P1[1]:.3f}", f"{P1[1] + 0.2:.3f}"),
        GTS7 + f"XYZ     {P1[1]:.3f},{P1[0]:.3f},{P1[2]:.3f}\n",
        GEODIMETER + f"37={P1[1]:.3f}\n38={P1[0]:.3f}\n39={P1[2] + 0.1:.3f}\n",
    ],
)
def test_the_instruments_own_coordinates_are_a_check(convert, content):
    assert "Instrument disagrees" in convert(content)["said"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (changed(SDR, sdr_line("07TP", "S1", "B1", 90, 10), ""), "3: Nothing orients this station"),
        (changed(RW5, "BS90", "BS95"), "6: The bearing to B1 does not fit"),
        (changed(RW5, "SF1.00000000", "SF0.9996"), "2: The file's scale factor 0.9996"),
        (changed(RW5, "ZE88.0000,SD50.000000", "CE1.745,HD49.97"), "7: Shots without a vertical"),
        (changed(NIKON, "S1,,B1", "S1,,"), "10: B1 is not used: it may have been read before"),
        (RW5 + "XY,AB1\n", "8: Records of the type XY are not read"),
        (RW5 + "GPS,PNG1,LA45.1,LN7.2,EL300.0\n", "8: G1 is not used"),
        (RW5 + "OC,OPB1,N 2000.0000,E 1100.0000,EL90.0\n", "8: The height of B1 changes"),
        (f"\x02\r\n{SDR}\x0312345\r\n", "8: The transfer's checksum"),
        (changed(GEODIMETER, "8=88", "17=221.0000\n8=88"), "11: The two faces of P1 disagree"),
        (GEODIMETER + "5=P2\n", "17: P2 has no measurement"),
        (changed(RW5, "KERB", "K" * 40), "7: The code is cut to 32"),
        (
            changed(GTS7, "HV      10.0000,90.0000\n", "", "BS      B1,1.500\n", ""),
            "BKB record alone",
        ),
    ],
)
def test_what_is_doubtful_is_said(convert, content, words):
    assert words in convert(content)["said"]


SECOND = {
    "sdr": SDR + sdr_line("02TP", "S2", 3000, 3000, 9, 1.5) + sdr_line("09F1", "S2", "Q", 9, 90, 1),
    "nikon": NIKON + "ST,S2,,,,1.500,0.0000,0.0000\nSS,Q,1.500,9.000,1.0000,90.0000,08:05:00,\n",
    "rw5": RW5 + "BK,OPS1,BPX,BS5.0000,BC0.0000\nSS,OPS1,FPQ,AR1.0000,ZE90.0000,SD9.000\n",
    "gts7": GTS7 + "STN     S2,1.500,\nSS      Q,1.500,\nSD      1.0000,90.0000,9.000\n",
    "geodimeter": GEODIMETER + "2=S2\n3=1.500\n5=Q\n7=1.0000\n8=90.0000\n9=9.000\n",
    "m5": M5
    + m5_point("S2", "S", "Y 3000.000 m", "X 3000.000 m")
    + m5_line("TI", "", "Om 80.0000 DMS")
    + m5_point("Q", "", "SD 9.000 m", "Hz 1.0000 DMS", "V1 90.0000 DMS"),
}


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("sdr", "3000.0000", "30x0.0000"),
        ("sdr", "02TP              S2", "2TP              S2"),
        ("nikon", "ST,S2,,,,1.500", "ST,S2,,,,1.5x0"),
        ("nikon", "ST,S2", "T,S2"),
        ("gts7", "STN     S2", "SN     S2"),
        ("geodimeter", "2=S2", "2S2"),
        ("m5", "3000.000 m   |X", "300.000 m   |X"),
        ("m5", " S              S2", " s              S2"),
    ],
)
def test_shots_after_a_damaged_station_are_not_computed_from_the_last(convert, name, old, new):
    found = convert(changed(SECOND[name], old, new))
    assert found["at"]["P1"] == AT_P1
    assert "Q" not in found["at"]
    assert found["observations"][-1]["target"] == "Q"
    assert "No coordinates for Q" in found["said"]


# The damaged record has set the circle to 0 on B1.
BLIND = {
    "rw5": RW5 + "BK,OPS1,BPB1,BS90.0000,BC0.0#00\n",
    "sdr": SDR + sdr_line("07TP", "S1", "B1", 90, "0.0#0"),
    "gts7": GTS7 + "BKB     B1,90.0000,0.0#00\n",
    "geodimeter": GEODIMETER + "62=B1\n21=0.0#00\n",
}


def level_sight(name, id, hz, slope):
    return {
        "rw5": f"SS,OPS1,FP{id},AR{hz:.4f},ZE90.0000,SD{slope:.3f}\n",
        "sdr": sdr_line("09F1", "S1", id, slope, 90, hz),
        "gts7": f"SS      {id},1.800,\nSD      {hz:.4f},90.0000,{slope:.3f}\n",
        "geodimeter": f"5={id}\n7={hz:.4f}\n8=90.0000\n9={slope:.3f}\n",
    }[name]


@pytest.mark.parametrize("name", BLIND)
@pytest.mark.parametrize("options", [(), ("--oriented",)])
def test_a_damaged_backsight_leaves_the_circle_unknown(convert, name, options):
    found = convert(BLIND[name] + level_sight(name, "Q", 90, 9), *options)
    assert found["at"]["P1"] == AT_P1 and "Q" not in found["at"]
    assert "backsight record is damaged" in found["said"]
    assert found["observations"][-1]["target"] == "Q"


@pytest.mark.parametrize("name", BLIND)
def test_a_shot_to_a_known_point_stands_in_for_a_damaged_backsight(convert, name):
    shots = level_sight(name, "B1", 0, 100) + level_sight(name, "Q", 90, 9)
    assert convert(BLIND[name] + shots)["at"]["Q"][:2] == pytest.approx((1000, 1991), abs=0.0005)


def test_a_damaged_backsight_may_be_the_first_record_of_its_station(convert):
    moved = sdr_line("07TP", "B1", "S1", 270, "0.0#0") + sdr_line("09F1", "B1", "Q", 9, 90, 90)
    assert "Q" not in convert(SDR + moved)["at"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (changed(SDR, "P150.0000", "P150.000"), "6: Damaged record"),
        (changed(NIKON, "50.000,120.0000", "50,000,120.0000"), "11: Damaged record"),
        (changed(NIKON, "120.0000", "120.6000"), "over 59"),
        (changed(NIKON, "SS,P1", "*SS,P1"), "11: P1 is not used"),
        (changed(RW5, "SD50.000000", "SD50,000000"), "7: Damaged record"),
        (RW5 + "DP,PNP1\n", "8: P1 is not used"),
        (changed(GTS7, "SS      P1,1.800,KERB\n", ""), "9: Damaged record"),
        (GTS7 + "OFFSET  0.500,0.000,0.000\n", "11: P1 is not used: it is an offset shot"),
        (changed(makers.m5(coordinates=False), "V1        88", "V3        88"), "V3 is not"),
    ],
)
def test_a_shot_that_cannot_be_trusted_gives_no_point(convert, content, words):
    found = convert(content, "--columns=PENZ")
    assert "P1" not in found["at"]
    assert words in found["said"]


def test_a_file_cut_within_a_number(convert):
    found = convert(GEODIMETER + "5=P2\n7=1.0000\n8=90.0000\n9=12")
    assert "P2" not in found["at"]
    assert "20: Damaged record, not used: the file ends within a number" in found["said"]


@pytest.mark.parametrize(
    ("start", "last"),
    [
        (RW5, "SS,OPS1,FPQ22,AR40.0000,ZE88.0000,SD50.000000"),
        (RW5, "SS,OPS1,FPQ,AR40.0000,ZE88.0000,SD50.000000"),
        (NIKON, "SS,Q,1.800,50.000,120.0000,88.0000"),
        (GTS7 + "SS      Q,1.800,\n", "SD      40.0000,88.0000,50.000"),
        (SDR, sdr_line("09F1", "S1", "Q", 50, 88, 40).rstrip()),
        (GEODIMETER + "5=Q\n7=40.0000\n8=88.0000\n", "9=50.000"),
    ],
)
def test_a_last_number_counts_only_if_it_is_whole(convert, start, last):
    id = "Q22" if "Q22" in last else "Q"
    assert convert(start + last)["at"][id] == AT_P1
    for lost in range(1, len(last) - last.rindex(".") + 2):
        found = convert(start + last[:-lost])
        assert id not in found["at"] and "ends within a number" in found["said"]


def test_a_last_number_with_nothing_to_compare_is_taken_as_cut(convert):
    found = convert(RW5 + "SP,PNZ,N 2000.0,E 10")
    assert "Z" not in found["at"] and "ends within a number" in found["said"]
    assert "P1" not in convert(RW5.partition("0.000000,--KERB")[0])["at"]


@pytest.mark.parametrize("content", [RW5, NIKON, SDR])
def test_a_file_may_end_in_a_code_with_digits(convert, content):
    found = convert(changed(content, "KERB", "KERB1").rstrip())
    assert (found["at"]["P1"], found["said"]) == (AT_P1, "")


def test_a_cut_target_height_is_not_replaced_by_the_last(convert):
    at = convert(GEODIMETER + "5=Q\n7=40.0000\n8=88.0000\n9=50.000\n6=2.")["at"]["Q"]
    assert at[:2] == pytest.approx(P1[:2], abs=0.0005) and at[2] is None


def test_a_damaged_target_height_is_not_replaced_by_the_last(convert):
    found = convert(SDR + "03NM1.x\r\n" + sdr_line("09F1", "S1", "P2", 50, 88, 40))
    assert found["at"]["P2"][2] is None


def test_target_height_holds_until_the_file_gives_one(convert):
    bare = changed(SDR, sdr_line("03NM", 1.8), "")
    assert convert(bare)["at"]["P1"][2] is None
    assert convert(bare, "--target-height=1.8")["at"]["P1"] == AT_P1


def test_gts6_checksums(convert, control):
    stream = GTS6 + "".join(makers.gts6_shot(f"Q{i}", makers.GTS6_SLOPE) for i in range(9))
    whole = convert(stream, *control)
    assert [seen["target"] for seen in whole["observations"]][:4] == ["B1", "P1", "Q0", "Q1"]
    garbled = convert(stream.replace("50000m", "50900m", 1), *control)
    assert whole["at"].keys() - garbled["at"].keys() == {"P1"}
    assert "point 'P1': its checksum does not fit" in garbled["said"]

    blocks = makers.gts6_blocks(stream)
    assert convert("".join(blocks[:3] + blocks[2:]), *control) == whole
    assert (
        convert("".join(block.strip("\x02\x03\r\n") + "\n" for block in blocks), *control) == whole
    )
    for broken, words in (
        (
            blocks[:2] + blocks[3:],
            "3: Damaged record, not used: a block of the download is missing",
        ),
        ([*blocks[:2], blocks[2].replace("1.800", "1.900", 1), *blocks[3:]], "3: Damaged record"),
    ):
        found = convert("".join(broken), *control)
        assert words in found["said"]
        assert found["at"].items() < whole["at"].items()


def test_a_stale_gts7_station_is_not_used(convert):
    found = convert(
        changed(SECOND["gts7"], "S2,1.500,\n", "S2,1.500,\nXYZ 1000.000,2000.000,100.0\n")
    )
    assert "Q" not in found["at"]
    assert "The coordinates of S2 are those of S1" in found["said"]


def test_m5_free_station(convert):
    def sight(id, code, e, n, hz):
        shot = m5_point(id, code, "SD 100.000 m", f"Hz {hz}.0000 DMS", "V1 90.0000 DMS")
        return m5_point(id, code, f"Y {e}.000 m", f"X {n}.000 m") + shot

    sights = sight("B1", "A", 1100, 2000, 10) + sight("B2", "B", 1000, 1900, 100)
    lines = M5.splitlines(keepends=True)
    found = convert(lines[0] + sights + "".join(lines[2:]))
    assert (found["at"]["P1"], found["said"]) == (AT_P1, "")
    assert [seen["station"] for seen in found["observations"]] == ["S1"] * 3


def test_a_new_instrument_height_is_a_new_station_where_there_are_no_records(convert):
    shot = "SS,{},1.800,50.000,120.0000,88.0000,08:01:00,\n"
    height = "CO,TI  INPUT   th  1.800 m    ih  {} m\n"
    body = height.format(1.5) + shot.format("P") + height.format(1.6) + shot.format("Q")
    found = convert(NIKON.partition("UP,")[0] + body)
    assert found["at"].keys() == {"P"}
    assert "No coordinates for Q" in found["said"]


def test_elta_ids_and_codes(convert):
    values = "X 10.000 m", "Y 20.000 m", "Z 3.000 m"
    narrow = "For R4|KR TRE1100|X       10.000 m   |Y       20.000 m   |Z        3.000 m   |\n"
    for content in (m5_line(f"PI1 {'1100':>19}TRE", *values), narrow):
        (point,) = convert(content, "--columns=PNEZ")["points"]
        assert point == {"id": "1100", "e": 20, "n": 10, "h": 3, "code": "TRE"}


def test_ids_and_codes_stay_as_written(convert, save):
    long = "Böschung links oben 0012"
    content = changed(RW5, "P1,", f"{long},", "KERB", "007, alt", "NAIL", "Мітка").encode()
    codes = {point["id"]: point["code"] for point in convert(content)["points"]}
    assert (codes[long], codes["B1"]) == ("007, alt", "Мітка")
    russian = changed(SDR, "P1", "Т1").encode("cp1251")
    assert convert(russian, "--encoding=cp1251")["at"]["Т1"] == AT_P1


def test_a_padded_number_matches_control(convert, save):
    known = save(changed(makers.CONTROL, "S1", "1", "B1", "2"), "control.csv")
    found = convert(changed(GTS6, "S1", "0001", "B1", "0002"), "--control", known)
    assert found["at"]["P1"] == AT_P1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('<?xml version="1.0"?>\n<JOBFile jobName="A"><FieldBook/></JOBFile>', "Trimble JobXML"),
        ("HEADER\n\tVERSION 1.20\nEND HEADER\nDATABASE\nEND DATABASE\n", "Leica IDEX"),
        ("STA     S1,1.5\nSD      P1,1.5\nHVD     1.0000,90.0000,5.000\n", "STA records"),
        (NIKON.replace(",", ";"), "a spreadsheet has saved again"),
        (RW5.replace(",", "\t"), "a spreadsheet has saved again"),
        (makers.DINI, "'tribrach level'"),
    ],
)
def test_what_is_not_read_is_named(run, content, words):
    assert words in run(content, code=1).stderr


def test_sdr33_export(run, convert):
    points = "id,e,n,h,code\n007,32392674.84123,5489190.402,-3.5,NAIL\nB,-1,2,,Bäume\nBM,,,9,\n"
    result = run(points, to="sdr33")
    assert result.stdout_bytes.split(b"\r\n")[:4] == [
        b"\x02",
        b"00NMSDR33 V04-04.02     01-Jan-00 00:00 113111",
        b"10NMfield           121111",
        b"08KI             0075489190.40200   32392674.84123  -3.50000        NAIL            ",
    ]
    assert "lack of a position: BM" in result.stderr
    assert "SDR33 cannot hold: B" in result.stderr
    back = convert(result.stdout_bytes)
    assert back["at"] == {"007": (32392674.84123, 5489190.402, -3.5), "B": (-1, 2, None)}
    assert back["said"] == ""
    assert "at most 14" in run(f"id,e,n\n{'L' * 15},1,2\n", to="sdr33", code=1).stderr
