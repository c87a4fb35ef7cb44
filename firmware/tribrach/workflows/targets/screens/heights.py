"""Going back to a target height that was typed before."""

from tribrach.job.checks import WARN
from tribrach.job.entries import optional_length
from tribrach.job.recent import recent
from tribrach.ui.menu import Item, Menu
from tribrach.ui.shell import Shell


class Heights(Menu):
    modal, resumes = True, False

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, "Recent heights")
        self._shots = self.job.shots

    def items(self) -> list[Item]:
        heights = [text for text in recent(self.job.typed, "ht") if text][:6]
        unit = self.job.settings["length"]
        items = [
            Item(
                "HT", self._choose, text, value="%s %s" % (self.length(optional_length(text)), unit)
            )
            for text in heights
        ]
        return items + [Item("The instrument's", self._choose, "")]

    def _choose(self, text: str) -> None:
        shell = self.shell
        late = self.job.shots > self._shots and text != self.job.typed["ht"]
        shell.book.write("M", "ht", text)
        shell.pop()
        if late:
            shell.tell(WARN, "Shot had the old HT", "It came in as you chose.")
