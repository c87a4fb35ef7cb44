"""Parsers as functions of any bytes. Each may refuse its input, and must do nothing worse.

python -m faults.targets NAME JOURNAL CORPUS [libFuzzer's options]    # with atheris
"""

import contextlib
import sys
import tempfile
from functools import reduce
from operator import xor
from pathlib import Path

if __name__ == "__main__":
    import atheris

    atheris.instrument_imports(include=["tribrach", "tribrach_host"]).__enter__()

from tribrach.core import FULL, SurveyError
from tribrach.instruments import geocom, gsi, makes, nmea
from tribrach.instruments.finder import Finder
from tribrach.instruments.geodimeter_client import Geodimeter
from tribrach.instruments.lines import MAX_LINE, LineReader
from tribrach.instruments.m5_client import M5
from tribrach.instruments.sokkia_client import Sokkia
from tribrach.instruments.topcon_client import Topcon
from tribrach.store.entry import decode, encode, unpack_line
from tribrach_host.errors import UserError
from tribrach_host.formats import pointlist
from tribrach_host.record import Record
from tribrach_host.sim import site
from tribrach_host.sim.dini import Dini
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


def _lines_of_a_make(data, kind, *forms):
    """Through its reader, its parser, and its client with each kind of request open."""
    reader = kind.reader()
    lines = reader.feed(data) + reader.cut()
    for line in lines:
        assert len(line) <= 2 * MAX_LINE + 2
        for form in forms:
            makes.remains(line, form)
            with contextlib.suppress(SurveyError):
                reading = makes.read(line, form, "usft")
                assert 0 <= (reading.hz or 0) < FULL and 0 <= (reading.zenith or 0) < FULL
                assert (reading.slope or 0) >= 0
    client = kind(len, b"", 2000, lambda line: makes.read(line, forms[0], "ft"))
    for time, line in enumerate(lines):
        if client.can_measure:
            (client.measure, client.angles, lambda now: client.cancel())[len(line) % 3](time * 100)
        client.feed(line, time * 100)
        client.tick(time * 100)
        client.stored(True)


def topcon_frame(data):
    """As it is, and with the right checksum."""
    text = data.rstrip(b"\x03")[:-3]
    _lines_of_a_make(data + b"\x03%s%03d\x03" % (text, reduce(xor, text, 0)), Topcon, "topcon")


def sokkia_line(data):
    _lines_of_a_make(data + b"\r\n", Sokkia, "sokkia dms/m", "nikon gon/ft")


def m5_line(data):
    _lines_of_a_make(data + b"\r\n", M5, "m5")


def geodimeter_record(data):
    _lines_of_a_make(data, Geodimeter, "geodimeter dms/m", "geodimeter deg/ft")


def unknown_instrument(data):
    for start in (Finder.ask, Finder.listen):
        finder = Finder("9600", "8N1")
        start(finder)
        for time in range(0, 20_000, 5000):
            finder.tick(time)
            finder.hear(data, time)


def records_of_makes():
    """Good ones to start from, by the name of their target."""
    found = {}
    for target in (topcon_frame, sokkia_line, m5_line, geodimeter_record):
        instrument = site.instrument(protocol=target.__name__.partition("_")[0])
        instrument.aim(12.0, 34.0, 5.6, 1.5)
        found[target.__name__] = [instrument.record(7), instrument.record(8, distance=False)]
    level = Dini()
    found["m5_line"] += [level.start("A", 10, "aBFFB"), level.reading("Rb", "A", 1.5, 20)]
    found["topcon_frame"] += [b"U+1234566148-00023344-00029912m+2515656d101\x03"]
    found["geodimeter_record"] += [b"2=S\r\n3=1.5\r\n23=2112\r\n>5=7\r\n37=1.0\r\n38=2.0\r\n>"]
    return found | {"unknown_instrument": [each[0] for each in found.values()]}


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
    for number, line in enumerate(records_of_makes().get(name, lines)):
        Path(corpus, str(number)).write_bytes(line)
    with tempfile.TemporaryDirectory() as folder:
        whole = replayer(data, Path(folder, "journal"))
        atheris.Setup([name, corpus, *options], whole if name == "journal" else globals()[name])
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
