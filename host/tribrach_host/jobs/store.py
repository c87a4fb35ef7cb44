"""Where jobs live on the host, and how one is opened and added to."""

import json
import re
import secrets
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

import platformdirs

from tribrach.job.book import FieldBook
from tribrach.job.entries import FORMAT
from tribrach.job.jobs import checked_name
from tribrach.store.entry import encode
from tribrach_host.errors import FileError, UserError
from tribrach_host.jobs import disk
from tribrach_host.jobs.outbox import Fields, Layout, Outbox
from tribrach_host.record import Record

HOST_ORIGIN = "host-"
_ENTRY = re.compile(rb"(?m)^[0-9a-f]{8} [A-Z]\t")


def default_folder() -> Path:
    return platformdirs.user_documents_path() / "Tribrach"


def header(name: str) -> bytes:
    """The first entry of a job made on the host; no two are the same."""
    return encode(("J", str(FORMAT), disk.now(), name, HOST_ORIGIN + secrets.token_hex(4)))


class Replay(Record):
    """A record of journal bytes, on a scratch copy that lives as long as it does."""

    def __init__(self, data: bytes, shown: Path, of_log: bool = False) -> None:
        self._scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        copy = Path(self._scratch.name, shown.parent.name or "job", "journal")
        copy.parent.mkdir()
        copy.write_bytes(data)
        try:
            super().__init__(copy, of_log)
        except FileError as error:
            raise UserError(str(error).replace(str(copy), str(shown))) from error
        self.path = shown


@dataclass(frozen=True)
class Tie:
    """The controller whose journal a job mirrors, and the job's name there."""

    serial: str
    name: str
    present: bool = True  # False once the job has left that controller


class StoredJob:
    def __init__(self, journal: Path) -> None:
        self.journal = journal
        self.name = journal.resolve().parent.name if journal.name == "journal" else journal.name
        self.outbox = Outbox(journal.with_name(journal.name + ".outbox"))
        self._tie = journal.with_name(journal.name + ".controller")

    def mirror(self) -> bytes:
        return self.journal.read_bytes()

    def set_mirror(self, data: bytes) -> None:
        disk.replace(self.journal, data)
        self.outbox.drop_delivered(data)

    @property
    def tie(self) -> Tie | None:
        try:
            return Tie(**json.loads(self._tie.read_bytes()))
        except FileNotFoundError:
            return None
        except (ValueError, TypeError) as error:
            raise FileError(self._tie, None, "damaged; delete it and sync again") from error

    def set_tie(self, tie: Tie) -> None:
        disk.replace(self._tie, json.dumps(asdict(tie)).encode())

    def pending(self) -> Layout:
        return self.outbox.layout(self.mirror())

    def waiting(self) -> int:
        """How many entries the controller has yet to get."""
        return sum(len(batch.entries) - 1 for batch in self.pending().batches)

    def record(self) -> Record:
        """The job, with what is waiting to be sent."""
        mirror = self.mirror()
        return Replay(mirror + self.outbox.layout(mirror).data, self.journal)

    @contextmanager
    def edit(self) -> Iterator[Record]:
        """What is written to the record's book goes to the outbox, unless the block raises."""
        mirror = self.mirror()
        record = Replay(mirror + self.outbox.layout(mirror).data, self.journal)
        book: FieldBook = record.book
        book.clock = disk.clock
        start = book.journal.size
        try:
            yield record
        finally:
            book.journal.close()
        if entries := list(book.journal.entries(start)):
            self.outbox.add(mirror, entries)

    def add(self, entries: Iterable[Fields]) -> None:
        """All or nothing."""
        with self.edit() as record:
            for fields in entries:
                record.book.append(fields)


class Store:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or default_folder()

    def jobs(self) -> list[StoredJob]:
        return [StoredJob(path) for path in sorted(self.folder.glob("*/journal"))]

    def find(self, job: str | Path) -> StoredJob:
        """By its name in the store, in any case, or by the path of its folder or journal."""
        jobs = self.jobs()
        named = [j for j in jobs if j.name == job] or [
            j for j in jobs if isinstance(job, str) and j.name.upper() == job.upper()
        ]
        if named:
            return named[0]
        path = Path(job, "journal") if Path(job).is_dir() else Path(job)
        if not path.is_file():
            names = ", ".join(j.name for j in jobs) or "no jobs"
            raise UserError(f"there is no job {job}; {self.folder} holds {names}")
        with path.open("rb") as file:
            if not _ENTRY.search(file.read(10_000)):
                raise FileError(path, None, "this is not a job's journal")
        return StoredJob(path)

    def open(self, job: str | Path) -> Record:
        return self.find(job).record()

    def is_free(self, name: str) -> bool:
        """Whether a job may take this folder, also on a disk that ignores case."""
        return all(job.name.upper() != name.upper() for job in self.jobs())

    def create(self, name: str, entries: Iterable[Fields] = ()) -> StoredJob:
        if not self.is_free(checked_name(name)):
            raise UserError(f"there is a job {name} already in {self.folder}")
        job = StoredJob(self.folder / name / "journal")
        job.set_mirror(header(name) + b"".join(encode(fields) for fields in entries))
        return job
