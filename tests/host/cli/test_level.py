import json

import pytest
from click.testing import CliRunner

from support.field import Crew
from support.level import level_line
from tribrach_host.cli import cli

TABLE = """\
point,back,intermediate,fore,back distance,fore distance
BM1,1.500,,,50,
Floor,,2.000,,,
Soffit,,-0.800,,,
,1.300,,0.800,50,50
BM2,,,1.000,,50
"""
KNOWN = ("--known", "BM1=100", "--known", "BM2=101.003")
SETUPS = [(1.5, 0.8, "1", 50), (1.3, 1.0, "BM2", 50)]


@pytest.fixture
def level(tmp_path):
    def run(data, *arguments):
        path = tmp_path / "line.txt"
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return CliRunner().invoke(cli, ["level", str(path), *arguments], catch_exceptions=False)

    return run


def books(result):
    return json.loads(result.stdout)["lines"]


def test_table_gives_a_readable_book(level):
    result = level(TABLE, *KNOWN)
    assert (result.exit_code, result.stderr) == (0, "")
    assert "Soffit -0.8000 102.3000 0.0008 102.3008" in " ".join(result.stdout.split())
    assert "Misclosure 0.0030, limit 0.0042: PASS" in result.stdout


def test_failed_line_exits_3_and_is_adjusted_only_if_accepted(level):
    for extra, adjusted in (((), None), (("--accept",), 101.003)):
        result = level(TABLE, *KNOWN, "-a", "0", "-b", "3mm", "--json", *extra)
        (book,) = books(result)
        assert (result.exit_code, book["verdict"], book["limit"]) == (3, "failed", 0.00134)
        assert book["rows"][-1]["adjusted"] == adjusted


def test_table_with_its_own_heights_and_no_distances(level):
    table = "Station;BS;FS;Known\nA;1,500;;10,000\nB;;1,000;\nB;1,500;;\nC;;1,000;11,004\n"
    assert level(table).exit_code == 3
    result = level(table, "--length", "0.4km", "--json")
    assert result.exit_code == 0
    assert [row["adjusted"] for row in books(result)[0]["rows"]] == [10, 10.502, 10.502, 11.004]


def test_known_heights_are_in_the_unit_of_the_file(level):
    result = level("point,bs,fs\nA,5,\nB,,4\n", "--known", "A=100", "--unit", "ft")
    assert "101.0000" in result.stdout and "UNCHECKED" in result.stdout


def test_gsi_and_journal_give_the_same_book(level, tmp_path):
    data = b"".join(level_line("BM1", 0, SETUPS, 2, True, 6))
    points = tmp_path / "points.csv"
    points.write_text("id,e,n,h\nBM1,1,2,100\nBM2,3,4,101.003\n")
    (book,) = books(level(data, "--points", str(points), "--json"))
    assert (book["misclosure"], book["length"], book["balance"]) == (0.003, 200, 0)
    crew = Crew(tmp_path / "flash")
    crew.load({"BM1": (1, 2, 100), "BM2": (3, 4, 101.003)})
    crew.feed(data)
    assert "not ended" in level(crew.journal.read_bytes()).stdout
    crew.choose("Level")
    crew.press("51")
    assert books(level(crew.journal.read_bytes(), "--json")) == [book]
    assert level(crew.journal.read_bytes(), *KNOWN).exit_code == 2


def test_damaged_reading_breaks_its_line_only(level):
    lines = level_line("BM1", 100, SETUPS)
    result = level(b"".join([*lines[:3], lines[3][5:], *lines[4:], *lines]), *KNOWN, "--json")
    assert result.exit_code == 3 and "line 4: Not used" in result.stderr
    assert [book["verdict"] for book in books(result)] == ["broken", "passed"]


def test_missed_benchmark_on_the_way_fails(level):
    data = b"".join(level_line("BM1", 100, [(1.5, 0.8, "BM2", 9), (0.8, 1.5, "BM1", 9)]))
    result = level(data, *KNOWN)
    assert result.exit_code == 3 and "missed the known height of BM2" in result.stdout


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("X,1.5,,\n", "line 2: X has no height"),
        ("BM1,,1.5,\n", "line 2: this setup needs its backsight"),
        ("BM1,1.5,,\nA,1.5,,\n", "line 3: the setup before"),
        ("BM1,1500,,\n", "line 2: a staff reads up to 10 m"),
        ("BM1,1.5,,\nA,1.5,1.2,30\n", "line 3: two readings need"),
        ("BM1,1.5,,\nA,,,\n", "line 3: the row has no staff reading"),
        ("BM1,1.5,,\nA,,1.o,\n", "line 3: the fore '1.o' is not a number"),
    ],
)
def test_bad_table_names_line_and_cause(level, rows, message):
    result = level("point,back,fore,distance\n" + rows, *KNOWN)
    assert result.exit_code == 1 and message in result.stderr
