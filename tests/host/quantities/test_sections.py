import math

import pytest

from tribrach.core import M
from tribrach_host.errors import FileError
from tribrach_host.quantities.section_table import read_sections
from tribrach_host.quantities.sections import Section, end_areas, prismoidal


def read(tmp_path, text, **options):
    (tmp_path / "s.csv").write_text(text, encoding="utf-8")
    return read_sections(tmp_path / "s.csv", **options)[0]


@pytest.mark.parametrize("chainages", [(0, 10, 20), (0, 5, 12, 20), (0, 4, 8, 14, 20)])
def test_prismoidal_is_exact_for_a_sphere_and_a_pyramid(chainages):
    sections = [Section(x * M, math.pi * x * (20 - x), x * x) for x in chainages]
    assert prismoidal(sections) == pytest.approx((4000 * math.pi / 3, 8000 / 3))


def test_end_areas_are_exact_for_a_wedge_where_prismoidal_does_not_apply():
    sections = [Section(x * M, 2 * x, 5) for x in (0, 1, 20)]
    assert end_areas(sections) == pytest.approx((400, 100))
    assert prismoidal(sections) is prismoidal(sections[:2]) is None


def test_heights_with_a_zero_line_and_a_wall(tmp_path):
    text = "chainage,offset,ground,design\n0,-9,-9\n0,-4,,0\n0,2,,0\n0,9,9\n"
    text += "20,5,3,0\n20,0,3,0\n20,0,1\n20,-5,1,0\n"
    assert read(tmp_path, text) == [Section(0, 2, 8), Section(20 * M, 20, 0)]


@pytest.mark.parametrize(
    "text",
    [
        "chainage,cut,fill\n1000,2.5,\n1020.5,3,1\n",
        "Road 4\n\nStation;Cut (m²);Fill [m2];Note\n1+020,5;3;1;rock\n1+000;2,5;-\n",
        "# areas\nchainage_km cut fill\n1.0000 2.5 -\n1.0205 3 1\n",
    ],
)
def test_spellings_of_a_table(tmp_path, text):
    assert read(tmp_path, text) == [Section(1000 * M, 2.5, 0), Section(102_050_000, 3, 1)]


def test_feet(tmp_path):
    last = read(tmp_path, "chainage,area\n0,0\n100,100\n", unit="ft")[1]
    assert (last.chainage, last.cut) == (3_048_000, pytest.approx(9.290304))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1,2\n10,1,2\n", "line 1: numbers come before a header"),
        ("chainage,cut,fil\n0,1,2\n", "line 1: unknown column 'fil'"),
        ("chainage,cut,area\n0,1,2\n", "two columns"),
        ("chainage,cut (acres)\n0,1\n", "not a known unit"),
        ("chainage,cut\n0,1\n10,1,5\n", "line 3: 3 cells under 2"),
        ("chainage cut fill\n0 1 2\n10 5\n", "line 3: 2 cells under 3"),
        ("chainage,cut\n0,1\n10,x\n", "line 3: the cut 'x' is not a number"),
        ("chainage,cut\n0,1\n10,\n", "line 3: the section has no area"),
        ("chainage,cut\n0,1\n10,-1\n", "negative"),
        ("chainage,cut\n0,1\n10,1\n0,2\n", "line 4: this chainage came before"),
        ("chainage,cut\n0,1\n#REF!,1\n20,1\n", "line 3: the chainage '#REF!'"),
        ("chainage (ft),cut\n0,1\n", "name the unit of the cut"),
        ("chainage,cut\n0,1\n", "two sections"),
        ("chainage,offset,ground\n0,0,1\n0,5,1\n", "--level"),
        ("chainage,offset,ground,design\n0,0,1,0\n0,5,1,0\n0,6,,0\n", "does not span"),
        ("chainage,offset,ground,design\n0,0,1,0\n0,5,1,0\n0,3,1,0\n", "line 4: the offsets"),
    ],
)
def test_faults_name_their_line(tmp_path, text, cause):
    with pytest.raises(FileError, match=cause):
        read(tmp_path, text)
