"""Points that a drawing gives without ids."""

import ezdxf


def piles(office, **array):
    drawing = ezdxf.new(units=6)
    drawing.blocks.new("PILE").add_circle((0, 0), 1)
    drawing.modelspace().add_blockref("PILE", (100, 200), dxfattribs={"layer": "PILES"} | array)
    drawing.saveas(office.folder / "plan.dxf")
    return office.folder / "plan.dxf"


def test_every_copy_in_an_array_of_blocks_is_a_point(office):
    array = {"column_count": 3, "column_spacing": 10, "row_count": 2, "row_spacing": 4}
    plan = piles(office, **array, rotation=90, xscale=2)
    office.run("job", "import", "A", plan, "--as", "design")
    assert [at[:2] for at in office.points("A").values()] == [
        (east, north) for east in (100, 96) for north in (200, 210, 220)
    ]


def test_a_huge_array_is_refused(office):
    plan = piles(office, column_count=30_000, column_spacing=1, row_count=30_000, row_spacing=1)
    assert "too many points" in office.run("convert", plan, "--to", "csv", code=1)


def test_a_prefix_keeps_numbered_points_apart_from_the_job_s(office):
    office.add("A", "1,50,60,7\n", kind="design")
    bare = office.file("100,200,3\n", "bare.txt"), "--columns", "ENZ"
    for source in ((piles(office),), bare):
        said = office.run("job", "import", "A", *source, "--as", "design", code=1)
        assert "--prefix" in said and "--update" not in said
    ask = "job", "import", "A", piles(office), "--as", "design", "--prefix"
    office.run(*ask, "P")
    assert office.points("A") == {"1": (50, 60, 7), "P1": (100, 200, None)}
    assert "longer than 32" in office.run(*ask, "P" * 32, code=1)
