"""How work on a controller tells of itself."""

import contextlib
from collections.abc import Callable, Iterator


class Reporter:
    """Keeps what was said. The command line's own also prints it, and draws progress bars."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.troubles: list[str] = []

    def say(self, text: str) -> None:
        self.lines.append(text)

    def trouble(self, text: str) -> None:
        """Something was left undone, and needs the user."""
        self.troubles.append(text)

    @contextlib.contextmanager
    def task(self, label: str, size: int) -> Iterator[Callable[[int], None]]:
        """Yields the function to call with each count of bytes done."""
        yield lambda count: None
