"""Follows a receiver: where the pole is now, and whether that can be believed."""

from tribrach.core import SurveyError
from tribrach.core.mercator import Mercator
from tribrach.instruments import nmea
from tribrach.instruments.fix import Accuracy, Fix, plan_sigma
from tribrach.job.checks import DOUBT, WARN, Check
from tribrach.job.entries import optional_length
from tribrach.job.job import Job
from tribrach.job.sightings import less
from tribrach.workflows.gnss.rules import fixes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position
    from tribrach.job.transformation import Transformation

_STALE_MS = 1600  # a receiver may send only once a second
_GST_MS = 2500
_TICKS = 0x3FFFFFFF


class Tracker:
    """With no position, `trouble` says in ten columns what is wrong, and `advice` what to do."""

    at: "Position | None" = None
    calibration: "Transformation | None" = None
    sentence = gst = b""  # of the fix in hand
    trouble, advice = "No data", "Check cable, baud and the receiver's output."

    def __init__(self, job: Job) -> None:
        self.job = job
        self.fix, self._accuracy = Fix(), Accuracy()
        self.checks: list[Check] = []
        self._since = 0
        self._seen = self._seen_gst = b""
        self._doubts: list[Check] | None = None  # on the site grid, from the first update on
        self._fault = ""
        try:
            self._grid: Mercator | None = fixes.grid(job.settings)
        except SurveyError as error:
            self._fault = str(error)

    def _lose(self, title: str, advice: str) -> bool:
        changed = bool(self.at) or title != self.trouble
        self.at, self.checks = None, []
        self.trouble, self.advice = title, advice[:1].upper() + advice[1:]
        return changed

    def update(self, newest: dict[bytes, tuple[bytes, int]], now: int) -> bool:
        """Read the newest sentences, and none before them. True if anything has changed."""
        if self._doubts is None:  # not sooner: the key that opens a screen has little stack left
            found = self.calibration = self.job.points.calibration()
            checks = found.review(self.job.settings) if found else []
            self._doubts = [check for check in checks if check.value is not None]
            if found and found.own == DOUBT and not self._doubts:
                advice = "The site calibration has lost a pair, or one is in doubt. Add another."
                self._doubts = [Check(WARN, "Site grid", advice)]
        if self._fault:
            return self._lose("No grid", self._fault + ".")
        name, other = (b"GGA", b"grid") if self._grid else (b"grid", b"GGA")
        if name not in newest and other in newest:
            advice = "The receiver sends %s. Change Settings, GNSS, Grid."
            return self._lose("No grid", advice % ("its own grid" if self._grid else "only GGA"))
        if name not in newest:
            return False
        sentence, when = newest[name]
        gst, _ = newest.get(b"GST", (b"", 0))
        changed = sentence is not self._seen and self._read(sentence, when, gst)
        if self._grid and not changed:
            self._grid.prepare()
        if self.sentence and (now - self._since + 500) & _TICKS > _STALE_MS + 500:
            return self._lose("Stale fix", "No new fix. Check the cable and the receiver.")
        return changed

    def _read(self, sentence: bytes, when: int, gst: bytes) -> bool:
        self._seen = sentence
        try:
            fix = nmea.parse(sentence)
        except SurveyError:
            return False
        if not isinstance(fix, Fix) or (fix.time is not None and fix.time == self.fix.time):
            return False  # a receiver that repeats itself has nothing new
        self.fix, self.sentence, self._since, self.gst = fix, sentence, when, b""
        if gst and gst is not self._seen_gst:
            try:
                self._accuracy, self._seen_gst = nmea.parse(gst), gst  # type: ignore[assignment]
            except SurveyError:
                pass
        apart = less(fix.time, self._accuracy.time)
        if apart is not None and (apart + 1000) % 86_400_000 < _GST_MS + 1000:
            fix.sigma, self.gst = plan_sigma(self._accuracy) or fix.sigma, self._seen_gst
        job = self.job
        antenna = optional_length(job.typed.get("antenna"))
        try:
            fixed = fixes.position(job.settings, self._grid, fix, antenna)
            self.at = job.points.on_site(fixed)
        except SurveyError as error:
            return self._lose("No grid" if fix.quality else "No fix", "%s." % error)
        self.checks = fixes.review(job.settings, fix) + (self._doubts or [])
        if self.calibration and fixed.national:
            self.checks += self.calibration.outside(fixed.at)
        return True
