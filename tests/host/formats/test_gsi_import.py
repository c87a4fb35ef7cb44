import pytest

from tribrach_host.errors import FileError

STATION = "110001+000000S1 84..10+00100000 85..10+00200000 86..10+00010000 88..10+00001500 "
AIM = "21.322+10000000 22.322+10000000 31..00+00010000 "
RECORD = "110002+000000K4 81..10+00110000 82..10+00200000 71....+00000PIN "


def test_records_stations_and_shots(imported):
    lines = [
        STATION,
        f"110003+000000K4 {AIM}81..00+00110002 82..00+00200001 ",
        f"110004+00000005 {AIM}81..00+00110000 82..00+00200000 83..00-00000500 ",
        f"110005+00000006 {AIM}",
        "",
        RECORD,
    ]
    assert imported("\r".join(lines)) == [
        ("S1", 10000000, 20000000, 1000000, ""),
        ("5", 11000000, 20000000, -50000, ""),
        ("K4", 11000000, 20000000, None, "PIN"),
    ]


def test_a_damaged_line_refuses_the_file(imported):
    with pytest.raises(FileError, match="line 2"):
        imported(f"{STATION}\n{RECORD[:20]}{RECORD[21:]}")
