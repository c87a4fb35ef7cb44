"""What the job commands say where a unit, a grid or the axes may be wrong."""

import pytest


def test_a_job_in_feet_does_not_take_bare_numbers_for_metres(office):
    office.run("job", "set", "A", "length=usft")
    assert "give --unit" in office.add("A", "1,3937,7874,0\n", code=1)
    assert office.points("A") == {}
    office.add("A", "1,3937,7874,0\n", "--unit", "usft")
    office.add("A", "2,1201,2400,0\n", "--unit", "m")
    for unit, code in (("ft", 1), ("usft", 0)):
        path = office.file(f"id,e ({unit}),n ({unit})\n3,7874,3937\n")
        office.run("job", "import", "A", path, "--as", "design", code=code)
    assert office.points("A") == {
        "1": (1200, 2400, 0),
        "2": (1201, 2400, 0),
        "3": (2400, 1200, None),
    }
    for command in ("export A --to csv", "correct A 1 --height 5"):
        assert "in metres" in office.run("job", *command.split())


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("2,5400100,512300,1", "seem swapped"),
        ("2,32512300,5400100,1", "32,000 km"),
        ("2,517300,5400100,1", None),
    ],
)
def test_points_far_from_the_job_draw_a_warning(office, row, warning):
    assert "Warning" not in office.add("A", "1,512345,5400123,1\n")
    output = office.add("A", row + "\n", kind="design")
    assert warning in output if warning else "Warning" not in output


def test_a_point_of_the_other_kind_is_named_as_such(office):
    office.add("A", "1,10,20,1\n")
    assert "has 1 as a control point" in office.add("A", "1,10,20,1\n", kind="design", code=1)


@pytest.mark.parametrize(
    ("pair", "message"),
    [
        ("epsg=25832", None),
        ("epsg=99", "not a known"),
        ("epsg=4326", "not a grid"),
        ("tol_position=0,02", "tol_position=0,02: "),
    ],
)
def test_settings_are_checked_before_a_job_is_made(office, pair, message):
    output = office.run("job", "create", "B", pair, code=1 if message else 0)
    assert (message or "Created") in output
    assert (office.store.folder / "B").exists() == (not message)
