"""The menu of a traverse station."""

from tribrach.ui.screen import Menu
from tribrach.ui.traverse_setup import STATION, VERDICT, act, set_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.screen import Item


class More(Menu):
    modal = True

    def items(self) -> "list[Item]":
        shell, state = self.shell, self.job.work["traverse"]
        self.title = "Traverse %d" % state["number"]
        rounds = state["rounds"]
        items: "list[Item]" = [
            (
                "Rounds",
                str(rounds or "face I"),
                lambda: act(shell, "rounds", str((rounds + 1) % 5)),
            ),
            ("Set up here again", "", lambda: set_up(shell, state["at"])),
            ("Stations", "", self._stations),
            ("Closure" if state["end"] else "End it open", "", self._verdict),
            ("Abandon", "", self._abandon),
        ]
        if state["again"]:
            items.append(("Keep the old shots", "", self._keep))
        return items

    def _stations(self) -> None:
        from tribrach.ui.traverse_list import Stations

        self.shell.push(Stations(self.shell, self.job.work["traverse"]["number"]))

    def _verdict(self) -> None:
        self.shell.pop()
        self.shell.go(VERDICT, self.job.work["traverse"]["number"])

    def _keep(self) -> None:
        act(self.shell, "keep")
        self.shell.switch(STATION)

    def _abandon(self) -> None:
        def then() -> None:
            act(self.shell, "abandon")
            self.shell.switch("traverse.Traverses")

        text = "Its stations and side shots stay as they are: unchecked and unadjusted."
        self.shell.confirm("Abandon it?", text, then)
