"""The simulated board's USB port: a socket that takes one host at a time."""

import contextlib
import select
import socket
import sys
from collections import deque


class Usb:
    def __init__(self, server: socket.socket) -> None:
        self._server = server
        self._host: socket.socket | None = None
        self._input: deque[int] = deque()

    @property
    def connected(self) -> bool:
        return self._host is not None

    def hang_up(self) -> None:
        if self._host:
            self._host.close()
        self._host = None

    def wait(self, seconds: float) -> bool:
        """Whether there is a byte to take."""
        if not self._input and select.select([self._host or self._server], [], [], seconds)[0]:
            if not self._host:
                self._host = self._server.accept()[0]
                self._host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return False
            with contextlib.suppress(ConnectionError):
                self._input.extend(self._host.recv(65536))
                if sys.platform == "linux":  # pyserial holds a second write until this is sent
                    self._host.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
            if not self._input:
                self.hang_up()
        return bool(self._input)

    def take(self) -> bytes:
        return bytes((self._input.popleft(),))

    def write(self, data: bytes) -> None:
        """With no host, the bytes are lost."""
        if self._host:
            with contextlib.suppress(ConnectionError):
                self._host.sendall(data)
