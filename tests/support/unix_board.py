"""A board for MicroPython's unix port: real littlefs on a RAM disk, and a script for a user."""

import os

import vfs

BLOCK = 4096


class PowerCut(BaseException):
    pass


class Flash:
    """NOR flash. `fuse` counts down the writes and erases; the last one is left half done."""

    def __init__(self, blocks=352):
        self.data = bytearray(b"\xff" * (BLOCK * blocks))
        self.operations = 0
        self.fuse = -1
        self.torn = 0  # 256ths of the last operation that still happen

    def readblocks(self, block, buffer, offset=0):
        at = block * BLOCK + offset
        buffer[:] = memoryview(self.data)[at : at + len(buffer)]

    def _change(self, at, data):
        self.operations += 1
        if self.fuse == 0:
            raise PowerCut
        self.fuse -= 1
        if self.fuse == 0:
            data = data[: len(data) * self.torn // 256]
        self.data[at : at + len(data)] = data
        if self.fuse == 0:
            raise PowerCut

    def writeblocks(self, block, buffer, offset=0):
        self._change(block * BLOCK + offset, buffer)

    def ioctl(self, operation, argument):
        if operation == 6:
            self._change(argument * BLOCK, b"\xff" * BLOCK)
        return {4: len(self.data) // BLOCK, 5: BLOCK}.get(operation, 0)


class Board:
    name, serial, root, ok = "unix", "51300001", "/flash", True

    def __init__(self, flash):
        try:
            vfs.umount(self.root)
        except OSError:
            pass
        if flash.data[8:16] != b"littlefs" and flash.data[BLOCK + 8 : BLOCK + 16] != b"littlefs":
            vfs.VfsLfs2.mkfs(flash, progsize=256)
        vfs.mount(vfs.VfsLfs2(flash, progsize=256), self.root)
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


def play(flash, script, end, board=None):
    """script holds (time, what): a key, bytes for the port, entries for the job, or None for a
    power cycle. Returns the controller."""
    from tribrach.app import Controller

    board = board or Board(flash)
    controller = Controller(board)
    for time, what in script:
        run_to(controller, time)
        if what is None:
            controller.book.journal.close()
            controller = Controller(board)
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
