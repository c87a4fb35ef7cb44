"""Brings a controller's jobs and the host's into step. The controller's journal is the master."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain, count

from tribrach import VERSION
from tribrach.core import SurveyError
from tribrach.job.jobs import MAX_NAME, checked_name
from tribrach.store.entry import decode
from tribrach_host.device.ports import LinkError
from tribrach_host.device.reporting import Reporter
from tribrach_host.device.session import Refused, Session, digest
from tribrach_host.errors import UserError
from tribrach_host.jobs import conflicts, copies, disk
from tribrach_host.jobs.store import HOST_ORIGIN, Store, StoredJob, Tie

# The controller keeps 40 KB for itself. Data needs room twice: to be staged, and for its index.
_SPARE = 60_000
_SHOT = re.compile(rb"(?m)^[0-9a-f]{8} L\t")


@dataclass(frozen=True)
class Wishes:
    send: Sequence[str] = ()
    remove: Sequence[str] = ()
    keep: str | None = None  # who wins a conflict: "office" or "controller"
    repair: bool = False


def _safe(text: str) -> str:
    """The controller's text as part of a folder's name."""
    text = re.sub(r"[^A-Za-z0-9_-]", "_", text)[:MAX_NAME]
    try:
        return checked_name(text)
    except SurveyError:
        return f"_{text}_"


def _entries(number: int) -> str:
    return "1 entry" if number == 1 else f"{number} entries"


class Sync:
    def __init__(self, session: Session, store: Store, wishes: Wishes, reporter: Reporter) -> None:
        self.session, self.store, self.wishes, self.reporter = session, store, wishes, reporter
        self.sizes = session.jobs()
        self.in_step: dict[str, StoredJob] = {}  # by name on the controller, verified by hash

    def run(self) -> None:
        session = self.session
        self.reporter.say(f"Controller {session.serial} ({session.board}); its clock is set.")
        if session.version != VERSION:
            self.reporter.say(f"It has Tribrach {session.version}; this tool is {VERSION}.")
        tied = self._tied()
        for name in self.sizes:
            self._attempt(name, self._fetch, name, tied.pop(name, None))
        for name, job in tied.items():
            job.set_tie(Tie(session.serial, name, present=False))
            self.reporter.say(f"{job.name}: no longer on the controller; the copy here stays.")
        for name in self.wishes.remove:
            self._attempt(name, self._remove, name)
        for name, job in self.in_step.items():
            self._attempt(job.name, self._deliver, name, job)
        for name in self.wishes.send:
            self._attempt(name, self._send_named, name)
        for job in self.store.jobs():
            if job.name.upper() not in map(str.upper, self.wishes.send):
                self._attempt(job.name, self._send_if_new, job)

    def _attempt(self, name: str, step: Callable[..., None], *arguments: object) -> None:
        """One job's trouble does not hold up the others."""
        try:
            step(*arguments)
        except LinkError:
            raise
        except Refused as error:
            self.reporter.trouble(f"{name}: the controller refused: {error}.")
        except (UserError, SurveyError) as error:
            self.reporter.trouble(f"{name}: {error}")

    def _tied(self) -> dict[str, StoredJob]:
        ties = ((job.tie, job) for job in self.store.jobs())
        return {
            t.name: job for t, job in ties if t and t.present and t.serial == self.session.serial
        }

    def _read(self, name: str, start: int) -> bytes:
        size = self.sizes[name]
        with self.reporter.task(f"Fetching {name}", size - start) as progress:
            return self.session.read(name, start, size, progress)

    def _fetch(self, name: str, job: StoredJob | None) -> None:
        known = job.mirror() if job else b""
        data = known + (self._read(name, len(known)) if self.sizes[name] > len(known) else b"")
        if not self.session.holds(name, data):
            data = self._read(name, 0)
            if not self.session.holds(name, data):
                raise UserError("its journal reads differently each time. Sync again.")
        if job and not data.startswith(known):
            if mended := copies.mend(known, data):
                data = self._repair(name, job, data, mended)
            else:
                job.set_tie(Tie(self.session.serial, name, present=False))
                self.reporter.trouble(
                    f"{job.name}: the controller's {name} does not continue this job."
                    " It is fetched as a job of its own, and this one stays as it is."
                )
                job, known = None, b""
        job = job or self._home(name, data)
        if data != known:
            job.set_mirror(data)
        if job.tie != (tie := Tie(self.session.serial, name)):
            job.set_tie(tie)
        self.in_step[name] = job
        new = data.count(b"\n", len(known))
        self.reporter.say(f"{job.name}: {f'fetched {_entries(new)}' if new else 'nothing new'}.")

    def _home(self, name: str, data: bytes) -> StoredJob:
        """A job with no controller that this journal continues, or else a new one."""
        for job in self.store.jobs():
            tie, mirror = job.tie, job.mirror()
            if not (tie and tie.present) and b"\n" in mirror and data.startswith(mirror):
                return job
        stem = f"{_safe(name)}@{_safe(self.session.serial[-6:])}"
        choices = chain((_safe(name), stem), (f"{stem}-{i}" for i in count(2)))
        return StoredJob(self.store.folder / next(filter(self.store.is_free, choices)) / "journal")

    def _repair(self, name: str, job: StoredJob, theirs: bytes, mended: copies.Mended) -> bytes:
        """Both damaged copies are kept beside the journal, whatever follows."""
        for side, data in (("office", job.mirror()), ("controller", theirs)):
            disk.replace(job.journal.with_name(f"{side}-{digest(data)[:8]}.journal"), data)
        found = f"{mended.summary()}. Both copies are kept in {job.journal.parent}."
        if not self.wishes.repair:
            raise UserError(f"{found} 'tribrach sync --repair' mends each from the other.")
        if mended.data != theirs:
            self._put("replace", name, len(theirs), mended.data, mended.data)
        self.reporter.say(f"{job.name}: {found} Repaired.")
        return mended.data

    def _put(self, how: str, name: str, size: int, data: bytes, result: bytes) -> None:
        if (short := 2 * len(data) + _SPARE - self.session.free()) > 0:
            raise UserError(
                f"not sent: the controller's flash is {short // 1024 + 1} KB short."
                " Make room with 'tribrach sync --remove JOB'."
            )
        with self.reporter.task(f"Sending {name}", len(data)) as progress:
            self.session.put(how, name, size, data, progress)
        if not self.session.holds(name, result):
            raise UserError("the controller does not hold what was sent. Sync again.")
        self.sizes[name] = len(result)

    def _deliver(self, name: str, job: StoredJob) -> None:
        if found := conflicts.find(job):
            listed = "".join(f"\n  {conflict}" for conflict in found)
            if not self.wishes.keep:
                raise UserError(
                    f"changed on both sides, so nothing was sent:{listed}\nChoose with"
                    " 'tribrach sync --keep office' or '--keep controller'."
                )
            held = "".join(f"\n  {line}" for line in conflicts.settle(job, self.wishes.keep))
            self.reporter.say(f"{job.name}: changed on both sides:{listed}\nNow:{held}")
        mirror, waiting = job.mirror(), job.waiting()
        if data := job.outbox.layout(mirror).data:
            self._put("append", name, len(mirror), data, mirror + data)
            job.set_mirror(mirror + data)
            self.reporter.say(f"{job.name}: sent {_entries(waiting)}.")

    def _remove(self, wanted: str) -> None:
        here = [n for n, job in self.in_step.items() if job.name.upper() == wanted.upper()]
        names = here or [name for name in self.in_step if name.upper() == wanted.upper()]
        if not names:
            raise UserError("not removed: the controller has no such job with a verified copy.")
        job = self.in_step[names[0]]
        self.session.remove(names[0], job.mirror())
        del self.in_step[names[0]], self.sizes[names[0]]
        job.set_tie(Tie(self.session.serial, names[0], present=False))
        self.reporter.say(
            f"{job.name}: removed from the controller; it stays in {job.journal.parent}."
        )

    def _send_if_new(self, job: StoredJob) -> None:
        """Made here, and holding no imported log."""
        if job.tie:
            return
        mirror = job.mirror()
        header = decode(mirror.partition(b"\n")[0]) or [""]
        if header[-1].startswith(HOST_ORIGIN) and not _SHOT.search(mirror + job.pending().data):
            self._send(job)

    def _send_named(self, name: str) -> None:
        job = self.store.find(name)
        if job.journal.resolve().parent.parent != self.store.folder.resolve():
            raise UserError(f"not sent: copy its folder into {self.store.folder} first.")
        tie = job.tie
        if not (tie and tie.present):
            self._send(job)
        elif tie.serial != self.session.serial:
            self._check_free(tie.name)
            data = copies.for_another_controller(job, tie.name)
            self._put("create", tie.name, 0, data, data)
            self.reporter.say(f"{job.name}: sent its settings and given points as a new job.")
            self._fetch(tie.name, None)

    def _check_free(self, name: str) -> None:
        if checked_name(name).upper() in map(str.upper, self.sizes):
            raise UserError(f"not sent: the controller has another job named {name}.")

    def _send(self, job: StoredJob) -> None:
        name = job.name.partition("@")[0]
        self._check_free(name)
        mirror = job.mirror()
        data = mirror + job.outbox.layout(mirror).data
        self._put("create", name, 0, data, data)
        job.set_mirror(data)
        job.set_tie(Tie(self.session.serial, name))
        self.reporter.say(f"{job.name}: sent. Open it on the controller, under Jobs.")
