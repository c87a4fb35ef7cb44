import pytest

from tribrach_host.errors import FileError
from tribrach_host.formats import text
from tribrach_host.formats.importing import detect

SHOT = b"110007+000000K4 21.324+12345067 22.324+08830150 31..00+00052318 "
GGA = b"$GPGGA,091502.40,5120.35,N,2044.81,E,1,05,1.0,98.27,M,0.0,M,0.0,0001*99"


@pytest.mark.parametrize("end", ["\r", "\n", "\r\n", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_log_lines_keep_their_numbers(saved, end, encoding):
    content = end.join([SHOT.decode(), "", "x", "\x1a"]).encode(encoding)
    assert text.instrument_lines(saved(content)) == [SHOT, b"", b"x"]


def test_log_bytes_stay_verbatim(saved):
    line = b"\xff\x00\x85\x0c\x1a 11 "
    assert text.instrument_lines(saved(SHOT + b"\n" + line)) == [SHOT, line]


def test_lines_in_two_encodings():
    data = "Höhe\n".encode() + "Bäume\n".encode("cp1252")
    assert text.text_lines(data) == ["Höhe", "Bäume"]


def test_size_limit(saved, monkeypatch):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 1_000_000)
    with pytest.raises(FileError, match="larger than 1 MB"):
        text.read_bytes(saved(bytes(1_000_001)))


def test_missing_file(tmp_path):
    with pytest.raises(FileError, match=r"gone\.csv"):
        text.read_bytes(tmp_path / "gone.csv")


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (SHOT, "gsi"),
        (b"\xfe\x00junk\r" * 500 + SHOT[5:] + b"\r", "gsi"),
        (b"\0" * 300 + SHOT, "gsi"),
        (b"*110001+0000000000000001 81..00+0000000000001000 ", "gsi"),
        (b"410001+00000002 \r\n", "gsi"),
        (SHOT.decode().encode("utf-16"), "gsi"),
        (b"\xb5b\x01junk" + GGA, "nmea"),
        (b'\xef\xbb\xbf<?xml version="1.0"?><LandXML/>', "landxml"),
        (b"999\r\nmade by hand\r\n  0\r\nSECTION\r\n  2\r\n", "dxf"),
        (b"id,e,n\n1,2,3", "points"),
        (b"100001-20240101 100.0 200.0\n", "points"),
        (b"AC1001,1.0,2.0\n", "points"),
    ],
)
def test_detect(saved, content, kind):
    assert detect(saved(content)) == kind


def test_a_workbook_is_named(saved):
    with pytest.raises(FileError, match="save the points as CSV"):
        detect(saved(b"PK\x03\x04" + bytes(50)))
