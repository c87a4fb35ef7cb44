"""Files in a code page: a guess is announced, and --encoding settles it."""

import io

import ezdxf
import pytest

from support.office import Office

LIST = "id,e,n,h,code\nA,0,0,1,\nŁąka,100,0,2,słup\nC,0,100,3,\n"
XML = '<?xml version="1.0"{}?>\n<LandXML>\n<CgPoint name="Łąka">1 2</CgPoint></LandXML>'
ROAD = (
    '<LandXML>\n<Alignment name="Łąka" staStart="0"><CoordGeom><Line length="100">'
    "<Start>0 0</Start><End>0 100</End></Line></CoordGeom></Alignment></LandXML>"
)
LEVELS = "point,back,fore,known\nA,1.5,,10\nŁąka,,1.2,\n"
GUESS = "read as Windows-1252, which gives '£¹ka'"
PLAN = "--sigma-direction 1mgon --sigma-distance 2mm"


@pytest.fixture
def run(tmp_path):
    """Runs a command line in which FILE holds the content."""
    office = Office(tmp_path)

    def run(line, content, encoding="cp1250", code=0):
        path = tmp_path / "in.txt"
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return office.run(*(path if w == "FILE" else w for w in line.split()), code=code)

    office.run("job", "create", "FEET", "length=ft")
    return run


def drawing(page):
    document, text = ezdxf.new("R12"), io.StringIO()
    document.modelspace().add_point((1, 2), dxfattribs={"layer": "Łąka"})
    document.write(text)
    return text.getvalue().replace("ANSI_1252", page)


@pytest.mark.parametrize(
    ("line", "content", "number"),
    [
        ("convert FILE --to csv", LIST, 3),
        ("convert FILE --to csv", XML.format(""), 3),
        ("convert FILE --to csv", XML.format(' encoding="UTF-8"'), 3),
        ("transform --national FILE --site FILE", LIST, 3),
        ("level FILE", LEVELS, 3),
        ("alignment show FILE", ROAD, 2),
    ],
)
def test_a_guess_is_announced_once_and_the_option_settles_it(run, line, content, number):
    guessed = run(line, content)
    assert guessed.count(GUESS) == 1 and f"in.txt, line {number}: " in guessed
    named = run(line + " --encoding cp1250", content)
    assert "Łąka" in named and "Warning" not in named


@pytest.mark.parametrize(
    "line",
    [
        "job import FEET FILE --as control --unit m",
        "volume surface FILE --level 0 --boundary FILE",
        f"plan station FILE --at 30,30 {PLAN}",
        f"plan traverse FILE {PLAN}",
    ],
)
def test_the_other_commands(run, line):
    assert "Warning" not in run(line + " --encoding windows-1250", LIST)
    assert run(line, LIST).count(GUESS) == 1


@pytest.mark.parametrize(
    ("id", "encoding"), [("Репер", "cp1251"), ("Bod č", "cp852"), ("ポ表1", "shift_jis")]
)
def test_other_code_pages(run, id, encoding):
    output = run(f"convert FILE --to csv --encoding {encoding}", f"id|e|n\n{id}|1|2\n", encoding)
    assert f"\n{id},1.0000,2.0000" in output


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (LIST, "utf-8"),
        (LIST, "utf-16"),
        ("Punkt;Ost;Nord;Höhe\nA;1;2;3\n", "cp1252"),
        (XML.format(' encoding="ISO-8859-2"'), "iso8859-2"),
    ],
)
def test_no_warning_where_no_name_is_in_doubt(run, content, encoding):
    assert "Warning" not in run("convert FILE --to csv", content, encoding)


def test_a_drawing_goes_by_its_code_page_unless_that_is_unknown_or_overruled(run):
    for page, encoding in (("ANSI_1250", "cp1250"), ("DOS852", "cp852")):
        output = run("convert FILE --to csv", drawing(page), encoding)
        assert "Łąka" in output and "Warning" not in output
    assert GUESS in run("convert FILE --to csv", drawing("UNDEFINED"))
    assert "Łąka" in run("convert FILE --to csv --encoding cp1250", drawing("ANSI_1252"))


def test_unicode_under_the_option(run):
    line = "convert FILE --to csv --encoding cp1252"
    for marked in ("utf-8-sig", "utf-16"):
        assert "Łąka" in run(line, LIST, marked)
    assert "line 2: read as cp1252, but this line looks like UTF-8" in run(
        line, "id,e,n\nHöhe,1,2\n", "utf-8"
    )
    assert "PÓŁ,1" in run("convert FILE --to csv --encoding cp1250", "id,e,n\nPÓŁ,1,2\n")


def test_refusals(run):
    line = "convert FILE --to csv"
    assert "--encoding" in run(line, "id,e,n\nŹdźbło,1,2\n", code=1)
    unreadable = run("level FILE", LEVELS.replace("Ł", "Ź"), code=1)
    assert "line 3: the id" in unreadable and "--encoding" in unreadable
    assert "line 3: the byte 0xA3 is not utf-8" in run(line + " --encoding utf-8", LIST, code=1)
    for name in ("klingon", "hex", "cp037", "unicode_escape"):
        assert "not a known encoding" in run(f"{line} --encoding {name}", LIST, code=2)
