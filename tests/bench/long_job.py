"""Runs on MicroPython's unix port: shot after shot into one job, on littlefs."""

import gc
import json
import os
import time

import vfs

from support.unix_board import BLOCK, Board, run_to, start


class Disk:
    """Flash in a file of the host, so that the heap holds only the firmware."""

    progsize = 256

    def __init__(self, path, blocks):
        self.image, self.blocks = open(path, "w+b"), blocks
        self.image.seek(blocks * BLOCK)
        self.image.write(b"\0")
        vfs.VfsLfs2.mkfs(self, progsize=self.progsize)

    def readblocks(self, block, buffer, offset=0):
        self.image.seek(block * BLOCK + offset)
        self.image.readinto(buffer)

    def writeblocks(self, block, buffer, offset=0):
        self.image.seek(block * BLOCK + offset)
        self.image.write(buffer)

    def ioctl(self, operation, argument):
        if operation == 6:
            self.writeblocks(argument, b"\xff" * BLOCK)
        return {4: self.blocks, 5: BLOCK}.get(operation, 0)


def _copy(source, target):
    with open(source, "rb") as old, open(target, "wb") as new:
        while new.write(old.read(BLOCK)):
            pass


def record_all(folder, blocks, window):
    """Prints [shots, heap, median µs to the verdict, mean µs with the chores] for each window."""
    board = Board(Disk(folder + "/disk", blocks))
    os.mkdir("/flash/jobs")
    os.mkdir("/flash/jobs/JOB1")
    for name in ("state", "jobs/JOB1/journal"):
        _copy(folder + "/job/" + name, "/flash/" + name)
    board.set_clock(830_000_000)
    controller = start(board)
    before, times, total = controller.book.job.shots, [0] * window, 0
    with open(folder + "/lines", "rb") as lines:
        for count, line in enumerate(lines, 1):
            board.waiting = line
            began = time.ticks_us()
            controller.step()
            times[count % window] = time.ticks_diff(time.ticks_us(), began)
            board.now += 500
            run_to(controller, board.now + 10)
            total += time.ticks_diff(time.ticks_us(), began)
            if not count % window:
                assert controller.book.job.shots == before + count
                assert not controller.book.job.last.checks and "errors.log" not in os.listdir(
                    "/flash"
                )
                times.sort()
                gc.collect()
                print(json.dumps([count, gc.mem_alloc(), times[window // 2], total // window]))
                total = 0
