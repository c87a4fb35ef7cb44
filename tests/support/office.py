"""The command line on a store of its own, and a cable that can be pulled."""

import contextlib
import json
import select
import socket
import threading

from click.testing import CliRunner

from tribrach_host.cli import cli
from tribrach_host.jobs.store import Store
from tribrach_host.sim.repl import Repl


class Office:
    def __init__(self, folder):
        self.folder = folder
        self.store = Store(folder / "jobs")

    def run(self, *arguments, code=0, typed=None):
        """Standard output and standard error together."""
        env = {"TRIBRACH_JOBS": str(self.store.folder)}
        result = CliRunner().invoke(
            cli, list(map(str, arguments)), typed, env=env, catch_exceptions=False
        )
        assert code is None or result.exit_code == code, result.output
        return result.output

    def file(self, text, name="points.csv"):
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    def add(self, job, rows, *options, kind="control", code=0):
        path = self.file("Point,East,North,Height\n" + rows)
        return self.run("job", "import", job, path, "--as", kind, *options, code=code)

    def points(self, job):
        shown = json.loads(self.run("job", "show", job, "--json", code=None))
        return {p["id"]: (p["e"], p["n"], p["h"]) for p in shown["points"]}

    def sync(self, crew, *options, code=0):
        """The controller must be recording again afterwards."""
        with Repl(crew).serve() as repl:
            output = self.run("sync", "--port", repl.url, *options, code=code)
            repl.between_turns(lambda: None)
        crew.wait(100)
        return output


class Cable:
    """Relays to a loopback URL, and is pulled at a message of the host's, if `step` gives its
    number or a part of it.

    `how` is "before" it, in the "middle" of it, or "after" it but before its answer.
    """

    def __init__(self, url, step=None, how="before"):
        self._far = ("127.0.0.1", int(url.rpartition(":")[2]))
        self.step, self.how = step, how
        self.messages = []
        self.received = 0

    def __enter__(self):
        self._server = socket.create_server(("127.0.0.1", 0))
        self._server.settimeout(60)
        self.url = f"socket://127.0.0.1:{self._server.getsockname()[1]}"
        self._thread = threading.Thread(target=self._relay)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._thread.join()
        self._server.close()

    def _is_step(self, data):
        if isinstance(self.step, bytes):
            return self.step in data
        return len(self.messages) - 1 == self.step

    def _relay(self):
        with (
            self._server.accept()[0] as host,
            socket.create_connection(self._far) as board,
            contextlib.suppress(ConnectionError),
        ):
            for end in (host, board):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while True:
                source = select.select([host, board], [], [])[0][0]
                if not (data := source.recv(65536)):
                    return
                if source is board:
                    self.received += len(data)
                    host.sendall(data)
                    continue
                if data != b"\n":
                    self.messages.append(data)
                if not self._is_step(data):
                    board.sendall(data)
                    continue
                part = {"before": 0, "middle": len(data) // 2, "after": len(data)}[self.how]
                board.sendall(data[:part])
                board.shutdown(socket.SHUT_WR)
                while board.recv(65536):
                    pass
                return
