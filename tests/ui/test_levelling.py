import json
import random

import pytest

from support.field import Crew, on_site
from support.frames import assert_recorded
from support.level import level_line, record
from support.unix_port import assert_same_on_micropython
from tribrach.core import M
from tribrach.job.corrections import set_coordinates
from tribrach.job.point import DESIGN
from tribrach.job.state import pack
from tribrach.workflows.levelling.rules.state import level_work
from tribrach_host.demo import levelling as scene
from tribrach_host.demo.stage import Stage
from tribrach_host.levelling import level_books
from tribrach_host.sim import site

MARKS = {"10": (None, None, 100.0), "20": (None, None, 101.003)}
SETUPS = [(1.5, 1.2, "1", 25), (1.8, 1.4, "2", 25), (1.3, 1.0, "20", 50)]


@pytest.fixture
def crew(tmp_path):
    crew = Crew(tmp_path / "flash")
    crew.load(MARKS)
    return crew


def height(crew, id):
    point = crew.job.points.get(id)
    return point and point.h / M


def key(crew, digit, *texts):
    crew.press(digit)
    for text in texts:
        crew.enter(text)


def typed_line(crew, last="1.0", between=lambda: None):
    """From 10 to 20, 3 mm short over 200 m, with intermediate sights 31 and 32."""
    crew.choose("Level")
    for step in (
        ("1", "10"), ("1", "1.5", "50"), ("2", "31", "2.0"), ("2", "32", "-0.8"),
        ("1", "0.8", "50"), ("1", "1.3", "50"), ("3", "20", last, "50"),
    ):  # fmt: skip
        key(crew, *step)
        between()


def dump(crew, lines):
    for line in lines:
        crew.feed(line)


def test_typed_line_is_judged_adjusted_and_survives_power_cuts(crew, tmp_path):
    frames = []

    def cut():
        crew.wait(400)
        frames.append(crew.frame)
        crew.power_cycle()
        assert crew.frame == frames[-1]

    typed_line(crew, between=cut)
    assert "+0.0030" in crew.text and "0.0042" in crew.text and crew.signal == "pass"
    assert height(crew, "31") is None
    crew.press("5")
    assert_recorded("levelling", frames[3], frames[6], crew.frame)
    crew.press("1")
    assert [height(crew, id) for id in ("31", "32", "20")] == [99.50075, 102.30075, 101.003]
    (book,) = level_books(crew.assert_host_agrees().job)
    assert [row.id for row in book.rows] == ["10", "31", "32", "", "", "20"]
    assert [row.correction for row in book.rows] == [0, 75, 75, 150, 150, 300]
    assert (book.verdict, book.sum_back, book.sum_fore) == ("passed", 280_000, 180_000)
    assert_same_on_micropython(crew, tmp_path)


def test_failed_line_needs_the_deliberate_key_and_can_be_undone(crew):
    typed_line(crew, "1.02")
    assert crew.signal == "fail" and "0.023m" in crew.text and "max 0.004m" in crew.text
    alert = crew.frame
    crew.press("D51D")
    assert_recorded("levelling-failed", alert, crew.frame)
    assert height(crew, "31") is None
    crew.press("#")
    assert height(crew, "31") == 99.50575
    crew.press("4D4D")
    assert height(crew, "31") is None and "1 Foresight" in crew.text
    key(crew, "3", "20", "0.997", "50")
    crew.press("51")
    assert height(crew, "31") == 99.5
    crew.assert_host_agrees()


def test_corrected_benchmark_changes_the_adjustment(crew):
    typed_line(crew)
    crew.press("51")
    set_coordinates(crew.controller.book, "20", (None, None, 101 * M))
    assert height(crew, "31") == 99.5
    set_coordinates(crew.controller.book, "20", (None, None, 102 * M))
    assert height(crew, "31") is None
    crew.assert_host_agrees()


def test_line_without_distances_takes_a_length_and_a_typed_closing_height(crew):
    crew.choose("Level")
    key(crew, "1", "5", "50")
    key(crew, "1", "1.5", "")
    key(crew, "3", "6", "1.0")
    key(crew, "1", "1.5")
    key(crew, "3", "7", "1.0")
    key(crew, "52", "51.004")
    assert crew.signal == "warn"
    key(crew, "D53", "400")
    assert "0.0052" in crew.text
    crew.press("51")
    assert [height(crew, id) for id in "567"] == [50, 50.502, 51.004]


def test_existing_heights_and_positions_are_kept(tmp_path):
    crew = on_site(tmp_path)
    crew.load({"7": (1, 2, None)})
    crew.load({"8": (1, 2, None)}, DESIGN)
    crew.set_up()
    crew.shoot(site.DETAIL[0])
    measured = crew.at("1")
    crew.home()
    crew.choose("Level")
    key(crew, "1", "S1")
    key(crew, "1", "1.5", "20")
    for id in ("1", "7", "8", "B2"):
        key(crew, "2", id, "1.0")
    crew.press("51D")
    assert "Other height" in crew.text and "B2 and 2 more" in crew.text
    assert (crew.at("1"), crew.at("B2")) == (measured, site.CONTROL["B2"])
    assert (crew.at("7"), crew.at("8")) == ((1, 2, 312.95), (1, 2, None))


def test_unbalanced_sights_warn_only_while_it_gets_worse(crew):
    crew.choose("Level")
    for step in (("1", "10"), ("1", "1.5", "40"), ("1", "1.5", "22")):
        key(crew, *step)
    assert "18.000m" in crew.text and "max 10.000m" in crew.text and "foresight" in crew.text
    key(crew, "D1", "1.5", "20")
    key(crew, "1", "1.5", "25")
    assert crew.signal == "pass" and "B-F 13" in crew.text


@pytest.mark.parametrize("method", [1, 2, 3, 4])
def test_memory_dump_needs_no_screen(crew, method, tmp_path):
    lines = level_line("10", 0, SETUPS, method, wide=method > 2)
    lines += [record("K", {32: 9, 333: -0.5}), record("K", {83: 2.5})]
    dump(crew, lines + level_line("20", 101.003, [(1.0, 1.5, "1", 9), (1, 1.5, "E", 9)], method))
    assert set(crew.board.signals) == {"pass"}
    assert (height(crew, "K"), height(crew, "1")) == (102.50225, None)
    crew.choose("Level")
    crew.press("51D")
    assert height(crew, "E") == 100.003
    books = level_books(crew.assert_host_agrees().job)
    assert [(b.verdict, b.misclosure) for b in books] == [("passed", 300), ("open", None)]
    if method == 4:
        assert_same_on_micropython(crew, tmp_path)


def test_heights_from_an_assumed_0_move_when_a_benchmark_reaches_them(crew, tmp_path):
    setups = [(1.5, 1.4, f"T{i}", 20) for i in range(9)]
    dump(crew, level_line("C", 0, setups) + level_line("10", 0, [(1.6, 1.2, "T8", 20)]))
    assert height(crew, "T0") == 0.1 and "fail" not in crew.board.signals
    crew.power_cycle()
    crew.choose("Level")
    crew.press("51D")
    assert [height(crew, id) for id in ("C", "T0", "T8")] == [99.5, 99.6, 100.4]
    crew.assert_host_agrees()
    assert_same_on_micropython(crew, tmp_path)


@pytest.mark.parametrize("method", [1, 2, 3, 4])
def test_no_lost_record_gives_a_wrong_height(tmp_path, method):
    setups = [(1.5, 1.2, "A", 25), (1.8, 1.4, "B", 25), (1.3, 1.0, "C", 50)]
    lines = level_line("10", 100, setups, method)
    size = len(lines) // 3
    gaps = [(i, i + 1) for i in range(len(lines))] + [(i, i + size) for i in range(2, 8)]
    for n, (first, last) in enumerate(gaps):
        crew = Crew(tmp_path / str(n))
        crew.load(MARKS)
        crew.feed(b"".join(lines[:first] + lines[last:] + lines[:1]))
        for id, true in (("A", 100.3), ("B", 100.7), ("C", 101.0)):
            assert height(crew, id) in (None, true), (first, last)
        if height(crew, "B") is None:
            assert set(crew.board.signals) != {"pass"}, (first, last)


def test_repeated_readings_replace_the_first(crew):
    lines = level_line("10", 100, SETUPS)
    wrong = level_line("10", 100, [(1.5, 1.25, "1", 25), (1.7, 1.4, "2", 25)])
    repeat = b"410009+!....332 \r\n"
    dump(crew, wrong[:5] + [repeat] + lines[3:5] + wrong[5:7] + lines[5:])
    (book,) = level_books(crew.job)
    assert (book.setups, book.misclosure, book.ended) == (3, 300, False)


def test_lone_readings_fill_the_sight_that_is_due(crew):
    crew.feed(record("1", {32: 20, 330: 1.1}))
    assert "Not in a line" in crew.text
    crew.press("D")
    crew.choose("Level")
    key(crew, "1", "10")
    crew.feed(record("2", {32: 20, 330: 1.6}))
    key(crew, "3", "20")
    crew.feed(record("3", {32: 20, 330: 0.598}))
    assert "+0.0010" in crew.text


def test_going_on_from_a_benchmark_starts_a_new_line(crew):
    dump(crew, level_line("10", 100, [*SETUPS, (1.0, 1.5, "A", 20), (1.0, 1.502, "10", 20)]))
    books = level_books(crew.job)
    assert [(b.start, b.end, b.misclosure) for b in books] == [
        ("10", "20", 300),
        ("20", "10", -100),
    ]


def test_state_does_not_grow_with_the_line(crew):
    rng = random.Random(1)
    setups = [(round(rng.uniform(1, 2), 4), 1.5, f"T{n}", 3) for n in range(150)]
    lines, sizes = level_line("10", 100, setups), []
    for i in range(0, len(lines), 20):
        crew.feed(b"".join(lines[i : i + 20]))
        sizes.append(len(json.dumps(pack(level_work(crew.job)))))
    assert max(sizes) < 1200
    crew.controller.book.act("levelling", "end")
    assert len(crew.job.index.pending) < 30
    assert height(crew, "T149") == pytest.approx(100 + sum(s[0] - s[1] for s in setups), abs=1e-6)
    crew.power_cycle()
    crew.assert_host_agrees()


def test_demo_scene_closes_its_line(tmp_path):
    stage = Stage(tmp_path, lambda *_: None)
    Crew.load(stage, site.CONTROL)
    scene.level_line(stage)
    (book,) = level_books(stage.controller.book.job)
    assert (book.verdict, book.stored) == ("passed", True)


@pytest.mark.parametrize("method", [1, 2])
@pytest.mark.parametrize(("end", "verdict"), [("900A", "open"), ("20", "passed")])
def test_a_dump_sent_twice_neither_checks_itself_nor_counts_twice(
    crew, tmp_path, method, end, verdict
):
    lines = level_line("10", 100.0, [(1.5, 1.2, "K1", 25), (1.8, 1.1, end, 25)], method)
    dump(crew, lines + lines)
    assert [book.verdict for book in level_books(crew.job)] == [verdict] * 2
    assert "Same readings again" in crew.text
    dump(crew, lines[:1])
    assert "Line sent twice" in crew.text
    assert [book.verdict for book in level_books(crew.assert_host_agrees().job)] == [verdict]
    assert_same_on_micropython(crew, tmp_path)


def test_other_readings_do_check_a_levelled_height(crew):
    for setup in ((1.5, 1.2, "K1", 25), (1.6, 1.3, "K1", 25)):
        dump(crew, level_line("10", 100.0, [setup]))
    assert [book.verdict for book in level_books(crew.job)] == ["open", "passed"]


def test_levelled_points_are_browsed(crew):
    typed_line(crew)
    crew.press("51")
    lines = level_line("20", 101.003, [(1.5, 1.2, "K1", 25)])
    dump(crew, lines + lines[:1])
    crew.home()
    crew.choose("Points", "Browse")
    seen = []
    for step in "AAABBB":
        seen.append(crew.rows[0].strip())
        crew.press(step)
    assert seen == ["? K1", "32", "31", "20", "31", "32"]


def test_the_records_that_follow_do_not_hide_a_failure(crew):
    lines = level_line("10", 100.0, [(1.5, 0.4, "20", 25)])
    dump(crew, lines)
    assert "Misclosure" in crew.text and crew.signal == "fail"
    dump(crew, level_line("10", 100.0, [(1.5, 1.2, "K1", 25)]))
    assert "No heights stored" in crew.text


def test_a_foresight_read_again_takes_its_failure_off_the_screen(crew):
    dump(crew, level_line("10", 100.0, [(1.5, 0.4, "20", 25)]))
    crew.feed(record("20", {32: 25, 332: 0.497}))
    assert "FAIL" not in crew.text and crew.signal == "pass"
