import json

import pytest
from click.testing import CliRunner

from support.makers import DINI, RW5, dini
from tribrach_host.cli import cli


@pytest.fixture
def level(tmp_path):
    def run(text, *options, code=0):
        path = tmp_path / "line.dat"
        path.write_bytes(text.encode())
        arguments = ["level", str(path), "--json", *options]
        result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return json.loads(result.stdout) if result.stdout else result.stderr

    return run


def heights(book):
    return {row["id"]: row["height"] for row in book["rows"]}


@pytest.mark.parametrize("german", [False, True])
def test_a_line_closes_on_the_height_typed_into_the_level(level, german):
    text = DINI
    for english, other in zip(("Rb", "Rf", "Rz", "HD") * german, ("Lr", "Lv", "Lz", "E ")):
        text = text.replace(english, other)
    found = level(text)
    (book,) = found["lines"]
    assert heights(book) == {"BM1": 100, "1": 100.7, "FLOOR": 99.5, "BM2": 101}
    assert (book["misclosure"], book["length"], book["verdict"]) == (0.003, 200, "passed")
    assert found["warnings"] == []


def test_known_heights_come_first(level):
    (book,) = level(DINI, "--known", "BM2=101.02", code=3)["lines"]
    assert (book["misclosure"], book["verdict"]) == (0.02, "failed")


def test_the_levels_closing_height_is_not_mixed_with_another_datum(level):
    found = level(DINI, "--known", "BM1=250")
    assert found["lines"][0]["verdict"] == "open"
    assert "closing height is not used" in found["warnings"][-1]


@pytest.mark.parametrize(
    ("method", "orders"),
    [
        ("aBF", ("BF", "FB")),
        ("BFFB", ("BFFB", "BFFB")),
        ("aBFFB", ("BFFB", "FBBF")),
        ("BBFF", ("BBFF", "BBFF")),
        ("aBFBF", ("BFBF", "FBFB")),
    ],
)
def test_every_order_of_readings(level, method, orders):
    rows = [("A", "", "", "Z 10.00000 m")]
    for order, back, fore, height in zip(orders, "AT", "TB", (10.5, 11)):
        for i, sight in enumerate(order):
            spread = (0.0001 if sight in order[:i] else -0.0001) * (len(order) > 2)
            staff = f"Rb {1.5 + spread:.5f} m" if sight == "B" else "Rf 1.00000 m"
            rows.append((back if sight == "B" else fore, staff, "HD 20.000 m"))
        rows.append((fore, "", "", f"Z {height:.5f} m"))
    found = level(dini(method, *rows))
    assert heights(found["lines"][0]) == {"A": 10, "T": 10.5, "B": 11}
    assert found["warnings"] == []


def test_a_line_that_is_continued_after_another(level):
    lines = DINI.splitlines(keepends=True)
    other = DINI.replace("   1|", "   2|").replace("BM", "FP").replace("FLOOR", "STEPS")
    found = level("".join(lines[:9]) + other + dini("", ("Cont-Line",)) + "".join(lines[9:]))
    assert [(b["end"], b["verdict"]) for b in found["lines"]] == [
        ("BM2", "passed"),
        ("FP2", "passed"),
    ]


@pytest.mark.parametrize("new", ["0.8000 m", "0.8x000 m", "0.90000 m"])
def test_a_damaged_reading_breaks_the_line(level, new):
    found = level(DINI.replace("0.80000 m", new), code=3)
    assert found["lines"][0]["verdict"] == "broken"


def test_a_total_stations_file_has_no_level_line(level):
    assert "there is no level line" in level(RW5, code=1)
