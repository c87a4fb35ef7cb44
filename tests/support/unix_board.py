"""A board for MicroPython's unix port: real littlefs on a RAM disk, and a script for a user."""

import gc
import os

import vfs

BLOCK = 4096


def _no_threshold():
    """Returns the old one. A collection could close a forgotten file in the middle of littlefs's
    work. A real flash's driver allocates nothing itself."""
    old = gc.threshold()
    gc.threshold(-1)
    return old


class Flash:
    """NOR flash. on_change hears each write as (address, bytes) and each erase as (address, None).

    progsize is that of the rp2 port; the esp32 port's is 32.
    """

    def __init__(self, blocks=352, progsize=256):
        self.data = bytearray(b"\xff" * (BLOCK * blocks))
        self.progsize = progsize
        self.on_change = lambda at, data: None
        vfs.VfsLfs2.mkfs(self, progsize=progsize)

    def readblocks(self, block, buffer, offset=0):
        threshold = _no_threshold()
        at = block * BLOCK + offset
        buffer[:] = memoryview(self.data)[at : at + len(buffer)]
        gc.threshold(threshold)

    def change(self, at, data):
        self.on_change(at, data)
        data = b"\xff" * BLOCK if data is None else data
        self.data[at : at + len(data)] = data

    def writeblocks(self, block, buffer, offset=0):
        threshold = _no_threshold()
        self.change(block * BLOCK + offset, bytes(buffer))
        gc.threshold(threshold)

    def ioctl(self, operation, argument):
        if operation == 6:
            threshold = _no_threshold()
            self.change(argument * BLOCK, None)
            gc.threshold(threshold)
        return len(self.data) // BLOCK if operation == 4 else BLOCK if operation == 5 else 0


class Board:
    """With no flash, root is a folder of the host."""

    name, serial, ok = "unix", "51300001", True

    def __init__(self, flash, root="/flash"):
        self.root = root
        if flash:
            try:
                vfs.umount(root)
            except OSError:
                pass
            vfs.mount(vfs.VfsLfs2(flash, progsize=flash.progsize), root)
        self.display = self.port = self
        self.frame = bytearray(1024)
        self.now, self.epoch = 0, None
        self.keys, self.waiting = [], b""
        self.on_signal = lambda name: None

    def show(self, frame, pages):
        self.frame[:] = frame

    def read(self):
        data, self.waiting = self.waiting[:1024], self.waiting[1024:]
        return data

    def key(self):
        return self.keys.pop(0) if self.keys else None

    def signal(self, name):
        self.on_signal(name)

    def ticks(self):
        return self.now

    def clock(self):
        return None if self.epoch is None else self.epoch + self.now // 1000

    def set_clock(self, seconds):
        self.epoch = seconds - self.now // 1000

    def free(self):
        stat = os.statvfs(self.root)
        return stat[1] * stat[4]

    def may_stall(self):
        return True

    def _nothing(self, *arguments):
        return None

    configure = write = fault = service = rest = send = pause = resume = _nothing


def run_to(controller, time):
    board = controller.board
    while board.now < time:
        board.now += 10
        while controller.step():
            pass


def start(board):
    from tribrach.app.controller import Controller

    return Controller(board)


def follow(controller, script, end, start=start):
    """script holds (time, what): a key, bytes for the port, entries for the job, or None for a
    power cycle. Returns the controller."""
    board = controller.board
    for time, what in script:
        run_to(controller, time)
        if what is None:
            controller.book.journal.close()
            controller = start(board)
        elif isinstance(what, bytes):
            board.waiting += what
        elif isinstance(what, str):
            board.keys.append(what)
        else:
            for fields in what:
                controller.book.append(fields)
            controller.book.recompute()
    run_to(controller, end)
    return controller


def play(flash, script, end):
    return follow(start(Board(flash)), script, end)
