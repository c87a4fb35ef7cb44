import pytest

from support.field import on_site
from support.frames import assert_recorded
from tribrach.job import options
from tribrach_host.sim.site import DETAIL


@pytest.fixture
def crew(tmp_path):
    return on_site(tmp_path)


def test_every_setting_opens_and_keeps_its_default(crew):
    before = dict(crew.job.settings)
    for group, _ in options.GROUPS:
        crew.home()
        crew.choose("Settings", group)
        for _ in options.options(group):
            crew.press("DDB")
            assert crew.rows[0].startswith(group)
    assert crew.job.settings == before


def test_a_value_out_of_range_is_refused(crew):
    crew.choose("Settings", "Projection", "Fixed scale")
    crew.enter("9996")
    assert "0.99 to 1.01" in " ".join(crew.rows)
    crew.enter("0.9996")
    assert crew.job.settings["scale"] == -400_000


def test_the_projection_holds_for_the_whole_job(crew):
    crew.set_up()
    crew.shoot((DETAIL[0][0] + 500, *DETAIL[0][1:]))
    before = crew.at("1")
    crew.set("Projection", "Reduction", "none")
    assert crew.at("1")[0] - before[0] == pytest.approx(0.158, abs=0.005)
    crew.assert_host_agrees()


def test_a_new_job_takes_the_settings_and_the_old_one_keeps_its_points(crew):
    crew.set("Port", "Baud", "9600")
    crew.choose("Jobs", "New job")
    crew.enter("job1")
    assert "already" in crew.text
    crew.enter("SITE-2")
    crew.power_cycle()
    menu = crew.frame
    assert crew.rows[0].startswith("Job SITE-2") and crew.at("S1") is None
    assert crew.board.port.settings == (9600, "8N1") and crew.job.settings["projection"] == "utm"
    crew.choose("Settings", "Tolerances")
    assert_recorded("menus", menu, crew.frame)
    crew.home()
    crew.choose("Jobs", "JOB1")
    assert crew.at("S1")


def test_the_monitor_tells_parity_from_baud_and_stores_no_noise(crew):
    crew.choose("Settings", "Line monitor")
    size = crew.journal.stat().st_size
    line = crew.instrument.record(1, distance=False)
    crew.feed(bytes(c | (c.bit_count() & 1) << 7 for c in line))
    parity = crew.frame
    assert "Try 7E1" in crew.text
    crew.wait(2000)
    crew.feed(b"\xf8\x00\x80\xe6\x18\x9e" * 40)
    crew.wait(2000)
    assert "another baud" in crew.text and crew.journal.stat().st_size == size
    crew.press("2")
    assert crew.board.port.settings == (19200, "7E1")
    crew.feed(line)
    assert "Good record" in crew.text
    assert_recorded("monitor", parity, crew.frame)
