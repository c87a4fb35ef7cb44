"""The question about a height that few poles or tripods have."""

from tribrach.survey.checks import amount
from tribrach.ui.field import ask_height

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.ui.shell import Shell


def question(
    shell: "Shell", title: str, height: int, then: "Callable[[Any], Any]", field: "tuple[Any, str]"
) -> None:
    """No leads back to the field, whose offered value and meaning when empty are in `field`."""

    def keep() -> None:
        shell.pop()
        then(height)

    ask_height(shell, title, field[0], then, field[1])
    shell.board.signal("warn")
    text = "%s is unusually tall. Is it right?" % amount(height, "length", shell.book.job.settings)
    shell.confirm(title, text, keep, True)
