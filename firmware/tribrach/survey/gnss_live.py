"""Follows a receiver: where the pole is now, and whether that can be believed."""

from tribrach.core import SurveyError, mercator
from tribrach.instruments import nmea
from tribrach.survey import gnss
from tribrach.survey.gnss_points import attach
from tribrach.survey.job import optional_length

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Check, Position
    from tribrach.survey.job import Job

_STALE_MS = 1600  # a receiver may send only once a second
_GST_MS = 2500
_TICKS = 0x3FFFFFFF


class Tracker:
    """With no position, `trouble` is (what is wrong in ten columns, what to do)."""

    fix: "Any" = None
    at: "Position | None" = None
    sentence = gst = b""  # of the fix in hand

    def __init__(self, job: "Job") -> None:
        self.job = job
        self.checks: "list[Check]" = []
        self.trouble = "No data", "Check cable, baud and the receiver's output."
        self._since = 0
        self._seen = self._seen_gst = b""
        self._accuracy: "Any" = None
        self.calibration = found = attach(job).calibration()
        self._doubts = [c for c in found.review(job.settings) if c[3] is not None] if found else []
        self._fault = ""
        try:
            self._grid: "mercator.Mercator | None" = gnss.grid(job.settings)
        except SurveyError as error:
            self._fault = str(error)

    def _lose(self, title: str, advice: str) -> bool:
        changed = bool(self.at) or title != self.trouble[0]
        self.at, self.checks, self.trouble = None, [], (title, advice[:1].upper() + advice[1:])
        return changed

    def update(self, newest: dict[bytes, tuple[bytes, int]], now: int) -> bool:
        """Read the newest sentences, and none before them. True if anything has changed."""
        if self._fault:
            return self._lose("No grid", self._fault + ".")
        name, other = (b"GGA", b"grid") if self._grid else (b"grid", b"GGA")
        if name not in newest:
            advice = "The receiver sends %s. Change Settings, GNSS, Grid."
            return other in newest and self._lose(
                "No grid", advice % ("its own grid" if self._grid else "only GGA")
            )
        sentence, when = newest[name]
        changed = sentence is not self._seen and self._read(sentence, when, newest.get(b"GST"))
        if self.fix and (now - self._since + 500) & _TICKS > _STALE_MS + 500:
            return self._lose("Stale fix", "No new fix. Check the cable and the receiver.")
        return changed

    def _read(self, sentence: bytes, when: int, gst: tuple[bytes, int] | None) -> bool:
        self._seen = sentence
        try:
            fix: "Any" = nmea.parse(sentence)
        except SurveyError:
            return False
        if self.fix and fix.time is not None and fix.time == self.fix.time:
            return False  # a receiver that repeats itself has nothing new
        self.fix, self.sentence, self._since, self.gst = fix, sentence, when, b""
        if gst and gst[0] is not self._seen_gst:
            try:
                self._accuracy, self._seen_gst = nmea.parse(gst[0]), gst[0]
            except SurveyError:
                pass
        time = self._accuracy and self._accuracy.time
        if None not in (time, fix.time) and (fix.time - time + 1000) % 86_400_000 < _GST_MS + 1000:
            fix.sigma, self.gst = gnss.plan_sigma(self._accuracy) or fix.sigma, self._seen_gst
        job = self.job
        antenna = optional_length(job.typed.get("antenna"))
        try:
            self.at = attach(job).placed(gnss.position(job.settings, self._grid, fix, antenna))
        except SurveyError as error:
            return self._lose("No grid" if fix.quality else "No fix", "%s." % error)
        self.checks = gnss.review(job.settings, fix) + self._doubts
        return True
