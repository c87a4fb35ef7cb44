import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tribrach_host.errors import FileError, UserError
from tribrach_host.formats import collector, exporting, pointlist
from tribrach_host.model import Point, Survey

POINT = ("007", 51234567800, 540012345600, 31245000, "")
ROW = "007,512345.678,5400123.456,312.45"
GERMAN = "007;512345,678;5400123,456;312,45"
SPACED = "007 512345.678 5400123.456 312.45"


@pytest.mark.parametrize(
    "content",
    [
        f"id,e,n,h\n{ROW}",
        f" POINT , Easting (m) , Northing (m) , Elevation (m) ,\r\n{ROW},\r\n,,,,\r\n",
        f"Pt,East,North,RL\r{ROW}\r",
        f"Name,X (East),Y (North),Z\n{ROW}",
        f"Point No.,Easting_m,Northing_m,Ortho. Height\n{ROW}",
        f"Pt #,Grid Easting,Grid Northing,Elev.\n{ROW}",
        f"N°,E,N,H\n{ROW}",
        f"#,E,N,H\n{ROW}",
        f"# id,e,n,h\n# from the site office\n{ROW}\n// P9,1.0,2.0,3.0\n#P8,1.0,2.0,3.0",
        f"Site 12, lot 4\nDate,2024,12\n\nid,e,n,h\n---\n{ROW}\nEnd of list",
        f"id,e,n,h\n,[m],[m],[m]\nControl points\n{ROW}\nid,e,n,h\n{ROW}\nTotal: 2",
        f"id,e,n,h\n{ROW}\nTotal,512345.678,5400123.456,312.45",
        "No,Point,Height,Northing,Easting,sigma\n1,007,312.45,5400123.456,512345.678,0.01",
        f"Punkt;Rechtswert;Hochwert;Höhe\n{GERMAN}".encode("cp1252"),
        f"Punkt;Rechtswert (Y);Hochwert (X);Höhe ü. NHN\n{GERMAN}".encode("cp850"),
        f"sep=;\nPNr;Ost;Nord;Höhe [m]\n{GERMAN}".encode("utf-8-sig"),
        f"Pkt.-Nr.;Rechts;Hoch;H\n{GERMAN}",
        f"Nr;R;H;Z\n{GERMAN}",
        f"Nr;R;H;H\n{GERMAN}",
        f"Punktnummer;E;N;H\n{GERMAN}".replace(";", "\t").encode("utf-16"),
        f"Punktnummer;E;N;H\n{GERMAN}".replace(";", " ").encode("utf-16-be"),
        f"Point No Easting (m) Northing (m) Height (m)\n{SPACED}",
        f"Point  E  N  H\n  m  m  m\n   {SPACED}",
        '"id","e","n","h"\n"007" , "512345,678","5400123,456","312,45"',
        'id,e,n,h\n="007","512,345.678","5,400,123.456",312.45 m',
        "id;e;n;h\n007;512.345,678;5.400.123,456;312,450",
        "id;e;n;h\n\u00a0007\u200b;512\u00a0345,678;5\u202f400\u202f123,456;+312,45",
        "id;e;n;h\n007;512'345.678;5\u2019400\u2019123.456;312.45",
        "id,e,n,h\n007,5.12345678E+05,5.400123456e6,3.1245E2",
        "id,e [mm],n [mm],h\n007,512345678,5400123456,312450",
        f'id,e,n,h,remark\n{ROW},"two\nlines"',
    ],
)
def test_ordinary_lists(imported, content):
    assert imported(content) == [POINT]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (ROW, "PENZD"),
        (f"Lot 7\n\n{GERMAN}", "penz"),
        (GERMAN.replace(";", " "), "PENZD"),
        (GERMAN.replace(";", "\t"), "PENZD"),
        (ROW.replace(",", ", "), "PENZD"),
        (SPACED, "PENH"),
        ("Nr;X;Y;Z\n007;5400123,456;512345,678;312,45", "PNEZD"),
        (f"id,north,east,h\n{ROW}", "PENZ"),
        (f"bod,vychod,sever,vyska\n{ROW}", "PENZ"),
        (f"1,{ROW},0.01", "SPENZ"),
    ],
)
def test_columns_option(imported, content, columns):
    assert imported(content, columns) == [POINT]


@pytest.mark.parametrize(
    "content",
    [
        ROW,
        f"id,x,y,z\n{ROW}",
        f"Nr;Y [m];X [m];H\n{GERMAN}",
        f"id,e,n,east\n{ROW}",
        f"id,e,n,Altura\n{ROW}",
        f"id,e (sigma),n (sigma),x,y\n{ROW},1.5",
        f"id,lat,lon,h\n{ROW}",
        f"Point Designation Easting Northing Height\n{SPACED}",
    ],
)
def test_never_guesses(imported, content):
    with pytest.raises(FileError, match="line 1: .*--columns"):
        imported(content)


@pytest.mark.parametrize("letters", ["PXYZ", "PEE", "PEZ"])
def test_wrong_letters(imported, letters):
    with pytest.raises(UserError, match="needs E and N"):
        imported(ROW, letters)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,5.12E+05,5.40E+06,1", "rounded"),
        ("A,1.5,,2", "northing is missing"),
        ("A", "easting is missing"),
        ("A,1O0.5,2.5,3", "'1O0.5' is not a number"),
        ("A,1.5,2.5,#REF!", "height '#REF!'"),
        ("A,inf,2.5,3", "not a number"),
        ("A,100000000,2.5,3", "beyond"),
        ("A,100,125,200,250,3,5", "decimal marks"),
        ('A,"1,234",987,3', "decimals or thousands"),
        ("A,12.345.678,2.5,3", "decimals or thousands"),
        (",1.5,2.5,3", "no id"),
        ("A" * 33 + ",1.5,2.5,3", "longer than 32"),
        ("A\x1b,1.5,2.5,3", "control character"),
        ('"A,1.5,2.5,3\nB",1.5,2.5,3', "never closed"),
        ("#1,1.5,2.5,3", "point or a comment"),
        ("A 1.5 2.5 3.5\nB,1.5,2.5,3", "missing"),
        (f"A,5400123.5,312.5\n{ROW}", "cell is missing"),
        ("A," + "1" * 5000, "longer than 4,096"),
    ],
)
def test_refusals_name_line_and_cause(imported, rows, cause):
    with pytest.raises(FileError, match=f"line 2: .*{cause}"):
        imported(f"id,e,n,h\n{rows}")


@pytest.mark.parametrize("row", ["CP 1 100.5 200.5 10.5", "CP 1 100.5 200.5", "A 1 200.5 5 400.5"])
def test_a_blank_in_an_id_or_number_shifts_nothing(imported, row):
    with pytest.raises(FileError, match="hold a blank"):
        imported(row, "PENZD")


def test_a_second_header_that_swaps_the_axes(imported):
    with pytest.raises(FileError, match="line 3: a second, different header"):
        imported(f"id,e,n,h\n{ROW}\nid,n,e,h\nA,1.5,2.5,3")


@pytest.mark.parametrize("code", ["pipe 10 20", "a;1;2"])
def test_numbers_in_a_code_do_not_choose_the_delimiter(imported, code):
    assert imported(f"{ROW},{code}", "PENZD") == [(*POINT[:4], code)]


@pytest.mark.parametrize(
    "content",
    [f"P1,abc,200\n{ROW}", f"Baustelle 12 2024\n{SPACED}", "A\t\t200.5\t3.5", "1,100,005,200,250"],
)
def test_a_doubtful_first_row_is_neither_dropped_nor_taken(imported, content):
    with pytest.raises(FileError, match="line 1"):
        imported(content, "PENZD")


def test_aligned_columns_show_the_missing_cell(imported):
    content = (
        "Point   East     North    Height  Code\n"
        "1       10.000   20.000    3.000  11\n"
        "2       11.000   21.000           12\n"
        "CP 3    12.000   22.000    4.000  iron pin\n"
        "4 13.000 23.000 oak tree\n"
    )
    assert [(p[0], p[3], p[4]) for p in imported(content)] == [
        ("1", 300000, "11"),
        ("2", None, "12"),
        ("CP 3", 400000, "iron pin"),
        ("4", None, "oak tree"),
    ]


@pytest.mark.parametrize("height", ["", ",", ",-", ",n/a", ",-9999.000"])
def test_missing_height(imported, height):
    assert imported(f"id,e,n,h\nA,\u22121.5,2{height}") == [("A", -150000, 200000, None, "")]


def test_shortest_exponents_are_not_rounded(imported):
    assert imported("id,e,n\nA,5.124E+05,5.400123456E+06")[0][1:3] == (51240000000, POINT[2])


@pytest.mark.parametrize(
    ("header", "columns", "unit", "east"),
    [
        ("id,e,n", None, "ft", 30480000000),
        ("Units: US Survey Feet\nid,e,n", None, "m", 30480060960),
        ("Bridge in Foot Lane\nid,e,n", None, "m", 100000000000),
        ("id,e (ft),n (ft)", None, "m", 30480000000),
        ("id,e (ft),n (ft)", None, "usft", 30480060960),
        ("id,e (US survey feet),n (ftUS)", None, "m", 30480060960),
        ("id,e (m),n (m)", None, "ft", 100000000000),
        ("id,x (ft),y (ft)", "PEN", "m", 30480000000),
    ],
)
def test_units(imported, header, columns, unit, east):
    assert imported(f"{header}\nA,1000000,1000000", columns, unit)[0][1:3] == (east, east)


def test_duplicates(imported):
    assert imported(f"id,e,n,h\n{ROW}\n{ROW}0") == [POINT]
    with pytest.raises(FileError, match=r"line 4: point 007 .*312\.4510.* on line 2"):
        imported(f"id,e,n,h\n{ROW}\n\n{ROW}1")


def test_twenty_faults_are_listed(imported):
    with pytest.raises(FileError) as refusal:
        imported("id,e,n\n" + "A,1.5,x\n" * 30)
    assert str(refusal.value).count("not a number") == 20
    assert "and more" in str(refusal.value)


def test_point_limit(imported, monkeypatch):
    monkeypatch.setattr(collector, "MAX_POINTS", 2)
    with pytest.raises(FileError, match="line 4: more than 2 points"):
        imported("id,e,n\nA,1,2\nB,1,2\nC,1,2")


PIECES = st.sampled_from(
    [*",,;;\t  \n\n\r\"'.#-=\0\u2212\u00b2\u0663\u2028", "sep=", "id", "e", "n", "h", "code", "x"]
    + ["(ft)", "m", "1", "007", "1.234", "5,5", "1e999", "1e-999", "Total", "A 1.5 2.5", "A,1,2"]
)
HEADERS = st.sampled_from(["", "id,e,n,h,code\n", "Nr;R;H\n", "n e h id code\n"])
FILES = st.binary() | st.builds(lambda a, b: (a + "".join(b)).encode(), HEADERS, st.lists(PIECES))


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(FILES, st.sampled_from([None, "PENZD", "DZSNEP"]))
def test_any_file_gives_sound_points_or_a_message(data, columns):
    try:
        points = pointlist.read("list", data, columns, "m")
    except FileError as error:
        assert str(error).startswith("list")
    else:
        assert points
        assert all(0 < len(p.id) <= 32 and (p.e is None) == (p.n is None) for p in points)


TEXTS = st.text("=+-@'\",;|#/ \\A0.ö", max_size=8).map(str.strip)
VALUES = st.integers(-(10**13) + 1, 10**13 - 1)
HEIGHTS = st.none() | st.integers(-(10**8), 10**9)


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.dictionaries(TEXTS.filter(bool), st.tuples(VALUES, VALUES, HEIGHTS, TEXTS), min_size=1))
def test_our_csv_reads_back_unchanged(rows):
    points = [Point(name, *row, line=i) for i, (name, row) in enumerate(rows.items(), 2)]
    data = exporting.render(Survey("job", points), "csv")
    assert pointlist.read("list", data, None, "m") == points


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_POINTS", "line 4: more than 2 points"), ("MAX_LINES", "2 lines")]
)
def test_long_lists_are_refused_before_they_are_parsed(imported, monkeypatch, limit, cause):
    monkeypatch.setattr(pointlist, limit, 2)
    with pytest.raises(FileError, match=cause):
        imported("id,e,n\n" + "A,1,x\n" * 3)
