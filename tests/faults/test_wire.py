"""What arrives on the serial line while the flash is being erased."""

import json
import random
from collections import Counter

import pytest

from faults.effort import SOAK, seeds
from support.field import on_site
from tribrach.store.entry import unpack_line
from tribrach_host.record import Record
from tribrach_host.sim import site
from tribrach_host.sim.receiver import Receiver

PLAY = """
import json, os, script
from faults.unix.wire import TimedBoard
from support.unix_board import follow, start

board = TimedBoard(*script.BOARD)
board.deaf = script.DEAF
port, board.port = board.port, board
controller = follow(start(board), script.SCRIPT, script.END)
board.port = port
port.configure(script.BOARD[2], "8N1")
board.signals.clear()
board.run(controller, script.EVENTS)
assert "errors.log" not in os.listdir("/flash"), open("/flash/errors.log").read()
with open("journal", "wb") as file:
    file.write(open(controller.book.journal.path, "rb").read())
print(json.dumps([board.erases, board.hunger // 1000, board.signals, controller.top.view()]))
"""
STALLS = [("rp2", 45), ("rp2", 400), ("esp32", 400)]
NUMBERED = range(1, 1001)
SCATTERED = random.Random(1).sample(range(10**6), 1000)  # each mark then writes every index file


@pytest.fixture
def crew(tmp_path):
    crew = on_site(tmp_path / "flash")
    crew.set_up()
    crew.load({}, ids="instrument")
    return crew


@pytest.fixture
def play(crew, unix, tmp_path):
    def play(events, chip, erase_ms, baud=19200, deaf=(0, 0)):
        """The entries that the events added, and the signals that were given."""
        names = {"SCRIPT": crew.script, "END": crew.board.now, "EVENTS": events}
        names |= {"BOARD": (chip, erase_ms, baud), "DEAF": deaf}
        (tmp_path / "script.py").write_text("".join(f"{n} = {v!r}\n" for n, v in names.items()))
        erases, hunger, signals, rows = json.loads(unix(PLAY, heap="6M"))
        size = crew.journal.stat().st_size
        added = [event for event in Record(tmp_path / "journal").events if event.ref >= size]
        print(f"{len(added)} entries, {erases} erases, watchdog unfed for {hunger} ms")
        assert hunger < 7000
        assert ("Damaged record" in str(rows)) == ("fail" in signals), rows
        return added, Counter(signals)

    return play


def shots(crew, ids):
    e, n, h = site.DETAIL[0]
    lines = []
    for i, id in enumerate(ids):
        crew.instrument.aim(e + i % 40, n + i // 40, h, 1.5)
        lines.append(crew.instrument.record(id))
    assert lines[0].startswith(b"*")
    return lines


def taken(events):
    lines = [unpack_line(e.entry["line"]) for e in events if e.outcome.kind == "shot"]
    return [line + b"\r\n" for line in lines]


@pytest.mark.parametrize(("chip", "erase_ms"), STALLS)
def test_shots_a_second_apart(crew, play, chip, erase_ms):
    lines = shots(crew, range(1, 501 if SOAK else 101))
    added, signals = play([(i * 10**6, line) for i, line in enumerate(lines)], chip, erase_ms)
    assert taken(added) == lines and set(signals) == {"pass"}


@pytest.mark.parametrize(("chip", "erase_ms"), STALLS)
@pytest.mark.parametrize("ids", [NUMBERED, SCATTERED], ids=["numbered", "scattered"])
def test_a_memory_dump_without_a_pause(crew, play, chip, erase_ms, ids):
    lines = shots(crew, ids)
    added, signals = play([(0, b"".join(lines))], chip, erase_ms)
    assert taken(added) == lines and set(signals) == {"pass"}


@pytest.mark.parametrize(("chip", "erase_ms"), STALLS)
def test_ten_fixes_a_second_while_points_are_stored(crew, play, chip, erase_ms):
    crew.load({}, epsg=site.EPSG, gnss_seconds=0)
    crew.home()
    crew.choose("GNSS", "Log points")
    crew.enter(2.0)
    receiver, events, count = Receiver(crs=site.EPSG), [], 100 if SOAK else 20
    for ms in range(0, count * 3000, 100):
        receiver.hold_pole(site.DETAIL[0][0] + ms // 3000, *site.DETAIL[0][1:])
        events.append((ms * 1000, receiver.transmit(ms)))
        if ms % 3000 == 1500:
            events.append((ms * 1000, "D"))
    added, signals = play(events, chip, erase_ms)
    easts = [event.outcome.position[0] / 1e5 - site.DETAIL[0][0] for event in added]
    assert easts == pytest.approx(list(range(count)), abs=0.03)
    assert signals == {"key": count, "pass": count, "warn": 1}  # the warning: the stream has ended


def assert_losses_are_told(lines, added, signals):
    """What is taken was sent, and wherever a line is missing there is a damaged one."""
    numbers, expected, warned = {line: i for i, line in enumerate(lines)}, 0, False
    for event in added:
        if event.outcome.kind == "damaged":
            warned = True
        else:
            number = numbers[unpack_line(event.entry["line"]) + b"\r\n"]
            assert number == expected or (number > expected and warned)
            expected, warned = number + 1, False
    assert expected == len(lines) or warned
    assert 0 < len(taken(added)) < len(lines) and signals["fail"]


@pytest.mark.parametrize("chip", ["rp2", "esp32"])
@pytest.mark.parametrize("ids", [NUMBERED, SCATTERED], ids=["numbered", "scattered"])
def test_beyond_that_rate_every_loss_is_told(crew, play, chip, ids):
    lines = shots(crew, ids[: 1000 if SOAK else 400])
    assert_losses_are_told(lines, *play([(0, b"".join(lines))], chip, 400, 115200))


@pytest.mark.parametrize("seed", seeds(4, 40))
def test_a_fifo_overrun_of_whole_words_splices_no_record(crew, play, seed):
    """With a whole line's length gone, one shot's head and the next one's tail read as a shot."""
    lines, rng = shots(crew, range(1, 11)), random.Random(seed)
    size = len(lines[0])
    start = 3 * size + 1 + 24 * rng.randrange(1, size // 24) - 32
    deaf = start, start + 32 + (24, size, 48, 2 * size)[seed % 4]
    assert_losses_are_told(lines, *play([(0, b"".join(lines))], "rp2", 45, deaf=deaf))


COUNT = """
import script
from support.unix_board import Board, Flash, follow, start
from tribrach.job.recorder import record

flash, erases = Flash(), []
book = follow(start(Board(flash)), script.SCRIPT, script.END).book
flash.on_change = lambda at, data: data or erases.append(at)
counts = [0, 0, 0]
for number, line in enumerate(script.LINES, 1):
    steps = [lambda: (record(book, line), book.journal.commit())]
    steps += [lambda: book.job.index.flush(book.pulse), book.mark] * (number % 8 == 0)
    for i, step in enumerate(steps):
        erases.clear()
        step()
        counts[i] += len(erases)
print(counts)
"""


def test_a_commit_a_flush_and_a_mark_each_take_about_one_erase(crew, unix, tmp_path):
    lines = [line.strip() for line in shots(crew, range(1, 401))]
    script = f"SCRIPT, END, LINES = {crew.script!r}, {crew.board.now}, {lines!r}"
    (tmp_path / "script.py").write_text(script)
    commits, flushes, marks = json.loads(unix(COUNT, heap="6M"))
    each = commits / 400, flushes / 50, marks / 50
    print("erases of a commit, a flush and a mark:", each)
    assert max(each) < 1.5
