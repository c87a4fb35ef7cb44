import pytest

from support.field import HI, on_site
from support.frames import assert_recorded
from support.unix_port import assert_same_on_micropython
from tribrach.core.geometry import components
from tribrach.core.reduction import reduce_slope
from tribrach.instruments import gsi, gsi_words
from tribrach_host.sim.site import CONTROL, DETAIL


@pytest.fixture
def crew(tmp_path):
    crew = on_site(tmp_path / "flash")
    crew.set_up()
    return crew


def near(mark):
    return pytest.approx(mark, abs=0.004)


def moved(mark, e=0.0, h=0.0):
    return mark[0] + e, mark[1], mark[2] + h


def test_shots_are_numbered_coded_and_shown(crew):
    crew.press("1")
    crew.enter("K09")
    crew.press("2")
    crew.enter("Wall")
    crew.shoot(DETAIL[0])
    crew.shoot(DETAIL[1])
    assert crew.rows[0] == "✓ K10" and crew.signal == "pass"
    assert [float(row[1:]) for row in crew.rows[1:4]] == near(DETAIL[1])
    assert crew.at("K09") == near(DETAIL[0])
    assert crew.job.points.get("K09").code == "Wall"
    shown = crew.frame
    crew.press("2##2")
    assert_recorded("measure", shown, crew.frame)


def test_a_shot_is_in_the_file_before_the_buzzer_sounds(crew):
    sizes = []
    crew.board.signal = lambda name: sizes.append(crew.journal.stat().st_size)
    before = crew.journal.stat().st_size
    crew.shoot(DETAIL[0])
    assert sizes == [crew.journal.stat().st_size] and sizes[0] > before


def test_numbering_skips_ids_that_are_taken(crew):
    crew.load({"2": DETAIL[3]})
    crew.shoot(DETAIL[0])
    crew.shoot(DETAIL[1])
    assert crew.rows[0] == "✓ 3" and crew.at("2") == DETAIL[3]


def test_undo_goes_back_shot_by_shot_and_keeps_the_lines(crew):
    for mark in DETAIL[:3]:
        crew.shoot(mark)
    crew.press("4D4D")
    assert (crew.at("2"), crew.at("3"), crew.rows[0]) == (None, None, "✓ 1")
    crew.shoot(DETAIL[3])
    assert crew.at("2") == near(DETAIL[3])
    assert len(crew.assert_host_agrees().survey().raw) == 5


def test_the_last_shot_takes_another_height_id_and_code(crew, tmp_path):
    crew.press("3")
    crew.enter(2.0)
    crew.shoot(DETAIL[0], ht=1.5)
    assert crew.at("1") == near(moved(DETAIL[0], h=-0.5))
    for label, text in (("Height", 1.5), ("Other id", "77"), ("Code", "MH")):
        crew.press("5")
        crew.choose(label)
        crew.enter(text)
    assert crew.at("1") is None and crew.at("77") == near(DETAIL[0])
    assert crew.job.points.get("77").code == "MH"
    crew.assert_host_agrees()
    assert_same_on_micropython(crew, tmp_path)


def test_a_height_changed_on_the_instrument_but_not_here_is_queried(crew):
    crew.press("3")
    crew.enter(1.5)
    crew.shoot(DETAIL[0], ht=2.15)
    assert "Target height?" in crew.text and "0.650m" in crew.text


def test_face_two_joins_its_point_and_cancels_the_axis_errors(crew):
    crew.instrument.collimation, crew.instrument.index_error = 0.004, 0.004
    far = moved(DETAIL[0], e=300)
    crew.shoot(CONTROL["B2"])
    crew.shoot(far)
    assert crew.at("2") != near(far)
    crew.shoot(far, face=2)
    assert crew.signal == "pass" and crew.at("3") is None
    assert crew.at("2")[2] == pytest.approx(far[2], abs=0.004)


@pytest.mark.parametrize("ranged", [1, 2])
def test_one_face_without_a_distance_still_cancels_the_index_error(crew, ranged):
    crew.instrument.index_error, crew.instrument.sigma_angle = 0.004, 0
    far = moved(DETAIL[0], e=300)
    for face in (1, 2):
        crew.shoot(far, face=face, distance=face == ranged)
    assert crew.at("1")[2] == pytest.approx(far[2], abs=0.001)


def test_a_face_difference_is_warned_of(crew):
    crew.instrument.collimation = 0.008
    crew.shoot(DETAIL[0])
    crew.shoot(DETAIL[0], face=2)
    assert crew.signal == "warn"
    assert "Face I/II Hz" in crew.text and "max 0.0100gon" in crew.text


def remeasure(crew, mark):
    crew.press("1")
    crew.enter("1")
    crew.press("D")
    crew.shoot(mark)


def test_a_point_that_moved_keeps_its_position_until_replaced(crew):
    crew.shoot(DETAIL[0])
    remeasure(crew, moved(DETAIL[0], e=0.03))
    warning = crew.frame
    assert crew.signal == "warn" and "Point moved" in crew.text
    crew.press("C")
    remeasure(crew, moved(DETAIL[0], e=0.3))
    assert crew.signal == "fail" and crew.at("1") == near(DETAIL[0])
    assert_recorded("warnings", warning, crew.frame)
    crew.press("2")
    crew.choose("Replace")
    crew.press("D")
    assert crew.at("1") == near(moved(DETAIL[0], e=0.3))
    crew.assert_host_agrees()


def test_an_unread_warning_stays_with_its_own_shot(crew):
    crew.shoot(DETAIL[0])
    remeasure(crew, moved(DETAIL[0], e=0.03))
    crew.shoot(DETAIL[1])
    assert "Setup in doubt" in crew.text
    crew.press("C")
    assert "Point moved" in crew.text
    crew.press("14")
    crew.shoot(DETAIL[2])
    crew.press("CD")
    assert [seen.target for seen in crew.assert_host_agrees().observations()] == ["B1", "1", "3"]


def test_a_shot_to_a_height_only_point_says_that_it_is_not_stored(crew):
    crew.load({"1": (None, None, DETAIL[0][2])})
    remeasure(crew, DETAIL[0])
    assert crew.signal == "warn" and "Position not stored" in crew.text


def test_a_check_from_another_station_is_meaned(crew):
    crew.shoot(DETAIL[0])
    first = crew.at("1")
    crew.set_up("B2", "B1")
    remeasure(crew, moved(DETAIL[0], e=0.012))
    assert crew.signal == "pass" and crew.rows[1].startswith("dE")
    assert crew.at("1")[0] - first[0] == pytest.approx(0.006, abs=0.002)


def test_instrument_coordinates_that_contradict_the_station_warn_once(crew):
    crew.instrument.set_up(*CONTROL["S1"], HI, 137.25)
    for mark in DETAIL:
        crew.instrument.aim(*mark, 1.5)
        # The instrument believes that it stands at 0, 0, 0 and that its circle reads bearings.
        line = crew.instrument.record(1).rstrip(b"\r\n")
        shot = gsi.parse(line)
        own = components(shot.hz, reduce_slope(shot.slope, shot.zenith)[0])
        words = [gsi_words.value_word(81 + i, own[i], gsi_words.MM, True, ".0") for i in (0, 1)]
        crew.feed(line + gsi_words.line(words)[1:] + b"\r\n")
    assert list(crew.board.signals).count("warn") == 1
    assert crew.at("4") == near(DETAIL[3])


def test_a_damaged_line_is_kept_and_the_next_reads(crew):
    crew.instrument.aim(*DETAIL[0], 1.5)
    line = crew.instrument.record(1)
    crew.feed(line[:40] + line[45:])
    assert crew.signal == "fail" and "Damaged record" in crew.text and crew.at("1") is None
    crew.feed(line[:49])
    crew.wait(2000)
    crew.feed(line)
    assert "1 more before it" in " ".join(crew.rows) and crew.signal == "pass"
    crew.press("C")
    assert crew.rows[0] == "✓ 1"
    assert crew.assert_host_agrees().survey().raw[1] == (line[:40] + line[45:]).rstrip(b"\r\n")


def test_shots_are_recorded_on_any_screen(crew):
    crew.home()
    crew.choose("Settings")
    crew.shoot(DETAIL[0])
    assert crew.rows[-1] == "✓ 1 stored" and crew.at("1") == near(DETAIL[0])


def test_feet_and_dms(crew):
    crew.set("Units", "Lengths", "usft")
    crew.set("Units", "Angles", "dms")
    crew.choose("Measure")
    crew.press("3")
    crew.enter("4.921")
    crew.shoot(DETAIL[0])
    assert [float(row[1:]) * 1200 / 3937 for row in crew.rows[1:4]] == near(DETAIL[0])
    crew.shoot(DETAIL[1], distance=False)
    assert crew.rows[2].startswith("V") and "89°20'" in crew.rows[2]


def test_with_no_setup_a_shot_gets_no_coordinates(tmp_path):
    crew = on_site(tmp_path)
    crew.instrument.set_up(*CONTROL["S1"], HI)
    crew.shoot(DETAIL[0])
    assert crew.signal == "warn" and "No coordinates" in crew.text and crew.at("1") is None


def test_a_target_height_without_its_point_is_refused(crew):
    crew.press("3")
    crew.enter("1500")
    assert "At most 30 m" in crew.text and crew.job.typed["ht"] == ""
    crew.enter("1.5")
    assert crew.job.typed["ht"] == "1.5"
