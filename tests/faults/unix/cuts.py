"""Records every write and erase of a job on littlefs, then boots the flash as a cut leaves it."""

import os
import random
import sys
from binascii import b2a_base64, crc32, hexlify
from hashlib import sha256

from faults.holdings import assert_same, from_the_top, holdings
from support.unix_board import BLOCK, Board, Flash, follow, run_to, start

PACK = "/flash/tribrach.pack"
JOBS = "/flash/jobs"
SHOT = b"110001+000FRESH 21.322+12345670 22.322+09912340 31..00+00025432 "
TEARS = ("before", "head", "tail", "weak bits", "all but a byte")


def read(path):
    with open(path, "rb") as file:
        return file.read()


def pieces(path):
    with open(path, "rb") as file:
        while data := file.read(2048):
            yield data


def checksum(path):
    check = 0
    for data in pieces(path):
        check = crc32(data, check)
    return check


def install(path):
    with open(PACK + ".new", "wb") as file:
        for data in pieces(path):
            file.write(data)
    os.rename(PACK + ".new", PACK)


def boot(board):
    """As the release that the pack is: after an upgrade, the marks no longer hold."""
    import tribrach

    for module in [tribrach] + list(sys.modules.values()):
        if hasattr(module, "VERSION"):
            module.VERSION = str(os.stat(PACK)[6])
    return start(board)


def journals():
    names = os.listdir(JOBS) if "jobs" in os.listdir("/flash") else ()
    paths = {name: "%s/%s/journal" % (JOBS, name) for name in names}
    found = {n: read(paths[n]) for n in names if "journal" in os.listdir(JOBS + "/" + n)}
    return {name: data for name, data in found.items() if data}


def shoot(controller, line=SHOT):
    controller.board.waiting += line + b"\r\n"
    run_to(controller, controller.board.now + 300)


def sync(controller, acknowledged):
    """The device's side: an append to the open job, a new job, its repair, and its removal."""
    from tribrach import remote
    from tribrach.app import startup
    from tribrach.store.entry import encode

    def digest(data):
        return hexlify(sha256(data).digest()).decode()

    def put(how, name, size, data):
        for at in range(0, len(data), 156):
            session.do_stage(str(at), b2a_base64(data[at : at + 156]).decode())
        session.do_commit(how, name, str(size), digest(data))
        acknowledged()

    controller.suspend()
    session, name = remote._Session(controller), controller.name
    points = b"".join(
        [
            encode(("P", "d", "D%d" % (i * 37), "32392%03d" % i, "5489100", "312", ""))
            for i in range(120)
        ]
    )
    journal = journals()[name]
    moved = encode(("A", "", "%x" % (journal.index(b" P\tc\tS1\t") - 8), "h", "312.5"))
    put("append", name, len(journal), points + moved)
    other = encode(("J", "1", "", "OTHER", "host")) + points
    put("create", "OTHER", 0, other.replace(b"D37", b"D73"))
    put("replace", "OTHER", len(other), other)
    session.do_remove("OTHER", str(len(other)), digest(other))
    acknowledged()
    startup.take_in(controller)


def record(flash, script, end, new_pack):
    """The operations, and (their count, each journal's length and CRC) at each confirmation."""
    told, board, running = [(0, {})], Board(flash), []
    operations, count = [None] * 65_536, 0  # a list that grew would find no piece of heap for that

    def on_change(at, data):
        nonlocal count
        operations[count] = at, data
        count += 1

    def acknowledged():
        told.append((count, {n: (len(d), crc32(d)) for n, d in journals().items()}))

    def on_signal(name):
        if name != "key" and running:
            acknowledged()
            # A verdict vouches for all that the controller has taken, committed or not.
            controller = running[-1]
            assert told[-1][1][controller.name][0] == controller.book.journal.size

    def switch_on(board):
        running.clear()
        running.append(boot(board))
        return running[0]

    flash.on_change = on_change
    board.on_signal = on_signal
    controller = follow(switch_on(board), script, end, switch_on)
    acknowledged()
    sync(controller, acknowledged)
    shoot(controller, SHOT.replace(b"FRESH", b"SYNCD"))
    controller.book.journal.close()
    install(new_pack)
    shoot(switch_on(board), SHOT.replace(b"FRESH", b"NEWER"))
    running[0].book.journal.close()
    acknowledged()
    flash.on_change = lambda at, data: None
    del operations[count:]
    return operations, told


def tear(flash, at, data, how):
    """Programming only clears bits, and erasing only sets them."""
    new = b"\xff" * BLOCK if data is None else data
    size = len(new)
    if how == "weak bits":
        for i in range(size):
            noise = random.getrandbits(8)
            old = flash.data[at + i]
            flash.data[at + i] = old | noise if data is None else old & (new[i] | noise)
    elif how != "before":
        cut = random.randrange(1, size)
        start, end = {"head": (0, cut), "tail": (cut, size)}.get(how, (0, size - 1))
        flash.data[at + start : at + end] = new[start:end]


def check_journals(before, after):
    """Each lies between what was last vouched for and what is vouched for next."""
    found = journals()
    for name in set(found) | set(before):
        old, new, data = before.get(name), after.get(name), found.get(name)
        if (data and (len(data), crc32(data))) not in (old, new):
            size, check = old or (0, 0)
            assert data and new, "%s is gone" % name
            assert size < len(data) < new[0] and crc32(data[:size]) == check, name


def check_points(book, seen):
    """Many cuts leave the same files, and those need no second look."""
    from tribrach.store import files

    caches = os.listdir(book.cache) if files.size(book.cache) >= 0 else ()
    state = tuple([checksum(book.cache + "/" + name) for name in caches])
    state += (checksum(book.journal.path),)
    state += (len(book.job.index.pending), book.unmarked)
    if state not in seen:
        journal = checksum(book.journal.path)
        if len(seen) > 30:
            seen.clear()
        if journal not in seen:
            seen[journal] = from_the_top(book.journal.path)
        assert_same(holdings(book.job), seen[journal])
        seen[state] = True


def check_start(board, before, after, seen):
    signals = []
    board.on_signal = signals.append
    controller = boot(board)
    try:
        check_journals(before, after)
        assert controller.name in before or controller.name in after, controller.name
        run_to(controller, 20)
        assert not signals and not controller.book.job.damaged, controller.top.view()
        check_points(controller.book, seen)
        shots = controller.book.job.shots
        shoot(controller)
        assert signals and controller.book.job.shots == shots + 1, controller.top.view()
        assert b"FRESH" in read(controller.book.journal.path)[-100:]
        controller.book.mark()
        controller.book.recompute()
        check_points(controller.book, seen)
        assert "errors.log" not in os.listdir("/flash"), read("/flash/errors.log")
    finally:
        controller.book.journal.close()


def run(script, end, packs, progsize, every):
    """Of all cuts, each operation with each tear, try every so many. Prints the two counts."""
    from tribrach.app import memory

    memory._DROPS = False  # the flash is on trial. Loading code at each start would take an hour
    whole = [checksum(path) for path in packs]
    past, live = Flash(progsize=progsize), Flash(progsize=progsize)
    Board(live)
    install(packs[0])
    past.data[:] = live.data
    operations, told = record(live, script, end, packs[1])
    live.on_change = past.on_change
    seen, cuts, step = {}, 0, 0
    for count, (at, data) in enumerate(operations):
        while told[step + 1][0] <= count:
            step += 1
        before, after = told[step][1], told[step + 1][1]
        # The last steps of making or removing a job are always tried.
        crucial = set(before) != set(after) and told[step + 1][0] - count <= 4
        for number, how in enumerate(TEARS, count * len(TEARS)):
            if number % every and not (crucial and how == "before"):
                continue
            random.seed(number)
            live.data[:] = past.data
            tear(live, at, data, how)
            try:
                board = Board(live)  # a board formats a flash that it cannot mount
                assert checksum(PACK) in whole
                check_start(board, before, after, seen)
            except Exception:
                print("operation %d of %d, torn: %s" % (count, len(operations), how))
                raise
            cuts += 1
        past.change(at, data)
    print(len(operations), cuts)
