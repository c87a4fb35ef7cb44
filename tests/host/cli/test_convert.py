import json
from functools import partial
from pathlib import Path

import pytest
from click.testing import CliRunner

from support import logs
from support.field_files import field_file
from tribrach_host.cli import cli

E, N = 32392000.0, 5489000.0
TRUTH = {
    "A": (E, N, 300.0), "B": (E + 10, N + 200, 305.0), "C": (E + 260, N + 150, 298.0),
    "D": (E + 200, N - 90, 301.0), "T1": (E + 90, N + 40, 302.0), "T2": (E + 170, N + 60, 303.0),
    "F": (E + 120, N - 20, 299.5), "P1": (E + 100, N + 10, 301.5), "P2": (E + 150, N + 90, 304.0),
    "P3": (E + 60, N - 50, 297.0),
}  # fmt: skip


Log = partial(logs.Log, TRUTH)


@pytest.fixture
def convert(tmp_path):
    def run(source, *options, control="", end=b"\r\n", code=0):
        if not isinstance(source, Path):
            lines, source = getattr(source, "lines", source), tmp_path / "day.gsi"
            source.write_bytes(end.join(lines) + end)
        if control:
            rows = [",".join(map(str, (id, *TRUTH[id.lstrip("0")]))) for id in control.split()]
            (tmp_path / "control.csv").write_text("\n".join(["id,e,n,h", *rows]))
            options += ("--control", str(tmp_path / "control.csv"))
        result = CliRunner().invoke(cli, ["convert", str(source), "--to", "json", *options])
        assert result.exit_code == code, result.stderr or result.exception
        if code:
            return result.stderr
        found = json.loads(result.stdout)
        assert all(problem["message"] in result.stderr for problem in found["problems"])
        found["at"] = {p["id"]: (p["e"], p["n"], p["h"]) for p in found["points"]}
        assert len(found["at"]) == len(found["points"])
        return found

    return run


def assert_true(found, ids):
    assert sorted(found["at"]) == sorted(ids.split())
    for id, at in found["at"].items():
        assert at == pytest.approx(TRUTH[id.lstrip("0")], abs=0.0005), id


@pytest.mark.parametrize("end", [b"\r\n", b"\n", b"\r", b"\r\n\r\n"])
def test_a_backsight_orients_the_shots_before_it(convert, end):
    found = convert(Log().station("A", "P1", "B"), control="A B C", end=end)
    assert_true(found, "A B P1")
    assert found["problems"] == []
    seen = found["observations"][0]
    assert (seen["station"], seen["target"], seen["hi"], seen["ht"]) == ("A", "P1", 1.6, 1.3)


def test_setups_wait_for_the_points_that_later_ones_give(convert):
    log = Log().station("F", "P3", "T2", "T1").station("T2", "P2", "T1")
    found = convert(log.station("T1", "A", "T2").station("A", "B", "T1"), control="A B")
    assert_true(found, "A B T1 T2 F P2 P3")
    assert found["problems"] == []
    assert [o["target"] for o in found["observations"]] == [
        "P3",
        "T2",
        "T1",
        "P2",
        "T1",
        "A",
        "T2",
        "B",
        "T1",
    ]


def test_a_free_station_does_without_a_moved_mark(convert):
    e, n, h = TRUTH["C"]
    log = Log().station("F", "A", "B", ("C", 1, (e + 0.2, n, h)), "D", "T1", "P1")
    found = convert(log, control="A B C D T1")
    assert_true(found, "A B C D T1 F P1")
    assert [(p["line"], "C does not fit" in p["message"]) for p in found["problems"]] == [(4, True)]


def test_two_faces_and_repeats_are_meaned(convert):
    e, n, h = TRUTH["P2"]
    log = Log(collimation=0.003, index_error=0.002)
    log.station("A", "B", "P1", "P1", ("P1", 2), ("B", 2))
    log.shots(*[("P2", face, (e + off, n, h)) for face in (1, 2) for off in (0.004, -0.004)])
    found = convert(log, control="A B")
    assert_true(found, "A B P1 P2")
    assert found["observations"][3]["v"] > 200 and len(found["observations"]) == 9


def test_a_reused_id_keeps_its_first_position_and_reports_the_second(convert):
    found = convert(Log().station("A", "B", "P1", ("P1", 1, TRUTH["P3"])), control="A B")
    assert_true(found, "A B P1")
    assert found["problems"][0]["line"] == 4 and "E 32392060.000" in found["problems"][0]["message"]


def test_what_cannot_be_placed_is_listed_and_gets_no_coordinates(convert):
    log = Log().station("A", "B", "P1").station("F", "P2", "B").station("C", "P3", zero=0)
    found = convert(log, control="A B C")
    assert_true(found, "A B C P1")
    assert [(p["line"], p["message"][-3:]) for p in found["problems"]] == [(4, "P2."), (7, "P3.")]
    assert_true(convert(log, "--oriented", control="A B C"), "A B C P1 P3")


def test_station_records_with_coordinates_zeros_and_repeats(convert):
    log = Log().station("A", "P1", "T1", zero=0, record=TRUTH["A"])
    log.station("T1", "P2", zero=7, record=(0, 0, 0)).station("T1", "A", zero=7, record=(0, 0, 0))
    log.station("T1", "A", "P3", zero=150, record=(0, 0, 0))
    found = convert(log)
    assert_true(found, "A T1 P1 P2 P3")
    assert found["problems"] == []


def test_control_beats_the_instruments_station_and_keeps_its_zeros(convert):
    log = Log().station("A", "B", "P1", record=(1000, 1000, 100))
    found = convert(log, control="00A B")
    assert_true(found, "00A B P1")
    assert found["problems"][0]["line"] == 1 and found["observations"][0]["station"] == "00A"


def test_with_no_known_station_the_frame_is_local_and_says_so(convert):
    found = convert(Log().station("A", "T1", zero=0).station("T1", "A", "P1"))
    assert found["at"]["A"] == (0, 0, 0)
    assert found["at"]["P1"] == pytest.approx((100, 10, 1.5), abs=0.0005)
    assert "local frame" in found["problems"][0]["message"]


def test_the_projection_is_a_setting(convert):
    log = Log(scale=0.9996).station("A", "B", "P2")
    found = convert(log, "--set", "projection=fixed", "--set", "scale=0.9996", control="A B")
    assert_true(found, "A B P2")
    assert "Backsight distance" in convert(log, control="A B")["problems"][0]["message"]


def test_damaged_lines_are_named_and_the_rest_is_used(convert):
    lines = Log().station("A", "B", "P1", "P2", "P3", "T1").lines
    lines[2], lines[3] = lines[2][:50] + lines[2][53:], lines[3] + lines.pop(4)
    found = convert(lines, control="A B")
    assert_true(found, "A B T1")
    assert [p["line"] for p in found["problems"]] == [3, 4]


@pytest.mark.parametrize("record", [None, TRUTH["T1"]])
@pytest.mark.parametrize("at", [1, 12, 20, 40])
def test_shots_after_a_damaged_station_record_do_not_count_from_the_last(convert, record, at):
    log = Log().station("A", "B", "P1").station("T1", "A", "P2", record=record)
    lines = log.station("F", "A", "B", "P3").lines
    for i in (3, 6):
        lines[i] = lines[i][:at] + lines[i][at + 2 :]
    found = convert(lines, control="A B")
    assert_true(found, "A B P1 P3")
    assert found["observations"][3]["station"] is None
    assert "No coordinates for P2" in found["problems"][1]["message"]


@pytest.mark.parametrize("left", [b"4100", b"0001600 "])
def test_the_backsight_shows_that_a_scrap_was_a_station_record(convert, left):
    lines = Log().station("A", "B", "P1").station("T1", "P2", "A").lines
    lines[3] = left
    assert_true(convert(lines, control="A B"), "A B P1")


def test_a_station_record_that_ran_into_its_backsight_is_lost(convert):
    lines = Log().station("A", "B", "P1").station("T1", "A", "P2", record=TRUTH["T1"]).lines
    lines[3] += lines.pop(4)
    assert_true(convert(lines, control="A B"), "A B P1")


def test_a_line_cut_after_its_id_is_reported(convert):
    lines = [*Log().station("A", "B").lines, b"110003+000000P1 "]
    assert [p["line"] for p in convert(lines, control="A B")["problems"]] == [3]


def test_a_damaged_code_block_or_repeat_leaves_the_setup_alone(convert):
    lines = Log().station("A", "B", "P1").lines
    lines[2:2] = [b"410003+00000013 42....+000TREE 43....+00000250 ", lines[0][:-3]]
    assert_true(convert(lines, control="A B"), "A B P1")


def test_a_station_set_up_again_on_another_backsight_has_its_own_orientation(convert):
    found = convert(Log().station("A", "B", "P1").station("A", "P2", "C"), control="A B C")
    assert_true(found, "A B C P1 P2")
    assert found["problems"] == []


def test_the_circle_may_be_turned_between_rounds(convert):
    log = Log().station("A", "B", "P1", zero=0).station("A", "B", "P1", "P2", zero=100)
    del log.lines[3]
    found = convert(log, control="A B")
    assert_true(found, "A B P1 P2")
    assert found["problems"] == []


def test_a_free_station_does_without_the_last_stations_coordinates(convert):
    found = convert(Log().station("F", "B", "C", "P1", record=TRUTH["A"]), control="B C")
    assert_true(found, "B C F P1")
    assert [p["line"] for p in found["problems"]] == [1]


def test_a_repeat_just_over_the_limit_is_reported_and_meaned(convert):
    log = Log().station("A")
    for id in ("B", "P1"):
        e, n, h = TRUTH[id]
        log.shots(*[(id, 1, (e + off, n, h)) for off in (0.015, -0.015)])
    found = convert(log, control="A B")
    assert_true(found, "A B P1")
    assert [p["line"] for p in found["problems"] if "meaned" in p["message"]] == [3, 5]


def test_noise_is_not_taken_for_a_byte_order_mark(convert):
    found = convert([b"\xff\xfe\x00", *Log().station("A", "B", "P1").lines], control="A B")
    assert_true(found, "A B P1")


def test_a_file_of_damaged_lines_is_not_taken_for_a_point_list(convert):
    assert "line 1: Damaged" in convert([b"110001+0000001 21.322+0349"], code=1)


def test_unknown_heights_are_null(convert):
    found = convert(
        [
            b"110001+0000000S 84..10+00100000 85..10+00200000 86..10+00010000 88..10+00001500",
            b"110002+00000001 21.322+10000000 22.322+10000000 31..00+00010000 87..10+000-----",
            b"110003+00000002 21.322+10000000 22.322+10000000 31..00+00000000",
        ]
    )
    assert found["at"] == {"S": (100, 200, 10), "1": (110, 200, None)}
    assert found["observations"][1]["slope"] is None


@pytest.mark.parametrize("lines", [[b""], [b"110001+00000001 21.322+1000"], [bytes(range(256))]])
def test_nothing_usable_is_an_error_that_names_the_file(convert, lines):
    assert "day.gsi" in convert(lines, code=1)


def test_the_input_is_never_written_over(convert, tmp_path):
    assert "also an input" in convert([b"x"], "-o", str(tmp_path / "day.gsi"), code=1)


def test_ertola(convert):
    path = field_file("leica_gsi8_ertola.gsi")
    found = convert(path)
    assert len(found["observations"]) == 694
    assert found["at"]["1"] == pytest.approx((515.836, 525.871, 3.079), abs=0.0001)
    checked = 0
    for line in path.read_text().splitlines()[499:623]:
        words = {word[:2]: word[6:] for word in line.split()}
        if "81" in words and "21" in words:
            own = [int(words[index]) / 1000 for index in ("81", "82", "83")]
            assert found["at"][words["11"].lstrip("+0")] == pytest.approx(own, abs=0.002)
            checked += 1
    assert checked == 117
    late = [p for p in found["problems"] if p["line"] > 531]
    assert [(p["line"], "0.373m" in p["message"]) for p in late] == [(624, True)]


def test_gurob(convert):
    found = convert(field_file("leica_gsi16_gurob.gsi"))
    assert len(found["observations"]) == 343
    assert found["observations"][0] == {
        "station": None,
        "target": "GDEM5415",
        "hz": pytest.approx(39.72531, abs=5e-6),
        "v": pytest.approx((91 + 17 / 60 + 51 / 3600) / 0.9, abs=1e-6),
        "slope": 13.825,
        "hi": 1.324,
        "ht": 1.3,
    }
