"""Parsers as functions of any bytes. Each may refuse its input, and must do nothing worse.

python -m faults.targets NAME JOURNAL CORPUS [libFuzzer's options]    # with atheris
"""

import contextlib
import sys
import tempfile
from pathlib import Path

if __name__ == "__main__":
    import atheris

    atheris.instrument_imports(include=["tribrach", "tribrach_host"]).__enter__()

from tribrach.core import FULL, SurveyError
from tribrach.instruments import geocom, gsi, nmea
from tribrach.instruments.lines import MAX_LINE, LineReader
from tribrach.store.entry import decode, encode, unpack_line
from tribrach_host.errors import UserError
from tribrach_host.formats import pointlist
from tribrach_host.record import Record
from tribrach_host.sim.receiver import sentence

ODD = (
    "",
    "0",
    "1",
    "-1",
    "2",
    "zz",
    "é",
    "S1",
    "B1",
    "T2",
    "1e9",
    "9" * 30,
    "-99999999",
    "0.00001",
)
ODD += ("19999", "ffffffff", "\\", "\x01", "X" * 300, "traverse", "gnss", "id", "void", "tag", "ht")


def gsi_line(data):
    reader = LineReader()
    for line in reader.feed(data) + reader.cut():
        assert len(line) <= 2 * MAX_LINE + 2
        for dialect in ("geoeasy", "wildsoft", "liscad"):
            with contextlib.suppress(SurveyError):
                assert 0 <= (gsi.parse(line, "usft", dialect).hz or 0) < FULL


def nmea_sentence(data):
    """As it is, and with the right checksum."""
    body = data.lstrip(b"$").partition(b"*")[0].decode("ascii", "ignore")
    for part in nmea.split(data) + nmea.split(sentence(body).strip()):
        with contextlib.suppress(SurveyError):
            nmea.parse(part)


def geocom_reply(data):
    with contextlib.suppress(SurveyError):
        assert 0 <= geocom.parse(data).hz < FULL
    client = geocom.GeoCom(len)
    client.measure(0)
    for time, line in enumerate(data.split(b"\n")):
        client.feed(line, time)


def point_list(data):
    with contextlib.suppress(UserError):
        assert all(0 < len(point.id) <= 32 for point in pointlist.read("list", data, None, "m"))


def mutated(journal, data):
    """Each five bytes change, drop, copy or correct one field or entry. Checksums stay right."""
    entries = [decode(line) for line in journal.splitlines()]
    for high, low, place, how, which in zip(*[iter(data[:40])] * 5):
        number = (high * 256 + low) % len(entries)
        fields, other = entries[number], entries[(number + which - 128) % len(entries)]
        at, odd = place % len(fields), ODD[which % len(ODD)]
        if how % 8 < 3:
            fields[at] = odd
        elif how % 8 == 3:
            fields[at] = other[min(at, len(other) - 1)]
        elif how % 8 == 4:
            del fields[max(at, 1) :]
        elif how % 8 == 5:
            entries.append(list(fields))
        else:
            ref = sum(len(encode(entry)) for entry in entries[:number])
            key = ("void", "id", "ht", "hi", "e", "h", "role", "replace", "line", "0")[place % 10]
            entries.append(["A", "", f"{ref:x}" if how % 32 != 7 else odd, key, odd])
    return b"".join(encode(fields) for fields in entries if fields != [""])


def replayer(journal, path):
    def whole_journal(data):
        path.write_bytes(mutated(journal, data))
        with contextlib.suppress(UserError):
            Record(path).survey()

    return whole_journal


def main(name, journal, corpus, *options):
    data = Path(journal).read_bytes()
    lines = [unpack_line(e[7]) for e in map(decode, data.splitlines()) if e[0] == "L"]
    lines += [b"%R1P,0,1:0\n%R1P,0,2:0\n%R1P,0,3:0,1.5,1.6,25.3", b"id;e;n;h\nA;1,5;2,5;3"]
    for number, line in enumerate(lines):
        Path(corpus, str(number)).write_bytes(line)
    with tempfile.TemporaryDirectory() as folder:
        whole = replayer(data, Path(folder, "journal"))
        atheris.Setup([name, corpus, *options], whole if name == "journal" else globals()[name])
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
