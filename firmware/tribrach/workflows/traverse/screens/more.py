"""The menu of a traverse station."""

from tribrach.ui.menu import Item, Menu
from tribrach.workflows.traverse.rules.state import in_hand
from tribrach.workflows.traverse.screens import MENU, STATION, STATIONS, VERDICT
from tribrach.workflows.traverse.screens.entry import act
from tribrach.workflows.traverse.screens.setup import set_up


class More(Menu):
    modal, resumes = True, False

    def items(self) -> list[Item]:
        shell, traverse = self.shell, in_hand(self.job)
        self.title, rounds = "Traverse %d" % traverse.number, traverse.rounds
        loss = "Its stations and side shots stay as they are: unchecked and unadjusted."
        items = [
            Item(
                "Rounds", act, shell, "rounds", str((rounds + 1) % 5), value=str(rounds or "face I")
            ),
            Item("Set up here again", set_up, shell, traverse.at),
            Item("Stations", shell.go, STATIONS, traverse.number),
            Item("Closure" if traverse.end else "End it open", self._verdict, traverse.number),
            Item("Abandon", shell.confirm, "Abandon it?", loss, self._abandon),
        ]
        if traverse.again:
            items.append(Item("Keep the old shots", self._keep))
        items.append(Item("Closing check", shell.go, "stakeout.check.BacksightCheck"))
        return items

    def _verdict(self, number: int) -> None:
        self.shell.pop()
        self.shell.go(VERDICT, number)

    def _keep(self) -> None:
        act(self.shell, "keep")
        self.shell.switch(STATION)

    def _abandon(self) -> None:
        act(self.shell, "abandon")
        self.shell.switch(MENU)
