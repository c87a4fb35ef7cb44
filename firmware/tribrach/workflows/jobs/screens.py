"""Choosing and starting jobs. A job leaves the controller only through a sync."""

from tribrach.core import SurveyError
from tribrach.job import jobs
from tribrach.job.point import following
from tribrach.ui import TICK
from tribrach.ui.field import Field
from tribrach.ui.menu import Item, Menu


class Jobs(Menu):
    def items(self) -> list[Item]:
        shell = self.shell
        self.title = "Jobs  %d KB free" % (max(shell.book.room, 0) // 1024)
        return [Item("New job", self._ask)] + [
            Item(name, self._open, name, value=TICK if name == shell.name else "")
            for name in jobs.names(shell.folder)
        ]

    def _ask(self) -> None:
        hint = "It starts with this job's settings."
        shell, name = self.shell, "JOB1"
        taken = [old.upper() for old in jobs.names(shell.folder)]
        while name in taken:
            name = following(name)
        shell.push(Field(shell, "Job name", name, self._check, self._create, True, hint))

    def _check(self, name: str) -> str:
        if jobs.checked_name(name).upper() in [n.upper() for n in jobs.names(self.shell.folder)]:
            raise SurveyError("There is a job %s already." % name)
        return name

    def _create(self, name: str) -> None:
        shell = self.shell
        if shell.book.room <= 0:
            raise SurveyError("the flash is full. Sync, then remove a job")
        jobs.create(shell.folder, name, shell.book.now(), shell.board.serial, self.job.settings)
        self._open(name)

    def _open(self, name: str) -> None:
        shell = self.shell
        shell.pop()
        shell.open_job(name)
        shell.stack[0].foreground()
        # A shot must never go to the old job because the power failed just now.
        shell.save()
        shell.reviewed = None
        if shell.question_setup():
            shell.board.signal("warn")
