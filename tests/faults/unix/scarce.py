"""A flash and a heap that really run out."""

import gc
import os
import random

from faults.holdings import assert_same, from_the_top, holdings
from support.unix_board import Board, Flash, follow, run_to, start


def shot(number):
    """Ids that are far apart spread over the files of the index."""
    words = number * 7919 % 100_000 + 10_000, number * 1234, 20_000 + 30 * number
    return b"110001+%08d 21.322+%08d 22.322+09912340 31..00+%08d " % words


def read(path):
    with open(path, "rb") as file:
        return file.read()


def text(controller):
    return " ".join(controller.top.view())


class Tally:
    """Keeps what the user was told of each shot."""

    def __init__(self, board):
        self.heard, self.sent, self.confirmed = {}, [], []
        for name in ("key", "pass", "noted", "warn", "fail", "target"):
            self.heard[name] = 0
        board.on_signal = self._hear

    def _hear(self, name):
        self.heard[name] += 1

    def load(self, board):
        self.sent.append(shot(len(self.sent)))
        self._before = dict(self.heard)
        board.waiting += self.sent[-1] + b"\r\n"

    def settle(self):
        """Whether the shot was confirmed. If not, there must have been an alarm."""
        alarm = self.heard["fail"] > self._before["fail"]
        assert alarm or self.heard["pass"] > self._before["pass"], "no verdict"
        if not alarm:
            self.confirmed.append(self.sent[-1])
        return not alarm

    def check(self, controller):
        from tribrach.store.entry import unpack_line

        book = controller.book
        lines = [unpack_line(fields[7]) for _, fields in book.journal.entries() if fields[0] == "L"]
        assert [line for line in lines if line in self.confirmed] == self.confirmed
        assert not book.job.damaged
        assert_same(holdings(book.job), from_the_top(book.journal.path))


def fill(spare):
    """Take all but so many blocks of the flash."""
    for name in ["spare%d" % i for i in range(spare)] + ["filler"]:
        with open("/flash/" + name, "wb") as file:
            try:
                while True:
                    file.write(bytes(4000))
                    file.flush()
                    if name != "filler":
                        break
            except OSError:
                pass
    for i in range(100):
        try:
            with open("/flash/crumb%d" % i, "wb") as file:
                file.write(bytes(4000))
        except OSError:
            break
    for i in range(spare):
        os.remove("/flash/spare%d" % i)


def restart(controller):
    controller.book.journal.close()
    controller = start(controller.board)
    controller.book.unsure = 0  # as D does, wherever the question lies among the warnings
    controller.stack[:] = [s for s in controller.stack if "Still" not in s.route]
    run_to(controller, controller.board.now + 20)
    return controller


def full_flash(script, end, before, spare, rebuild):
    """The flash fills behind the controller's back, after some shots, so that writes do fail."""
    board = Board(Flash(48))
    board.free = lambda: 1_000_000
    controller = follow(start(board), script, end)
    tally, name = Tally(board), controller.name

    def shoot():
        tally.load(board)
        run_to(controller, board.now + 400)
        return tally.settle()

    for _ in range(before):
        assert shoot()
    controller.book.journal.close()
    if rebuild:
        from tribrach.store import files

        files.remove(controller.book.cache)
    fill(spare)
    if rebuild:
        controller = restart(controller)
    while shoot():
        pass
    assert "NOT RECORDED" in text(controller), text(controller)
    tally.check(controller)
    board.keys += list("CCCCC132D")  # a new target height
    run_to(controller, board.now + 400)
    assert "flash" in text(controller) or controller.book.job.typed["ht"] == "2", text(controller)
    controller = restart(controller)
    assert controller.name == name
    tally.check(controller)
    for file in os.listdir("/flash"):
        if file[:5] in ("fille", "crumb"):
            os.remove("/flash/" + file)
    assert shoot()
    tally.check(restart(controller))
    assert "errors.log" not in os.listdir("/flash"), read("/flash/errors.log")


def room_while_prepared(script, end):
    """The journal takes over half of the flash, and is ready for the next shot."""
    controller = follow(start(Board(Flash(72))), script, end)
    for _ in range(140):
        controller.book.write("N", "", "note", "x" * 1000)
    controller.book.journal.prepare()
    controller.measure_room()
    assert controller.book.room > 30_000, controller.book.room


def no_room_for_the_lists():
    """As after an upgrade from a release that had none: the rest of the index must still fit."""
    from tribrach.job.nearest import nearest
    from tribrach.store import files

    controller = start(Board(Flash(128)))
    book = controller.book
    for i in range(3000):
        book.append(("P", "d", str(i), str(i), "0", "0", ""))
    book.recompute()
    assert book.job.index.has_lists
    book.journal.close()
    files.remove(book.cache + "/i14")
    fill(2)
    files.remove(book.cache)
    book = restart(controller).book
    assert not book.job.index.has_lists and len(book.job.index.pending) < 100
    assert nearest(book, 123_440_000, 0).id == "1234"


def shots_before_the_lists():
    """The last room goes to shots, and a mark from before that still holds."""
    from tribrach.job.nearest import nearest

    controller = start(Board(Flash(128)))
    book = controller.book
    for i in range(1500):
        book.append(("P", "d", str(i), str(i), "0", "0", ""))
    book.recompute()
    book.mark()
    book.room = 0
    book.write("M", "code", "WALL")
    assert book.job.index.list_bytes == 18_000
    book.room = -12_000
    book.write("M", "code", "KERB")
    assert 5900 < book.room < 6000 and not book.job.index.has_lists
    book = restart(controller).book
    assert book.unmarked < 3 and not book.job.index.has_lists
    assert nearest(book, 12_340_000, 0).id == "123"


def append_until_full():
    """As FieldBook.write does it, with a commit whatever happens."""
    from tribrach.store.journal import Journal

    Board(Flash(8))
    journal = Journal("/flash/journal")
    try:
        while True:
            try:
                journal.append(("N", "", "note", "x" * 100))
            finally:
                journal.commit()
    except OSError:
        journal.close()
    assert journal.size > 4096 and {fields[0] for _, fields in journal.entries()} == {"N"}


def first_start_on_a_full_flash():
    board = Board(Flash(16))
    fill(0)
    controller, tally = start(board), Tally(board)
    tally.load(board)
    run_to(controller, 400)
    assert not tally.settle() and "NOT RECORDED" in text(controller), text(controller)


def squeeze(left):
    """Fill the heap, and give back about so many bytes."""
    gc.collect()
    kept = [None] * 400
    room = [bytearray(min(left, 6000)) for _ in range(left // 6000 or 1)]
    size, count = 1 << 18, 0
    while size >= 32 and count < len(kept):
        try:
            kept[count] = bytearray(size)
            count += 1
        except MemoryError:
            size //= 2
    del room
    return kept


def small_heap(root, script, end, seed, rounds):
    """Shots and keys while the heap is all but full. Prints how many met a MemoryError."""
    random.seed(seed)
    board = Board(None, root)
    controller = follow(start(board), script, end)
    tally, alarms = Tally(board), 0
    for _ in range(rounds):
        tally.load(board)
        stopped = False
        ballast = squeeze(random.choice([200, 600, 1500, 3000, 6000, 12_000, 24_000]))
        try:
            run_to(controller, board.now + 200)
            board.keys.append(random.choice("45BC"))
            run_to(controller, board.now + 200)
        except MemoryError:
            stopped = True
        for i in range(len(ballast)):
            ballast[i] = None
        if stopped:  # as Controller.run and the watchdog do
            board.signal("fail")
            controller = restart(controller)
        run_to(controller, board.now + 2000)
        alarms += not tally.settle()
        board.keys += list("CCCCCCC1")
        run_to(controller, board.now + 200)
    tally.check(controller)
    tally.check(restart(controller))
    print(alarms)
