"""One made-up setup as each maker writes it.

S1 is at 1000, 2000, 100 under 1.5 m. B1 lies 100 m east of it, and the circle reads 10 degrees
there. P1 is 50 m away on the bearing 120 degrees, at the zenith angle 88 degrees, under 1.8 m.
"""

import math
from functools import reduce
from operator import xor

_LEVEL = 50 * math.sin(math.radians(88))
P1 = (
    1000 + _LEVEL * math.sin(math.radians(120)),
    2000 + _LEVEL * math.cos(math.radians(120)),
    100 + 1.5 + 50 * math.cos(math.radians(88)) - 1.8,
)
CONTROL = "id,e,n,h\nS1,1000,2000,100\nB1,1100,2000,100\n"


def sdr_line(head, *fields, widths=(16, 16)):
    """Texts before the first number are ids."""
    count = next((i for i, field in enumerate(fields) if not isinstance(field, str)), len(fields))
    cells = [field.rjust(widths[0]) for field in fields[:count]]
    cells += [f"{v:.4f}" if isinstance(v, int | float) else v or "" for v in fields[count:]]
    return head + "".join(cells[:count] + [c.ljust(widths[1]) for c in cells[count:]]) + "\r\n"


def sdr(version="SDR33", widths=(16, 16), flags="113111"):
    order = -1 if flags[4] == "2" else 1
    return f"00NM{version} V04-04.02     01-Jan-26 08:00 {flags}\r\n" + "".join(
        sdr_line(*fields, widths=widths)
        for fields in (
            ("08KI", "B1", *(2000, 1100)[::order], 100, "NAIL"),
            ("02TP", "S1", *(2000, 1000)[::order], 100, 1.5),
            ("07TP", "S1", "B1", 90, 10),
            ("03NM", 1.8),
            ("09F1", "S1", "P1", 50, 88, 40, "KERB"),
        )
    )


NIKON = """\
CO,Nikon RAW data format V2.00
CO,Dist Units: Metres
CO,Angle Units: DDDMMSS
CO,Zero VA: Zenith
CO,Coord Order: NEZ
CO,HA Raw data: Azimuth
UP,S1,,2000.000,1000.000,100.000,
UP,B1,,2000.000,1100.000,100.000,NAIL
ST,S1,,B1,,1.500,90.0000,90.0000
F1,B1,1.500,,10.0000,90.0000,08:00:00
SS,P1,1.800,50.000,120.0000,88.0000,08:01:00,KERB
"""

RW5 = """\
JB,NMSITE,DT01-01-2026,TM08:00:00
MO,AD0,UN1,SF1.00000000,EC0,EO0.0,AU0
SP,PNB1,N 2000.0000,E 1100.0000,EL100.0000,--NAIL
OC,OPS1,N 2000.0000,E 1000.0000,EL100.000,--
LS,HI1.5000,HR1.8000
BK,OPS1,BPB1,BS90.0000,BC10.0000
SS,OPS1,FPP1,AR40.0000,ZE88.0000,SD50.000000,--KERB
"""

GTS7 = """\
JOB     SITE,
UNITS   M,D
STN     S1,1.500,
XYZ     1000.000,2000.000,100.000
BKB     B1,90.0000,10.0000
XYZ     1100.000,2000.000,100.000
BS      B1,1.500
HV      10.0000,90.0000
SS      P1,1.800,KERB
SD      40.0000,88.0000,50.000
"""

GEODIMETER = (
    "2=S1 23=2112 37=2000.000 38=1000.000 39=100.000 62=B1 37=2000.000 38=1100.000 21=10.0000"
    " 3=1.500 5=P1 4=KERB 6=1.800 7=40.0000 8=88.0000 9=50.000 "
).replace(" ", "\n")


def m5_line(info, *values):
    """A value is a name, a number and a unit with blanks between."""
    blocks = [
        "{:2} {:>14} {:4}".format(*v.split()) if v else " " * 22 for v in (*values, "", "", "")
    ]
    return f"For M5|Adr 00001|{info:31}|{'|'.join(blocks[:3])}| \r\n"


def m5_point(id, code, *values):
    return m5_line(f"PI1 {code:>11}{id:>16}", *values)


def m5(east="Y", north="X", coordinates=True):
    def at(e, n, h):
        return f"{east} {e:.3f} m", f"{north} {n:.3f} m", f"Z {h:.3f} m"

    return (
        m5_line("TI  KN STAT")
        + m5_point("B1", "A", "", "Hz 10.0000 DMS", "V1 90.0000 DMS")
        + m5_point("S1", "S", *at(1000, 2000, 100))
        + m5_line("TI", "", "Om 80.0000 DMS")
        + m5_line("TI  POLAR")
        + m5_line("TI  INPUT", "th 1.800 m", "ih 1.500 m")
        + m5_point("P1", "KERB", "SD 50.000 m", "Hz 120.0000 DMS", "V1 88.0000 DMS")
        + m5_point("P1", "KERB", *at(*P1)) * coordinates
    )


def checked(text):
    return f"{text}{reduce(xor, text.encode()):03d}"


def gts6_shot(id, record, code="", ht="1.800"):
    return f"_+{id}_ {checked(record)}_*{code}_,{ht}"


GTS6_SLOPE = "?+00050000m0880000+0400000d+00049970t60+00+00"
GTS6 = (
    "_'S1_(_)1.500"
    + gts6_shot("B1", "<0900000+0100000+0000d", ht="1.500")
    + gts6_shot("P1", GTS6_SLOPE, "KERB")
)


def gts6_blocks(stream):
    cut = [stream[at : at + 128].ljust(128) for at in range(0, len(stream), 128)]
    return [f"\x02{checked(f'{text}{i % 10}')}\x03\r\n" for i, text in enumerate(cut)]


def dini(method, *rows, name="1"):
    """A row is an id and its values, or a text."""
    lines = [m5_line(f"TO  {f'Start-Line{method:>11}':23}{name:>4}")] * bool(method)
    for id, *values in rows:
        info = f"KD1 {id:23}" if "#" in id else f"KD1 {id:>8}{'':15}" if values else f"TO  {id:23}"
        lines.append(m5_line(f"{info}{name:>4}", *values))
    return "".join(lines)


DINI = dini(
    "BF",
    ("BM1", "", "", "Z 100.00000 m"),
    ("BM1", "Rb 1.50000 m", "HD 50.000 m"),
    ("       1#####", "Rf 0.70000 m", "HD 50.000 m"),
    ("Measurement repeated",),
    ("1", "Rf 0.80000 m", "HD 50.000 m"),
    ("1", "", "", "Z 100.70000 m"),
    ("Intermediate sight.",),
    ("FLOOR", "Rz 2.00000 m", "HD 12.000 m", "Z 99.50000 m"),
    ("1", "Rb 1.30000 m", "HD 50.000 m"),
    ("BM2", "Rf 1.00000 m", "HD 50.000 m"),
    ("BM2", "", "", "Z 101.00000 m"),
    ("BM2", "Sh 1.00000 m", "dz 0.00300 m", "Z 101.00300 m"),
    ("BM2", "Db 100.00 m", "Df 100.00 m", "Z 101.00000 m"),
    ("End-Line",),
)

FILES = {
    "sdr33": sdr(),
    "sdr33 east first": sdr(flags="113121"),
    "sdr2x": sdr("SDR20", (4, 10)),
    "sdr2x with long fields": sdr("SDR20"),
    "nikon": NIKON,
    "m5": m5(),
    "m5 with x east": m5("X", "Y"),
    "rw5": RW5,
    "gts6": GTS6,
    "gts6 in blocks": "".join(gts6_blocks(GTS6)) + "\x04\r\n",
    "gts7": GTS7,
    "geodimeter": GEODIMETER,
}
