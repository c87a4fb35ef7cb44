"""Cuts a byte stream into lines, in bounded memory and however it is chunked."""

MAX_LINE = 600


class LineReader:
    """CR and LF both end a line, and blank lines are dropped.

    An over-long line comes out whole but in pieces, each of them over-long, so that none can pass
    for a record.
    """

    def __init__(self) -> None:
        self.pending = b""

    def feed(self, data: bytes) -> list[bytes]:
        lines = []
        parts = data.replace(b"\r", b"\n").split(b"\n")
        parts[0] = self.pending + parts[0]
        last = len(parts) - 1
        for i, part in enumerate(parts):
            while len(part) > 2 * MAX_LINE + 1:
                lines.append(part[: MAX_LINE + 1])
                part = part[MAX_LINE + 1 :]
            if i == last:
                self.pending = part
            elif part.strip():
                lines.append(part)
        return lines

    def cut(self) -> list[bytes]:
        """Give up waiting for the end of a line. A NUL marks it as incomplete."""
        return self.feed(b"\0\n") if self.pending.strip() else self.feed(b"\n")
