"""Collects the fixes that are stored as one position."""

from tribrach.core import SurveyError
from tribrach.job.checks import FAIL, Check
from tribrach.job.recorder import Aim
from tribrach.ui import INVERSE, TITLE, fit, headline
from tribrach.ui.screen import Screen
from tribrach.workflows.gnss.screens.watch import Watch

_MOST = 10  # fixes, spread evenly over the time
_BYTES = 1400  # so that the entry stays under 2 KB, whatever the sentences' length


class Averaging(Screen):
    """It gives up if the fix gets a fault that it did not start with."""

    modal = True

    def __init__(self, watch: Watch, id: str, aim: Aim | None, allowed: list[str]) -> None:
        self.shell, self._watch, self._id, self._aim = watch.shell, watch, id, aim
        self._allowed = allowed
        seconds = self.job.settings["gnss_seconds"]
        self._count = min(seconds + 1, _MOST)
        self._interval = seconds * 1000 // max(self._count - 1, 1)
        self._began = self.shell.board.ticks()
        self._sentences: list[bytes] = []
        self._gst, self._sigma = b"", -1

    def tick(self, now: int) -> bool:
        shell, sentences = self.shell, self._sentences
        self._watch.update(now)
        tracker = self._watch.tracker
        faults = [check for check in tracker.checks if check.title not in self._allowed]
        if faults or not tracker.at:
            shell.pop()
            title = faults[0].title if faults else tracker.trouble
            shell.alert([Check(FAIL, "Not stored", title + " while averaging.")] + faults)
            return True
        early = (now - self._began + 500) & 0x3FFFFFFF < len(sentences) * self._interval + 500
        if early or tracker.sentence in sentences[-1:]:
            return False
        sentences.append(tracker.sentence)
        if tracker.gst and (tracker.fix.sigma or 0) > self._sigma:
            self._gst, self._sigma = tracker.gst, tracker.fix.sigma or 0
        if len(sentences) == self._count or sum([len(s) for s in sentences]) > _BYTES:
            line = b"\r\n".join(sentences + [self._gst] * bool(self._gst))
            shell.line.submit(line, self._aim)
            shell.pop()
        return True

    def view(self) -> list[str]:
        done = len(self._sentences)
        return [
            TITLE + fit(self._id),
            headline("Hold still"),
            "Fix %d of %d" % (done, self._count),
            "",
            "#" * (21 * done // self._count),
            "",
            INVERSE + "C Cancel",
        ]


def average(watch: Watch, id: str, aim: Aim | None) -> None:
    """With no aim it becomes the next point. One with faults is stored only on insistence."""
    shell, tracker = watch.shell, watch.tracker
    if not tracker.at:
        raise SurveyError("there is no position to store")
    checks = tracker.checks

    def start() -> None:
        shell.push(Averaging(watch, id, aim, [check.title for check in checks]))

    if checks:
        shell.alert(checks).override = "Store anyway", start
    else:
        start()
