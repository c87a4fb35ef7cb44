"""The link to an instrument that is no Leica. Loaded only while its protocol is on."""

from tribrach.app.desk import Desk
from tribrach.app.link import Link
from tribrach.instruments import makes
from tribrach.instruments.client import LATE, MEASURE, UNASKED
from tribrach.instruments.lines import LineReader
from tribrach.instruments.reading import OTHER, Reading
from tribrach.instruments.untagged import PUSHED, REPEAT, Untagged
from tribrach.job.checks import WARN, Check, Outcome
from tribrach.job.entries import RAW, named
from tribrach.job.recorder import Aim
from tribrach.store.entry import unpack_line


def _client_of(protocol: str) -> type[Untagged]:
    if protocol == "topcon":
        from tribrach.instruments.topcon_client import Topcon

        return Topcon
    if protocol == "geodimeter":
        from tribrach.instruments.geodimeter_client import Geodimeter

        return Geodimeter
    if protocol == "m5":
        from tribrach.instruments.m5_client import M5

        return M5
    from tribrach.instruments.sokkia_client import Kolida, Nikon, Sokkia

    return Kolida if protocol == "kolida" else Nikon if protocol == "nikon" else Sokkia


class MakeLink(Link):
    """A late reply may have been a pushed shot, so it is logged, though it makes no point."""

    client: Untagged
    needs_stack = True
    _warning: str | None = None

    def __init__(self, desk: Desk) -> None:
        self.intake = desk.intake
        super().__init__(desk)
        if type(self.intake.reader) is not self.client.reader:
            self._cut_anew(self.client.reader())

    def _cut_anew(self, reader: LineReader) -> None:
        """What has come so far was cut at line ends."""
        intake = self.intake
        lines = [each for each in intake.queue if isinstance(each, bytes)] + intake.unsorted
        intake.queue = [each for each in intake.queue if not isinstance(each, bytes)]
        intake.unsorted = reader.feed(b"\r\n".join(lines + [intake.reader.pending]))
        intake.reader = reader

    def _new_client(self, line_end: bytes, timeout_ms: int) -> Untagged:
        kind = _client_of(self.shell.book.job.settings["protocol"])
        last = self._newest() if self.intake.last is None else self.intake.last
        return kind(self.shell.board.port.write, line_end, timeout_ms, self._parse, last)

    def _parse(self, line: bytes) -> Reading:
        settings = self._book.job.settings
        form = makes.form_of(line, settings["protocol"], settings["line_units"])
        return makes.read(line, form, settings["foot"])

    def _newest(self) -> bytes:
        """The job's last shot, which the instrument may still be repeating after a power cut."""
        book = self.shell.book
        last = book.job.last
        for _, fields in book.journal.entries(last.ref, last.ref + 1) if last else ():
            return unpack_line(named(fields).get("line", ""))
        return b""

    def tick(self, now: int) -> None:
        super().tick(now)
        self.intake.last = self.client.last

    def hear(self, line: bytes) -> bool:
        now = self.shell.board.ticks()
        result = self.client.feed(line, now)
        if not result or result.kind == UNASKED:
            return not result
        unwanted = result.kind == MEASURE and self._waiting not in self.shell.stack
        if result.kind == PUSHED:
            self.intake.queue.append(line)
            self._warning = result.warning
        elif result.kind == REPEAT:
            self.shell.toast("Repeat not stored")
        elif result.kind == LATE or (unwanted and result.reading):
            self.intake.submit(line, Aim(RAW, LATE))
        else:
            self._take(result, now)
        return True

    def stored(self, outcomes: list[Outcome]) -> None:
        lost = [outcome for outcome in outcomes if outcome.kind == "lost"]
        if lost or not self.intake.queue:
            self.client.stored(not lost)
            self.intake.last = self.client.last
        for outcome in outcomes:
            if outcome.id == LATE and not outcome.position and outcome.checks:
                outcome.checks = [Check(WARN, "Late reply", "It is only logged. Measure again.")]
        if self._warning:
            outcomes[-1].warn("Record not used", self._warning)
            self._warning = None
        # A shot may be followed by lines that say nothing new. Those must not drown its verdict.
        outcomes[:] = [outcome for outcome in outcomes if outcome.kind != OTHER or outcome.checks]
