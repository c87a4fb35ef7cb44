"""Lines of other makes that come late, twice or damaged, and settings that do not fit them."""

import pytest
from pytest import approx

from support.makes import COMMANDED, on_station
from support.staking import DESIGNS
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
