import io

import ezdxf
import pytest

from tribrach_host.errors import FileError


def drawing(points=(), labels=(), units=6, version="R2010"):
    doc = ezdxf.new(version, units=units)
    for place in points:
        doc.modelspace().add_point(place, {"layer": "PEG"})
    for text, place, layer in labels:
        doc.modelspace().add_text(text, height=0.25, dxfattribs={"insert": place, "layer": layer})
    return doc


def content(doc):
    stream = io.StringIO()
    doc.write(stream)
    return doc.encode(stream.getvalue())


def test_labels_name_points_and_heights_do_not(imported):
    labels = [("Süd", (10.2, 20.2), "0"), ("3.50", (10.2, 19.7), "0"), ("Plan", (90, 90), "0")]
    doc = drawing([(10, 20, 3.5), (30, 40, 0)], labels, version="R2000")
    assert imported(content(doc)) == [
        ("Süd", 1000000, 2000000, 350000, "PEG"),
        ("DXF2", 3000000, 4000000, None, "PEG"),
    ]


def test_a_label_nearer_to_the_next_point_stays_with_its_own(imported):
    places = [(0, 0), (0.5, 0), (1, 0), (50, 50)]
    labels = [(f"P{i}", (x + 0.4, y), "Point numbers") for i, (x, y) in enumerate(places)]
    labels += [("oak", (x + 0.4, y - 0.3), "PNT_DESC") for x, y in places]
    assert [p[0] for p in imported(content(drawing(places, labels)))] == ["P0", "P1", "P2", "P3"]


def test_a_label_between_two_points_is_refused(imported):
    with pytest.raises(FileError, match=r"line \d+: cannot tell whether 'A'"):
        imported(content(drawing([(0, 0), (1, 0)], [("A", (0.5, 0), "0")])))


def test_blocks_with_attributes(imported):
    doc = drawing([(-10, 20)])
    doc.blocks.new("MARK")
    mirrored = {"extrusion": (0, 0, -1)}
    block = doc.modelspace().add_blockref("MARK", (10, 20), dxfattribs=mirrored)
    for tag, text in (("POINT", "012"), ("ELEV", "3,25"), ("DESC", "pin")):
        block.add_attrib(tag, text)
    doc.modelspace().add_blockref("MARK", (0, 0)).add_attrib("TITLE", "Site plan")
    assert imported(content(doc)) == [("012", -1000000, 2000000, 325000, "pin")]


@pytest.mark.parametrize(
    ("code", "unit", "east"),
    [(2, "m", 30480000), (21, "m", 30480061), (4, "m", 100000), (0, "ft", 30480000)],
)
def test_units(imported, code, unit, east):
    doc = drawing([(1000, 0)])
    doc.header["$INSUNITS"] = code
    assert imported(content(doc), unit=unit)[0][1] == east


def test_metres_in_a_millimetre_template_are_refused(imported):
    with pytest.raises(FileError, match="INSUNITS"):
        imported(content(drawing([(512345.678, 5400123.4), (512400.1, 5400200.2)], units=4)))


def test_entities_alone(imported):
    bare = "0\nSECTION\n2\nENTITIES\n0\nPOINT\n8\n0\n10\n1\n20\n2\n30\n3\n0\nENDSEC\n0\nEOF\n"
    assert imported(bare, unit="ft") == [("1", 30480, 60960, 91440, "")]
    for damaged in (bare[:-12], bare.replace("10\n1", "10\n1,5"), bare.replace("10\n1", "10\nnan")):
        with pytest.raises(FileError, match="cut short|damaged"):
            imported(damaged)


def test_binary(imported):
    stream = io.BytesIO()
    drawing([(1, 2, 3)]).write(stream, fmt="bin")
    assert imported(stream.getvalue()) == [("1", 100000, 200000, 300000, "PEG")]
