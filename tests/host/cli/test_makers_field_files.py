"""Real files from GeoEasy, Total Open Station and rw5_to_csv, against their known answers."""

import json
import math
import re

import pytest
from click.testing import CliRunner

from support.field_files import field_file
from tribrach_host.cli import cli


def convert(name, *options):
    arguments = ["convert", str(field_file(name)), "--to", "json", *map(str, options)]
    result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    found = json.loads(result.stdout)
    assert not [p for p in found["problems"] if "Damaged" in p["message"]]
    return {p["id"]: (p["e"], p["n"], p["h"]) for p in found["points"]}, found


@pytest.mark.parametrize(
    ("name", "shots", "known", "limit"),
    [
        (
            "focus6.sdr",
            17,
            {"1011": (-6.7915, -4.3467, 0.4321), "1012": (-6.7716, -0.1725, 0.6034)},
            0.0001,
        ),
        ("nikon_raw.txt", 82, {"1": (0, 0, 0), "56": (5.548, -3.787, -0.743)}, 0.0005),
        (
            "survce.rw5",
            4,
            {"2": (124.6333, 125.6382, 124.1602), "4": (119.0292, 120.0477, 124.1389)},
            0.0001,
        ),
        ("topcon.gts7", 4, {"1001": (4000, 2000, 100), "1002": (4500, 2500, 100)}, 0),
        ("topcon_gts6.210", 409, {"110": (0, 0, 0)}, 0),
        ("geodimeter.are", 0, {"F1": (992.819, 89.135, None)}, 0),
    ],
)
def test_known_answers(name, shots, known, limit):
    at, found = convert(name)
    assert len(found["observations"]) == shots
    for id, position in known.items():
        assert at[id] == pytest.approx(position, abs=limit)


def test_sokkia_is_oriented_on_its_backsight():
    at, found = convert("sokkia.sdr")
    assert (len(found["observations"]), found["problems"]) == (14, [])
    east, north = (at["0004"][i] - at["STLEV"][i] for i in (0, 1))
    bearing = math.degrees(math.atan2(east, north)) % 360
    assert bearing == pytest.approx(202.31845 + 212.36417 - 201.27667, abs=0.00005)


def test_ruide():
    """The known height of A3 lacks the 3.5 mm that curvature and refraction add over 226 m."""
    at, found = convert("ruide_nikon_raw.sdr")
    assert at["A3"] == pytest.approx((656308.250, 257638.358, 124.202 + 0.0035), abs=0.0005)
    assert len(found["observations"]) == 69 + 2
    east, north = (at["503"][i] - at["AMILA2"][i] for i in (0, 1))
    assert math.degrees(math.atan2(east, north)) % 360 == pytest.approx(200.1575, abs=0.0005)


def test_trimble_m3_agrees_with_the_instrument():
    at, found = convert("trimble_m3.m5")
    text = field_file("trimble_m3.m5").read_text(encoding="ascii")
    own = re.findall(r"(\d+)\|Y +(\S+) m +\|X +(\S+) m +\|Z +(\S+)", text)
    assert (len(own), len(found["observations"]), found["problems"]) == (20, 19, [])
    for id, *position in own:
        assert at[id] == pytest.approx(tuple(map(float, position)), abs=0.001)


def test_geodimeter_network():
    """Six of its 93 targets have an id and no values."""
    at, found = convert("geodimeter.job", "--control", field_file("geodimeter.are"))
    empty = [p for p in found["problems"] if "has no measurement" in p["message"]]
    assert (len(found["observations"]), len(empty), len(at)) == (87, 6, 14)
    assert math.dist(at["H5"][:2], at["H2"][:2]) == pytest.approx(112.665, abs=0.02)
