"""Lines of other makes that come late, twice or damaged, and settings that do not fit them."""

import pytest
from pytest import approx

from support.field import on_site
from support.makes import COMMANDED, on_station
from support.staking import DESIGNS
from support.unix_port import assert_same_on_micropython
from tribrach.job.checks import CHECKED, DOUBT
from tribrach.job.repairs import set_run
from tribrach_host.sim import site
from tribrach_host.sim.makes import m5_line

C1, C2, C3 = DESIGNS.values()


def setting(protocol, name, metres):
    """The record that gives a target height, an instrument height or a prism constant."""
    if protocol == "m5":
        return m5_line(90, "TI", "INPUT", (name, f"{metres:.3f}", "m")).encode()
    return f"0\r\n{ {'th': 6, 'ih': 3, 'PC': 20}[name] }={metres:.3f}\r\n>".encode()


def garbled(record):
    return record.replace(b".", b".#")


def shoot_bare(crew, mark, ht=1.5):
    """Without the line of a new target height."""
    crew.instrument.aim(*mark, ht)
    crew.instrument.record(1)
    crew.shoot(mark, ht)


def standing(crew, id):
    return crew.job.points.get(id).standing


def check_backsight(crew):
    crew.home()
    crew.choose("Setup", "Closing check")
    crew.shoot(site.CONTROL["B1"])
    crew.home()
    crew.choose("Measure")


@pytest.mark.parametrize("protocol", COMMANDED)
@pytest.mark.parametrize("delay", [9000, 14_000, 25_000])
def test_the_answers_to_probes_are_never_shots(tmp_path, protocol, delay):
    crew = on_station(tmp_path, protocol, timeout=6)
    crew.instrument.wire.fail("late", delay)
    crew.measure(C1)
    crew.press("C")
    crew.wait(delay + 5000)
    assert len(crew.lines) == 2 and crew.at("2") is None
    # The measurement itself counts as a pushed record once a second time-out has passed.
    assert crew.at("1") == (approx(C1, abs=0.004) if delay > 12_000 else None)
    crew.shoot(C2, distance=False)
    assert len(crew.lines) == 3


def test_angles_that_may_answer_an_old_probe_are_logged_with_a_warning(tmp_path):
    crew = on_station(tmp_path, "sokkia", timeout=6)
    crew.instrument.wire.connected = False
    crew.measure(C1)
    crew.press("C")
    crew.wait(15_000)
    crew.instrument.wire.connected = True
    crew.shoot(C1, distance=False)
    assert "Late reply" in crew.text and len(crew.lines) == 2 and not crew.job.points.get("1")
    crew.wait(5000)
    crew.shoot(C2, distance=False)
    assert crew.job.points.get("1")


@pytest.mark.parametrize("protocol", ["m5", "geodimeter"])
def test_a_damaged_target_height_leaves_none_until_the_next(tmp_path, protocol):
    crew = on_station(tmp_path / "flash", protocol)
    crew.add_entries([("M", "ht", "")])
    crew.send(setting(protocol, "th", 2))
    crew.send(garbled(setting(protocol, "th", 1.3)))
    shoot_bare(crew, C1, 1.3)
    assert crew.at("1")[:2] == approx(C1[:2], abs=0.004) and crew.at("1")[2] is None
    crew.send(setting(protocol, "th", 1.3))
    shoot_bare(crew, C2, 1.3)
    assert crew.at("2") == approx(C2, abs=0.004)
    crew.assert_host_agrees()


def test_a_damaged_gsi_line_leaves_the_target_height_as_released_jobs_have_it(tmp_path):
    crew = on_site(tmp_path)
    line = b"110001+00000007 21.322+10000000 22.322+10000000 31..00+00020000 87..10+00002000 \r\n"
    crew.send(line)
    crew.send(line.replace(b"+00002000", b"+0001300"))
    assert "Damaged record" in crew.text and crew.job.ht == 200_000


def test_a_damaged_m5_shot_leaves_the_target_height_alone(tmp_path):
    crew = on_station(tmp_path, "m5")
    crew.add_entries([("M", "ht", "")])
    crew.send(garbled(crew.instrument.record(1)))
    crew.shoot(C1)
    assert crew.at("1") == approx(C1, abs=0.004)


@pytest.mark.parametrize("protocol", ["m5", "geodimeter"])
@pytest.mark.parametrize("damage", [bytes, garbled])
def test_a_new_height_queries_the_typed_one_until_it_is_typed_again(tmp_path, protocol, damage):
    crew = on_station(tmp_path / "flash", protocol)
    crew.send(setting(protocol, "th", 1.5))
    crew.send(damage(setting(protocol, "th", 2)))
    for id, mark in (("1", C1), ("2", C2)):
        shoot_bare(crew, mark, 2)
        assert "Target height?" in crew.text and standing(crew, id) != CHECKED
    crew.add_entries([("M", "ht", "2")])
    shoot_bare(crew, C3, 2)
    assert crew.at("3") == approx(C3, abs=0.004) and standing(crew, "3") == CHECKED
    crew.assert_host_agrees()


@pytest.mark.parametrize("protocol", ["m5", "geodimeter"])
@pytest.mark.parametrize("name", ["ih", "PC"])
def test_a_damaged_hi_or_constant_puts_the_setup_in_doubt(tmp_path, protocol, name):
    crew = on_station(tmp_path, protocol)
    crew.send(garbled(setting(protocol, name, 0.03)))
    crew.shoot(C1)
    assert standing(crew, "1") == DOUBT


@pytest.mark.parametrize("protocol", ["m5", "geodimeter"])
@pytest.mark.parametrize(
    ("sent", "added", "expected"), [(-18, 0, CHECKED), (0, -18, CHECKED), (-30, 0, DOUBT)]
)
def test_a_constant_that_the_instrument_applies_is_not_added(
    tmp_path, protocol, sent, added, expected
):
    crew = on_station(tmp_path, protocol)
    crew.instrument.sigma_angle = crew.instrument.sigma_distance = 0
    crew.shoot(C1)
    plain = crew.job.points.get("1").sightings[0].distance
    crew.load({}, prism_by="controller", target="mini", prism_mini="-18")
    crew.send(setting(protocol, "PC", sent / 1000))
    crew.power_cycle()
    crew.wait(4000)
    crew.shoot(C1)
    assert crew.job.points.get("2").sightings[0].distance - plain == approx(added * 100, abs=5)
    assert standing(crew, "2") == expected
    crew.assert_host_agrees()


@pytest.mark.parametrize(("right", "added"), [("0.0", 18), ("-30.0", -12)])
def test_a_corrected_constant_replaces_the_one_that_an_m5_has_applied(tmp_path, right, added):
    crew = on_station(tmp_path, "m5")
    crew.send(setting("m5", "PC", -0.018))
    crew.shoot(C1)
    shot = crew.job.points.get("1").sightings[0]
    set_run(crew.controller.book, shot.ref, shot.ref, "prism", right)
    corrected = crew.job.points.get("1").sightings[0]
    assert corrected.distance - shot.distance == approx(added * 100, abs=5)
    crew.assert_host_agrees()


def test_a_mark_keeps_what_the_lines_have_left(tmp_path):
    crew = on_station(tmp_path, "m5")
    for record in (setting("m5", "PC", -0.018), setting("m5", "th", 2)):
        crew.send(record)
    crew.send(garbled(setting("m5", "th", 1.3)))
    crew.controller.book.mark()
    crew.power_cycle(confirm=False)
    assert crew.controller.book.unmarked == 0
    for job in (crew.job, crew.assert_host_agrees().job):
        assert (job.prism, job.ht, job.queried, job.spare_faults) == (-1800, None, True, 1)


def test_another_protocol_forgets_the_constant_and_the_queried_height(tmp_path):
    crew = on_station(tmp_path, "m5")
    for record in (setting("m5", "PC", -0.018), setting("m5", "th", 2)):
        crew.send(record)
    crew.equip("topcon")
    assert (crew.job.prism, crew.job.queried) == (None, False)


@pytest.mark.parametrize("ht", [1.5, 2.0])
@pytest.mark.parametrize("power_cut", [False, True])
def test_a_repeated_m5_record_of_several_lines_is_one_shot(tmp_path, ht, power_cut):
    crew = on_station(tmp_path, "m5")
    crew.add_entries([("M", "ht", "")])
    crew.instrument.aim(*C1, ht)
    record = crew.instrument.record(5)
    crew.send(record)
    if power_cut:
        crew.power_cycle()
    crew.send(record)
    assert crew.job.shots == 2 and crew.at("1") == approx(C1, abs=0.004)
    assert sum(b"5|Y" in line for line in crew.lines) == 1


@pytest.mark.parametrize(("key", "other"), [("Line units", "dms/ft"), ("Protocol", "m5")])
def test_other_units_or_another_protocol_need_a_check(tmp_path, key, other):
    crew = on_station(tmp_path / "flash", "topcon" if key == "Protocol" else "sokkia")
    right = crew.job.settings[key.lower().replace(" ", "_")]
    crew.shoot(C1)
    for text in (other, right):
        crew.set("Instrument", key, text)
    crew.choose("Measure")
    crew.shoot(C2)
    assert (standing(crew, "1"), standing(crew, "2")) == (CHECKED, DOUBT)
    check_backsight(crew)
    assert standing(crew, "2") == CHECKED
    assert_same_on_micropython(crew, tmp_path)


def test_shots_in_the_wrong_units_stay_in_doubt_when_those_are_put_back(tmp_path):
    crew = on_station(tmp_path, "sokkia")
    for units, mark in (("dms/ft", C1), ("dms/m", C2)):
        crew.set("Instrument", "Line units", units)
        crew.choose("Measure")
        crew.shoot(mark)
    check_backsight(crew)
    assert (standing(crew, "1"), standing(crew, "2")) == (DOUBT, CHECKED)
    crew.assert_host_agrees()


def test_damaged_lines_point_to_find_instrument(tmp_path):
    crew = on_station(tmp_path, "nikon")

    def points_there(count):
        found = []
        for i in range(count):
            crew.send(b"0012345 088123%d\r\n" % i)
            found.append("Find instrument" in crew.controller.stack[-1].checks[0].advice)
            crew.press("C")
        return found

    assert points_there(3) == [False, False, True]
    crew.shoot(C1)
    assert points_there(1) == [False]
    crew.shoot(C2)
    crew.set("Instrument", "Protocol", "m5")
    assert points_there(1) == [True]


def test_another_makes_line_points_there_under_the_default_protocol(tmp_path):
    crew = on_site(tmp_path)
    crew.send(b"0012345 0881230 1234500 \r\n")
    assert "Find instrument" in " ".join(" ".join(crew.rows).split())


def test_one_damaged_line_after_any_good_one_is_chance(tmp_path):
    crew = on_site(tmp_path)
    line = b"110001+00000007 32...8+02000000 331.08+00150000 \r\n"  # a level's
    crew.send(line)
    crew.send(line.replace(b"+02", b"+2"))
    assert "Measure again" in crew.controller.stack[-1].checks[0].advice
