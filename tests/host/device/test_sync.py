import shutil
import threading
import time

import pytest

from support.field import Crew
from support.frames import assert_recorded
from support.office import Cable, Office
from tribrach.job import corrections, jobs
from tribrach.store.entry import encode
from tribrach_host import demo
from tribrach_host.demo import office as demo_office
from tribrach_host.demo.stage import Stage
from tribrach_host.device import ports, session
from tribrach_host.device.session import Refused, attend
from tribrach_host.jobs import disk
from tribrach_host.sim import site
from tribrach_host.sim.repl import Repl


def mirror(office, name="JOB1"):
    return office.store.find(name).mirror()


def flip(path, needle):
    data = bytearray(path.read_bytes())
    data[data.index(needle)] ^= 3
    path.write_bytes(data)
    return bytes(data)


def second_crew(tmp_path):
    other = Crew(tmp_path / "other")
    other.board.serial = "abcdef000002"
    return other


def test_fetches_sets_the_clock_and_leaves_the_screen_as_it_was(office, crew):
    frame = crew.frame
    assert "JOB1: fetched" in office.sync(crew)
    assert mirror(office) == crew.journal.read_bytes()
    assert abs(crew.board.clock() - disk.clock()) < 3600
    assert crew.frame == frame
    assert "nothing new" in office.sync(crew)


def test_only_new_bytes_travel(office, crew):
    crew.load({f"P{i}": (i, i, i) for i in range(400)})
    office.sync(crew)
    crew.shoot(site.DETAIL[2])
    with Repl(crew).serve() as repl, Cable(repl.url) as cable:
        office.run("sync", "--port", cable.url)
    assert mirror(office) == crew.journal.read_bytes()
    assert cable.received < 1000 < len(mirror(office)) // 10
    assert max(map(len, cable.messages)) <= 256


def test_changes_reach_the_open_job_though_offsets_have_shifted(office, crew):
    office.sync(crew)
    office.add("JOB1", "N1,10,20,30\nN2,11,21,31\n")
    office.run("job", "correct", "JOB1", "N2", "--east", "12")
    office.run("job", "correct", "JOB1", "2", "--ht", "1.8")
    office.run("job", "set", "JOB1", "baud=9600")
    height = crew.at("2")[2]
    crew.shoot(site.DETAIL[2])
    assert "sent 5 entries" in office.sync(crew)
    assert (crew.at("N1"), crew.at("N2")) == ((10, 20, 30), (12, 21, 31))
    assert crew.at("2")[2] == pytest.approx(height - 0.3, abs=1e-6)
    assert crew.board.port.settings == (9600, "8N1")
    crew.shoot(site.DETAIL[3])
    assert crew.at("4") == pytest.approx(site.DETAIL[3], abs=0.01)
    crew.power_cycle()
    crew.assert_host_agrees()
    assert not office.store.find("JOB1").outbox.batches()


def test_a_warning_left_open_still_works_after_a_sync(office, crew):
    office.sync(crew)
    office.add("JOB1", "N1,10,20,30\n")
    crew.home()
    crew.choose("Setup", "Known point")
    for text in ("S1", 1.55, "B1"):
        crew.enter(text)
    crew.shoot(site.CONTROL["B2"])
    assert "1Undo" in crew.text
    office.sync(crew)
    crew.press("1")
    crew.shoot(site.CONTROL["B1"])
    assert crew.signal == "pass"
    assert crew.controller.book.journal.size == crew.journal.stat().st_size
    crew.assert_host_agrees()


def test_a_shot_during_a_sync_waits_and_the_display_says_so(crew):
    with Repl(crew).serve() as repl:
        with ports.connect(repl.url, 20) as transport, attend(transport) as link:
            frame = crew.frame
            crew.instrument.aim(*site.DETAIL[2], 1.5, 1)
            crew.board.port.waiting += crew.instrument.record(9, True)
            link.free()
            link.free()
            data = crew.journal.read_bytes()
            with pytest.raises(Refused, match="a shot has just arrived"):
                link.remove("JOB1", data)
        repl.between_turns(lambda: None)
    assert crew.at("3") == pytest.approx(site.DETAIL[2], abs=0.01)
    assert_recorded("sync", frame)


def test_a_cut_at_any_step_loses_and_duplicates_nothing(office, crew, tmp_path):
    office.run("job", "create", "OLD")
    office.sync(crew)
    office.add("JOB1", "N1,10,20,30\nN2,11,21,31\n")
    office.run("job", "correct", "JOB1", "N2", "--east", "12")
    office.run("job", "create", "NEW")
    office.add("NEW", "A,1,2,3\n")
    crew.shoot(site.DETAIL[2])
    crew.wait(1000)
    shot, old = crew.journal.read_bytes(), mirror(office, "OLD")
    wanted = shot + office.store.find("JOB1").outbox.layout(shot).data

    def attempt(step, how):
        folder = tmp_path / f"{step}{how}"
        shutil.copytree(office.store.folder, folder / "jobs")
        here, there = Office(folder), Crew(shutil.copytree(crew.root, folder / "flash"))
        with Repl(there).serve() as repl:
            with Cable(repl.url, step, how) as cable:
                here.run("sync", "--port", cable.url, "--remove", "OLD", code=None)
            repl.between_turns(lambda: None)
            assert there.journal.read_bytes() in (shot, wanted)
            assert bool(there.at("N2")) == (there.journal.read_bytes() == wanted)
            here.run("sync", "--port", repl.url)
        assert there.journal.read_bytes() == mirror(here) == wanted
        assert there.at("N2") == (12, 21, 31)
        assert (there.root / "jobs/NEW/journal").read_bytes() == mirror(here, "NEW")
        assert mirror(here, "NEW").count(b"\tA\t1\t2\t3") == 1
        assert [job.name for job in here.store.jobs()] == ["JOB1", "NEW", "OLD"]
        assert mirror(here, "OLD") == old
        assert not (there.root / "incoming").exists()
        return cable.messages

    messages = attempt(None, "")
    assert messages[0] == session.WAKE and len(session.WAKE) <= 64 and len(messages) > 15
    for step in range(len(messages)):
        for how in ("before", "middle", "after") if step else ("before", "after"):
            attempt(step, how)


def test_a_change_made_after_a_cut_still_names_the_right_entry(office, crew, monkeypatch):
    office.sync(crew)
    office.add("JOB1", "N1,10,20,30\n")
    crew.shoot(site.DETAIL[2])
    put = session.Session.put

    def put_then_interrupt(*arguments):
        put(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(session.Session, "put", put_then_interrupt)
        office.sync(crew, code=1)
    office.run("job", "correct", "JOB1", "N1", "--north", "25")
    crew.shoot(site.DETAIL[3])
    assert "sent 1 entry" in office.sync(crew)
    assert crew.at("N1") == (10, 25, 30)


def test_a_busy_host_keeps_the_controller_and_a_silent_one_loses_it(crew):
    with Repl(crew).serve() as repl, ports.connect(repl.url, 20) as transport:
        link, done = session.Session(transport), threading.Event()
        link.wake()
        beat = threading.Thread(target=link.keep_alive, args=(done,))
        beat.start()
        start = crew.board.now
        while crew.board.now - start < 4500:
            time.sleep(0.05)
        assert link.free() > 0
        done.set()
        beat.join()
        crew.board.now += 4000
        repl.between_turns(lambda: None)


@pytest.mark.parametrize(("keep", "east"), [("office", 10), ("controller", 77)])
def test_a_point_entered_on_both_sides(office, crew, keep, east):
    office.sync(crew)
    office.add("JOB1", "N1,10,20,30\nN2,1,2,3\nN3,4,5,6\n")
    crew.load({"N1": (77, 20, 30), "N3": (4, 5, 6)})
    output = office.sync(crew, code=1)
    assert "point N1: office control E 10.0000 N 20.0000" in output
    assert "controller control E 77.0000" in output and "N3" not in output
    assert crew.at("N2") is None
    office.sync(crew, "--keep", keep)
    assert (crew.at("N1")[0], crew.at("N2")) == (east, (1, 2, 3))
    assert office.points("JOB1")["N1"][0] == east
    assert (b"set aside" in mirror(office)) == (keep == "controller")


@pytest.mark.parametrize("keep", ["office", "controller"])
@pytest.mark.parametrize(
    ("ours", "theirs", "subject"),
    [
        ("B2 --east 5", lambda c: c.load({"B2": (7, 8, 9)}), "point B2"),
        ("2 --ht 2", lambda c: corrections.set_target_height(c.controller.book, "2", 1), "point 2"),
        ("2 --code X", lambda c: corrections.withdraw(c.controller.book, "2"), "point 2"),
        ("2 --withdraw", lambda c: corrections.rename(c.controller.book, "2", "Z"), "point 2"),
        ("2 --id Y", lambda c: corrections.rename(c.controller.book, "2", "Z"), "renamed to Z"),
        ("2 --id 3", lambda c: c.shoot(site.DETAIL[2]), "point 3"),
        ("S1 --hi 1.6", lambda c: c.controller.book.amend([c.job.setup.ref], "hi", "1.7"), "line"),
    ],
)
def test_corrections_on_both_sides(office, crew, ours, theirs, subject, keep):
    office.sync(crew)
    office.run("job", "correct", "JOB1", *ours.split())
    theirs(crew)
    ids = ("B2", "1", "2", "3", "Z")
    before = [crew.at(id) for id in ids]
    assert subject in office.sync(crew, code=1)
    assert "Now:" in office.sync(crew, "--keep", keep)
    crew.assert_host_agrees()
    if keep == "controller":
        assert [crew.at(id) for id in ids] == before
    elif subject == "point B2":
        assert crew.at("B2")[0] == 5


def test_a_setting_changed_on_both_sides(office, crew):
    office.sync(crew)
    office.run("job", "set", "JOB1", "tol_height=0.05", "projection=gk", "angle=dms")
    crew.load({}, tol_height="0.03", projection="none")
    output = office.sync(crew, code=1)
    assert "setting tol_height: office 0.05; controller 0.03" in output
    assert "setting projection: office gk; controller none" in output
    office.sync(crew, "--keep", "controller")
    settings = crew.job.settings
    assert (settings["tol_height"], settings["projection"], settings["angle"]) == (
        3000,
        "none",
        "dms",
    )


def test_sighting_a_corrected_control_point_is_no_conflict(office, crew):
    office.sync(crew)
    office.run("job", "correct", "JOB1", "B2", "--height", "310.875")
    crew.set_up("S1", "B2")
    office.sync(crew)
    assert crew.at("B2")[2] == 310.875


def test_two_controllers_with_one_job_name(office, crew, tmp_path):
    other = second_crew(tmp_path)
    for each in (crew, other, crew, other):
        office.sync(each)
    assert mirror(office) == crew.journal.read_bytes()
    assert mirror(office, "JOB1@000002") == other.journal.read_bytes()
    assert len(office.store.jobs()) == 2


def test_one_job_for_two_controllers(office, crew, tmp_path):
    other = second_crew(tmp_path)
    office.run("job", "create", "SITE", "projection=utm")
    office.add("SITE", "A,1,2,3\n")
    office.sync(crew)
    crew.controller.open_job("SITE")
    crew.shoot(site.DETAIL[0])
    office.sync(crew)
    office.sync(other)
    assert not (other.root / "jobs/SITE").exists()
    office.sync(other, "--send", "SITE")
    other.controller.open_job("SITE")
    assert (other.at("A"), other.job.settings["projection"]) == ((1, 2, 3), "utm")
    assert other.job.setup is None
    other.load({"B": (4, 5, 6)})
    office.sync(other)
    assert list(office.points("SITE@000002")) == ["A", "B"]
    assert mirror(office, "SITE") == crew.journal.read_bytes()


def test_a_new_job_never_replaces_one_of_its_name(office, crew):
    before = crew.journal.read_bytes()
    office.run("job", "create", "job1")
    assert "another job named job1" in office.sync(crew, code=1)
    assert crew.journal.read_bytes() == before == mirror(office, "JOB1@300001")


@pytest.mark.parametrize("side", ["office", "controller"])
def test_damage_is_reported_and_mended_on_request(office, crew, side):
    office.sync(crew)
    crew.shoot(site.DETAIL[2])
    good, job = crew.journal.read_bytes(), office.store.find("JOB1")
    path = job.journal if side == "office" else crew.journal
    bad = flip(path, b"B2")
    assert f"the {side}'s copy is damaged in line 4" in office.sync(crew, code=1)
    assert path.read_bytes() == bad
    office.sync(crew, "--repair")
    assert job.mirror() == crew.journal.read_bytes() == good
    assert bad in [kept.read_bytes() for kept in job.journal.parent.glob("*.journal")]
    assert crew.at("B2") == site.CONTROL["B2"]


def test_a_wiped_controller_does_not_shorten_the_job(office, crew, tmp_path):
    office.sync(crew)
    assert "does not continue this job" in office.sync(Crew(tmp_path / "wiped"), code=1)
    assert mirror(office) == crew.journal.read_bytes()
    assert len(office.store.jobs()) == 2


def test_the_open_job_is_removed_on_request_and_can_be_sent_back(office, crew):
    data = crew.journal.read_bytes()
    office.run("job", "create", "KEEP")
    office.sync(crew)
    office.sync(crew, "--remove", "job1")
    assert "Job removed" in crew.text and mirror(office) == data
    crew.shoot(site.DETAIL[2])
    assert crew.job.shots == 1 and crew.controller.name == "JOB2"
    office.sync(crew)
    assert jobs.names(crew.controller.folder) == ["JOB2", "KEEP"]
    office.sync(crew, "--send", "JOB1")
    assert (crew.root / "jobs/JOB1/journal").read_bytes() == data


def test_a_job_without_a_verified_copy_stays(office, crew):
    office.sync(crew)
    flip(office.store.find("JOB1").journal, b"B2")
    assert "not removed" in office.sync(crew, "--remove", "JOB1", code=1)
    with Repl(crew).serve() as repl, ports.connect(repl.url, 20) as port, attend(port) as link:
        with pytest.raises(Refused, match="differs"):
            link.remove("JOB1", mirror(office))
        with pytest.raises(Refused, match="changed"):
            link.put("append", "JOB1", 5, b"x\n", lambda count: None)
    assert crew.at("2")


def test_nothing_is_sent_to_a_full_flash(office, crew):
    office.sync(crew)
    office.add("JOB1", "N1,10,20,30\n")
    crew.board.flash_bytes = 50_000
    assert "KB short" in office.sync(crew, code=1)
    assert crew.at("N1") is None and office.store.find("JOB1").waiting() == 1


def test_a_torn_last_line_is_ended_before_anything_follows(office, crew):
    with crew.journal.open("ab") as file:
        file.write(b"0123")
    crew.power_cycle()
    office.sync(crew)
    office.add("JOB1", "N1,10,20,30\n")
    office.run("job", "correct", "JOB1", "N1", "--east", "11")
    office.sync(crew)
    assert crew.at("N1") == (11, 20, 30)


def test_odd_text_stays_text(office, crew):
    folder = crew.root / "jobs" / "..a b'"
    folder.mkdir()
    (folder / "journal").write_bytes(encode(("J", "1", "", "x", "y")))
    office.sync(crew)
    assert [job.name for job in office.store.jobs()] == ["JOB1", "__a_b_"]
    office.add("JOB1", "');1/0#ü,1,2,3\n")
    office.sync(crew)
    assert crew.at("');1/0#ü") == (1, 2, 3)


def test_the_demo_ends_with_a_sync(tmp_path):
    stage = Stage(tmp_path / "flash", lambda caption, frame: None)
    demo.detail.new_job(stage)
    job = demo_office.sync(stage, tmp_path / "jobs")
    assert [point.id for point in job.record().survey().points] == list(site.CONTROL)
