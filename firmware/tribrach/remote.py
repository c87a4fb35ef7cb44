"""The controller's side of a sync. The host stops the loop and runs `serve(controller).run()`.

A request is a journal line of at most 256 bytes, which an ESP32's input buffer holds: a number, a
command and its arguments. The reply is \\x1f and a line with that number, "ok" or "no", and the
results. An empty line says that the host is still there.
"""

import os
import select
import sys
from binascii import a2b_base64, b2a_base64, hexlify
from hashlib import sha256

from micropython import kbd_intr

from tribrach import VERSION
from tribrach.app.controller import Controller
from tribrach.app.startup import take_in
from tribrach.core import SurveyError
from tribrach.job.jobs import names
from tribrach.store import files
from tribrach.store.entry import decode, encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO, Any

_PATIENCE_MS = 4000


class _Session:
    def __init__(self, controller: Controller) -> None:
        self.controller = controller
        self.names = [name for name in names(controller.folder) if min(name) >= " "]
        self.incoming = controller.board.root + "/incoming"
        self.file: "IO[bytes] | None" = None
        self.changed = False

    def listen(self) -> None:
        """Shots wait in the intake's queue, and then in the port's buffer."""
        self.controller.intake.listen()

    def path(self, name: str, size: str = "") -> str:
        """A job's journal, which must be as long as the host believes. No name is the log."""
        if not name and not size:
            return self.controller.board.root + "/errors.log"
        path = "%s/%s/journal" % (self.controller.folder, name)
        if name not in self.names or (size and files.size(path) != int(size)):
            raise SurveyError("the job has changed")
        return path

    def digest(self, path: str) -> str:
        digest = sha256()
        with open(path, "rb") as file:
            while data := file.read(1024):
                self.listen()
                digest.update(data)
        return hexlify(digest.digest()).decode()

    def close(self) -> None:
        file, self.file = self.file, None
        if file:
            file.close()

    def clear(self, name: str) -> str:
        """Remove all but the journal from a job's folder."""
        folder = self.controller.folder + "/" + name
        self.changed = True
        for cache in os.listdir(folder):
            if cache != "journal":
                files.remove(folder + "/" + cache)
        return folder

    def do_hello(self, seconds: str) -> "Any":
        board = self.controller.board
        board.set_clock(int(seconds))
        return VERSION, board.name, board.serial, self.controller.name, len(self.names)

    def do_free(self) -> "Any":
        return (self.controller.board.free(),)

    def do_job(self, number: str) -> "Any":
        name = self.names[int(number)]
        return name, files.size(self.path(name))

    def do_hash(self, name: str) -> "Any":
        return (self.digest(self.path(name)),)

    def do_read(self, name: str, offset: str) -> "Any":
        if files.size(self.path(name)) < 0:
            return ("",)
        with open(self.path(name), "rb") as file:
            file.seek(int(offset))
            return (b2a_base64(file.read(768))[:-1].decode(),)

    def do_stage(self, offset: str, text: str) -> None:
        if offset == "0" or not self.file:
            self.close()
            self.file = open(self.incoming, "wb")
        self.file.write(a2b_base64(text))

    def do_commit(self, how: str, name: str, size: str, digest: str) -> None:
        """Put what was staged into a job. littlefs commits on close or rename, all or nothing."""
        self.close()
        if self.digest(self.incoming) != digest:
            raise SurveyError("the data arrived damaged")
        if how == "append":
            path = self.path(name, size)
            self.changed = True
            # Closing commits, so nothing that can fail for want of RAM is done in between.
            block = memoryview(bytearray(256))
            count = files.size(self.incoming)
            tail = block[: count % 256]
            with open(self.incoming, "rb") as source, open(path, "ab") as journal:
                for i in range(count // 256 + 1):
                    part = block if i < count // 256 else tail
                    source.readinto(part)
                    journal.write(part)
                files.sync(journal)
            os.remove(self.incoming)
            return
        if how == "replace":
            self.path(name, size)
        elif name in self.names:
            raise SurveyError("there is such a job already")
        files.make_folder(self.controller.folder + "/" + name)
        getattr(os, "replace", os.rename)(self.incoming, self.clear(name) + "/journal")
        self.names.append(name)

    def do_remove(self, name: str, size: str, digest: str) -> None:
        path = self.path(name, size)
        if self.digest(path) != digest:
            raise SurveyError("the host's copy differs")
        if name == self.controller.name and self.controller.intake.waiting:
            raise SurveyError("a shot has just arrived for it; sync again")
        folder = self.clear(name)
        os.remove(path)
        os.rmdir(folder)
        self.names.remove(name)

    def do_bye(self) -> None:
        pass

    def answer(self, request: list[str]) -> None:
        try:
            results = getattr(self, "do_" + request[1])(*request[2:]) or ()
            reply = encode([request[0], "ok"] + [str(result) for result in results])
        except Exception as error:
            cause = str(error) if isinstance(error, SurveyError) else repr(error)
            reply = encode((request[0], "no", " ".join(cause.split())))
        sys.stdout.buffer.write(b"\x1f" + reply)

    def run(self) -> None:
        """Until the host says goodbye or falls silent."""
        poll: Any = select.poll()
        poll.register(sys.stdin, select.POLLIN)
        ticks, read = self.controller.board.ticks, sys.stdin.buffer.read
        line, heard = bytearray(), ticks()
        while (ticks() - heard) & 0x3FFFFFFF < _PATIENCE_MS:
            byte = b""
            for _ in poll.ipoll(50):
                byte = read(1)
            if byte == b"\x03":
                raise KeyboardInterrupt  # another host, whose command follows
            if byte == b"\n":
                request = decode(bytes(line))
                if request:
                    self.answer(request)
                    if request[1] == "bye":
                        return
                if request or not line:
                    heard = ticks()
                line = bytearray()
                self.listen()
            elif not byte:
                self.listen()
            elif len(line) < 256:
                line.extend(byte)


def serve(controller: Controller) -> Controller:
    """Whatever happens, the controller is ready to run afterwards."""
    kbd_intr(-1)
    session = None
    try:
        session = _Session(controller)
        try:
            session.run()
        finally:
            session.close()
            files.remove(session.incoming)
    except Exception as error:
        controller.log(error)
    finally:
        if session and session.changed:
            take_in(controller)
    return controller
